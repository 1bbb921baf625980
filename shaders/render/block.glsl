// The uniforms of one mesh. u_block_local_transform leads to voxels from an anchor near the camera,
// and u_camera is the camera in that space, with the voxel size in w.
#define KARST_MORE_BLOCK_UNIFORMS uint u_flags; vec4 u_camera;
#include "../voxel_uniforms.glsl"

uint block_lod() { return u_flags & 255u; }
uint block_cascade() { return (u_flags >> 8u) & 255u; }
bool block_has_seams() { return (u_flags & 0x10000u) != 0u; }
bool block_is_blocky() { return (u_flags & 0x20000u) != 0u; }
bool block_is_flat() { return (u_flags & 0x40000u) != 0u; }
bool block_is_octahedral() { return (u_flags & 0x80000u) != 0u; }
