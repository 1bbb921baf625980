#pragma once

#include <span>

#include "karst/mesh.h"
#include "voxels/column_sampler.h"

namespace karst {

/// Throws `Error` if an option is out of range.
void check_options(const MeshOptions& options);

/// Meshes up to `kColumnHeight` extents that differ only in y, each within one block, into as many
/// meshes. `cache` may be null.
Counters mesh_column(const Field& field, const MeshOptions& options, BlockCache* cache,
                     std::span<const Extent> column, std::span<Mesh> meshes);

}  // namespace karst
