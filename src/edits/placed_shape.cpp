#include "edits/placed_shape.h"

#include <bit>
#include <limits>
#include <tuple>

#include "base/box_math.h"
#include "shapes/checks.h"

namespace karst {
namespace {

/// Shapes of a like size share a group, so that a huge one widens no branch of small ones.
TreeKey key_of(const TreeNode& leaf, double voxel_size) {
    constexpr double kFarthest = 0x7fffffff;
    const double width = std::min(width_of(leaf.core) / voxel_size / 32, kFarthest);
    TreeKey key{
        .group =
            static_cast<std::uint32_t>(std::bit_width(static_cast<std::uint32_t>(width)) + 1) / 2,
        .tie = static_cast<std::uint32_t>(leaf.newest)};
    for (int axis = 0; axis < 3; ++axis) {
        // An endless core has no centre.
        const double centre =
            width < kFarthest ? (leaf.core.min[axis] + leaf.core.max[axis]) / 2 : 0;
        key.cell[axis] = static_cast<std::uint32_t>(
            std::clamp(centre / voxel_size / 8, -kFarthest, kFarthest) + kFarthest);
    }
    return key;
}

/// Measuring from a little past the middle of each cube keeps a face from passing exactly through
/// the middles, where adding a box would take cubes that digging it leaves.
Vec3 shift_for(Anchor anchor, double voxel_size) {
    const double shift = anchor == Anchor::Centre ? -(0.5 + 0x1p-10) * voxel_size : 0;
    return {shift, shift, shift};
}

/// The shape that gives this carver without being turned, scaled or shifted. A simple primitive's
/// sizes are its members, in order.
Shape simple_shape_of(const Carver& carver) {
    Shape shape{.primitive = primitive_kinds()[carver.kind].make(),
                .position = carver.position,
                .operation = carver.is_inverted ? Operation::Intersection
                             : carver.cuts      ? Operation::Subtraction
                                                : Operation::Union,
                .smoothness = carver.smoothness};
    if (carver.material >= 0) shape.material = static_cast<std::uint16_t>(carver.material);
    int next = 0;
    for_each_field(shape.primitive, [&]<class Value>(const PrimitiveField&, Value& value) {
        if constexpr (std::is_same_v<Value, double>) value = carver.sizes[next++];
        if constexpr (std::is_same_v<Value, Vec3>) value = carver.sizes;
    });
    return shape;
}

/// Saves tell the two zeros apart, and `==` does not.
bool has_negative_zero(const Shape& shape) {
    const auto& [at, turn] = std::tie(shape.position, shape.rotation);
    return std::ranges::any_of(
        std::array{at.x, at.y, at.z, turn.x, turn.y, turn.z, shape.smoothness},
        [](double value) { return value == 0 && std::signbit(value); });
}

}  // namespace

Shape PlacedShape::shape() const { return given ? *given : simple_shape_of(carver); }

// With d the distance and k the smoothness, a union leaves min(a, d - k) or more of a value a,
// however many others blend before it. That gives both the core and `low`; a cut mirrors it.
ShapePtr place_shape(const Shape& shape, Order order, double voxel_size, Anchor anchor) {
    check_shape(shape);
    const Vec3 shift = shift_for(anchor, voxel_size);
    const auto placed = std::make_shared<PlacedShape>(
        PlacedShape{{.oldest = order, .newest = order}, Carver(shape, voxel_size, shift), anchor});
    const Carver& carver = placed->carver;
    if (carver.details || has_negative_zero(shape) || simple_shape_of(carver) != shape)
        placed->given = std::make_unique<const Shape>(shape);
    placed->traits = (carver.cuts ? Cuts : Adds) | (carver.smoothness > 0 ? Blends : 0) |
                     (shape.material ? Coats : 0);
    placed->core = grown({}, HUGE_VAL);
    float depth = std::numeric_limits<float>::max();
    if (!carver.is_endless()) {
        // d is at least the distance to the bounds, less what the kernels' roundings take off.
        const double rounding = largest_component(carver.position) * 0x1p-22 +
                                (carver.size + carver.reach) * carver.slope * 0x1p-18;
        const Box bounds = world_bounds(shape).value_or(Box{});
        placed->core = grown({bounds.min + shift, bounds.max + shift},
                             carver.margin + carver.smoothness + rounding);
        // As floats, the first must not grow, nor the second shrink.
        placed->bevel = static_cast<float>((carver.roundness + carver.smoothness) * (1 - 0x1p-23));
        placed->reach = static_cast<float>((carver.reach - carver.smoothness) * (1 + 0x1p-23));
        depth = static_cast<float>(
            std::min(1.01 * (carver.depth + carver.smoothness) + rounding, 1e30));
    }
    (carver.cuts ? placed->high : placed->low) = carver.cuts ? depth : -depth;
    placed->key = key_of(*placed, voxel_size);
    return placed;
}

}  // namespace karst
