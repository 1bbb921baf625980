#include "edits/tree.h"

#include <algorithm>
#include <bit>
#include <span>

#include "base/assertion.h"

namespace karst {
namespace {

using NodePtr = Tree::NodePtr;

// The bits of a key, from the lowest: the tie, the cell's three numbers interleaved, the group.
constexpr int kFirstCellBit = TreeNode::kTieBits;
constexpr int kFirstGroupBit = kFirstCellBit + 3 * 32;

int top_bit(std::uint32_t word) { return 31 - std::countl_zero(word); }

/// The highest bit in which they differ, or -1.
int rank_between(const TreeKey& a, const TreeKey& b) {
    if (a.group != b.group) return kFirstGroupBit + top_bit(a.group ^ b.group);
    int rank = top_bit(a.tie ^ b.tie);
    for (int axis = 0; axis < 3; ++axis) {
        if (a.cell[axis] == b.cell[axis]) continue;
        rank = std::max(rank, kFirstCellBit + 3 * top_bit(a.cell[axis] ^ b.cell[axis]) + axis);
    }
    return rank;
}

std::size_t bit_of(const TreeKey& key, int rank) {
    if (rank >= kFirstGroupBit) return key.group >> (rank - kFirstGroupBit) & 1;
    if (rank < kFirstCellBit) return key.tie >> rank & 1;
    return key.cell[(rank - kFirstCellBit) % 3] >> (rank - kFirstCellBit) / 3 & 1;
}

/// The order of `rank_between` and `bit_of`, without counting bits.
bool precedes(const TreeKey& a, const TreeKey& b) {
    if (a.group != b.group) return a.group < b.group;
    std::uint32_t highest = 0, of_a = 0, of_b = 0;
    for (int axis = 0; axis < 3; ++axis) {
        const std::uint32_t differing = a.cell[axis] ^ b.cell[axis];
        const bool decides = differing >= std::min(highest, highest ^ differing);
        highest = decides ? differing : highest;
        of_a = decides ? a.cell[axis] : of_a;
        of_b = decides ? b.cell[axis] : of_b;
    }
    return highest != 0 ? of_a < of_b : a.tie < b.tie;
}

/// Every key of one differs from every key of the other at the same bit.
NodePtr join(NodePtr a, NodePtr b) {
    if (!a || !b) return a ? a : b;
    const int rank = rank_between(a->key, b->key);
    KARST_ASSERT(rank > a->rank && rank > b->rank);
    if (bit_of(a->key, rank) != 0) std::swap(a, b);
    const TreeNode summary{.core = hull(a->core, b->core),
                           .bevel = std::min(a->bevel, b->bevel),
                           .reach = std::max(a->reach, b->reach),
                           .low = std::min(a->low, b->low),
                           .high = std::max(a->high, b->high),
                           .oldest = std::min(a->oldest, b->oldest),
                           .newest = std::max(a->newest, b->newest),
                           .key = a->key,
                           .traits = static_cast<std::uint8_t>(a->traits | b->traits),
                           .rank = static_cast<std::int16_t>(rank)};
    return std::make_shared<const Tree::Branch>(
        Tree::Branch{summary, {std::move(a), std::move(b)}});
}

/// `leaf` is null to erase the key.
NodePtr assign(const NodePtr& node, const TreeKey& key, const NodePtr& leaf) {
    if (!node) return leaf;
    if (rank_between(node->key, key) > node->rank) return join(node, leaf);
    if (node->is_leaf()) return leaf;
    const std::size_t side = bit_of(key, node->rank);
    prefetch(*children_of(*node)[1 - side]);
    return join(assign(children_of(*node)[side], key, leaf), children_of(*node)[1 - side]);
}

struct KeyedLeaf {
    TreeKey key;
    NodePtr* leaf;
};

/// Takes the leaves out.
NodePtr build(std::span<KeyedLeaf> sorted, bool is_fetched = false) {
    constexpr std::size_t kFetchedTogether = 32;
    if (!is_fetched && sorted.size() <= kFetchedTogether) {
        for (const KeyedLeaf& entry : sorted) prefetch(**entry.leaf);
        is_fetched = true;
    }
    if (sorted.size() == 1) return std::move(*sorted.front().leaf);
    const int rank = rank_between(sorted.front().key, sorted.back().key);
    const auto middle = std::ranges::partition_point(
        sorted, [&](const KeyedLeaf& entry) { return bit_of(entry.key, rank) == 0; });
    return join(build({sorted.begin(), middle}, is_fetched),
                build({middle, sorted.end()}, is_fetched));
}

void report_all(const NodePtr& node, bool is_in_first, const Tree::Comparison& comparison) {
    if (!node || !comparison.is_wanted(*node)) return;
    if (node->is_leaf()) return comparison.only_in_one(node, is_in_first);
    for (const NodePtr& child : children_of(*node)) report_all(child, is_in_first, comparison);
}

/// `a` is of the first tree, unless `is_swapped`.
void compare_nodes(const NodePtr& a, const NodePtr& b, bool is_swapped,
                   const Tree::Comparison& comparison) {
    if (a == b) {
        if (a && comparison.in_both) comparison.in_both(*a);
        return;
    }
    if (a && b && a->rank < b->rank) return compare_nodes(b, a, !is_swapped, comparison);
    if (!a || !b || a->is_leaf() || rank_between(a->key, b->key) > a->rank) {
        report_all(a, !is_swapped, comparison);
        return report_all(b, is_swapped, comparison);
    }
    if (!comparison.is_wanted(*a) && !comparison.is_wanted(*b)) return;
    for (std::size_t side = 0; side < 2; ++side) {
        const NodePtr& other = a->rank == b->rank                ? children_of(*b)[side]
                               : bit_of(b->key, a->rank) == side ? b
                                                                 : nullptr;
        compare_nodes(children_of(*a)[side], other, is_swapped, comparison);
    }
}

}  // namespace

Tree::Tree(std::vector<NodePtr> leaves) {
    std::vector<KeyedLeaf> sorted;
    sorted.reserve(leaves.size());
    for (NodePtr& leaf : leaves) sorted.push_back({leaf->key, &leaf});
    std::ranges::sort(
        sorted, [](const KeyedLeaf& a, const KeyedLeaf& b) { return precedes(a.key, b.key); });
    if (!sorted.empty()) root_ = build(sorted);
}

const NodePtr* Tree::find(const TreeKey& key) const {
    if (!root_) return nullptr;
    const NodePtr* node = &root_;
    while (!(*node)->is_leaf()) node = &children_of(**node)[bit_of(key, (*node)->rank)];
    return (*node)->key == key ? node : nullptr;
}

Tree Tree::with(const NodePtr& leaf) const {
    Tree next;
    next.root_ = assign(root_, leaf->key, leaf);
    return next;
}

Tree Tree::without(const TreeKey& key) const {
    Tree next;
    next.root_ = assign(root_, key, nullptr);
    return next;
}

void Tree::compare(const Tree& first, const Tree& second, const Comparison& comparison) {
    compare_nodes(first.root_, second.root_, false, comparison);
}

}  // namespace karst
