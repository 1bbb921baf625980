#pragma once

#include <array>
#include <bit>
#include <cstdint>

#include "simd/kernel.h"

namespace karst::texels {

using Row = Lanes<float>;
using Rows = std::array<Row, 3>;

/// Differences and squares of values up to this, or down to its inverse, stay in range.
inline constexpr float kLargestValue = 1e18F;

/// With masks, since a compiler will not turn a branch over floats into vector code.
inline float choose(bool condition, float if_so, float if_not) {
    const std::uint32_t mask = 0U - static_cast<std::uint32_t>(condition);
    return std::bit_cast<float>((std::bit_cast<std::uint32_t>(if_so) & mask) |
                                (std::bit_cast<std::uint32_t>(if_not) & ~mask));
}

inline float larger(float a, float b) { return choose(a > b, a, b); }
inline float smaller(float a, float b) { return choose(a < b, a, b); }

}  // namespace karst::texels
