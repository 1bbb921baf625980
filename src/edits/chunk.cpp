#include "edits/chunk.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "karst/error.h"

namespace karst {
namespace {

/// `low` is above `high` if no voxel is stored.
ChunkSummary summary_of(std::uint64_t id, const Vec3i& position, const ChunkVoxels& voxels) {
    constexpr float kLargest = std::numeric_limits<float>::max();
    ChunkSummary summary{id, position, kLargest, -kLargest, voxels.front()};
    for (const StoredVoxel& voxel : voxels) {
        if (voxel.order == 0) continue;
        summary.low = std::min(summary.low, voxel.sdf);
        summary.high = std::max(summary.high, voxel.sdf);
    }
    return summary;
}

/// Bounds and distant LODs trust the summary, so voxels that disagree with it would leave holes.
void check_loaded(const ChunkVoxels& voxels, const ChunkSummary& expected) {
    const ChunkSummary found = summary_of(expected.id, expected.position, voxels);
    if (found.low != expected.low || found.high != expected.high || found.first != expected.first)
        throw Error("the save is damaged: a chunk's voxels are not those that it describes");
}

}  // namespace

TreeKey chunk_key(const Vec3i& position) {
    const auto biased = [](std::int32_t at) { return static_cast<std::uint32_t>(at) ^ 1U << 31; };
    return {.cell = {biased(position.x), biased(position.y), biased(position.z)}};
}

Chunk::Chunk(std::shared_ptr<ChunkPool> pool, const ChunkSummary& description, double voxel_size)
    : TreeNode{
          .low = description.low, .high = description.high, .key = chunk_key(description.position)},
      summary(description),
      pool_(std::move(pool)) {
    const Vec3l first = first_voxel_of(summary.position);
    for (int axis = 0; axis < 3; ++axis) {
        core.min[axis] = static_cast<double>(first[axis]) * voxel_size;
        core.max[axis] = static_cast<double>(first[axis] + kChunkSide - 1) * voxel_size;
    }
}

Chunk::~Chunk() { pool_->forget(*this); }

VoxelsPtr Chunk::voxels() const { return pool_->fetch(*this); }

ChunkPtr ChunkPool::create(std::uint64_t id, const Vec3i& position, VoxelsPtr voxels,
                           const std::optional<Chunk::Origin>& origin) {
    const ChunkSummary summary = summary_of(id, position, *voxels);
    if (summary.low > summary.high) return nullptr;
    const auto chunk = std::make_shared<Chunk>(shared_from_this(), summary, voxel_size_);
    chunk->origin = origin;
    const std::scoped_lock lock(mutex_);
    chunk->resident_ = std::move(voxels);
    chunk->is_saved_ = false;
    statistics_.bytes += sizeof(ChunkVoxels);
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
        voxels = load_(chunk.summary.id);
        check_loaded(*voxels, chunk.summary);
        lock.lock();
        ++statistics_.loads;
        if (!chunk.resident_) statistics_.bytes += sizeof(ChunkVoxels);
        chunk.resident_ = voxels;
    }
    note_use(chunk);
    trim();
    return voxels;
}

void ChunkPool::forget(const Chunk& chunk) {
    const std::scoped_lock lock(mutex_);
    if (chunk.use_) by_use_.erase(*chunk.use_);
    if (chunk.resident_) statistics_.bytes -= sizeof(ChunkVoxels);
    if (chunk.is_saved_) unused_.push_back(chunk.summary.id);
}

void ChunkPool::note_use(const Chunk& chunk) {
    if (!budget_ || !chunk.is_saved_ || !chunk.resident_) return;
    if (chunk.use_) return by_use_.splice(by_use_.begin(), by_use_, *chunk.use_);
    chunk.use_ = by_use_.insert(by_use_.begin(), &chunk);
}

void ChunkPool::trim() {
    for (; budget_ && statistics_.bytes > *budget_ && !by_use_.empty(); by_use_.pop_back()) {
        by_use_.back()->resident_.reset();
        by_use_.back()->use_.reset();
        statistics_.bytes -= sizeof(ChunkVoxels);
    }
}

}  // namespace karst
