// What a pixel of terrain holds between being drawn and being shaded, in four words.
#ifndef KARST_SURFACE_GLSL
#define KARST_SURFACE_GLSL

#include "../texture_blend.glsl"

struct KarstSurface {
    vec3 normal;     // Of any length but zero.
    vec3 shape;      // The same without any detail map: shadows and occlusion follow the geometry.
    uvec4 indices;   // Of materials: the first up to 65,535, and the others up to 255.
    vec4 weights;    // Of any sum but zero.
    float openness;  // 1 in the open, and less where ambient light is occluded.
    float sunlit;    // 1 in the sun, 0 in shadow. The meshes' shadow maps are applied on top.
    uint lod;        // For the LOD view, up to 31.
    bool is_wire;
    bool is_blocky;
};

// In the open and in the sun.
KarstSurface karst_surface(vec3 normal, uvec4 indices, vec4 weights, uint lod) {
    return KarstSurface(normal, normal, indices, weights, 1.0, 1.0, lod, false, false);
}

// Turns the lower half of an octahedron out into the corners of the square, or back.
vec2 karst_fold_corners(vec2 point) {
    return (1.0 - abs(point.yx)) * (step(0.0, point) * 2.0 - 1.0);
}

vec2 karst_to_square(vec3 direction) {
    vec3 n = direction / max(dot(abs(direction), vec3(1.0)), 1e-30);
    return n.z < 0.0 ? karst_fold_corners(n.xy) : n.xy;
}

vec3 karst_from_square(vec2 point) {
    float z = 1.0 - abs(point.x) - abs(point.y);
    return normalize(vec3(z < 0.0 ? karst_fold_corners(point) : point, z));
}

// Two normals that differ share the first word, at the precision of a detail map.
uvec4 karst_pack_surface(KarstSurface surface) {
    bool has_detail = surface.normal != surface.shape;
    vec4 normals = vec4(karst_to_square(surface.normal), karst_to_square(surface.shape));
    uvec4 low = (surface.indices & 255u) << uvec4(0u, 8u, 16u, 24u);
    uint flags = surface.lod | uint(surface.is_wire) << 5u | uint(surface.is_blocky) << 6u |
                 uint(has_detail) << 7u;
    return uvec4(has_detail ? packSnorm4x8(normals) : packSnorm2x16(normals.xy),
                 low.x | low.y | low.z | low.w,
                 packUnorm4x8(karst_normalized_weights(surface.weights)),
                 packUnorm4x8(vec4(surface.openness, surface.sunlit, 0.0, 0.0)) | flags << 16u |
                     (surface.indices.x >> 8u) << 24u);
}

KarstSurface karst_unpack_surface(uvec4 words) {
    uvec4 rest = karst_unpack_bytes(words.w);
    vec4 normals = (rest.z & 128u) != 0u ? unpackSnorm4x8(words.x) : unpackSnorm2x16(words.x).xyxy;
    return KarstSurface(karst_from_square(normals.xy), karst_from_square(normals.zw),
                        karst_unpack_bytes(words.y) | uvec4(rest.w << 8u, 0u, 0u, 0u),
                        karst_normalized_weights(unpackUnorm4x8(words.z)), float(rest.x) / 255.0,
                        float(rest.y) / 255.0, rest.z & 31u, (rest.z & 32u) != 0u,
                        (rest.z & 64u) != 0u);
}

#endif
