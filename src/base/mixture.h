#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <span>

#include "karst/material.h"

namespace karst {

/// Four distinct materials, with weights that are not negative and need not add up to 1.
struct Mixture {
    std::array<std::uint8_t, 4> indices{0, 1, 2, 3};
    std::array<float, 4> weights{1, 0, 0, 0};
};

/// Comparing the arrays themselves calls `memcmp`.
[[nodiscard]] inline bool same_indices(const std::array<std::uint8_t, 4>& a,
                                       const std::array<std::uint8_t, 4>& b) {
    return std::bit_cast<std::uint32_t>(a) == std::bit_cast<std::uint32_t>(b);
}

/// The four heaviest of up to 16 distinct materials, lower indices winning ties, in order of index.
/// Spare slots get the lowest unused indices. If none has any weight, it is material 0 alone.
[[nodiscard]] Mixture heaviest_four(std::span<const std::uint8_t> indices,
                                    std::span<const float> weights);

/// The same for many places: each material has a row of weights, with one for each mixture.
void heaviest_four_of_each(std::span<const std::uint8_t> indices,
                           std::span<const float* const> rows, std::span<Mixture> mixtures);

[[nodiscard]] Mixture single_material(std::uint8_t index);

/// Scales the weights so that they add up to 255; if all are 0, the first takes it all.
[[nodiscard]] MaterialBlend normalised(const Mixture& mixture);

[[nodiscard]] Mixture to_mixture(const MaterialBlend& blend);

/// The first slot wins a tie.
[[nodiscard]] std::uint8_t heaviest(const Mixture& mixture);

}  // namespace karst
