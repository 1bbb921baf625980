#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "karst/geometry.h"

// Boxes may be infinite, but are never inverted.

namespace karst {

[[nodiscard]] inline bool is_finite(const Vec3& p) {
    return std::isfinite(p.x) && std::isfinite(p.y) && std::isfinite(p.z);
}

[[nodiscard]] inline double dot(const Vec3& a, const Vec3& b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

[[nodiscard]] inline double largest_component(const Vec3& v) {
    return std::max({std::abs(v.x), std::abs(v.y), std::abs(v.z)});
}

/// Component by component.
[[nodiscard]] inline Vec3 product(const Vec3& a, const Vec3& b) {
    return {a.x * b.x, a.y * b.y, a.z * b.z};
}

/// The largest size that a coordinate has in the box.
[[nodiscard]] inline double farthest_coordinate(const Box& box) {
    return std::max(largest_component(box.min), largest_component(box.max));
}

/// `v` is finite and not zero, but may be of any size.
[[nodiscard]] inline Vec3 normalized(const Vec3& v) {
    const double largest = largest_component(v);
    const Vec3 scaled{v.x / largest, v.y / largest, v.z / largest};
    return scaled * (1 / std::sqrt(dot(scaled, scaled)));
}

[[nodiscard]] inline Box hull(const Box& a, const Box& b) {
    return {{std::min(a.min.x, b.min.x), std::min(a.min.y, b.min.y), std::min(a.min.z, b.min.z)},
            {std::max(a.max.x, b.max.x), std::max(a.max.y, b.max.y), std::max(a.max.z, b.max.z)}};
}

/// There is at least one.
[[nodiscard]] inline Box box_of_points(std::span<const Vec3> points) {
    Box box{points.front(), points.front()};
    for (const Vec3& point : points) box = hull(box, {point, point});
    return box;
}

[[nodiscard]] inline Box grown(const Box& box, double margin) {
    const Vec3 step{margin, margin, margin};
    return {box.min - step, box.max + step};
}

[[nodiscard]] inline double width_of(const Box& box) {
    return largest_component(box.max - box.min);
}

[[nodiscard]] inline bool contains(const Box& outer, const Box& inner) {
    return hull(outer, inner) == outer;
}

[[nodiscard]] inline double squared_distance(const Box& a, const Box& b) {
    const auto gap = [&](int axis) {
        const double apart = std::max(a.min[axis] - b.max[axis], b.min[axis] - a.max[axis]);
        return std::max(apart, 0.0);
    };
    const Vec3 gaps{gap(0), gap(1), gap(2)};
    return dot(gaps, gaps);
}

/// Whether some point of one is at most `distance` from the other; at 0, whether they touch.
[[nodiscard]] inline bool is_within(const Box& a, const Box& b, double distance = 0) {
    return squared_distance(a, b) <= distance * distance;
}

}  // namespace karst
