#pragma once

#include <optional>
#include <span>

#include "karst/seams.h"
#include "voxels/column_sampler.h"

namespace karst {

/// Throws `Error` if an option is out of range.
void check_options(const MeshOptions& options);

[[nodiscard]] inline bool uses_blocky_mesher(const Field& field, const MeshOptions& options) {
    return options.mesher == Mesher::Auto ? !field.info().has_sdf
                                          : options.mesher == Mesher::Blocky;
}

[[nodiscard]] inline Extent extent_of(const Vec3i& block, int size) {
    return {Vec3l{block.x, block.y, block.z} * size, {size, size, size}};
}

struct ColumnRequest {
    MeshOptions options;
    /// Up to `kColumnHeight`. They differ only in y, and each lies within one block.
    std::span<const Extent> extents;
    /// Empty unless the extents are whole blocks that may meet other LODs. Then, for each that is
    /// wanted in the shader form, its sides with transition cells.
    std::span<const std::optional<SideMask>> seams;
    BlockCache* cache = nullptr;
    /// Optional, for each extent: no sample that its mesh read is farther from zero than this.
    std::span<float> largest_samples;
};

/// Writes a mesh for each extent.
Counters mesh_column(const Field& field, const ColumnRequest& request, std::span<Mesh> meshes);

}  // namespace karst
