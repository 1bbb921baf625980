#pragma once

#include <span>
#include <vector>

#include "terrain/tree_shape.h"

// Which blocks a set of viewers needs: the leaves of a grid of octrees.

namespace karst {

struct Leaf {
    BlockKey key;
    SideMask coarser_sides = 0;
    bool is_visual = false;
    bool collides = false;

    friend bool operator==(const Leaf&, const Leaf&) = default;
};

/// Blocks that touch, even at a corner, are at most one LOD apart.
struct Layout {
    std::vector<Leaf> leaves;      ///< In order of key.
    std::vector<BlockKey> splits;  ///< In order: the nodes that are split for a viewer's sake.

    [[nodiscard]] const Leaf* find(const BlockKey& key) const;
};

/// The layout for these viewers. What `previous` has split or loaded stays so for a little longer.
/// New splits reach only `detail`, from 0 to 1, of their usual distance.
[[nodiscard]] Layout plan_layout(const TreeShape& shape, std::span<const Viewer> viewers,
                                 const Layout& previous, double detail = 1);

}  // namespace karst
