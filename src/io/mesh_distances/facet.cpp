#include "io/mesh_distances/facet.h"

#include <algorithm>
#include <numbers>

namespace karst::solid {
namespace {

/// `std::atan2` to within 5e-5, but the same on every machine.
double angle_of(double y, double x) {
    const double radius = std::sqrt(x * x + y * y);
    if (radius == 0) return 0;
    // The tangent of half the angle, then of a quarter, where the series is short.
    const double half = std::abs(y) / (radius + std::abs(x));
    const double t = half / (1 + std::sqrt(1 + half * half));
    const double s = t * t;
    const double acute =
        4 * t * (1 - s * (1.0 / 3 - s * (1.0 / 5 - s * (1.0 / 7 - s * (1.0 / 9)))));
    return std::copysign(x < 0 ? std::numbers::pi - acute : acute, y);
}

}  // namespace

Vec3 Facet::nearest_point(const Vec3& point) const {
    // The point is over a + (ab * s + ac * t) / whole.
    const Vec3 ab = b - a;
    const Vec3 ac = c - a;
    const double ab_ab = dot(ab, ab);
    const double ab_ac = dot(ab, ac);
    const double ac_ac = dot(ac, ac);
    const double along_ab = dot(point - a, ab);
    const double along_ac = dot(point - a, ac);
    const double whole = ab_ab * ac_ac - ab_ac * ab_ac;
    const double s = ac_ac * along_ab - ab_ac * along_ac;
    const double t = ab_ab * along_ac - ab_ac * along_ab;
    if (s > 0 && t > 0 && s + t < whole) return a + (ab * s + ac * t) * (1 / whole);

    // Beyond two edges, the nearest point is on one that leads towards it from their corner.
    const auto on_edge = [](const Vec3& from, const Vec3& edge, double along, double squared) {
        return from + edge * std::min(std::max(along / squared, 0.0), 1.0);
    };
    const bool is_beyond_bc = s + t >= whole;
    if (t <= 0 && (s > 0 || along_ab > 0) && (!is_beyond_bc || along_ab < ab_ab))
        return on_edge(a, ab, along_ab, ab_ab);
    if (s <= 0 && (!is_beyond_bc || along_ac < ac_ac)) return on_edge(a, ac, along_ac, ac_ac);
    const Vec3 bc = c - b;
    return on_edge(b, bc, dot(point - b, bc), dot(bc, bc));
}

double Facet::solid_angle(const Vec3& point) const {
    // The formula of Van Oosterom and Strackee.
    const Vec3 u = a - point;
    const Vec3 v = b - point;
    const Vec3 w = c - point;
    const Vec3 far{length(u), length(v), length(w)};
    return 2 * angle_of(dot(u, cross(v, w)), far.x * far.y * far.z + dot(u, v) * far.z +
                                                 dot(v, w) * far.x + dot(w, u) * far.y);
}

bool Facet::blocks(const Vec3& origin, const Vec3& direction) const {
    const Vec3 u = a - origin;
    const Vec3 v = b - origin;
    const Vec3 w = c - origin;
    // The ray must lie in the cone from its origin through the corners.
    const Vec3 side = cross(v, w);
    const double volume = dot(u, side);
    return volume != 0 && dot(direction, side) * volume >= 0 &&
           dot(direction, cross(w, u)) * volume >= 0 && dot(direction, cross(u, v)) * volume >= 0;
}

}  // namespace karst::solid
