// Blends the four materials of a vertex, out of the 16 or more layers of a texture array.
#ifndef KARST_TEXTURE_BLEND_GLSL
#define KARST_TEXTURE_BLEND_GLSL

#include "triplanar.glsl"

// The four indices or weights of a MaterialBlend, from their word. In Godot the two words are
// floatBitsToUint(CUSTOM1.xy). Pass indices on as `flat`, and let weights interpolate.
uvec4 karst_unpack_bytes(uint word) {
    return (uvec4(word) >> uvec4(0u, 8u, 16u, 24u)) & 255u;
}

vec4 karst_normalized_weights(vec4 weights) {
    return weights / max(dot(weights, vec4(1.0)), 1e-6);
}

// Material i has layer i on top, and layer i + `side_offset` elsewhere. Weights may have any sum.
vec4 karst_blend_colors(sampler2DArray textures, uvec4 indices, vec4 weights, float side_offset,
                        KarstTriplanar at) {
    weights = karst_normalized_weights(weights);
    vec4 color = vec4(0.0);
    for (int i = 0; i < 4; ++i) {
        if (weights[i] == 0.0) continue;
        vec2 layers = float(indices[i]) + vec2(0.0, side_offset);
        color += weights[i] * karst_triplanar_color(textures, layers, at);
    }
    return color;
}

// The same for normal maps. Returns a unit normal.
vec3 karst_blend_normals(sampler2DArray normals, uvec4 indices, vec4 weights, float side_offset,
                         KarstTriplanar at) {
    weights = karst_normalized_weights(weights);
    vec3 normal = at.normal;
    for (int i = 0; i < 4; ++i) {
        if (weights[i] == 0.0) continue;
        vec2 layers = float(indices[i]) + vec2(0.0, side_offset);
        normal += weights[i] * karst_triplanar_bump(karst_triplanar_texels(normals, layers, at), at);
    }
    return normalize(normal);
}

#endif
