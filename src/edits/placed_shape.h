#pragma once

#include <array>
#include <memory>
#include <span>

#include "edits/tree.h"
#include "shapes/carving.h"

namespace karst {

/// Which point of a voxel a shape is measured from.
enum class Anchor : std::uint8_t {
    Corner,  ///< The voxel's own position.
    Centre,  ///< The middle of its cube, so that a shape takes the cubes that it encloses.
};

/// A modifier or a kept shape, as a leaf whose `oldest` and `newest` are its order.
struct PlacedShape : TreeNode {
    /// As it was given, bit for bit.
    [[nodiscard]] Shape shape() const;

    Carver carver;
    Anchor anchor;
    /// Null if the carver tells all of it, as it does for most shapes. That saves a third of a
    /// leaf.
    std::unique_ptr<const Shape> given;
};

using ShapePtr = std::shared_ptr<const PlacedShape>;
/// In order.
using ShapeList = std::span<const PlacedShape* const>;

/// Throws `Error`, naming the value at fault.
[[nodiscard]] ShapePtr place_shape(const Shape& shape, Order order, double voxel_size,
                                   Anchor anchor);

/// Where the shapes at or below a node can change the values that points have now, or will have
/// once other edits have moved them anywhere within `pushes`.
[[nodiscard]] inline Vicinity vicinity_of(const TreeNode& node, const Range& pushes = {}) {
    const bool adds = node.has(Adds), cuts = node.has(Cuts);
    const double least = std::max({adds ? pushes.high : 0, cuts ? -pushes.low : 0, 0.0});
    return {grown(node.core, -node.bevel), node.bevel, node.reach, least, adds, cuts};
}

/// How far from its core a node can change a value that lies in `values`.
[[nodiscard]] inline double reach_into(const TreeNode& node, const Range& values) {
    static_assert(Adds == 1 && Cuts == 2);
    const double above = std::max(values.high, 0.0), below = std::max(-values.low, 0.0);
    const std::array by_traits{0.0, above, below, std::max(above, below)};
    return std::min<double>(node.reach, by_traits[node.traits & (Adds | Cuts)]);
}

}  // namespace karst
