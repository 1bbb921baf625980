#include "edits/difference.h"

#include <algorithm>

namespace karst {

Difference::Difference(const EditLayer& before, const EditLayer& after, double voxel_size)
    : voxel_size_(voxel_size) {
    std::array<std::vector<Tree::NodePtr>, 4> parts;
    std::size_t kind = 0;
    const Tree::Comparison comparison{
        .is_wanted = [](const TreeNode&) { return true; },
        .only_in_one = [&](const Tree::NodePtr& leaf,
                           bool is_before) { parts[kind + (is_before ? 0 : 1)].push_back(leaf); },
        .in_both =
            [&](const TreeNode& common) {
                if ((common.traits & Blends) != 0)
                    newest_common_blend_ = std::max(newest_common_blend_, common.newest);
            }};
    Tree::compare(before.shapes, after.shapes, comparison);
    kind = 2;
    Tree::compare(before.chunks, after.chunks, comparison);
    for (std::size_t part = 0; part < parts.size(); ++part) {
        trees_[part] = Tree(parts[part]);
        leaves_.insert(leaves_.end(), parts[part].begin(), parts[part].end());
    }
}

// Farther than c from its core, a shape changes only values that are, and stay, beyond c and on the
// same side of zero. Later hard shapes and stored voxels keep it so, since clamping commutes with
// min and max. A later blend may not.
double Difference::reach_of(const TreeNode& leaf, double largest) const {
    if (leaf.reach == 0 || leaf.newest < newest_common_blend_) return leaf.reach;
    const auto& placed = static_cast<const PlacedShape&>(leaf);
    const double skin = placed.shape.material ? Carver(placed, voxel_size_).skin : 0;
    return std::min(leaf.reach, std::max(largest * (1 + 0x1p-16), skin));
}

Box Difference::extent(double largest) const {
    Box box = leaves_.front()->core;
    for (const Tree::NodePtr& leaf : leaves_)
        box = hull(box, grown(leaf->core, reach_of(*leaf, largest)));
    return box;
}

bool Difference::affects(const Box& box, double largest) const {
    return std::ranges::any_of(trees_, [&](const Tree& tree) {
        return tree.has([&](const TreeNode& node) {
            return is_within(node.core, box, node.reach) &&
                   (!node.is_leaf() || is_within(node.core, box, reach_of(node, largest)));
        });
    });
}

}  // namespace karst
