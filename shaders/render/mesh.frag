#include "../flat_shading.glsl"
#include "../lod_fade.glsl"
#include "block.glsl"
#include "surface_out.glsl"
#define KARST_DETAIL_UNIFORMS
#include "../detail.glsl"

layout(location = 0) in vec3 v_model;
layout(location = 1) in vec3 v_from_camera;
layout(location = 2) in vec4 v_normal_and_light;
layout(location = 3) flat in uvec4 v_indices;
layout(location = 4) in vec4 v_weights;

// From 0 to 1 for each cube, so that cubes show within merged faces.
float cube_variation(vec3 normal) {
    uvec3 cube = uvec3(ivec3(floor(v_model - 0.5 * normal)));
    uint hash = cube.x * 0x9e3779b1u ^ cube.y * 0x85ebca77u ^ cube.z * 0xc2b2ae3du;
    return float(((hash ^ hash >> 15u) * 0x2c1b3c6du) >> 24u) / 255.0;
}

void main() {
    vec3 normal = v_normal_and_light.xyz;
    if (block_is_flat()) normal = karst_flat_normal(v_from_camera);
    KarstSurface surface = karst_surface(normal, v_indices, v_weights, block_lod());
    if (!block_is_flat()) surface.normal = karst_detail_normal(v_model, normal, block_is_octahedral());
    surface.is_blocky = block_is_blocky();
    surface.openness = v_normal_and_light.w;
    if (surface.is_blocky) surface.openness *= 1.0 - 0.22 * cube_variation(normal);
#ifdef WIRES
    surface.is_wire = true;
#endif
#ifdef FADES
    if (karst_lod_fade_discards(u_lod_fade, gl_FragCoord.xy)) discard;
#endif
    karst_write_surface(surface);
}
