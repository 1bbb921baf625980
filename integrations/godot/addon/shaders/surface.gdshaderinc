// The look of KarstMaterial: blends the world's materials and projects their textures along the
// terrain's three axes. It reads what a KarstMaterial sets, so give your shader to one of those.
//
//     void vertex() { KARST_VERTEX }
//     void fragment() {
//         KARST_FADE
//         KarstSurface surface = karst_surface();
//         KARST_OUTPUT(surface)
//     }
#ifndef KARST_SURFACE_INCLUDED
#define KARST_SURFACE_INCLUDED

#include "color.gdshaderinc"
#include "terrain.gdshaderinc"

/** How much the built-in pattern varies the colour of materials that have no texture. */
uniform float pattern_contrast : hint_range(0.0, 2.0) = 1.0;
/** The size of the built-in pattern, as a multiple of the usual. */
uniform float pattern_scale : hint_range(0.1, 10.0) = 1.0;
/** The strength of the pattern's bumps and of normal textures. */
uniform float bumpiness : hint_range(0.0, 2.0) = 1.0;
/** The slope, in degrees, from which a material gives way to its steep material. */
uniform float steep_angle : hint_range(0.0, 180.0) = 42.0;
/** Shifts textures from patch to patch, which hides their repeats. Turn it off for bricks or tiles. */
uniform bool hide_repeats = true;
/** Up is away from the terrain's origin, instead of along its y axis. */
uniform bool is_planet = false;

group_uniforms set_by_karst;
// A column for each material; shaders/palette.gd describes the rows.
uniform highp sampler2D karst_palette : filter_nearest, repeat_disable;
// Ground, then rock. A texel has the tilt to the right and up, a tint and a height.
uniform sampler2DArray karst_patterns : filter_linear_mipmap_anisotropic, repeat_enable;
uniform sampler2DArray karst_albedos : source_color, filter_linear_mipmap_anisotropic, repeat_enable;
uniform sampler2DArray karst_normals : filter_linear_mipmap_anisotropic, repeat_enable;
uniform sampler2DArray karst_orms : filter_linear_mipmap_anisotropic, repeat_enable;
group_uniforms;

// Colours are linear, and the normal is along the terrain's axes.
struct KarstSurface {
	vec3 albedo;
	vec3 emission;
	vec3 normal;
	float roughness;
	float metallic;
	float ao;
};

#define KARST_OUTPUT(result) \
	ALBEDO = karst_to_output(result.albedo); \
	EMISSION = karst_to_output(result.emission); \
	NORMAL = KARST_TO_VIEW(result.normal); \
	ROUGHNESS = result.roughness; \
	METALLIC = result.metallic; \
	SPECULAR = mix(0.5, 0.15, result.roughness); \
	AO = result.ao;

// The pixel as seen along one axis. Textures are never mirrored, and on the sides they are upright.
struct KarstProjection {
	vec3 right;
	vec3 up;
	vec2 uv;
	vec2 dx;
	vec2 dy;
};

// The built-in pattern, which all materials share. Its numbers run from about -1 to 1.
struct KarstPattern {
	vec3 bump;
	float tint;
	float height;
	float patches; // Varies over tens of units.
};

// How much of each projection a pixel shows. Most pixels need only one.
vec3 karst_projection_weights(vec3 normal) {
	vec3 weights = normal * normal;
	weights *= weights;
	weights = max(weights / dot(weights, vec3(1.0)) - 0.12, 0.0);
	return weights / dot(weights, vec3(1.0));
}

// `footprint` holds the change of position to the next pixel across and down, then the normal.
KarstProjection karst_project(int axis, mat3 footprint) {
	vec3 normal = footprint[2];
	float side = normal[axis] < 0.0 ? -1.0 : 1.0;
	vec3 right = axis == 0 ? vec3(0.0, 0.0, -side) : vec3(axis == 1 ? 1.0 : side, 0.0, 0.0);
	vec3 up = axis == 1 ? vec3(0.0, 0.0, -side) : vec3(0.0, 1.0, 0.0);
	mat3 axes = mat3(right, -up, vec3(0.0));
	vec2 uv = (karst_position * axes).xy;
	return KarstProjection(right, up, uv, (footprint[0] * axes).xy, (footprint[1] * axes).xy);
}

vec4 karst_read(sampler2DArray layers, float layer, KarstProjection at, float frequency, vec2 shift) {
	vec3 place = vec3(at.uv * frequency + shift, layer);
	return textureGrad(layers, place, at.dx * frequency, at.dy * frequency);
}

vec2 karst_wave(vec2 uv, float wavelength) {
	return sin(TAU * fract(uv.yx * karst_frequency(wavelength)));
}

// Adds up three sizes of the pattern. Waves bend them, so that no grid of repeats shows.
KarstPattern karst_pattern(mat3 footprint) {
	KarstPattern pattern = KarstPattern(vec3(0.0), 0.0, 0.0, 0.0);
	vec3 weights = karst_projection_weights(footprint[2]);
	for (int axis = 0; axis < 3; axis++) {
		float weight = weights[axis];
		if (weight == 0.0) {
			continue;
		}
		KarstProjection at = karst_project(axis, footprint);
		bool is_ground = is_planet || karst_cube_size > 0.0 || (axis == 1 && at.up.z < 0.0);
		float layer = is_ground ? 0.0 : 1.0;
		vec3 sizes = vec3(171.0, 19.3, 2.9) * pattern_scale;
		vec2 shift = 0.25 * karst_wave(at.uv, 5.3 * sizes.x);
		vec4 large = karst_read(karst_patterns, layer, at, karst_frequency(sizes.x), shift) - 0.5;
		shift = 0.2 * karst_wave(at.uv, 7.3 * sizes.y);
		vec4 medium = karst_read(karst_patterns, layer, at, karst_frequency(sizes.y), shift) - 0.5;
		shift = 4.0 * shift + 0.17 * karst_wave(at.uv, 5.7 * sizes.z);
		vec4 small = karst_read(karst_patterns, layer, at, karst_frequency(sizes.z), shift) - 0.5;

		vec3 relief = is_ground ? vec3(0.2, 0.4, 1.1) : vec3(1.0, 1.2, 1.6);
		vec2 tilt = large.rg * relief.x + medium.rg * relief.y + small.rg * relief.z;
		pattern.bump += weight * (at.right * tilt.x + at.up * tilt.y);
		pattern.tint += weight * (1.1 * large.b + 0.9 * medium.b + 0.6 * small.b);
		pattern.height += weight * dot(vec3(large.a, medium.a, small.a), relief);
		pattern.patches += weight * 2.0 * large.b;
	}
	return pattern;
}

// Rounds the edges of cubes and varies their tint, so that they show within a merged face.
KarstPattern karst_mark_cubes(KarstPattern pattern, mat3 footprint) {
	vec3 cubes = karst_block_position / karst_cube_size - 0.5 * footprint[2];
	float pixel = max(length(footprint[0]), length(footprint[1])) / karst_cube_size;
	uvec3 cube = uvec3(ivec3(floor(cubes)) + 1);
	uint hash = (cube.x * 2654435761u) ^ (cube.y * 2246822519u) ^ (cube.z * 3266489917u);
	float variation = float(((hash ^ (hash >> 15u)) * 739982445u) >> 24u) / 255.0 - 0.5;
	vec3 within = fract(cubes) - 0.5;
	vec3 edge = smoothstep(0.44 - pixel, 0.5, abs(within)) * (1.0 - smoothstep(0.03, 0.2, pixel));
	pattern.bump = 0.35 * pattern.bump + 0.45 * edge * sign(within);
	pattern.tint = 0.5 * pattern.tint + 0.6 * variation * (1.0 - smoothstep(0.3, 1.0, pixel));
	pattern.height = 0.6 * pattern.height - 0.25 * max(edge.x, max(edge.y, edge.z));
	return pattern;
}

// The palette's last 16 columns take turns for all indices beyond it.
vec4 karst_palette_row(int index, int row) {
	int first_spare = textureSize(karst_palette, 0).x - 16;
	int column = index < first_spare ? index : first_spare + ((index - first_spare) & 15);
	return texelFetch(karst_palette, ivec2(column, row), 0);
}

// A material's textures. `layers` is its row of the palette. `patch_number` counts the patches of ground,
// each of which shifts the textures in its own way; near a border two patches are blended.
KarstSurface karst_textures(vec4 layers, mat3 footprint, float patch_number) {
	KarstSurface sum = KarstSurface(vec3(0.0), vec3(0.0), vec3(0.0), 0.0, 0.0, 0.0);
	vec3 weights = karst_projection_weights(footprint[2]);
	// The nearest even patch and the nearest odd one. Each changes only where it has no share.
	vec2 patches = 2.0 * floor(0.5 * patch_number + vec2(0.5, 0.0)) + vec2(0.0, 1.0);
	float odd_share = smoothstep(0.3, 0.7, abs(patch_number - patches.x));
	for (int tap = 0; tap < 6; tap++) {
		float weight = weights[tap >> 1] * ((tap & 1) == 1 ? odd_share : 1.0 - odd_share);
		if (weight == 0.0) {
			continue;
		}
		KarstProjection at = karst_project(tap >> 1, footprint);
		vec2 shift = patches[tap & 1] * vec2(0.382, 0.755);
		if (layers.x >= 0.0) {
			vec3 color = karst_read(karst_albedos, layers.x, at, layers.w, shift).rgb;
			sum.albedo += weight * karst_from_source(color);
		}
		if (layers.y >= 0.0) {
			vec2 tilt = karst_read(karst_normals, layers.y, at, layers.w, shift).rg * 2.0 - 256.0 / 255.0;
			tilt *= inversesqrt(max(1.0 - dot(tilt, tilt), 0.1));
			sum.normal += weight * (at.right * tilt.x + at.up * tilt.y);
		}
		if (layers.z >= 0.0) {
			vec3 orm = weight * karst_read(karst_orms, layers.z, at, layers.w, shift).rgb;
			sum.ao += orm.r;
			sum.roughness += orm.g;
			sum.metallic += orm.b;
		}
	}
	return sum;
}

// One material alone. Its `normal` is only the bump, to be added to the terrain's normal.
KarstSurface karst_material(int index, mat3 footprint, KarstPattern pattern) {
	vec4 color = karst_palette_row(index, 0);
	vec4 glow = karst_palette_row(index, 1);
	vec4 layers = karst_palette_row(index, 2);

	// Water and ice are even, while rough materials and metals show the whole pattern.
	float grain = max(color.a * color.a, glow.a);
	vec3 shade = pattern.tint * vec3(0.95, 0.6, 0.35) + 0.75 * pattern.height;
	shade *= grain * pattern_contrast;
	vec3 emission = glow.rgb * exp2(2.0 * pattern.height * pattern_contrast);
	float ao = clamp(1.0 + 0.6 * pattern.height * grain * pattern_contrast, 0.0, 1.0);
	vec3 bump = pattern.bump * mix(0.12, 1.0, grain);
	KarstSurface surface = KarstSurface(color.rgb * exp2(shade), emission, bump, color.a, glow.a, ao);
	if (max(layers.x, max(layers.y, layers.z)) < 0.0) {
		return surface;
	}

	bool is_shifted = hide_repeats && karst_cube_size == 0.0;
	vec3 waves = sin(TAU * fract(karst_position * karst_frequency(8.7 / layers.w)));
	float patch_number = dot(waves, vec3(1.3, 0.9, 1.7)) + 2.2 * pattern.patches;
	KarstSurface texels = karst_textures(layers, footprint, is_shifted ? patch_number : 0.0);
	if (layers.x >= 0.0) {
		float variation = is_shifted ? exp2(0.25 * pattern.patches * pattern_contrast) : 1.0;
		surface = KarstSurface(color.rgb * texels.albedo * variation, glow.rgb, vec3(0.0), color.a, glow.a, 1.0);
	}
	if (layers.y >= 0.0) {
		surface.normal = texels.normal;
	}
	if (layers.z >= 0.0) {
		bool is_full_orm = karst_palette_row(index, 3).y > 0.0;
		surface.ao = texels.ao;
		surface.roughness = is_full_orm ? texels.roughness : surface.roughness;
		surface.metallic = is_full_orm ? texels.metallic : surface.metallic;
	}
	return surface;
}

// 0 on gentle ground and 1 on steep faces and ceilings. The pattern frays the border.
float karst_steepness(vec3 normal, KarstPattern pattern) {
	vec3 up = is_planet ? normalize(karst_position + karst_origin) : vec3(0.0, 1.0, 0.0);
	float slope = degrees(acos(clamp(dot(normal, up), -1.0, 1.0)));
	return smoothstep(-2.5, 2.5, slope + 9.0 * pattern.height + 5.0 * pattern.tint - steep_angle);
}

// Where materials meet, each wins in its own parts of the pattern, instead of smearing.
vec4 karst_sharpened_weights(KarstPattern pattern) {
	vec4 favour = exp2(3.0 * (pattern.height + 0.5 * pattern.tint) * cos(2.4 * vec4(karst_indices)));
	vec4 weights = max(karst_weights, 0.0) * favour;
	weights *= weights;
	weights = max(weights * weights / max(dot(weights, weights), 1e-20) - 0.02, 0.0);
	return weights / max(dot(weights, vec4(1.0)), 1e-6);
}

// The terrain's surface at this pixel. Call it from fragment(), outside any branch.
KarstSurface karst_surface() {
	vec3 normal = karst_detail_normal();
	mat3 footprint = mat3(dFdx(karst_block_position), dFdy(karst_block_position), normal);
	KarstPattern pattern = karst_pattern(footprint);
	float steepness = karst_steepness(normal, pattern);
	if (karst_cube_size > 0.0) {
		pattern = karst_mark_cubes(pattern, footprint);
	}

	// Each of the four materials has two turns: as itself, and as its steep material.
	KarstSurface sum = KarstSurface(vec3(0.0), vec3(0.0), vec3(0.0), 0.0, 0.0, 0.0);
	vec4 weights = karst_sharpened_weights(pattern);
	for (int turn = 0; turn < 8; turn++) {
		float weight = weights[turn >> 1];
		if (weight == 0.0) {
			turn++;
			continue;
		}
		int index = karst_indices[turn >> 1];
		int steep_index = int(karst_palette_row(index, 3).x);
		float steep_share = steep_index < 0 ? 0.0 : steepness;
		bool is_steep = (turn & 1) == 1;
		weight *= is_steep ? steep_share : 1.0 - steep_share;
		if (weight > 0.0) {
			KarstSurface part = karst_material(is_steep ? steep_index : index, footprint, pattern);
			sum.albedo += weight * part.albedo;
			sum.emission += weight * part.emission;
			sum.normal += weight * part.normal;
			sum.roughness += weight * part.roughness;
			sum.metallic += weight * part.metallic;
			sum.ao += weight * part.ao;
		}
	}
	sum.albedo = min(sum.albedo, 1.0) * (1.0 - 0.6 * karst_occlusion);
	sum.normal = normalize(normal + bumpiness * (sum.normal - normal * dot(sum.normal, normal)));
	return sum;
}

#endif
