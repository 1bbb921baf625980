#pragma once

#include "karst/edit.h"
#include "karst/karst.h"

namespace karst::capi {

/// A mesh, points or axis scale that is not given is taken from the shape that this one replaces.
[[nodiscard]] Shape shape_of(const karst_shape* given, const Shape& replaced = {});
/// What the primitive does not read has its default. A mesh and a tube's points are left out.
[[nodiscard]] karst_shape to_c(const Shape& shape);

[[nodiscard]] Brush brush_of(const karst_brush* given);

}  // namespace karst::capi
