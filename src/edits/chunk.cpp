#include "edits/chunk.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "base/assertion.h"
#include "karst/error.h"

namespace karst {
namespace {

ChunkSummary summary_of(std::uint64_t id, const Vec3i& position, const ChunkVoxels& voxels,
                        double voxel_size) {
    constexpr double kLargest = std::numeric_limits<float>::max();
    ChunkSummary summary{.id = id, .position = position, .first = voxels.stored_at(0)};
    Range range{kLargest, -kLargest};
    for (const StoredVoxel& voxel : voxels.stored) {
        if (voxel.order == 0) continue;
        range = {std::min<double>(range.low, voxel.sdf), std::max<double>(range.high, voxel.sdf)};
        summary.traits = kStoredTraits;
    }
    for (const Overlay& overlay : voxels.overlays) {
        KARST_ASSERT(overlay.order > summary.newest_overlay);
        summary.traits |= overlay.describe(voxel_size, range);
        summary.newest_overlay = overlay.order;
        if (const OverlayVoxel first = overlay.at(0); !first.is_blank())
            summary.first_in_overlays.push_back({overlay.order, first});
    }
    summary.low = static_cast<float>(range.low);
    summary.high = static_cast<float>(range.high);
    return summary;
}

}  // namespace

TreeKey chunk_key(const Vec3i& position) {
    const auto biased = [](std::int32_t at) { return static_cast<std::uint32_t>(at) ^ 1U << 31; };
    return {.cell = {biased(position.x), biased(position.y), biased(position.z)}};
}

FinalVoxels::FinalVoxels(ChunkVoxels voxels) : ChunkVoxels(std::move(voxels)) {
    for (const StoredVoxel& voxel : stored) {
        oldest = std::min(oldest, voxel.order != 0 ? voxel.order : kAfterAll);
        has_coats |= voxel.coat != Coat{};
        has_types |= voxel.order != 0 && voxel.type != (voxel.sdf <= 0 ? 1 : 0);
    }
    for (const Overlay& overlay : overlays) {
        oldest = std::min(oldest, overlay.order);
        has_coats |= overlay.has_coats();
        has_types |= overlay.has_coats() || !overlay.planes[Overlay::kType].empty();
    }
}

std::size_t ChunkVoxels::bytes() const {
    std::size_t total = sizeof(ChunkVoxels) + stored.size() * sizeof(StoredVoxel);
    for (const Overlay& overlay : overlays) {
        total += sizeof(Overlay);
        for (const auto& plane : overlay.planes) total += plane.size() * sizeof(std::uint16_t);
    }
    return total;
}

Chunk::Chunk(std::shared_ptr<ChunkPool> pool, ChunkSummary description, double voxel_size)
    : TreeNode{.low = description.low,
               .high = description.high,
               .newest = description.newest_overlay,
               .key = chunk_key(description.position),
               .traits = description.traits},
      summary(std::move(description)),
      pool_(std::move(pool)) {
    const Vec3l first = first_voxel_of(summary.position);
    for (int axis = 0; axis < 3; ++axis) {
        core.min[axis] = static_cast<double>(first[axis]) * voxel_size;
        core.max[axis] = static_cast<double>(first[axis] + kChunkSide - 1) * voxel_size;
    }
}

Chunk::~Chunk() { pool_->forget(*this); }

VoxelsPtr Chunk::voxels() const { return pool_->fetch(*this); }

ChunkPtr ChunkPool::create(std::uint64_t id, const Vec3i& position, ChunkVoxels voxels,
                           const std::optional<Chunk::Origin>& origin) {
    ChunkSummary summary = summary_of(id, position, voxels, voxel_size_);
    if (summary.traits == 0 && summary.newest_overlay == 0) return nullptr;
    VoxelsPtr resident = std::make_shared<const FinalVoxels>(std::move(voxels));
    const auto chunk = std::make_shared<Chunk>(shared_from_this(), std::move(summary), voxel_size_);
    chunk->origin = origin;
    const std::scoped_lock lock(mutex_);
    chunk->resident_ = std::move(resident);
    chunk->is_saved_ = false;
    statistics_.bytes += chunk->resident_->bytes();
    trim();
    return chunk;
}

ChunkPtr ChunkPool::adopt(const ChunkSummary& summary) {
    return std::make_shared<const Chunk>(shared_from_this(), summary, voxel_size_);
}

void ChunkPool::mark_saved(const Chunk& chunk) {
    const std::scoped_lock lock(mutex_);
    chunk.is_saved_ = true;
    note_use(chunk);
    trim();
}

bool ChunkPool::is_saved(const Chunk& chunk) const {
    const std::scoped_lock lock(mutex_);
    return chunk.is_saved_;
}

std::vector<std::uint64_t> ChunkPool::take_unused() {
    const std::scoped_lock lock(mutex_);
    return std::exchange(unused_, {});
}

ChunkPool::Statistics ChunkPool::statistics() const {
    const std::scoped_lock lock(mutex_);
    return statistics_;
}

VoxelsPtr ChunkPool::fetch(const Chunk& chunk) {
    std::unique_lock lock(mutex_);
    VoxelsPtr voxels = chunk.resident_;
    if (!voxels) {
        // Two threads may read the same chunk, but none waits for another's.
        lock.unlock();
        voxels = std::make_shared<const FinalVoxels>(load_(chunk.summary.id));
        // Bounds and distant LODs trust the summary, so voxels that disagree would leave holes.
        if (summary_of(chunk.summary.id, chunk.summary.position, *voxels, voxel_size_) !=
            chunk.summary)
            throw Error("the save is damaged: a chunk's voxels are not those that it describes");
        lock.lock();
        ++statistics_.loads;
        if (!chunk.resident_) statistics_.bytes += voxels->bytes();
        chunk.resident_ = voxels;
    }
    note_use(chunk);
    trim();
    return voxels;
}

void ChunkPool::forget(const Chunk& chunk) {
    const std::scoped_lock lock(mutex_);
    if (chunk.use_) by_use_.erase(*chunk.use_);
    if (chunk.resident_) statistics_.bytes -= chunk.resident_->bytes();
    if (chunk.is_saved_) unused_.push_back(chunk.summary.id);
}

void ChunkPool::note_use(const Chunk& chunk) {
    if (!budget_ || !chunk.is_saved_ || !chunk.resident_) return;
    if (chunk.use_) return by_use_.splice(by_use_.begin(), by_use_, *chunk.use_);
    chunk.use_ = by_use_.insert(by_use_.begin(), &chunk);
}

void ChunkPool::trim() {
    for (; budget_ && statistics_.bytes > *budget_ && !by_use_.empty(); by_use_.pop_back()) {
        statistics_.bytes -= by_use_.back()->resident_->bytes();
        by_use_.back()->resident_.reset();
        by_use_.back()->use_.reset();
    }
}

}  // namespace karst
