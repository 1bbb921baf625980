#include "io/mesh_formats/affine.h"

#include <algorithm>

namespace karst {

Affine Affine::of_rotation(const Quaternion& turn) {
    const Vec3 axis{turn.x, turn.y, turn.z};
    const double factor = 2 / (dot(axis, axis) + turn.w * turn.w);
    Affine result;
    for (Vec3& v : result.axes) v = v + cross(axis, cross(axis, v) + v * turn.w) * factor;
    return result;
}

Affine Affine::operator*(const Affine& inner) const {
    return {{linear(inner.axes[0]), linear(inner.axes[1]), linear(inner.axes[2])},
            (*this)(inner.origin)};
}

Affine Affine::inverse() const {
    Affine result;
    for (int row = 0; row < 3; ++row) {
        const Vec3 normal = cross(axes[(row + 1) % 3], axes[(row + 2) % 3]) * (1 / determinant());
        for (int column = 0; column < 3; ++column) result.axes[column][row] = normal[column];
    }
    result.origin = result.linear(origin) * -1;
    return result;
}

Quaternion Affine::rotation() const {
    const double shrink = 1 / length(axes[0]);
    const Vec3 x = axes[0] * shrink;
    const Vec3 y = axes[1] * shrink;
    const Vec3 z = axes[2] * shrink;
    // Each is the quaternion times four of one of its components. The longest is the most exact.
    const std::array<Quaternion, 4> multiples{
        {{y.z - z.y, z.x - x.z, x.y - y.x, 1 + x.x + y.y + z.z},
         {1 + x.x - y.y - z.z, x.y + y.x, z.x + x.z, y.z - z.y},
         {x.y + y.x, 1 - x.x + y.y - z.z, y.z + z.y, z.x - x.z},
         {z.x + x.z, y.z + z.y, 1 - x.x - y.y + z.z, x.y - y.x}}};
    const auto norm = [](const Quaternion& q) {
        return std::sqrt(q.x * q.x + q.y * q.y + q.z * q.z + q.w * q.w);
    };
    const Quaternion best = std::ranges::max(multiples, {}, norm);
    const double size = norm(best);
    return {best.x / size, best.y / size, best.z / size, best.w / size};
}

}  // namespace karst
