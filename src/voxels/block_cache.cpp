#include "karst/block_cache.h"

#include "field/view.h"
#include "voxels/block_cache_state.h"
#include "voxels/encoding.h"
#include "voxels/generate_block.h"

namespace karst {
namespace {

VoxelBlock load_or_generate(BlockStore* store, const Field& field, const BlockLayout& layout,
                            Clipping clipping) {
    if (store == nullptr) return generate_block(field, layout, clipping);
    if (std::optional<VoxelBlock> kept = store->load(field, layout, clipping))
        return std::move(*kept);
    VoxelBlock block = generate_block(field, layout, clipping);
    store->keep(field, clipping, block);
    return block;
}

}  // namespace

BlockCache::BlockCache(std::size_t byte_budget) : state_(std::make_unique<State>(byte_budget)) {}

BlockCache::~BlockCache() = default;

std::shared_ptr<const VoxelBlock> BlockCache::get(const Field& field, const BlockLayout& layout,
                                                  Clipping clipping) {
    check_layout(layout, field.world().voxel_size);
    const bool has_edits = is_edited(view_of(field), layout);
    const auto& [origin, size, lod, depth] = layout;
    const void* const source =
        has_edits ? static_cast<const void*>(&view_of(field)) : generator_of(field).get();
    const State::Key key{reinterpret_cast<std::uintptr_t>(source),
                         {origin.x, origin.y, origin.z, size.x, size.y, size.z, lod,
                          static_cast<int>(depth), static_cast<int>(clipping)}};
    std::unique_lock lock(state_->mutex);
    const std::optional<State::Entry> kept = state_->entries.find(key);
    ++(kept ? state_->hits : state_->misses);
    if (kept) return kept->block;

    // Two threads may make the same block, but neither waits for the other.
    lock.unlock();
    State::Entry entry{generator_of(field),
                       std::make_shared<const VoxelBlock>(load_or_generate(
                           has_edits ? nullptr : state_->store, field, layout, clipping))};
    if (has_edits) entry.source = std::make_shared<const Field>(field);
    lock.lock();
    state_->entries.insert(key, entry, entry.block->memory_bytes());
    return entry.block;
}

void BlockCache::clear() {
    const std::scoped_lock lock(state_->mutex);
    state_->entries.clear();
}

BlockCache::Statistics BlockCache::statistics() const {
    const std::scoped_lock lock(state_->mutex);
    return {state_->hits, state_->misses, state_->entries.size(), state_->entries.bytes()};
}

}  // namespace karst
