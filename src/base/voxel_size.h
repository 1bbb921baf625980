#pragma once

#include <fmt/core.h>

#include "karst/error.h"

namespace karst {

/// Worlds and blocks share one range, so the ratio of any two voxel sizes is finite.
inline void check_voxel_size(double size) {
    constexpr double kSmallest = 1e-6;
    constexpr double kLargest = 1e9;
    if (size >= kSmallest && size <= kLargest) return;
    throw Error(
        fmt::format("voxel_size must be from {:g} to {:g}, not {}", kSmallest, kLargest, size));
}

}  // namespace karst
