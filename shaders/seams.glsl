// Joins a mesh in the shader form to its coarser neighbours, in the vertex shader.
#ifndef KARST_SEAMS_GLSL
#define KARST_SEAMS_GLSL

// Where a vertex goes in model space. `secondary` and `bits` are its SeamVertex, and
// `transition_mask` is u_transition_mask. The transition cells of a side that needs none collapse
// to a point.
vec3 karst_stitch(vec3 position, vec3 secondary, uint bits, int transition_mask) {
    uint coarser = uint(transition_mask);
    uint near_sides = bits & 63u;
    uint on_sides = (bits >> 8u) & 63u;
    uint own_side = (bits >> 16u) & 63u;
    if (own_side != 0u && (own_side & coarser) == 0u) return vec3(0.0);
    // A vertex that is shared with a block of its own LOD stays, since that block's copy does.
    bool makes_room = (near_sides & coarser) != 0u && (on_sides & ~coarser) == 0u;
    return makes_room ? secondary : position;
}

// For a SeamVertex that arrives as four floats, as CUSTOM0 does in Godot.
vec3 karst_stitch(vec3 position, vec4 seam, int transition_mask) {
    return karst_stitch(position, seam.xyz, floatBitsToUint(seam.w), transition_mask);
}

#endif
