#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <mutex>
#include <vector>

#include "base/lru_cache.h"
#include "edits/tree.h"

namespace karst {

/// The samples of a patch of lattice as the shapes up to some order leave them.
struct Fold {
    Order through = 0;
    std::vector<std::byte> sdf;       ///< In the world's precision, like the next two.
    std::vector<std::byte> material;  ///< Empty if no shape gave one.
    std::vector<std::byte> type;
    std::vector<Order> stored;  ///< The order of each stored voxel; empty if there was none.
};

/// Spares a much-edited spot from running its whole history again. It only remembers: the shapes
/// stay editable, and the samples are the same bits with or without it. Safe on any thread.
class FoldCache {
public:
    using Key = std::array<std::int64_t, 8>;

    /// The fold of a patch, if no shape up to its order has changed within reach of `box`.
    [[nodiscard]] std::shared_ptr<const Fold> find(const Key& key, const Box& box,
                                                   const Tree& shapes);
    void insert(const Key& key, const Tree& shapes, std::shared_ptr<const Fold> fold);

private:
    static constexpr std::size_t kBudget = std::size_t{64} << 20;

    struct Entry {
        Tree shapes;  ///< Those for which the fold is known to hold.
        std::shared_ptr<const Fold> fold;
    };

    std::mutex mutex_;
    LruCache<Key, Entry> entries_{kBudget};
};

}  // namespace karst
