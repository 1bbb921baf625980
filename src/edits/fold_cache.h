#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <mutex>
#include <vector>

#include "base/lru_cache.h"
#include "edits/coat.h"
#include "edits/tree.h"

namespace karst {

/// A fold is the samples of one tile as the edits up to some order leave them. Where shapes pile
/// up, sampling starts from a fold and runs only the newer edits.
struct Fold {
    Order through = 0;
    std::vector<std::byte> sdf;       ///< In the world's precision, like the next two.
    std::vector<std::byte> material;  ///< Empty unless the tile has coats, like `coats`.
    std::vector<std::byte> type;      ///< Empty unless the tile has types.
    std::vector<Coat> coats;
    /// For each sample, a hash of what chunks had done to it. Empty if they had done nothing.
    std::vector<std::uint64_t> marks;

    [[nodiscard]] std::size_t bytes() const {
        return sdf.size() + material.size() + type.size() + coats.size() * sizeof(Coat) +
               marks.size() * sizeof(std::uint64_t);
    }
};

/// Names a tile.
using FoldKey = std::array<std::int64_t, 4>;

/// Keeps the folds that were used last. It only remembers: the shapes stay editable, and the
/// samples are the same bits with or without it. Safe on any thread.
class FoldCache {
public:
    /// The fold of the tile in `box`, or null if there is none or it is out of date: that is, if a
    /// shape that belongs in it has since been added, moved or removed within reach of the box.
    [[nodiscard]] std::shared_ptr<const Fold> find(const FoldKey& key, const Box& box,
                                                   const Tree& shapes);
    void insert(const FoldKey& key, const Tree& shapes, std::shared_ptr<const Fold> fold);

private:
    static constexpr std::size_t kBudget = std::size_t{64} << 20;

    struct Entry {
        Tree shapes;  ///< Those for which the fold is known to hold.
        std::shared_ptr<const Fold> fold;
    };

    std::mutex mutex_;
    LruCache<FoldKey, Entry> entries_{kBudget};
};

}  // namespace karst
