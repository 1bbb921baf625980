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

[[nodiscard]] KernelPtr make_noise(const OpenSimplexSettings& settings, int dimensions, Simd simd);

/// Looks like FastNoise2's noise, but has other values; docs/noise.md lists the differences.
[[nodiscard]] KernelPtr make_noise(const FastNoise2Settings& settings, int dimensions, Simd simd);

struct ErodedSettings {
    std::int32_t seed = 0;
    double frequency = 0.01;
    int octaves = 11;  ///< 1 to 32.
    double lacunarity = 2;
    double gain = 0.5;
};

/// From (x, z) to a height between -1 and 1. Sums only the first `octaves_used` octaves, at least
/// one, with the weights that they have in the full sum; more than there are means all.
[[nodiscard]] KernelPtr make_eroded(const ErodedSettings& settings, int octaves_used, Simd simd);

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
