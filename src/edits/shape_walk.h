#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "edits/placed_shape.h"

namespace karst {

/// Which shapes a walk is to give.
struct ShapeQuery {
    const Tree* shapes = nullptr;
    Box box;
    bool prunes = true;  ///< Otherwise it gives every shape within reach.
    /// Then it gives only those whose cores touch the box, since no other can change a sign.
    bool needs_only_signs = false;
    Order after = kBeforeAll;
    Order through = kAfterAll;
    Range chunk_pushes;  ///< What `EditLayer::widened_by_chunks` makes of zero in the box.
};

/// Gives the shapes that can change the values in a box, oldest first, while the caller applies
/// them.
///
/// A shape matters only as far from its core as the values lie from zero. In a pile the first
/// shapes soon bring the values near to zero, and the walk then passes by most of the tree. It may
/// do so for good, because a value can get farther from zero again only within the *pushes*: as far
/// as the shapes still to come, or the chunks, reach into the box.
///
/// It goes by *epochs* of 64 orders. The shapes of one epoch in one cell of the tree are a subtree,
/// a *run*, which is taken or left as one.
class ShapeWalk {
public:
    struct Due {
        Order order;
        std::uint32_t run;  ///< Counts the runs that were taken in this epoch, from 0.
        const PlacedShape* shape;
    };

    /// `values` holds the values in the box, here and below.
    void start(const ShapeQuery& query, const Range& values);

    [[nodiscard]] bool is_done() const { return waiting_.empty(); }
    /// No shape that is still to come is older.
    [[nodiscard]] Order next_order(const Range& values);

    /// The shapes of the next epoch, until the next call; there may be none. `takes(node, is_run)`
    /// may turn down a run or a branch that `pushes()` and its own knowledge rule out.
    template <class Takes>
    std::span<const Due> next_epoch(const Range& values, Takes&& takes) {
        due_.clear();
        const Order epoch = waiting_.front().oldest >> kEpochBits;
        renew_pushes(waiting_.front().oldest);
        const Range reaching = with_pushes(values);
        std::uint32_t runs = 0;
        while (!is_done() && waiting_.front().oldest >> kEpochBits == epoch) {
            const TreeNode& node = pop();
            if (!matters(node, reaching) || !takes(node, is_run(node))) continue;
            is_run(node) ? list_run(node, runs++) : push_children(node, reaching);
        }
        if (runs > 1) std::ranges::sort(due_, {}, &Due::order);
        return due_;
    }

    [[nodiscard]] const Range& pushes() const { return pushes_; }
    /// The nodes that it has looked into since `start`.
    [[nodiscard]] std::size_t visits() const { return visits_; }

private:
    static constexpr int kEpochBits = 6;

    struct Waiting {
        Order oldest;
        const TreeNode* node;

        friend bool operator<(const Waiting& a, const Waiting& b) { return a.oldest > b.oldest; }
    };

    [[nodiscard]] static bool is_run(const TreeNode& node) { return node.rank < kEpochBits; }
    [[nodiscard]] Range with_pushes(const Range& values) const {
        return {std::min(values.low, pushes_.low), std::max(values.high, pushes_.high)};
    }
    [[nodiscard]] bool matters(const TreeNode& node, const Range& values) const;

    const TreeNode& pop();
    void push_children(const TreeNode& branch, const Range& values);
    void list_run(const TreeNode& run, std::uint32_t number);
    void renew_pushes(Order next);

    ShapeQuery query_;
    std::vector<Waiting> waiting_;  ///< A heap, with the oldest in front.
    std::vector<Due> due_;
    Range pushes_;
    Order pushes_hold_through_ = kBeforeAll;  ///< After it, narrower pushes may be found.
    std::size_t visits_ = 0;
};

}  // namespace karst
