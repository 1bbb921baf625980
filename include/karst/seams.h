#pragma once

#include <cstdint>

#include "karst/mesh.h"

// Transvoxel transition cells, which join a block to neighbours of the next LOD. `Terrain` does all
// of this by itself; these functions are for a host that keeps its own tree of blocks. Blocks that
// touch, even at an edge, must be at most one LOD apart.

namespace karst {

/// Bits 0 to 5 are a block's sides -x, +x, -y, +y, -z and +z.
using SideMask = std::uint8_t;
inline constexpr SideMask kAllSides = 63;

/// Meshes one block in the shader form: with `Mesh::seams`, and with transition cells on `sides`.
/// Unlike `mesh_block` it keeps every octave of eroded terrain at any LOD, since two LODs must
/// agree on the samples that they share. Throws `Error` for the blocky mesher.
void mesh_block_with_seams(const Field& field, const Vec3i& block, const MeshOptions& options,
                           SideMask sides, Mesh& mesh);

/// What a shader draws of `mesh` when its `u_transition_mask` is `coarser_sides`, as plain
/// triangles with shared vertices. Triangles of no extent are left out; those in the seam may be
/// thinner than `kMinTriangleHeight`. Throws `Error` if `mesh` is not in the shader form.
[[nodiscard]] Mesh resolve_seams(const Mesh& mesh, SideMask coarser_sides);

}  // namespace karst
