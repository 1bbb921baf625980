#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "karst/edit.h"
#include "sculpt/voxel_region.h"

namespace karst {

/// A settled shape, paint or an eraser. What it does to a chunk depends on that chunk alone and
/// never on the terrain, so it can be applied to any version of the chunk.
struct OverlayEdit {
    /// Gives a box around the voxels that it changed, if there are any.
    using Apply =
        std::function<std::optional<VoxelBox>(const Vec3i& position, ChunkVoxels& voxels)>;

    std::vector<Vec3i> chunks;  ///< The positions of all that it may change.
    Apply apply;
};

/// Where a new edit stands among the others.
struct EditPlace {
    const FieldView& view;  ///< The terrain so far. It must outlive the edit.
    Order order;
    Order newest_kept;  ///< Of any kept shape that there has ever been.
};

/// Each throws `Error`, naming a bad setting.
[[nodiscard]] OverlayEdit settling(const EditPlace& place, const Shape& shape);
[[nodiscard]] OverlayEdit painting(const EditPlace& place, const brushes::Paint& brush);
[[nodiscard]] OverlayEdit erasing(const FieldView& view, const brushes::Erase& brush);

}  // namespace karst
