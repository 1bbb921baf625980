#pragma once

#include <array>
#include <optional>
#include <vector>

#include "edits/fold_cache.h"
#include "edits/placed_shape.h"

namespace karst {

/// The shapes within reach of a place, in order. Where thousands overlap, running along these
/// arrays is far quicker than walking the tree and sorting what it gives.
struct Crowd {
    /// It leaves out the newest few, so that undoing those does not outdate it.
    Crowd(const Tree& tree, const Box& box);

    [[nodiscard]] std::size_t bytes() const;
    /// The position of the first shape after an order.
    [[nodiscard]] std::size_t first_after(Order order) const;
    /// The position from which on `count` shapes have cores that touch the box, or 0.
    [[nodiscard]] std::size_t last_touching(const Box& box, std::size_t count) const;

    Order through = kBeforeAll;
    /// They live as long as any tree for which `FoldCache` gives this crowd.
    std::vector<const PlacedShape*> shapes;

    // For each shape, and `kWidestVector` more: its core as a box grown by the bevel.
    std::array<std::vector<float>, 3> min;
    std::array<std::vector<float>, 3> max;
    std::vector<float> bevel;
    std::vector<float> cuts;  ///< 1 or 0.
};

/// The place whose crowd serves a small box.
struct CrowdCell {
    FoldKey key;
    Box box;
};

/// None if the box is too wide.
[[nodiscard]] std::optional<CrowdCell> crowd_cell_around(const Box& box, double voxel_size);

}  // namespace karst
