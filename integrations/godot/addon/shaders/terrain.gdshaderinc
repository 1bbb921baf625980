// What any shader needs to draw a KarstTerrain: LOD fading, detail normal maps, the vertices'
// materials, and a position that sticks to the terrain.
//
//     void vertex() { KARST_VERTEX }
//     void fragment() {
//         KARST_FADE
//         NORMAL = KARST_TO_VIEW(karst_detail_normal());
//     }
#ifndef KARST_TERRAIN_INCLUDED
#define KARST_TERRAIN_INCLUDED

group_uniforms set_by_karst;
uniform mat4 karst_from_world = mat4(1.0);
uniform vec3 karst_origin = vec3(0.0);
// The side of a cube, or 0 in a smooth world. KarstMaterial sets it.
uniform float karst_cube_size = 0.0;
uniform vec2 u_lod_fade = vec2(0.0);
uniform sampler2D u_voxel_cell_lookup : filter_nearest, repeat_disable;
uniform sampler2D u_voxel_normalmap_atlas : filter_linear, repeat_disable;
uniform int u_voxel_block_size = 0;
uniform int u_voxel_virtual_texture_tile_size = 0;
uniform float u_voxel_cell_size = 0.0;
uniform float u_voxel_virtual_texture_fade = 0.0;
uniform vec4 u_voxel_virtual_texture_offset_scale = vec4(0.0, 0.0, 0.0, 1.0);
group_uniforms;

// In the terrain's space, less karst_origin.
varying vec3 karst_position;
// From the block's lowest corner. Its derivatives are more exact than those of karst_position.
varying vec3 karst_block_position;
// Along the terrain's axes, and not of unit length.
varying vec3 karst_mesh_normal;
// Four material indices and their weights. A cube has one: its type.
varying flat ivec4 karst_indices;
varying vec4 karst_weights;
// For cubes, from 0 in the open to 1 in a corner.
varying float karst_occlusion;

// These are macros because only vertex() may write a varying, and only fragment() may discard.
#define KARST_VERTEX \
	karst_position = ((karst_from_world * MODEL_MATRIX) * vec4(VERTEX, 1.0)).xyz; \
	karst_block_position = VERTEX; \
	karst_mesh_normal = NORMAL; \
	karst_indices = karst_decode_indices(CUSTOM0); \
	karst_weights = karst_has_blend(CUSTOM0) ? CUSTOM1 : vec4(1.0, 0.0, 0.0, 0.0); \
	karst_occlusion = karst_cube_size > 0.0 ? CUSTOM0.b * 85.0 : 0.0; \
	POSITION = PROJECTION_MATRIX * (MODELVIEW_MATRIX * vec4(VERTEX, 1.0)); \
	if (!IN_SHADOW_PASS && PROJECTION_MATRIX[3][3] == 0.0) { \
		POSITION.z = mix(POSITION.z, CLIP_SPACE_FAR * POSITION.w, karst_fade_setback()); \
	}

#define KARST_FADE if (karst_is_faded_out(FRAGCOORD.xy)) { discard; }

// Turns a normal from the terrain's axes to the view's, as NORMAL wants it.
#define KARST_TO_VIEW(direction) normalize(mat3(VIEW_MATRIX) * (MODEL_NORMAL_MATRIX * (direction)))

// A blend's indices are distinct, so three zeros mean that the block has no materials.
bool karst_has_blend(vec4 custom) {
	return karst_cube_size == 0.0 && custom.rgb != vec3(0.0);
}

ivec4 karst_decode_indices(vec4 custom) {
	ivec4 bytes = ivec4(custom * 255.0 + 0.5);
	return karst_has_blend(custom) ? bytes : ivec4(bytes.x + 256 * bytes.y, 0, 0, 0);
}

// The weight of one material at this pixel, from 0 to 1.
float karst_weight_of(int index) {
	return dot(karst_weights, vec4(equal(karst_indices, ivec4(index))));
}

// Rounds a frequency so that a whole number of repeats fits between two values of karst_origin.
// A texture read at `karst_position * karst_frequency(size)` stays put when the origin shifts.
float karst_frequency(float size) {
	return max(round(8192.0 / size), 1.0) / 8192.0;
}

// While one level of detail replaces another, the mesh that goes dissolves in a dither. The mesh that
// comes is drawn whole, since only it fits its neighbours: dithering it too would show the sky
// through the gaps along the old mesh's sides.
bool karst_is_faded_out(vec2 frag_coord) {
	uvec2 pixel = uvec2(frag_coord);
	uint phase = pixel.x * 3242174889u + pixel.y * 2447445414u;
	return u_lod_fade.y < 0.5 && (float(phase >> 16u) + 0.5) / 65536.0 < u_lod_fade.x;
}

// The share of its distance by which the mesh that comes is set back in the depth buffer, so that it
// stays behind what is left of the one that goes.
float karst_fade_setback() {
	return 0.04 * u_lod_fade.y * (1.0 - u_lod_fade.x * u_lod_fade.x);
}

// The detail map's normal at a point given in the map's cells, or zero where it has no tile.
vec3 karst_sample_detail(vec3 cells) {
	int side = u_voxel_block_size;
	ivec3 cell = clamp(ivec3(cells), ivec3(0), ivec3(side - 1));
	int number = cell.x + side * (cell.y + side * cell.z);
	int width = textureSize(u_voxel_cell_lookup, 0).x;
	vec2 bytes = texelFetch(u_voxel_cell_lookup, ivec2(number % width, number / width), 0).rg;
	int entry = int(bytes.r * 255.0 + 0.5) + 256 * int(bytes.g * 255.0 + 0.5);
	int axis = entry >> 14;
	if (axis == 3) {
		return vec3(0.0);
	}

	// The outer texels' centres lie on the cell's sides, so filtering never leaves the tile.
	vec3 within = clamp(cells - vec3(cell), 0.0, 1.0);
	vec2 uv = axis == 0 ? within.zy : (axis == 1 ? within.xz : within.xy);
	ivec2 atlas_size = textureSize(u_voxel_normalmap_atlas, 0);
	int tile_size = u_voxel_virtual_texture_tile_size;
	int columns = atlas_size.x / tile_size;
	int tile = entry & 0x3fff;
	vec2 texel = vec2(ivec2(tile % columns, tile / columns) * tile_size) + uv * float(tile_size - 1);
	return textureLod(u_voxel_normalmap_atlas, (texel + 0.5) / vec2(atlas_size), 0.0).rgb * 2.0 - 1.0;
}

// The unit normal along the terrain's axes: the detail map's if the block has one, else the mesh's.
vec3 karst_detail_normal() {
	vec3 normal = normalize(karst_mesh_normal);
	if (u_voxel_cell_size == 0.0 || u_voxel_virtual_texture_fade == 0.0) {
		return normal;
	}
	vec4 placement = u_voxel_virtual_texture_offset_scale;
	vec3 cells = karst_block_position / u_voxel_cell_size * placement.w + placement.xyz;

	// An atlas cannot have mipmaps, so a pixel that covers several texels averages four samples.
	vec3 right = dFdx(cells);
	vec3 down = dFdy(cells);
	float texels = max(length(right), length(down)) * float(u_voxel_virtual_texture_tile_size - 1);
	vec2 offset = vec2(0.375, 0.125) * smoothstep(1.0, 2.5, texels);
	int taps = texels > 1.0 ? 4 : 1;
	vec3 detail = vec3(0.0);
	for (int tap = 0; tap < taps; tap++) {
		detail += karst_sample_detail(cells + right * offset.x + down * offset.y) / float(taps);
		offset = vec2(-offset.y, offset.x);
	}

	// A cell with two sheets of surface has a tile for only one, so leave out what faces away.
	float weight = u_voxel_virtual_texture_fade * smoothstep(0.0, 0.3, dot(normal, detail));
	return normalize(mix(normal, detail, weight));
}

#endif
