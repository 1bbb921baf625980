#pragma once

#include <functional>
#include <optional>
#include <span>

#include "karst/geometry.h"

namespace karst {

/// Writes one value for each position. It is called from many threads at once, and must give the
/// same value for the same position. NaN counts as 0. What it throws reaches Karst's caller.
using BatchFunction =
    std::function<void(std::span<const Vec3> positions, std::span<double> values)>;

/// Terrain from the host's own code. It needs `sdf` or `type`. With none of `bounds`, `lipschitz`
/// and `distance_tolerance`, every voxel is computed.
struct UserGenerator {
    BatchFunction sdf;
    BatchFunction type;      ///< Rounded to a block type; 0 is air.
    BatchFunction material;  ///< Rounded to a material index.

    /// A range that holds every value of `sdf` in a box.
    std::function<Range(const Box&)> bounds;
    /// The most that `sdf` can change over one world unit; 1 for a true distance.
    std::optional<double> lipschitz;
    /// Skips a block when `sdf` at each of its corners is farther from zero, on the same side, than
    /// the block's width times this. Too low a value leaves holes; `measure_slope` advises one.
    std::optional<double> distance_tolerance;
};

class VoxelBlock;

/// Changes a finished block, to add structures such as trees. Voxel blocks and meshes show its
/// work; `Field::sample` does not. It is called from many threads at once, on blocks of any origin,
/// size and LOD that may overlap, so what it does to a voxel must not depend on the block.
using BlockPass = std::function<void(VoxelBlock&)>;

}  // namespace karst
