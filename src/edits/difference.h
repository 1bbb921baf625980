#pragma once

#include <array>
#include <span>
#include <vector>

#include "edits/edit_layer.h"

namespace karst {

/// The shapes that only one of two layers has, and the boxes in which their chunks differ.
class Difference {
public:
    Difference() = default;
    Difference(const EditLayer& before, const EditLayer& after);

    [[nodiscard]] bool empty() const { return leaves_.empty(); }
    [[nodiscard]] std::span<const Tree::NodePtr> leaves() const { return leaves_; }

    /// Whether the two may differ in the box at a voxel's sign or type, or at a voxel whose
    /// distance from zero is at most `largest`.
    [[nodiscard]] bool affects(const Box& box, double largest) const;

    /// Holds all that `affects` is true for; there must be a difference.
    [[nodiscard]] Box extent(double largest) const;

    /// How far from its core one of `leaves()` can do so.
    [[nodiscard]] double reach_of(const TreeNode& leaf, double largest) const;

private:
    std::vector<Tree::NodePtr> leaves_;
    std::array<Tree, 3> trees_;        ///< The shapes before, those after, and parts of chunks.
    Order newest_blend_ = kBeforeAll;  ///< Of the chunks, and of the shapes that both layers have.
};

}  // namespace karst
