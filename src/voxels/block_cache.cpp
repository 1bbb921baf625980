#include "karst/block_cache.h"

#include <list>
#include <map>
#include <mutex>
#include <tuple>

namespace karst {
namespace {

/// The nodes of the list and the map, roughly.
constexpr std::size_t kBookkeepingBytes = 256;

auto key_of(const Field& field, const BlockLayout& layout, Clipping clipping) {
    return std::tuple(reinterpret_cast<std::uintptr_t>(&field.state()), layout.origin.x,
                      layout.origin.y, layout.origin.z, layout.size.x, layout.size.y, layout.size.z,
                      layout.lod, layout.depth, clipping);
}

}  // namespace

struct BlockCache::State {
    using Key = decltype(key_of(std::declval<Field>(), {}, {}));

    struct Entry {
        Key key;
        Field field;  ///< Keeps the address in the key from being reused.
        std::shared_ptr<const VoxelBlock> block;

        [[nodiscard]] std::size_t bytes() const {
            return block->memory_bytes() + kBookkeepingBytes;
        }
    };

    std::shared_ptr<const VoxelBlock> find(const Key& key) {
        const std::scoped_lock lock(mutex);
        const auto found = by_key.find(key);
        ++(found == by_key.end() ? statistics.misses : statistics.hits);
        if (found == by_key.end()) return nullptr;
        by_use.splice(by_use.begin(), by_use, found->second);
        return found->second->block;
    }

    void insert(Entry entry) {
        const std::scoped_lock lock(mutex);
        if (entry.bytes() > budget || by_key.contains(entry.key)) return;
        shrink_to(budget - entry.bytes());
        by_use.push_front(std::move(entry));
        by_key.emplace(by_use.front().key, by_use.begin());
        statistics.bytes += by_use.front().bytes();
        ++statistics.blocks;
    }

    void shrink_to(std::size_t bytes) {
        for (; statistics.bytes > bytes; --statistics.blocks) {
            statistics.bytes -= by_use.back().bytes();
            by_key.erase(by_use.back().key);
            by_use.pop_back();
        }
    }

    std::size_t budget = 0;
    std::mutex mutex;
    std::list<Entry> by_use;  ///< The most recently used first.
    std::map<Key, std::list<Entry>::iterator> by_key;
    Statistics statistics;
};

BlockCache::BlockCache(std::size_t byte_budget) : state_(std::make_unique<State>()) {
    state_->budget = byte_budget;
}

BlockCache::~BlockCache() = default;

std::shared_ptr<const VoxelBlock> BlockCache::get(const Field& field, const BlockLayout& layout,
                                                  Clipping clipping) {
    const State::Key key = key_of(field, layout, clipping);
    if (auto kept = state_->find(key)) return kept;
    // Outside the lock: two threads may make the same block, but neither waits for the other.
    auto block = std::make_shared<const VoxelBlock>(generate_block(field, layout, clipping));
    state_->insert({key, field, block});
    return block;
}

void BlockCache::clear() {
    const std::scoped_lock lock(state_->mutex);
    state_->shrink_to(0);
}

BlockCache::Statistics BlockCache::statistics() const {
    const std::scoped_lock lock(state_->mutex);
    return state_->statistics;
}

}  // namespace karst
