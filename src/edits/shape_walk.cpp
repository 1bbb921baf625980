#include "edits/shape_walk.h"

#include <bit>

#include "base/assertion.h"

namespace karst {

void ShapeWalk::start(const ShapeQuery& query, const Range& values) {
    query_ = query;
    waiting_.clear();
    visits_ = 0;
    pushes_ = query.prunes ? query.chunk_pushes : Range{-HUGE_VAL, HUGE_VAL};
    lowest_push_through_ = highest_push_through_ = kAfterAll;
    if (query.shapes->empty()) return;
    const TreeNode& root = query.shapes->root();
    // With shapes of one direction alone, no push takes a value to the side that they act on.
    if (query.prunes && !query.within && root.has(Adds) && root.has(Cuts)) {
        lowest_push_through_ = kBeforeAll;
        renew_pushes(first_of(root));
    }
    reaching_ = hull(values, pushes_);
    put_off(root);
}

void ShapeWalk::renew_pushes(Order next) {
    if (next <= std::min(lowest_push_through_, highest_push_through_)) return;
    pushes_ = query_.chunk_pushes;
    lowest_push_through_ = highest_push_through_ = kAfterAll;
    int patience = Tree::kLongSearch;  // After that, branches stand for their leaves.
    find_pushes(query_.shapes->root(), next, patience);
}

/// Only within its core does a shape push a value across zero. The newest shapes are tried first,
/// because their pushes hold longest.
void ShapeWalk::find_pushes(const TreeNode& node, Order next, int& patience) {
    // Equal shapes differ a little in their allowance for rounding; one is to stand for them all.
    constexpr double kSlack = 1 + 0x1p-6;
    const bool lowers = node.low < pushes_.low;
    const bool raises = node.high > pushes_.high;
    if ((!lowers && !raises) || node.newest < next || node.oldest > query_.through ||
        !node.is_near(query_.box))
        return;
    if (!node.is_leaf() && --patience > 0) {
        const auto& children = children_of(node);
        const std::size_t newer = children[1]->newest > children[0]->newest ? 1 : 0;
        find_pushes(*children[newer], next, patience);
        return find_pushes(*children[1 - newer], next, patience);
    }
    pushes_ = hull(pushes_, {lowers ? node.low * kSlack : 0, raises ? node.high * kSlack : 0});
    if (lowers) lowest_push_through_ = node.newest;
    if (raises) highest_push_through_ = node.newest;
}

const TreeNode& ShapeWalk::pop() {
    std::pop_heap(waiting_.begin(), waiting_.end());
    const TreeNode& node = *waiting_.back().node;
    waiting_.pop_back();
    return node;
}

void ShapeWalk::put_off(const TreeNode& node) {
    if (!matters(node)) return;
    if (!node.is_leaf()) {
        for (const Tree::NodePtr& child : children_of(node)) prefetch(*child);
    }
    waiting_.push_back({first_of(node), &node});
    std::push_heap(waiting_.begin(), waiting_.end());
}

/// Breadth first, so that many nodes are on their way from memory at once. No two shapes have one
/// order, so each is sorted by putting it in its order's place in the epoch.
std::span<const ShapeWalk::Due> ShapeWalk::list_runs() {
    static_assert(kEpochSize <= 64, "a word must have a bit for each order of an epoch");
    std::uint64_t places = 0;
    for (std::size_t next = 0, end = runs_; next < end; ++next) {
        const auto [node, run] = run_nodes_[next];
        KARST_ASSERT(node->oldest >> kEpochBits == node->newest >> kEpochBits);
        if (!is_wanted(*node)) continue;
        if (!node->is_leaf()) {
            for (const Tree::NodePtr& child : children_of(*node)) {
                prefetch(*child);
                run_nodes_[end++] = {child.get(), run};
            }
            continue;
        }
        const std::size_t place = static_cast<std::size_t>(node->newest) % kEpochSize;
        due_[place] = {node->newest, run, static_cast<const PlacedShape*>(node)};
        places |= std::uint64_t{1} << place;
    }
    std::size_t count = 0;
    for (; places != 0; places &= places - 1) due_[count++] = due_[std::countr_zero(places)];
    return {due_.data(), count};
}

}  // namespace karst
