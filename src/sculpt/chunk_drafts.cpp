#include "sculpt/chunk_drafts.h"

#include <utility>

#include "base/assertion.h"

namespace karst {

ChunkVoxels copy_of(const ChunkPtr& chunk) {
    if (!chunk) return {};
    return static_cast<const ChunkVoxels&>(*chunk->voxels());
}

void ChunkDrafts::lay_over(OverlayEdit edit) {
    KARST_ASSERT(drafts_.empty());
    for (const Vec3i& at : edit.chunks) {
        const ChunkPtr before = layer_.chunk_at(at);
        ChunkVoxels voxels = copy_of(before);
        if (const std::optional<VoxelBox> touched = edit.apply(at, voxels))
            drafts_[{at.x, at.y, at.z}] = {at, before, *touched, std::move(voxels)};
    }
    overlay_ = std::move(edit);
}

ChunkDrafts::ByPosition ChunkDrafts::take() {
    latest_ = nullptr;
    return std::exchange(drafts_, {});
}

void ChunkDrafts::turn_to(const Vec3l& voxel) {
    const Vec3i at = chunk_of(voxel);
    const auto [entry, is_new] = drafts_.try_emplace({at.x, at.y, at.z});
    latest_ = &entry->second;
    if (!is_new) return;
    const ChunkPtr before = layer_.chunk_at(at);
    *latest_ = {at, before, {voxel, voxel}, copy_of(before)};
}

}  // namespace karst
