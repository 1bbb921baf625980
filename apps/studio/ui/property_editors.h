#pragma once

#include "karst/curve.h"
#include "karst/noise.h"
#include "karst/shape.h"

// Each draws the fields of one value, and tells whether they changed it.

namespace karst::studio {

bool edit_settings(NoiseSettings& noise);
bool edit_settings(WarpSettings& warp);
bool edit_settings(OpenSimplexSettings& noise);
bool edit_settings(FastNoise2Settings& noise);
bool edit_curve(Curve& curve);
bool edit_points(shapes::Tube& tube);
/// All but its material and a tube's points.
bool edit_shape(Shape& shape);

}  // namespace karst::studio
