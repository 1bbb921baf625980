#pragma once

#include <cstdint>
#include <limits>
#include <map>
#include <optional>
#include <vector>

#include "karst/field.h"
#include "karst/voxel_block.h"

// Comparing snapshots. All of these are safe on any thread.

namespace karst {

/// Boxes outside which the two have the same values; `nullopt` if they may differ anywhere, as
/// after a new generator, a plane or an intersection. It costs in step with the number of changes.
/// `largest` shrinks the boxes to the changes of sign, and of distances up to that size. A host
/// that meshes blocks itself passes 3 cells times the field's steepest slope, and redoes those
/// within 2 cells of a box.
[[nodiscard]] std::optional<std::vector<Box>> changed_regions(
    const Field& before, const Field& after,
    double largest = std::numeric_limits<double>::infinity());

/// In cubic world units: whole voxels that turned solid or to air, so digging out what was added
/// gives exactly the same amount.
struct VolumeChange {
    double added = 0;
    double removed = 0;

    friend bool operator==(const VolumeChange&, const VolumeChange&) = default;
};

/// By material, or by block type in a world with only types. Throws `Error` if there are more than
/// 2^30 voxels to compare; `within` limits them, and is needed for changes that reach everywhere.
[[nodiscard]] std::map<std::uint16_t, VolumeChange> measure_volumes(
    const Field& before, const Field& after, const std::optional<Box>& within = {});

/// Of the distance, type and material of each voxel in the box, of which there may be 2^30.
/// It is the same on every machine, so players can tell when their worlds have drifted apart.
[[nodiscard]] std::uint64_t region_hash(const Field& field, const Box& box);

/// The voxels from `first` on, unclipped and at full precision, for `brushes::Paste`.
[[nodiscard]] VoxelBlock copy_voxels(const Field& field, const Vec3l& first, const Vec3i& size);

}  // namespace karst
