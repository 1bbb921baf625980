#pragma once

#include "graph/node.h"

// Calls to noise, curves and images, shared by nodes and built-in generators.

namespace karst {

/// `settings` holds one of the three kinds of noise; `position` has two or three values.
[[nodiscard]] Value sample_noise(Context c, const Property& settings, Values position);
[[nodiscard]] Values warp(Context c, WarpSettings settings, const Values& position);
[[nodiscard]] Value sample_curve(Context c, const Curve& curve, Value x);
[[nodiscard]] Value sample_image(Context c, const Image& image, bool bilinear, Value x, Value y);

/// The properties that `eroded_height` reads.
[[nodiscard]] std::vector<PropertyType> eroded_properties();
[[nodiscard]] Value eroded_height(Context c, Value x, Value z);

}  // namespace karst
