#pragma once

#include <cstdint>

#include "karst/noise.h"
#include "karst/simd.h"
#include "simd/kernel.h"

// Kernels of two or three coordinates. `simd` is a resolved target. Each function throws `Error`,
// naming the setting, if one is out of range.

namespace karst {

/// Leaves `offset` and `warp_noise` to the caller, who applies them to the coordinates.
[[nodiscard]] KernelPtr make_noise(const NoiseSettings& settings, int dimensions, Simd simd);

/// Has one result for each coordinate: the warped position.
[[nodiscard]] KernelPtr make_warp(const WarpSettings& settings, int dimensions, Simd simd);

struct SpotsSettings {
    std::int32_t seed = 42;
    double cell_size = 32;
    double jitter = 0.9;
};

/// Takes the spot radius after the coordinates; gives 1 inside a spot and 0 outside.
[[nodiscard]] KernelPtr make_spots(const SpotsSettings& settings, int dimensions, Simd simd);

}  // namespace karst
