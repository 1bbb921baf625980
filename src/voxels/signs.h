#pragma once

#include <cstdint>

#include "karst/simd.h"
#include "voxels/boxes.h"

namespace karst {

/// Writes a mask for each of `rows` rows of `width` values, with a bit for each value that is not
/// above zero. Reads up to a vector past the last value.
using FindSolid = void (*)(const float* values, int width, int rows, std::uint64_t* masks);

/// The largest distance from zero among the samples of `rows`.
using FindLargest = float (*)(const SampleGrid& grid, const RowMasks& rows);

/// A bit for each row of layer `y` that has a wanted sample which is not known.
using FindMissingRows = std::uint64_t (*)(const SampleGrid& grid, const RowMasks& wanted, int y);

/// Lists the wanted samples of layer `y` that are not known, marks them as known, and gives the end
/// of the list. There must be room for `kMaxLayer + kWidestVector`.
using ClaimMissing = Place* (*)(SampleGrid & grid, const RowMasks& wanted, int y, Place* list);

// `simd` is a resolved target.
[[nodiscard]] FindSolid solid_finder(Simd simd);
[[nodiscard]] FindLargest largest_finder(Simd simd);
[[nodiscard]] FindMissingRows missing_row_finder(Simd simd);
[[nodiscard]] ClaimMissing missing_claimer(Simd simd);

}  // namespace karst
