#pragma once

#include <array>
#include <cmath>

#include "base/box_math.h"
#include "karst/shape.h"

namespace karst {

[[nodiscard]] inline Vec3 cross(const Vec3& a, const Vec3& b) {
    return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

[[nodiscard]] inline double length(const Vec3& v) { return std::sqrt(dot(v, v)); }

/// Any linear map, then a move.
struct Affine {
    std::array<Vec3, 3> axes{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};  ///< Where x, y and z go.
    Vec3 origin;

    /// The quaternion must not be zero.
    [[nodiscard]] static Affine of_rotation(const Quaternion& turn);

    [[nodiscard]] Vec3 linear(const Vec3& v) const {
        return axes[0] * v.x + axes[1] * v.y + axes[2] * v.z;
    }
    [[nodiscard]] Vec3 operator()(const Vec3& p) const { return linear(p) + origin; }
    /// `inner` first, then this.
    [[nodiscard]] Affine operator*(const Affine& inner) const;

    /// Below zero if it mirrors.
    [[nodiscard]] double determinant() const { return dot(axes[0], cross(axes[1], axes[2])); }
    /// The determinant must not be zero.
    [[nodiscard]] Affine inverse() const;
    /// Of a map that only turns, scales evenly and moves.
    [[nodiscard]] Quaternion rotation() const;
};

}  // namespace karst
