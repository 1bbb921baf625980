// The ten uniforms of a block, under the names that Voxel Tools gives them. Model space starts at
// the block's lowest corner.
//
// For Vulkan, the two samplers are bindings 0 and 1 of KARST_BLOCK_SET, and the rest are push
// constants, followed by any members in KARST_MORE_BLOCK_UNIFORMS. For OpenGL all are plain uniforms.
#ifndef KARST_VOXEL_UNIFORMS_GLSL
#define KARST_VOXEL_UNIFORMS_GLSL

#ifdef VULKAN
#ifndef KARST_BLOCK_SET
#define KARST_BLOCK_SET 1
#endif
layout(set = KARST_BLOCK_SET, binding = 0) uniform sampler2D u_voxel_cell_lookup;
layout(set = KARST_BLOCK_SET, binding = 1) uniform sampler2D u_voxel_normalmap_atlas;
#define KARST_UNIFORM
layout(push_constant) uniform KarstBlock {
#else
uniform sampler2D u_voxel_cell_lookup;
uniform sampler2D u_voxel_normalmap_atlas;
#define KARST_UNIFORM uniform
#endif

KARST_UNIFORM mat4 u_block_local_transform;               // From model space to the terrain's.
KARST_UNIFORM vec4 u_voxel_virtual_texture_offset_scale;  // From its cells to its detail map's.
KARST_UNIFORM vec2 u_lod_fade;                            // See lod_fade.glsl.
KARST_UNIFORM int u_transition_mask;                      // See seams.glsl.
KARST_UNIFORM int u_voxel_virtual_texture_tile_size;      // Texels along a tile of the atlas.
KARST_UNIFORM float u_voxel_cell_size;                    // In model space; 0 with no detail map.
KARST_UNIFORM int u_voxel_block_size;                     // Cells along the block.
KARST_UNIFORM float u_voxel_virtual_texture_fade;         // How much of the detail map shows.

#ifdef VULKAN
#ifdef KARST_MORE_BLOCK_UNIFORMS
KARST_MORE_BLOCK_UNIFORMS
#endif
};
#endif
#undef KARST_UNIFORM

#endif
