#include "model/shape_geometry.h"

#include <algorithm>
#include <array>
#include <numbers>

#include "model/vectors.h"

namespace karst::studio {
namespace {

constexpr Vec3 kAlongX{1, 0, 0}, kAlongY{0, 1, 0}, kAlongZ{0, 0, 1};
constexpr std::array<Vec3, 4> kCompass{{{1, 0, 0}, {0, 0, 1}, {-1, 0, 0}, {0, 0, -1}}};
constexpr int kSegmentsInHalfTurn = 24;
/// Between two points of a tube.
constexpr int kSegmentsInSpan = 8;
/// In radians, as seen from the camera.
constexpr double kHandleReach = 0.025;

Vec3 rotated(const Quaternion& turn, const Vec3& v) {
    const Vec3 axis{turn.x, turn.y, turn.z};
    return v + cross(axis, cross(axis, v) + v * turn.w) * (2 / (dot(axis, axis) + turn.w * turn.w));
}

Vec3 perpendicular_to(const Vec3& axis) {
    return unit(cross(axis, std::abs(axis.y) < 0.9 ? kAlongY : kAlongX));
}

/// It starts at `centre + from`, and passes `centre + through` after a quarter turn.
Polyline arc(const Vec3& centre, const Vec3& from, const Vec3& through, int half_turns) {
    Polyline line;
    for (int i = 0; i <= half_turns * kSegmentsInHalfTurn; ++i) {
        const double angle = std::numbers::pi * i / kSegmentsInHalfTurn;
        line.push_back(centre + from * std::cos(angle) + through * std::sin(angle));
    }
    return line;
}

/// The heading of a tube's curve at one of its points: that of the parabola through the point and
/// its neighbours, and at an end that of the chord. It is zero where the curve turns right back.
Vec3 heading_at(const Polyline& points, std::size_t i) {
    if (i == 0) return unit(points[1] - points[0]);
    const Vec3 before = points[i] - points[i - 1];
    if (i + 1 == points.size()) return unit(before);
    const Vec3 after = points[i + 1] - points[i];
    const double share = length(before) / (length(before) + length(after));
    return unit(before) * (1 - share) + unit(after) * share;
}

/// The curve that the library lays through two or more distinct points: a cubic for each span.
Polyline curve_through(const Polyline& points) {
    Polyline curve;
    for (std::size_t i = 0; i + 1 < points.size(); ++i) {
        const Vec3 chord = points[i + 1] - points[i];
        const Vec3 leaving = heading_at(points, i) * length(chord) - chord;
        const Vec3 arriving = heading_at(points, i + 1) * length(chord) - chord;
        for (int n = 0; n < kSegmentsInSpan; ++n) {
            const double t = 1.0 * n / kSegmentsInSpan;
            curve.push_back(points[i] + chord * t +
                            (leaving * (1 - t) - arriving * t) * (t * (1 - t)));
        }
    }
    curve.push_back(points.back());
    return curve;
}

/// Gathers the lines of a primitive, in its own frame.
struct Outliner {
    double plane_reach;
    std::vector<Polyline> lines;

    void add_edges(const Box& box) {
        for_each_edge(box, [&](const Vec3& from, const Vec3& to) { lines.push_back({from, to}); });
    }
    /// The round end of a capsule or a tube. `side` is at right angles to `outward`.
    void add_cap(const Vec3& centre, const Vec3& outward, const Vec3& side, double radius) {
        for (const Vec3& from : {side, cross(outward, side)})
            lines.push_back(arc(centre, from * radius, outward * radius, 1));
    }
    void add_ball(const Vec3& centre, double radius) {
        for (const Vec3& axis : {kAlongX, kAlongY, kAlongZ})
            lines.push_back(circle_around(centre, axis, radius));
    }

    void operator()(const shapes::Sphere& sphere) { add_ball({}, sphere.radius); }
    void operator()(const shapes::Box& box) {
        add_edges({Vec3{} - box.half_extents, box.half_extents});
    }
    void operator()(const shapes::Cylinder& cylinder) {
        const Vec3 top = kAlongY * cylinder.half_height;
        for (const Vec3& end : {top, top * -1})
            lines.push_back(circle_around(end, kAlongY, cylinder.radius));
        for (const Vec3& way : kCompass)
            lines.push_back({way * cylinder.radius - top, way * cylinder.radius + top});
    }
    void operator()(const shapes::Capsule& capsule) {
        (*this)(shapes::Cylinder{capsule.radius, capsule.half_height});
        for (const Vec3& way : {kAlongY, kAlongY * -1})
            add_cap(way * capsule.half_height, way, kAlongX, capsule.radius);
    }
    void operator()(const shapes::Torus& torus) {
        const double ring = torus.major_radius, girth = torus.minor_radius;
        for (const double sign : {-1.0, 1.0}) {
            lines.push_back(circle_around({}, kAlongY, ring + sign * girth));
            lines.push_back(circle_around(kAlongY * (sign * girth), kAlongY, ring));
        }
        for (const Vec3& way : kCompass)
            lines.push_back(circle_around(way * ring, cross(way, kAlongY), girth));
    }
    void operator()(const shapes::Plane& plane) {
        const Vec3 normal = unit(plane.normal), middle = normal * plane.offset;
        const Vec3 u = perpendicular_to(normal) * plane_reach, v = cross(normal, u);
        for (const double step : {-1.0, 0.0, 1.0}) {
            lines.push_back({middle + u * step - v, middle + u * step + v});
            lines.push_back({middle + v * step - u, middle + v * step + u});
        }
    }
    void operator()(const shapes::Mesh& mesh) { add_edges(mesh.volume.bounds()); }
    void operator()(const shapes::Cone& cone) {
        const Vec3 tip = kAlongY * cone.half_height;
        lines.push_back(circle_around(tip * -1, kAlongY, cone.radius));
        for (const Vec3& way : kCompass) lines.push_back({way * cone.radius - tip, tip});
    }
    void operator()(const shapes::Wedge& wedge) {
        const Vec3& half = wedge.half_extents;
        const Vec3 side = kAlongZ * half.z;
        const Vec3 foot{-half.x, -half.y, 0}, heel{half.x, -half.y, 0}, top{half.x, half.y, 0};
        for (const Vec3& to : {side, side * -1})
            lines.push_back({foot + to, heel + to, top + to, foot + to});
        for (const Vec3& corner : {foot, heel, top})
            lines.push_back({corner - side, corner + side});
    }
    void operator()(const shapes::Tube& tube);
};

/// Four rails along the curve, a ring at each point, and the two caps.
void Outliner::operator()(const shapes::Tube& tube) {
    Polyline points = tube.points;
    const auto is_repeat = [](const Vec3& a, const Vec3& b) { return length(a - b) < 1e-100; };
    points.erase(std::unique(points.begin(), points.end(), is_repeat), points.end());
    if (points.size() == 1) return add_ball(points[0], tube.radius);
    const Polyline curve = curve_through(points);
    const std::size_t last = curve.size() - 1;
    std::array<Polyline, 4> rails;
    Vec3 way = unit(points[1] - points[0]), side;
    for (std::size_t i = 0; i <= last; ++i) {
        const Vec3 step = curve[std::min(i + 1, last)] - curve[i > 0 ? i - 1 : 0];
        if (length(step) > 0) way = unit(step);
        // Each side follows from the one before, so that the rails do not twist.
        side = side - way * dot(side, way);
        side = length(side) > 0.01 ? unit(side) : perpendicular_to(way);
        for (std::size_t n = 0; n < rails.size(); ++n) {
            const Vec3 out = side * kCompass[n].x + cross(way, side) * kCompass[n].z;
            rails[n].push_back(curve[i] + out * tube.radius);
        }
        if (i % kSegmentsInSpan == 0) lines.push_back(circle_around(curve[i], way, tube.radius));
        if (i == 0 || i == last) add_cap(curve[i], i == 0 ? way * -1 : way, side, tube.radius);
    }
    lines.insert(lines.end(), rails.begin(), rails.end());
}

}  // namespace

Quaternion combined(const Quaternion& first, const Quaternion& second) {
    const Vec3 a{second.x, second.y, second.z}, b{first.x, first.y, first.z};
    const Vec3 axis = b * second.w + a * first.w + cross(a, b);
    return {axis.x, axis.y, axis.z, first.w * second.w - dot(a, b)};
}

Vec3 to_world(const Shape& shape, const Vec3& local) {
    return shape.position + rotated(shape.rotation, scaled(local, shape.axis_scale) * shape.scale);
}

Vec3 to_local(const Shape& shape, const Vec3& point) {
    const Quaternion& turn = shape.rotation;
    const Vec3 by = shape.axis_scale * shape.scale;
    return scaled(rotated({turn.x, turn.y, turn.z, -turn.w}, point - shape.position),
                  {1 / by.x, 1 / by.y, 1 / by.z});
}

Polyline circle_around(const Vec3& centre, const Vec3& axis, double radius) {
    const Vec3 from = perpendicular_to(axis) * radius;
    return arc(centre, from, cross(axis, from), 2);
}

std::vector<Polyline> outline_of(const Shape& shape, double plane_reach) {
    Outliner outliner{plane_reach};
    std::visit(outliner, shape.primitive);
    for (Polyline& line : outliner.lines) {
        for (Vec3& corner : line) corner = to_world(shape, corner);
    }
    return std::move(outliner.lines);
}

std::vector<Vec3> handles_of(const Shape& shape) {
    const auto* const tube = std::get_if<shapes::Tube>(&shape.primitive);
    if (tube == nullptr) return {};
    std::vector<Vec3> handles = tube->points;
    for (Vec3& handle : handles) handle = to_world(shape, handle);
    return handles;
}

std::optional<std::size_t> pick_handle(const Shape& shape, const Ray& ray) {
    const std::vector<Vec3> handles = handles_of(shape);
    std::optional<std::size_t> nearest;
    double least_angle = kHandleReach;
    for (std::size_t i = 0; i < handles.size(); ++i) {
        const Vec3 way = handles[i] - ray.origin;
        const double angle = std::atan2(length(cross(way, ray.direction)), dot(way, ray.direction));
        if (angle >= least_angle) continue;
        least_angle = angle;
        nearest = i;
    }
    return nearest;
}

void insert_point_after(shapes::Tube& tube, std::size_t index) {
    std::vector<Vec3>& points = tube.points;
    const Vec3 added = index + 1 < points.size() ? (points[index] + points[index + 1]) * 0.5
                                                 : points[index] * 2 - points[index - 1];
    points.insert(points.begin() + static_cast<std::ptrdiff_t>(index + 1), added);
}

}  // namespace karst::studio
