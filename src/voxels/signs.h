#pragma once

#include <cstdint>

#include "karst/simd.h"
#include "voxels/boxes.h"

namespace karst {

/// Writes a mask for each of `rows` rows of `width` values, with a bit for each value that is not
/// above zero. Reads up to `kWidestVector` past the last value; there are at most `kMaxLayer`.
using FindSolid = void (*)(const float* values, int width, int rows, std::uint64_t* masks);

/// Sets bit i of `signs` if value i is not above zero, for `padded(count)` values.
template <class T>
using FindSigns = void (*)(const T* values, std::size_t count, std::uint8_t* signs);

/// Applies `to_sample` to `count` values, a multiple of `kWidestVector`. Both arrays are aligned.
using ToSamples = void (*)(const double* values, std::size_t count, float* samples);

/// The largest distance from zero among the samples of `rows` in a box of the grid.
using FindLargest = float (*)(const SampleGrid& grid, const RowMasks& rows, const Vec3i& first,
                              const Vec3i& size);

/// A bit for each row of layer `y` that has a wanted sample which is not known.
using FindMissingRows = std::uint64_t (*)(const SampleGrid& grid, const RowMasks& wanted, int y);

/// Lists the wanted samples of layer `y` that are not known, marks them as known, and gives the end
/// of the list. There must be room for `kMaxLayer + kWidestVector`.
using ClaimMissing = Place* (*)(SampleGrid & grid, const RowMasks& wanted, int y, Place* list);

// `simd` is a resolved target.
[[nodiscard]] FindSolid solid_finder(Simd simd);
template <class T>
[[nodiscard]] FindSigns<T> sign_finder(Simd simd);
[[nodiscard]] ToSamples sample_converter(Simd simd);
[[nodiscard]] FindLargest largest_finder(Simd simd);
[[nodiscard]] FindMissingRows missing_row_finder(Simd simd);
[[nodiscard]] ClaimMissing missing_claimer(Simd simd);

}  // namespace karst
