#pragma once

#include <cmath>

#include "karst/geometry.h"

namespace karst::studio {

[[nodiscard]] inline double dot(const Vec3& a, const Vec3& b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

[[nodiscard]] inline Vec3 cross(const Vec3& a, const Vec3& b) {
    return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

[[nodiscard]] inline Vec3 scaled(const Vec3& v, const Vec3& by) {
    return {v.x * by.x, v.y * by.y, v.z * by.z};
}

[[nodiscard]] inline double length(const Vec3& v) { return std::sqrt(dot(v, v)); }
[[nodiscard]] inline Vec3 unit(const Vec3& v) { return v * (1 / length(v)); }
[[nodiscard]] inline Vec3 centre_of(const Box& box) { return (box.min + box.max) * 0.5; }

[[nodiscard]] inline Box cube_around(const Vec3& centre, double half_width) {
    const Vec3 half{half_width, half_width, half_width};
    return {centre - half, centre + half};
}

/// Calls `visit(from, to)` for each of the twelve.
template <class Visit>
void for_each_edge(const Box& box, Visit&& visit) {
    for (int edge = 0; edge < 12; ++edge) {
        const int axis = edge / 4, u = (axis + 1) % 3, v = (axis + 2) % 3;
        Vec3 from = box.min;
        from[u] = ((edge & 1) != 0 ? box.max : box.min)[u];
        from[v] = ((edge & 2) != 0 ? box.max : box.min)[v];
        Vec3 to = from;
        to[axis] = box.max[axis];
        visit(from, to);
    }
}

}  // namespace karst::studio
