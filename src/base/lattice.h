#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>

#include "karst/geometry.h"

namespace karst {

/// A coordinate as a tape reads it.
template <class T>
T narrow(double value) {
    constexpr double kLargest = std::numeric_limits<T>::max();
    return static_cast<T>(std::clamp(value, -kLargest, kLargest));
}

/// The coordinate of a voxel. It is the same number for every block, and every LOD, that has it.
template <class T>
[[nodiscard]] T coordinate(std::int64_t index, double cell_size) {
    return static_cast<T>(static_cast<double>(index) * cell_size);
}

[[nodiscard]] inline Vec3 position_of(const Vec3l& voxel, double cell_size) {
    return {coordinate<double>(voxel.x, cell_size), coordinate<double>(voxel.y, cell_size),
            coordinate<double>(voxel.z, cell_size)};
}

}  // namespace karst
