#include "field/snapshot.h"

#include <fmt/core.h>

#include "karst/error.h"
#include "shapes/checks.h"

namespace karst {
namespace {

constexpr std::size_t kMostModifiers = std::size_t{1} << 30;

Anchor anchor_in(const FieldView& view) {
    return view.has_cubes() ? Anchor::Centre : Anchor::Corner;
}

ShapePtr place_checked(const FieldView& view, const Shape& shape, Order order, Anchor anchor) {
    if (shape.material && !view.program.info.has_type)
        check_material(*shape.material, view.world.texture_mode);
    return place_shape(shape, order, view.world.voxel_size, anchor);
}

}  // namespace

ShapePtr place_in(const FieldView& view, const Shape& shape, Order order) {
    return place_checked(view, shape, order, anchor_in(view));
}

ShapePtr place_instead(const FieldView& view, const Shape& shape, const PlacedShape& old) {
    return place_checked(view, shape, old.newest, old.anchor);
}

// Modifiers that stay keep their leaves, so that `Difference` passes them by.
EditLayer with_modifiers_of(const FieldView& view, EditLayer layer) {
    const std::vector<Shape>& modifiers = view.world.modifiers;
    if (modifiers.size() > kMostModifiers) throw Error("a world may have 2^30 modifiers");
    const Anchor anchor = layer.anchors_modifiers_at_corners ? Anchor::Corner : anchor_in(view);
    std::vector<bool> stays(modifiers.size());
    const Tree earlier = layer.shapes;
    earlier.walk([&](const TreeNode& node) {
        if (node.oldest > 0 || !node.is_leaf()) return node.oldest < 0;
        const auto& placed = static_cast<const PlacedShape&>(node);
        const auto i = static_cast<std::size_t>(node.oldest + std::int64_t{kMostModifiers});
        if (i < modifiers.size() && placed.anchor == anchor && placed.shape() == modifiers[i]) {
            stays[i] = true;
        } else {
            layer.shapes = layer.shapes.without(node.key);
        }
        return false;
    });
    for (std::size_t i = 0; i < modifiers.size(); ++i) {
        if (stays[i]) continue;
        const Order order = static_cast<Order>(i) - static_cast<Order>(kMostModifiers);
        try {
            layer.shapes = layer.shapes.with(place_checked(view, modifiers[i], order, anchor));
        } catch (const Error& error) {
            throw Error(fmt::format("modifiers[{}]: {}", i, error.what()));
        }
    }
    return layer;
}

}  // namespace karst
