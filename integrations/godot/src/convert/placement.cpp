#include "convert/placement.h"

#include <algorithm>
#include <cmath>

namespace karst::godot {
namespace {

Vec3 cross(const Vec3& a, const Vec3& b) {
    return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

std::array<Vec3, 3> transposed(const std::array<Vec3, 3>& m) {
    return {{{m[0].x, m[1].x, m[2].x}, {m[0].y, m[1].y, m[2].y}, {m[0].z, m[1].z, m[2].z}}};
}

}  // namespace

Box from_godot(const gd::Aabb& box) {
    Box made{from_godot(box.position), from_godot(box.position) + from_godot(box.size)};
    for (int axis = 0; axis < 3; ++axis) {
        if (made.max[axis] < made.min[axis]) std::swap(made.min[axis], made.max[axis]);
    }
    return made;
}

double dot(const Vec3& a, const Vec3& b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
double length(const Vec3& v) { return std::sqrt(dot(v, v)); }

Vec3 normalized(const Vec3& v) {
    const double size = length(v);
    return size == 0 ? v : Vec3{v.x / size, v.y / size, v.z / size};
}

bool overlap(const Box& a, const Box& b) {
    for (int axis = 0; axis < 3; ++axis) {
        if (a.max[axis] < b.min[axis] || b.max[axis] < a.min[axis]) return false;
    }
    return true;
}

bool touches(std::span<const Box> boxes, const Box& box) {
    return std::ranges::any_of(boxes, [&](const Box& other) { return overlap(other, box); });
}

Placement Placement::of(const gd::Transform3D& transform) {
    const auto& rows = transform.rows;
    return {transposed({from_godot(rows[0]), from_godot(rows[1]), from_godot(rows[2])}),
            from_godot(transform.origin)};
}

Placement Placement::of(const Quaternion& rotation, const Vec3& position) {
    const Vec3 axis{rotation.x, rotation.y, rotation.z};
    const double twice = 2 / (dot(axis, axis) + rotation.w * rotation.w);
    Placement made{.origin = position};
    for (Vec3& v : made.axes) v = v + cross(axis, cross(axis, v) + v * rotation.w) * twice;
    return made;
}

gd::Transform3D Placement::transform() const {
    const std::array<Vec3, 3> rows = transposed(axes);
    return {{to_godot(rows[0]), to_godot(rows[1]), to_godot(rows[2])}, to_godot(origin)};
}

Vec3 Placement::normal_back(const Vec3& normal) const {
    return normalized({dot(axes[0], normal), dot(axes[1], normal), dot(axes[2], normal)});
}

Box Placement::around(const Box& box) const {
    Box made{origin, origin};
    for (int from = 0; from < 3; ++from) {
        for (int to = 0; to < 3; ++to) {
            const double a = axes[from][to] * box.min[from], b = axes[from][to] * box.max[from];
            made.min[to] += std::min(a, b);
            made.max[to] += std::max(a, b);
        }
    }
    return made;
}

double Placement::determinant() const { return dot(axes[0], cross(axes[1], axes[2])); }

double Placement::scale() const {
    // The axes of a node that is only turned are not quite of unit length.
    const double mean = std::cbrt(std::abs(determinant()));
    return std::abs(mean - 1) < 1e-6 ? 1 : mean;
}

bool Placement::is_invertible() const {
    return std::isnormal(determinant()) && std::isfinite(dot(origin, origin));
}

Placement Placement::inverse() const {
    const double factor = 1 / determinant();
    Placement made{transposed({cross(axes[1], axes[2]) * factor, cross(axes[2], axes[0]) * factor,
                               cross(axes[0], axes[1]) * factor})};
    made.origin = Vec3{} - made.direction(origin);
    return made;
}

Placement Placement::rigid() const {
    const Vec3 x = normalized(axes[0]);
    const Vec3 y = normalized(axes[1] - x * dot(x, axes[1]));
    return {{x, y, cross(x, y)}, origin};
}

Quaternion Placement::rotation() const {
    // Each row is the rotation times four times one of its own components. That of the largest
    // component is the most exact.
    const auto& [x, y, z] = axes;
    const std::array<Quaternion, 4> rows{{
        {1 + x.x - y.y - z.z, x.y + y.x, z.x + x.z, y.z - z.y},
        {x.y + y.x, 1 - x.x + y.y - z.z, y.z + z.y, z.x - x.z},
        {z.x + x.z, y.z + z.y, 1 - x.x - y.y + z.z, x.y - y.x},
        {y.z - z.y, z.x - x.z, x.y - y.x, 1 + x.x + y.y + z.z},
    }};
    const std::array<double, 4> squares{rows[0].x, rows[1].y, rows[2].z, rows[3].w};
    const auto largest = std::ranges::max_element(squares);
    const Quaternion& row = rows[static_cast<std::size_t>(largest - squares.begin())];
    const double size = 2 * std::sqrt(*largest);
    return {row.x / size, row.y / size, row.z / size, row.w / size};
}

Placement operator*(const Placement& outer, const Placement& inner) {
    return {{outer.direction(inner.axes[0]), outer.direction(inner.axes[1]),
             outer.direction(inner.axes[2])},
            outer.point(inner.origin)};
}

}  // namespace karst::godot
