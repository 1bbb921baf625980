#pragma once

#include "field/view.h"

// Making the next snapshot of a field. Those who only read one need just field/view.h.

namespace karst {

/// The same world, with this layer over its generator.
[[nodiscard]] Field with_edits(const Field& field, EditLayer layer);

/// The layer with the modifiers of `view` in place of any that it had.
[[nodiscard]] EditLayer with_modifiers_of(const FieldView& view, EditLayer layer);

/// Checks a shape for this world, and anchors it as the world's voxels need. Throws `Error`.
[[nodiscard]] ShapePtr place_in(const FieldView& view, const Shape& shape, Order order);
/// The same, with the order and the anchor of the shape that it replaces.
[[nodiscard]] ShapePtr place_instead(const FieldView& view, const Shape& shape,
                                     const PlacedShape& old);

}  // namespace karst
