#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

#include "karst/voxel_block.h"

namespace karst {

/// Keeps the most recently used blocks of costly generators. Safe to share among threads and among
/// fields. Snapshots that differ only in edits share the blocks that those do not reach.
class BlockCache {
public:
    explicit BlockCache(std::size_t byte_budget);
    ~BlockCache();
    BlockCache(const BlockCache&) = delete;
    BlockCache& operator=(const BlockCache&) = delete;

    /// What `generate_block` gives. The block stays valid after the cache has dropped it.
    [[nodiscard]] std::shared_ptr<const VoxelBlock> get(const Field& field,
                                                        const BlockLayout& layout,
                                                        Clipping clipping = Clipping::Allowed);
    void clear();

    struct Statistics {
        std::uint64_t hits = 0;
        std::uint64_t misses = 0;
        std::size_t blocks = 0;
        std::size_t bytes = 0;  ///< Never above the budget.
    };
    [[nodiscard]] Statistics statistics() const;

    struct State;  ///< Opaque outside the library.
    [[nodiscard]] State& state() { return *state_; }

private:
    std::unique_ptr<State> state_;
};

}  // namespace karst
