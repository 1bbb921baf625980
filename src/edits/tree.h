#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <vector>

#include "base/box_math.h"

namespace karst {

/// An edit's place in the sequence of all edits. Edits count up from 1; modifiers are below 0.
using Order = std::int32_t;
inline constexpr Order kBeforeAll = std::numeric_limits<Order>::min();
inline constexpr Order kAfterAll = std::numeric_limits<Order>::max();

/// Sorts by group, then along a Z-order curve through the cells, then by `tie`.
struct TreeKey {
    std::uint32_t group = 0;
    std::array<std::uint32_t, 3> cell{};
    std::uint32_t tie = 0;

    friend bool operator==(const TreeKey&, const TreeKey&) = default;
};

/// What an edit may do; the bits of `TreeNode::traits`. Saves hold them, so none may change.
enum Trait : std::uint8_t {
    Adds = 1,      ///< It lowers distances.
    Cuts = 2,      ///< It raises distances.
    Blends = 4,    ///< It does so smoothly.
    Coats = 8,     ///< It gives materials.
    Settles = 16,  ///< It is a chunk with a floor or a ceiling; see edits/overlay.h.
};

/// What is known of a leaf, which is a shape or a chunk, or of all the leaves below a branch.
struct TreeNode {
    static constexpr std::int16_t kLeaf = -1;
    static constexpr std::int16_t kTieBits = 32;

    /// The only place where it can move the surface. At a distance c from the core, a shape
    /// changes only values that are beyond c from zero, and they stay so.
    Box core;
    float bevel = 0;  ///< The radius to which the core's edges are rounded; a ball's is its own.
    float reach = 0;  ///< How far from the core it can change a value at all.
    /// It lowers no value to below `low`, and raises none to above `high`.
    float low = 0;
    float high = 0;
    Order oldest = 0;
    Order newest = 0;
    TreeKey key;  ///< A branch has that of any of its leaves.
    std::uint8_t traits = 0;
    /// The highest bit in which the keys below differ. The lowest bits are those of the tie.
    std::int16_t rank = kLeaf;

    [[nodiscard]] bool is_leaf() const { return rank == kLeaf; }
    /// Then its branches divide by age and not by place, so each may be as wide as the whole.
    [[nodiscard]] bool is_in_one_cell() const { return rank < kTieBits; }
    /// Whether it has any of these traits.
    [[nodiscard]] bool has(int any) const { return (traits & any) != 0; }

    /// Whether a point of the box is at most `distance` from the rounded core.
    [[nodiscard]] bool is_near(const Box& box, double distance = 0) const {
        // To the core shrunk by the bevel. Clamping that gap to 0 would compile to a branch, which
        // in a pile is a coin toss.
        const double radius = bevel;
        const auto gap = [&](int axis) {
            const double apart =
                std::max(core.min[axis] - box.max[axis], box.min[axis] - core.max[axis]);
            return std::max(apart, -radius) + radius;
        };
        const Vec3 gaps{gap(0), gap(1), gap(2)};
        return dot(gaps, gaps) <= (distance + radius) * (distance + radius);
    }

    /// Holds all that it can make of these values.
    [[nodiscard]] Range widened(const Range& values) const {
        return {std::min<double>(values.low, low), std::max<double>(values.high, high)};
    }
};

/// The nodes of a large tree lie all over the memory, and a walk mostly waits for them.
inline void prefetch([[maybe_unused]] const void* address) {
#ifdef __GNUC__
    __builtin_prefetch(address);
#endif
}

inline void prefetch(const TreeNode& node) {
    prefetch(&node.core);
    prefetch(&node.rank);
}

/// A bounding volume hierarchy that never changes: an update copies one path, and shares the rest.
/// It is a radix tree, so the same leaves give the same tree whatever the order of the updates.
class Tree {
public:
    using NodePtr = std::shared_ptr<const TreeNode>;

    Tree() = default;
    /// Their keys differ.
    explicit Tree(std::vector<NodePtr> leaves);

    [[nodiscard]] bool empty() const { return !root_; }
    [[nodiscard]] const TreeNode& root() const { return *root_; }
    /// Null if there is none.
    [[nodiscard]] const NodePtr* find(const TreeKey& key) const;

    /// Replaces any leaf with the same key.
    [[nodiscard]] Tree with(const NodePtr& leaf) const;
    [[nodiscard]] Tree without(const TreeKey& key) const;

    /// Calls `enter(node)` from the root down, and goes below a branch only if that gives true.
    template <class Enter>
    void walk(Enter&& enter) const {
        if (root_) walk(*root_, enter);
    }

    /// Whether there is a leaf that `accepts` along with every branch above it.
    template <class Accepts>
    [[nodiscard]] bool has(Accepts&& accepts) const {
        bool is_found = false;
        walk([&](const TreeNode& node) {
            if (is_found || !accepts(node)) return false;
            is_found = node.is_leaf();
            return true;
        });
        return is_found;
    }

    /// `has`, except that it answers yes rather than search long. Beside a pile of round shapes
    /// the branches are near and no leaf is, which takes a walk of the whole pile to prove.
    template <class Accepts>
    [[nodiscard]] bool may_have(Accepts&& accepts) const {
        int patience = kLongSearch;
        return has([&](const TreeNode& node) {
            if (patience < 0) return true;
            const bool is_accepted = accepts(node);
            patience -= is_accepted && node.is_in_one_cell() ? kLongSearch / 16 : 1;
            return is_accepted;
        });
    }

    /// In nodes. A branch within one cell counts for several, as it says little of where to look.
    static constexpr int kLongSearch = 256;

    struct Comparison {
        /// Subtrees for which it is false are left out.
        std::function<bool(const TreeNode&)> is_wanted;
        std::function<void(const NodePtr& leaf, bool is_in_first)> only_in_one;
        std::function<void(const TreeNode& subtree)> in_both;
    };
    /// Takes time in step with the differences.
    static void compare(const Tree& first, const Tree& second, const Comparison& comparison);

    /// Whether they are the very same tree.
    friend bool operator==(const Tree&, const Tree&) = default;

    struct Branch : TreeNode {
        std::array<NodePtr, 2> children;
    };

    /// `walk`, for what lies below one node.
    template <class Enter>
    static void walk(const TreeNode& node, Enter& enter) {
        if (!enter(node) || node.is_leaf()) return;
        const auto& [first, second] = static_cast<const Branch&>(node).children;
        prefetch(*second);
        walk(*first, enter);
        walk(*second, enter);
    }

private:
    NodePtr root_;
};

[[nodiscard]] inline const std::array<Tree::NodePtr, 2>& children_of(const TreeNode& branch) {
    return static_cast<const Tree::Branch&>(branch).children;
}

}  // namespace karst
