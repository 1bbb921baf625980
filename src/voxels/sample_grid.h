#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <limits>

#include "base/lattice.h"
#include "simd/kernel.h"

namespace karst {

/// The cells from corner `first` to corner `first + cells`, on the lattice of one LOD.
struct Extent {
    Vec3l first;
    Vec3i cells;  ///< Each from 1 to `kMaxCells`.
};

inline constexpr int kMaxCells = 33;
inline constexpr int kMaxSide = kMaxCells + 3;
inline constexpr int kMaxLayer = kMaxSide * kMaxSide;

/// A bit for each sample of a grid: bit x of word `row_of(y, z)`.
using RowMasks = std::array<std::uint64_t, kMaxLayer>;

[[nodiscard]] constexpr int row_of(int y, int z) { return y * kMaxSide + z; }

/// Bits `first` to `last`.
[[nodiscard]] constexpr std::uint64_t bits(int first, int last) {
    return (std::uint64_t{2} << last) - (std::uint64_t{1} << first);
}

/// The corners of an extent's cells, with one more sample on each side for gradients: corner
/// (0, 0, 0) is sample (1, 1, 1). Only the samples that someone asked for are computed.
struct SampleGrid {
    void reset(const Extent& new_extent) {
        extent = new_extent;
        size = extent.cells + Vec3i{3, 3, 3};
        layer = static_cast<int>(padded(static_cast<std::size_t>(size.x) * size.z));
        std::fill_n(solid.begin(), row_of(size.y, 0), 0);
        std::fill_n(known.begin(), row_of(size.y, 0), 0);
    }

    [[nodiscard]] int index(int x, int y, int z) const { return y * layer + z * size.x + x; }

    alignas(64) std::array<float, kMaxSide * kMaxLayer + kWidestVector> values;
    RowMasks solid;  ///< Valid for corners.
    RowMasks known;  ///< The samples that have a value.
    Extent extent;
    Vec3i size;
    int layer = 0;  ///< From one y to the next in `values`.
};

/// A value as a grid stores it: finite, and on the same side of the surface.
[[nodiscard]] inline float to_sample(float value) { return value; }
[[nodiscard]] inline float to_sample(double value) {
    using Limits = std::numeric_limits<float>;
    const double lowest = value > 0 ? Limits::min() : Limits::lowest();
    return static_cast<float>(std::clamp<double>(value, lowest, Limits::max()));
}

}  // namespace karst
