#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "karst/geometry.h"

// Where the surface crosses one edge of the lattice, and which way it faces there. Blocks that
// share an edge pass the same samples, so they get the same bits.

namespace karst {

/// An edge of a `SampleGrid`, from the sample at x, y, z to the next along `axis`.
struct alignas(4) GridEdge {
    std::uint8_t x;
    std::uint8_t y;
    std::uint8_t z;
    std::uint8_t axis;
};

/// Keeping vertices this far from the corners is what gives triangles a minimum height.
inline constexpr float kCornerClearance = 1.0F / 256;

/// Adding and subtracting it rounds to the lattice on which vertices lie: 2^16 steps to a cell,
/// which a float holds exactly throughout a block.
inline constexpr float kStepRounder = 128;

/// How far from the first sample to the second; one of them is solid.
[[nodiscard]] inline float crossing(float first, float second) {
    const float t =
        std::min(std::max(first / (first - second), kCornerClearance), 1 - kCornerClearance);
    return (t + kStepRounder) - kStepRounder;
}

/// A vertex's position on its block's lattice. That has 2^21 steps a side, which the two roundings
/// of a scaled float cannot blur.
[[nodiscard]] inline Vec3f in_cells(const Vec3f& position, double cell_size) {
    const double per_unit = 1 / cell_size;
    const auto nearest_step = [&](float at) {
        return static_cast<float>((at * per_unit + 0x1.8p36) - 0x1.8p36);
    };
    return {nearest_step(position.x), nearest_step(position.y), nearest_step(position.z)};
}

/// Takes a block's vertices to the world, where those that blocks share get the same bits.
class WorldPlacer {
public:
    WorldPlacer(const Vec3& origin, double cell_size) : cell_size_(cell_size) {
        for (int axis = 0; axis < 3; ++axis)
            corner_[axis] = (origin[axis] * (1 / cell_size) + 0x1.8p52) - 0x1.8p52;
    }

    [[nodiscard]] Vec3 operator()(const Vec3f& position) const {
        const Vec3f within = in_cells(position, cell_size_);
        return Vec3{corner_.x + within.x, corner_.y + within.y, corner_.z + within.z} * cell_size_;
    }

private:
    Vec3 corner_;
    double cell_size_;
};

/// `vector` at unit length; it is finite and not zero. Adding zero, here and below, turns -0 into
/// 0: the sign of a zero sample differs between SIMD targets.
[[nodiscard]] inline Vec3f unit(const Vec3& vector) {
    const double scale =
        1 / std::sqrt(vector.x * vector.x + vector.y * vector.y + vector.z * vector.z);
    const Vec3f direction{static_cast<float>(vector.x * scale),
                          static_cast<float>(vector.y * scale),
                          static_cast<float>(vector.z * scale)};
    return direction + Vec3f{};
}

/// The central differences at both ends of an edge, blended at `t`. `first` points to a sample
/// whose neighbours are `strides` away.
template <class T>
[[nodiscard]] Vector3<T> gradient_at(const float* first, const Vec3i& strides, int axis, float t) {
    const float* const second = first + strides[axis];
    const T rise = T{*second} - *first;
    const auto component = [&](int across, int step) {
        const T at_first = T{first[step]} - first[-step];
        const T blended = at_first + (T{second[step]} - second[-step] - at_first) * t;
        // Beside a thin feature the differences reach across it, and could point into the ground.
        return across == axis && blended * rise <= 0 ? 2 * rise : blended;
    };
    return {component(0, strides.x), component(1, strides.y), component(2, strides.z)};
}

/// Squared lengths between these lose nothing to underflow or overflow in a float.
inline constexpr float kFlattest = 1e-30F;
inline constexpr float kSteepest = 1e30F;

[[nodiscard]] inline Vec3f normal_at(const float* first, const Vec3i& strides, int axis, float t) {
    const Vec3f g = gradient_at<float>(first, strides, axis, t);
    const float square = g.x * g.x + g.y * g.y + g.z * g.z;
    if (square > kFlattest && square < kSteepest) return g * (1 / std::sqrt(square)) + Vec3f{};
    return unit(gradient_at<double>(first, strides, axis, t));
}

}  // namespace karst
