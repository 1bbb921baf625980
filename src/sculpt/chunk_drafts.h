#pragma once

#include <map>
#include <optional>

#include "sculpt/overlay_edit.h"

namespace karst {

/// A copy to change; empty for no chunk. Throws `Error` if it cannot be paged in.
[[nodiscard]] ChunkVoxels copy_of(const ChunkPtr& chunk);

/// Collects what one edit changes, in copies of the chunks. An edit either stores voxels or is laid
/// over them.
class ChunkDrafts {
public:
    struct Draft {
        Vec3i position;
        ChunkPtr before;
        VoxelBox touched;
        ChunkVoxels voxels;
    };
    using ByPosition = std::map<std::array<std::int32_t, 3>, Draft>;

    ChunkDrafts(const EditLayer& layer, Order order) : layer_(layer), order_(order) {}

    void store(const Vec3l& voxel, const StoredVoxel& value) {
        if (latest_ == nullptr || latest_->position != chunk_of(voxel)) turn_to(voxel);
        latest_->touched.include(voxel);
        latest_->voxels.store(ChunkVoxels::index_of(voxel),
                              {value.sdf + 0.0F, order_, value.coat, value.type});
    }

    void lay_over(OverlayEdit edit);
    /// The edit that was laid over the chunks, if there was one.
    [[nodiscard]] const std::optional<OverlayEdit>& overlay() const { return overlay_; }

    /// Leaves none.
    [[nodiscard]] ByPosition take();

private:
    void turn_to(const Vec3l& voxel);

    const EditLayer& layer_;
    Order order_;
    ByPosition drafts_;
    Draft* latest_ = nullptr;
    std::optional<OverlayEdit> overlay_;
};

}  // namespace karst
