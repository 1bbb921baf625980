#include "../seams.glsl"
#include "block.glsl"
#include "frame.glsl"

layout(location = 0) in vec3 position;
layout(location = 1) in uvec4 seam;

#ifndef SHADOW
layout(location = 2) in vec4 normal_and_light;
layout(location = 3) in uvec4 indices;
layout(location = 4) in vec4 weights;

layout(location = 0) out vec3 v_model;
layout(location = 1) out vec3 v_from_camera;
layout(location = 2) out vec4 v_normal_and_light;
layout(location = 3) flat out uvec4 v_indices;
layout(location = 4) out vec4 v_weights;
#endif

invariant gl_Position;

void main() {
    vec3 model = karst_stitch(position, uintBitsToFloat(seam.xyz), block_has_seams() ? seam.w : 0u,
                              u_transition_mask);
    // Both terms are exact, so neighbouring blocks get the same sum for a vertex that they share.
    precise vec3 anchored = model + u_block_local_transform[3].xyz;
    precise vec3 from_camera = (anchored - u_camera.xyz) * u_camera.w;
#ifdef SHADOW
    gl_Position = vec4(vec4(from_camera, 1.0) * frame.cascades[block_cascade()].rows, 1.0);
#else
    gl_Position = karst_clip_position(from_camera);
#ifdef WIRES
    gl_Position.z *= 1.0 + 8.0 * frame.viewport.z;  // In front of its own triangle.
#endif
    v_model = model;
    v_from_camera = from_camera;
    v_normal_and_light = normal_and_light;
    v_indices = indices;
    v_weights = weights;
#endif
}
