#pragma once

#include "karst/edit.h"
#include "karst/karst.h"

namespace karst::capi {

/// A mesh shape that names no mesh takes `kept_mesh`, if there is one.
[[nodiscard]] Shape shape_of(const karst_shape* given, const shapes::Mesh* kept_mesh = nullptr);
/// What the primitive does not read has its default.
[[nodiscard]] karst_shape to_c(const Shape& shape);

[[nodiscard]] Brush brush_of(const karst_brush* given);

}  // namespace karst::capi
