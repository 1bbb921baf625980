#pragma once

#include <array>
#include <cmath>
#include <numbers>

#include "base/box_math.h"
#include "karst/camera.h"

namespace karst::render {

inline constexpr double kDegree = std::numbers::pi / 180;

using Float4 = std::array<float, 4>;

[[nodiscard]] inline Float4 float4(const Vec3& v, double w = 0) {
    return {float(v.x), float(v.y), float(v.z), float(w)};
}

[[nodiscard]] inline Vec3 cross_product(const Vec3& a, const Vec3& b) {
    return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

[[nodiscard]] inline double length_of(const Vec3& v) { return std::hypot(v.x, v.y, v.z); }

[[nodiscard]] inline bool is_direction(const Vec3& v) { return is_finite(v) && v != Vec3{}; }

/// The least and greatest `dot(direction, p - origin)` for a point p of the box.
[[nodiscard]] Range extent_along(const Box& box, const Vec3& origin, const Vec3& direction);

/// Perpendicular unit vectors.
struct Axes {
    /// `up` is only a hint, and may be parallel to `forward`. Neither is zero.
    [[nodiscard]] static Axes looking(const Vec3& forward, const Vec3& up = {0, 1, 0});

    Vec3 right;
    Vec3 up;
    Vec3 forward;
};

/// A camera that was checked, with the shape of its picture.
struct View {
    /// Throws `Error`.
    View(const Camera& camera, const PictureSize& size);

    /// The ray through a point from (-1, -1), top left, to (1, 1). It goes 1 along `forward`.
    [[nodiscard]] Vec3 ray(double x, double y) const {
        return axes.forward + axes.right * (x * half_width) - axes.up * (y * half_height);
    }
    /// False only if none of the box is in the picture.
    [[nodiscard]] bool may_see(const Box& box) const;

    Vec3 position;
    Axes axes;
    double half_width = 1;  ///< Of the picture at a depth of 1, like the next.
    double half_height = 1;
    double near_distance = 1;
};

}  // namespace karst::render
