#pragma once

#include <functional>
#include <mutex>
#include <optional>
#include <tuple>

#include "base/lru_cache.h"
#include "karst/block_cache.h"

namespace karst {

/// A slower, larger place for generated blocks. Safe on any thread.
class BlockStore {
public:
    virtual ~BlockStore() = default;
    [[nodiscard]] virtual std::optional<VoxelBlock> load(const Field& field,
                                                         const BlockLayout& layout,
                                                         Clipping clipping) = 0;
    virtual void keep(const Field& field, Clipping clipping, const VoxelBlock& block) = 0;
};

struct BlockCache::State {
    using Key = std::tuple<std::uintptr_t, std::array<std::int64_t, 9>>;

    struct Entry {
        std::shared_ptr<const void> source;  ///< Keeps the address in the key from being reused.
        std::shared_ptr<const VoxelBlock> block;
    };

    explicit State(std::size_t budget) : entries(budget) {}

    BlockStore* store = nullptr;  ///< Optional; set before any use.
    std::mutex mutex;
    LruCache<Key, Entry> entries;
    std::uint64_t hits = 0;
    std::uint64_t misses = 0;
};

}  // namespace karst
