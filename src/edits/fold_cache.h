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

    [[nodiscard]] std::size_t bytes() const {
        return sdf.size() + material.size() + type.size() + stored.size() * sizeof(Order);
    }
};

struct Crowd;

/// Names a place.
using FoldKey = std::array<std::int64_t, 8>;

/// Keeps, for each place, what was made of its shapes up to the order `Value::through`.
template <class Value>
class PlaceCache {
public:
    explicit PlaceCache(std::size_t budget) : entries_(budget) {}

    /// Null unless no shape up to its order has changed within reach of `box`.
    [[nodiscard]] std::shared_ptr<const Value> find(const FoldKey& key, const Box& box,
                                                    const Tree& shapes);
    void insert(const FoldKey& key, const Tree& shapes, std::shared_ptr<const Value> value);

private:
    struct Entry {
        Tree shapes;  ///< Those for which the value is known to hold.
        std::shared_ptr<const Value> value;
    };

    std::mutex mutex_;
    LruCache<FoldKey, Entry> entries_;
};

/// Spares a much-edited spot from running its whole history again. It only remembers: the shapes
/// stay editable, and the samples are the same bits with or without it. Safe on any thread.
class FoldCache {
public:
    PlaceCache<Fold> samples{std::size_t{64} << 20};
    PlaceCache<Crowd> crowds{std::size_t{16} << 20};
};

}  // namespace karst
