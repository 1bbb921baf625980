#pragma once

#include <cstdint>

namespace karst {

/// Three plain components. Y is up and the axes are right-handed.
template <class T>
struct Vector3 {
    T x{};
    T y{};
    T z{};

    constexpr T& operator[](int axis) { return axis == 0 ? x : axis == 1 ? y : z; }
    constexpr const T& operator[](int axis) const { return axis == 0 ? x : axis == 1 ? y : z; }

    friend constexpr bool operator==(const Vector3&, const Vector3&) = default;
    friend constexpr Vector3 operator+(const Vector3& a, const Vector3& b) {
        return {a.x + b.x, a.y + b.y, a.z + b.z};
    }
    friend constexpr Vector3 operator-(const Vector3& a, const Vector3& b) {
        return {a.x - b.x, a.y - b.y, a.z - b.z};
    }
    friend constexpr Vector3 operator*(const Vector3& a, T scale) {
        return {a.x * scale, a.y * scale, a.z * scale};
    }
};

using Vec3 = Vector3<double>;         ///< A position in world units.
using Vec3f = Vector3<float>;         ///< A direction, a colour, or a position within a block.
using Vec3i = Vector3<std::int32_t>;  ///< A position on a lattice of blocks, or within a block.
using Vec3l = Vector3<std::int64_t>;  ///< A position on the world's lattice of voxels.

struct Vec2 {
    double x = 0;
    double y = 0;

    friend constexpr bool operator==(const Vec2&, const Vec2&) = default;
};

/// An axis-aligned box in world units, its faces included.
struct Box {
    Vec3 min;
    Vec3 max;

    friend constexpr bool operator==(const Box&, const Box&) = default;
};

/// The values from `low` to `high`, both included.
struct Range {
    double low = 0;
    double high = 0;

    friend constexpr bool operator==(const Range&, const Range&) = default;
};

}  // namespace karst
