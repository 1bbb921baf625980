#pragma once

#include <array>
#include <span>

#include "binding/types.h"
#include "karst/geometry.h"
#include "karst/shape.h"

namespace karst::godot {

[[nodiscard]] inline Vec3 from_godot(const gd::Vector3& v) { return {v.x, v.y, v.z}; }
[[nodiscard]] inline gd::Vector3 to_godot(const Vec3f& v) { return {v.x, v.y, v.z}; }
[[nodiscard]] inline gd::Vector3 to_godot(const Vec3& v) {
    return {static_cast<float>(v.x), static_cast<float>(v.y), static_cast<float>(v.z)};
}
/// The size may be negative.
[[nodiscard]] Box from_godot(const gd::Aabb& box);

[[nodiscard]] double dot(const Vec3& a, const Vec3& b);
[[nodiscard]] double length(const Vec3& v);
/// Zero stays zero.
[[nodiscard]] Vec3 normalized(const Vec3& v);
[[nodiscard]] bool overlap(const Box& a, const Box& b);
/// Whether any of the boxes overlaps `box`.
[[nodiscard]] bool touches(std::span<const Box> boxes, const Box& box);

/// An affine transform in double precision. Godot's has single, which would shake the blocks of a
/// terrain whose own origin is far away.
struct Placement {
    std::array<Vec3, 3> axes{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    Vec3 origin;

    [[nodiscard]] static Placement of(const gd::Transform3D& transform);
    [[nodiscard]] static Placement of(const Quaternion& rotation, const Vec3& position);
    [[nodiscard]] gd::Transform3D transform() const;

    [[nodiscard]] Vec3 point(const Vec3& p) const { return direction(p) + origin; }
    [[nodiscard]] Vec3 direction(const Vec3& d) const {
        return axes[0] * d.x + axes[1] * d.y + axes[2] * d.z;
    }
    /// A unit normal in the space that this maps from, given one in the space that it maps to.
    [[nodiscard]] Vec3 normal_back(const Vec3& normal) const;
    /// A box around the image of `box`.
    [[nodiscard]] Box around(const Box& box) const;

    [[nodiscard]] double determinant() const;
    /// The factor on lengths; for an uneven scale, the geometric mean.
    [[nodiscard]] double scale() const;
    /// False if it is not finite, or flattens space.
    [[nodiscard]] bool is_invertible() const;
    [[nodiscard]] Placement inverse() const;
    /// The same without scale, shear or mirroring. Its x axis points the same way.
    [[nodiscard]] Placement rigid() const;
    /// For one that is rigid.
    [[nodiscard]] Quaternion rotation() const;
    /// The same, with `point` as its own origin.
    [[nodiscard]] Placement at(const Vec3& p) const { return {axes, point(p)}; }

    friend Placement operator*(const Placement& outer, const Placement& inner);
    friend bool operator==(const Placement&, const Placement&) = default;
};

}  // namespace karst::godot
