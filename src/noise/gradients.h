#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

// FastNoiseLite's gradients. Its tables repeat a short list five times and fill the rest with a few
// extras, so each is kept as that list followed by the extras, small enough for registers.

namespace karst {

/// The entry that stands for slot `slot` of a table made of 16 groups of `group` slots.
[[nodiscard]] constexpr std::uint32_t gradient_entry(std::uint32_t slot, std::uint32_t group) {
    const std::uint32_t repeated = 15 * group;
    return slot < repeated ? slot % (3 * group) : slot - repeated + 3 * group;
}

/// The unit vectors at 7.5 + 15k degrees from the y axis, then every third of them; a row an axis.
alignas(64) inline constexpr auto kGradients2D = [] {
    constexpr std::array kSines = {0.130526192220052f, 0.38268343236509f,  0.608761429008721f,
                                   0.793353340291235f, 0.923879532511287f, 0.99144486137381f};
    const auto sine = [&](std::size_t step) {
        const std::size_t in_half_turn = step % 12;
        const float size = kSines[in_half_turn < 6 ? in_half_turn : 11 - in_half_turn];
        return step % 24 < 12 ? size : -size;
    };
    std::array<std::array<float, 32>, 2> rows{};
    for (std::size_t entry = 0; entry < 32; ++entry) {
        const std::size_t step = entry < 24 ? entry : 3 * (entry - 24) + 1;
        rows[0][entry] = sine(step);
        rows[1][entry] = sine(step + 6);
    }
    return rows;
}();

/// The twelve edge midpoints of a cube, then four of them again; a row an axis. They are twice
/// FastNoiseLite's, because 2, 0 and -2 differ only in the top byte of a float.
alignas(64) inline constexpr float kDoubledGradients3D[3][16] = {
    {0, 0, 0, 0, 2, -2, 2, -2, 2, -2, 2, -2, 2, 0, -2, 0},
    {2, -2, 2, -2, 0, 0, 0, 0, 2, 2, -2, -2, 2, -2, 2, -2},
    {2, 2, -2, -2, 2, 2, -2, -2, 0, 0, 0, 0, 0, 2, 0, -2}};

}  // namespace karst
