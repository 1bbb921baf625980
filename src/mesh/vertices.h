#pragma once

#include <span>
#include <vector>

#include "karst/simd.h"
#include "mesh/crossing.h"
#include "voxels/sample_grid.h"

namespace karst {

/// Appends a position and a normal for each edge, with the bits that `crossing` and `normal_at`
/// give. `offset` is the grid's first corner within its block.
using PlaceVertices = void (*)(const SampleGrid& grid, std::span<const GridEdge> edges,
                               const Vec3i& offset, float cell_size, std::vector<Vec3f>& positions,
                               std::vector<Vec3f>& normals);

/// `simd` is a resolved target.
[[nodiscard]] PlaceVertices vertex_placer(Simd simd);

}  // namespace karst
