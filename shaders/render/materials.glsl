// From a surface's material indices to the values that light is computed from.
#include "../material_rules.glsl"
#include "frame.glsl"
#include "surface.glsl"

struct MaterialEntry {
    vec4 color_and_roughness;
    vec4 emissive_and_metallic;
    vec4 phase_and_frequency;  // The camera, in repeats of its textures; repeats in a world unit.
    vec4 layer;                // In the arrays of files, or -1.
};

layout(set = 2, binding = 0) readonly buffer Materials { MaterialEntry materials[]; };
layout(set = 2, binding = 1) uniform sampler2DArray u_patterns;
#if HAS_FILES
layout(set = 2, binding = 2) uniform sampler2DArray u_colors;
layout(set = 2, binding = 3) uniform sampler2DArray u_reliefs;
#endif

const vec2 kGroundAndRock = vec2(0.0, 1.0);  // Layers of u_patterns.
const float kCloudLayer = 2.0;
const float kPatternRatio = 7.0;

struct Look {
    vec3 albedo;
    vec3 emissive;
    vec3 normal;
    float roughness;
    float metallic;
    float openness;
};

// The procedural texture, which all materials without files share.
struct Pattern {
    vec3 bump;
    float tint;  // About -1 to 1.
    float openness;
};

Pattern sample_pattern(KarstTriplanar at, bool is_blocky) {
    Pattern pattern = Pattern(vec3(0.0), 0.0, 1.0);
    at = karst_triplanar_scaled(at, frame.pattern.w, frame.pattern.xyz);
    // With one scale, the middle one looks best.
    if (PATTERN_SCALES == 1) at = karst_triplanar_scaled(at, 1.0 / kPatternRatio, vec3(0.0));
    // On a planet no side is the top.
    vec2 layers = frame.planet.w > 0.0 ? kGroundAndRock.xx : kGroundAndRock;
    float relief = is_blocky ? 0.15 : 0.8;
    for (int scale = 0; scale < PATTERN_SCALES; ++scale) {
        mat3x4 texels = karst_triplanar_texels(u_patterns, layers, at);
        vec4 blended = texels * at.weights;
        pattern.bump += relief * karst_triplanar_bump(texels, at);
        pattern.tint += 2.0 * blended.b - 1.0;
        pattern.openness *= mix(1.0, blended.a, relief);
        relief *= 0.8;
        at = karst_triplanar_scaled(at, 1.0 / kPatternRatio, vec3(0.0));
    }
    return pattern;
}

void add_material(inout Look look, uint index, float weight, Pattern pattern, KarstTriplanar at) {
    MaterialEntry material = materials[min(index, uint(materials.length()) - 1u)];
    // Glossy materials, such as water and ice, are smoother and more even.
    float grain = material.color_and_roughness.a * material.color_and_roughness.a;
    vec3 tint = exp2(pattern.tint * grain * vec3(0.7, 0.52, 0.4));
    vec3 bump = pattern.bump * mix(0.12, 1.0, grain);
    float openness = mix(1.0, pattern.openness, grain);
    vec3 glow = exp2(pattern.tint * vec3(0.8, 1.8, 1.8));
#if HAS_FILES
    if (material.layer.x >= 0.0) {
        vec4 place = material.phase_and_frequency;
        at = karst_triplanar_scaled(at, place.w, place.xyz);
        tint = karst_triplanar_color(u_colors, material.layer.xx, at).rgb;
        mat3x4 relief = karst_triplanar_texels(u_reliefs, material.layer.xx, at);
        bump = karst_triplanar_bump(relief, at);
        openness = (relief * at.weights).a;
        glow = vec3(1.0);
    }
#endif
    look.albedo += weight * min(material.color_and_roughness.rgb * tint, 1.0);
    look.emissive += weight * material.emissive_and_metallic.rgb * glow;
    look.normal += weight * bump;
    look.roughness += weight * material.color_and_roughness.a;
    look.metallic += weight * material.emissive_and_metallic.a;
    look.openness += weight * openness;
}

vec3 up_at(vec3 position) {
    return frame.planet.w > 0.0 ? normalize(position - frame.planet.xyz) : frame.vertical.xyz;
}

float height_at(vec3 position) {
    if (frame.planet.w == 0.0) return frame.vertical.w + position.y;
    // The difference of two distances from the centre, in a form that does not cancel.
    vec3 centre = frame.planet.xyz;
    return frame.vertical.w + dot(position, position - 2.0 * centre) /
                                  (length(position - centre) + length(centre));
}

// How a position moves over its surface from one pixel to the next. Without anisotropic filtering
// a long footprint only blurs, so its length is limited.
vec3 footprint(vec3 position, vec3 normal, vec3 across) {
    vec3 step = across * (frame.viewport.z * dot(position, frame.forward.xyz));
    vec3 ray = normalize(position);
    return step + ray * (dot(step, normal) / max(-dot(ray, normal), 1.0 / MOST_STRETCH));
}

Look look_of(KarstSurface surface, vec3 position) {
    vec3 normal = surface.normal;
    KarstTriplanar at = karst_triplanar(position, footprint(position, normal, frame.right.xyz),
                                        footprint(position, normal, frame.up.xyz), normal, 6.0);
    Pattern pattern = sample_pattern(at, surface.is_blocky);
    Look look = Look(vec3(0.0), vec3(0.0), normal, 0.0, 0.0, 0.0);
    float uncovered = 1.0;
#if RULES > 0
    // The pattern frays the borders.
    float slope = karst_slope_degrees(normalize(normal + 0.3 * pattern.bump), up_at(position));
    float height = height_at(position);
    for (int i = RULES - 1; i >= 0; --i) {
        vec4 rule = frame.rules[i].blends_and_material;
        float cover = karst_rule_cover(slope, height + 1.5 * rule.y * pattern.tint,
                                       frame.rules[i].ranges, rule.xy);
        if (cover > 0.0) add_material(look, uint(rule.z), uncovered * cover, pattern, at);
        uncovered *= 1.0 - cover;
    }
#endif
    uvec4 indices = surface.indices;
    vec4 weights = surface.weights;
#if PATTERN_SCALES > 0
    // Where materials meet, each wins in its own patches of the pattern, instead of smearing.
    vec4 favour = exp2(5.0 * pattern.tint * cos(2.4 * vec4(indices)));
    weights = karst_normalized_weights(weights * weights * favour);
#endif
    for (; weights != vec4(0.0); weights = vec4(weights.yzw, 0.0)) {
        if (weights.x > 0.0) add_material(look, indices.x, uncovered * weights.x, pattern, at);
        indices = indices.yzwx;
    }
    look.normal = normalize(look.normal);
    return look;
}
