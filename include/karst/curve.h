#pragma once

#include <vector>

namespace karst {

struct CurvePoint {
    double x = 0;
    double y = 0;
    double left_slope = 0;
    double right_slope = 0;

    friend bool operator==(const CurvePoint&, const CurvePoint&) = default;
};

/// Cubic segments through `points`, as in Godot. The curve is baked to `bake_resolution` evenly
/// spaced values from `min_x` to `max_x`, read with linear interpolation, and level beyond them.
struct Curve {
    std::vector<CurvePoint> points;  ///< In order of x. With none, the curve is 0.
    int bake_resolution = 100;       ///< 1 to 65,536.
    double min_x = 0;
    double max_x = 1;

    friend bool operator==(const Curve&, const Curve&) = default;
};

}  // namespace karst
