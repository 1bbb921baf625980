#include "edits/difference.h"

#include <algorithm>

namespace karst {
namespace {

const Chunk* chunk_in(const Tree& chunks, const TreeKey& key) {
    const Tree::NodePtr* const leaf = chunks.find(key);
    return leaf != nullptr ? static_cast<const Chunk*>(leaf->get()) : nullptr;
}

/// A leaf for where two versions of a chunk may differ; `other` is null if there is none.
Tree::NodePtr changed_part(const Chunk& one, const Chunk* other) {
    const Chunk* const later = one.follows(other)                         ? &one
                               : other != nullptr && other->follows(&one) ? other
                                                                          : nullptr;
    return std::make_shared<const TreeNode>(
        TreeNode{.core = later != nullptr && later->origin ? later->origin->touched : one.core,
                 .key = one.key});
}

}  // namespace

Difference::Difference(const EditLayer& before, const EditLayer& after) {
    std::array<std::vector<Tree::NodePtr>, 3> parts;
    const auto everywhere = [](const TreeNode&) { return true; };
    const auto note_shape = [&](const Tree::NodePtr& leaf, bool is_before) {
        parts[is_before ? 0 : 1].push_back(leaf);
    };
    const auto note_blends = [&](const TreeNode& node) {
        if (node.has(Blends)) newest_blend_ = std::max(newest_blend_, node.newest);
    };
    for (const EditLayer* layer : {&before, &after}) {
        if (!layer->chunks.empty()) note_blends(layer->chunks.root());
    }
    const auto note_chunk = [&](const Tree::NodePtr& leaf, bool is_before) {
        const Chunk* const other = chunk_in((is_before ? after : before).chunks, leaf->key);
        if (!is_before || other == nullptr)
            parts[2].push_back(changed_part(static_cast<const Chunk&>(*leaf), other));
    };
    Tree::compare(before.shapes, after.shapes, {everywhere, note_shape, note_blends});
    Tree::compare(before.chunks, after.chunks, {everywhere, note_chunk, {}});
    for (std::size_t part = 0; part < parts.size(); ++part) {
        trees_[part] = Tree(parts[part]);
        leaves_.insert(leaves_.end(), parts[part].begin(), parts[part].end());
    }
}

// Farther than c from its core, a shape changes only values that are, and stay, beyond c and on the
// same side of zero. Later hard shapes and chunks keep it so, since clamping commutes with
// min and max. A later blend may not.
double Difference::reach_of(const TreeNode& leaf, double largest) const {
    if (leaf.reach == 0 || leaf.newest < newest_blend_) return leaf.reach;
    const double skin = leaf.has(Coats) ? static_cast<const PlacedShape&>(leaf).carver.skin : 0;
    return std::min<double>(leaf.reach, std::max(largest * (1 + 0x1p-16), skin));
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
            return node.is_near(box, node.reach) &&
                   (!node.is_leaf() || node.is_near(box, reach_of(node, largest)));
        });
    });
}

}  // namespace karst
