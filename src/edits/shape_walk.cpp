#include "edits/shape_walk.h"

#include "base/assertion.h"

namespace karst {

void ShapeWalk::start(const ShapeQuery& query, const Range& values) {
    query_ = query;
    waiting_.clear();
    visits_ = 0;
    pushes_ = query.prunes ? query.chunk_pushes : Range{-HUGE_VAL, HUGE_VAL};
    pushes_hold_through_ = kAfterAll;
    if (query.shapes->empty()) return;
    const TreeNode& root = query.shapes->root();
    // With shapes of one direction alone, no push takes a value to the side that they act on.
    if (query.prunes && !query.needs_only_signs && root.has(Adds) && root.has(Cuts)) {
        pushes_hold_through_ = kBeforeAll;
        renew_pushes(query.after + 1);
    }
    if (matters(root, with_pushes(values))) waiting_.push_back({root.oldest, &root});
}

bool ShapeWalk::matters(const TreeNode& node, const Range& values) const {
    if (node.newest <= query_.after || node.oldest > query_.through) return false;
    return node.is_near(query_.box, query_.needs_only_signs ? 0 : reach_into(node, values));
}

/// Only within its core does a shape push a value across zero.
void ShapeWalk::renew_pushes(Order next) {
    next = std::max(next, query_.after + 1);
    if (next <= pushes_hold_through_) return;
    pushes_ = query_.chunk_pushes;
    Order lowest_from = kAfterAll, highest_from = kAfterAll;
    int patience = Tree::kLongSearch;  // After that, branches stand for their leaves.
    query_.shapes->walk([&](const TreeNode& node) {
        const Range wider = node.widened(pushes_);
        if (wider == pushes_ || node.newest < next || !node.is_near(query_.box)) return false;
        if (!node.is_leaf() && --patience > 0) return true;
        if (wider.low < pushes_.low) lowest_from = node.newest;
        if (wider.high > pushes_.high) highest_from = node.newest;
        pushes_ = wider;
        return false;
    });
    pushes_hold_through_ = std::min(lowest_from, highest_from);
}

const TreeNode& ShapeWalk::pop() {
    ++visits_;
    std::pop_heap(waiting_.begin(), waiting_.end());
    const TreeNode& node = *waiting_.back().node;
    waiting_.pop_back();
    return node;
}

void ShapeWalk::push_children(const TreeNode& branch, const Range& values) {
    for (const Tree::NodePtr& child : static_cast<const Tree::Branch&>(branch).children) {
        if (!matters(*child, values)) continue;
        if (!child->is_leaf()) {
            for (const Tree::NodePtr& below : static_cast<const Tree::Branch&>(*child).children)
                prefetch(*below);
        }
        waiting_.push_back({child->oldest, child.get()});
        std::push_heap(waiting_.begin(), waiting_.end());
    }
}

void ShapeWalk::list_run(const TreeNode& run, std::uint32_t number) {
    KARST_ASSERT(run.oldest >> kEpochBits == run.newest >> kEpochBits);
    const auto list = [&](const TreeNode& node) {
        if (node.newest <= query_.after || node.oldest > query_.through) return false;
        if (!node.is_leaf()) return true;
        const auto& shape = static_cast<const PlacedShape&>(node);
        prefetch(&shape.carver.position);
        prefetch(&shape.carver.details);
        due_.push_back({node.newest, number, &shape});
        return false;
    };
    Tree::walk(run, list);
}

Order ShapeWalk::next_order(const Range& values) {
    const Range reaching = with_pushes(values);
    while (!is_done() && !is_run(*waiting_.front().node)) push_children(pop(), reaching);
    return is_done() ? kAfterAll : waiting_.front().oldest;
}

}  // namespace karst
