#pragma once

#include <cstdint>

#include "karst/simd.h"

namespace karst {

/// Writes a mask for each of `rows` rows of `width` values, with a bit for each value that is not
/// above zero. Reads up to a vector past the last value.
using FindSolid = void (*)(const float* values, int width, int rows, std::uint64_t* masks);

/// `simd` is a resolved target.
[[nodiscard]] FindSolid solid_finder(Simd simd);

}  // namespace karst
