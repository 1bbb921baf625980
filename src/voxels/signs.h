#pragma once

#include <cstdint>

#include "karst/simd.h"
#include "voxels/sample_grid.h"

namespace karst {

/// Writes a mask for each of `rows` rows of `width` values, with a bit for each value that is not
/// above zero. Reads up to a vector past the last value.
using FindSolid = void (*)(const float* values, int width, int rows, std::uint64_t* masks);

/// The largest distance from zero among the samples of `rows`.
using FindLargest = float (*)(const SampleGrid& grid, const RowMasks& rows);

// `simd` is a resolved target.
[[nodiscard]] FindSolid solid_finder(Simd simd);
[[nodiscard]] FindLargest largest_finder(Simd simd);

}  // namespace karst
