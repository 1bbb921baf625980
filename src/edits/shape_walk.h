#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <span>
#include <vector>

#include "edits/placed_shape.h"
#include "eval/scalar_kernel.h"

namespace karst {

/// Which shapes a walk is to give.
struct ShapeQuery {
    const Tree* shapes = nullptr;
    Box box;
    bool prunes = true;  ///< Otherwise it gives every shape within reach.
    /// If set, it gives the shapes whose cores are this near to the box, whatever the values are.
    std::optional<double> within;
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

    /// The shapes of the next epoch, until the next call; there may be none. `takes(node, is_run)`
    /// may turn down a run or a branch that `pushes()` and its own knowledge rule out.
    template <class Takes>
    std::span<const Due> next_epoch(const Range& values, Takes&& takes) {
        const Order first = waiting_.front().first;
        renew_pushes(first);
        reaching_ = hull(values, pushes_);
        epoch_ = first >> kEpochBits;
        runs_ = 0;
        while (!is_done() && waiting_.front().first >> kEpochBits == epoch_) enter(pop(), takes);
        return list_runs();
    }

    [[nodiscard]] const Range& pushes() const { return pushes_; }
    /// The nodes that it has looked into since `start`.
    [[nodiscard]] std::size_t visits() const { return visits_; }

private:
    static constexpr int kEpochBits = 6;
    static constexpr std::size_t kEpochSize = std::size_t{1} << kEpochBits;

    struct Waiting {
        Order first;  ///< See `first_of`.
        const TreeNode* node;

        friend bool operator<(const Waiting& a, const Waiting& b) { return a.first > b.first; }
    };

    struct RunNode {
        const TreeNode* node;
        std::uint32_t run;
    };

    /// Takes the runs of this epoch from below a node, and leaves its later branches waiting.
    template <class Takes>
    void enter(const TreeNode& node, Takes& takes) {
        ++visits_;
        const bool is_run = node.rank < kEpochBits;
        if (!matters(node) || !takes(node, is_run)) return;
        if (is_run) {
            run_nodes_[runs_] = {&node, runs_};
            ++runs_;
            return;
        }
        for (const Tree::NodePtr& child : children_of(node)) prefetch(*child);
        for (const Tree::NodePtr& child : children_of(node))
            first_of(*child) >> kEpochBits == epoch_ ? enter(*child, takes) : put_off(*child);
    }

    /// The first order that the query wants of a node.
    [[nodiscard]] Order first_of(const TreeNode& node) const {
        return std::max(node.oldest, query_.after + 1);
    }
    [[nodiscard]] bool is_wanted(const TreeNode& node) const {
        return node.newest > query_.after && node.oldest <= query_.through;
    }
    [[nodiscard]] bool matters(const TreeNode& node) const {
        return is_wanted(node) &&
               node.is_near(query_.box, query_.within.value_or(reach_into(node, reaching_)));
    }

    const TreeNode& pop();
    void put_off(const TreeNode& node);
    [[nodiscard]] std::span<const Due> list_runs();
    void renew_pushes(Order next);
    void find_pushes(const TreeNode& node, Order next, int& patience);

    ShapeQuery query_;
    std::vector<Waiting> waiting_;  ///< A heap, with the oldest in front.
    std::size_t visits_ = 0;

    Range pushes_;
    Order lowest_push_through_ = kBeforeAll;  ///< After it, a narrower push may be found.
    Order highest_push_through_ = kBeforeAll;

    // Of the current epoch.
    Order epoch_ = 0;
    Range reaching_;  ///< The values and the pushes.
    std::uint32_t runs_ = 0;
    std::array<RunNode, 2 * kEpochSize> run_nodes_{};  ///< The runs, then all that is below them.
    std::array<Due, kEpochSize> due_{};
};

}  // namespace karst
