#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

// The gradients of FastNoiseLite by Jordan Peck and contributors (MIT licence). Its tables repeat a
// short list five times and fill the rest with a few extras, so each is kept as that list followed
// by the extras, small enough for registers.

namespace karst {

/// The entry that stands for slot `slot` of a table made of 16 groups of `group` slots.
[[nodiscard]] constexpr std::uint32_t gradient_entry(std::uint32_t slot, std::uint32_t group) {
    const std::uint32_t repeated = 15 * group;
    return slot < repeated ? slot % (3 * group) : slot - repeated + 3 * group;
}

/// The unit vectors at 7.5 + 15k degrees from the y axis, then every third of them. One word holds
/// both components to 2e-5: read as int32 it is 2^31 x, and shifted left by 16 bits it is 2^31 y.
alignas(64) inline constexpr auto kPackedGradients2D = [] {
    constexpr std::array kSines = {0.130526192220052, 0.38268343236509,  0.608761429008721,
                                   0.793353340291235, 0.923879532511287, 0.99144486137381};
    const auto sine = [&](std::size_t step) {
        const std::size_t in_half_turn = step % 12;
        const double size = kSines[in_half_turn < 6 ? in_half_turn : 11 - in_half_turn];
        return step % 24 < 12 ? size : -size;
    };
    const auto half_word = [](double value) {
        return static_cast<std::uint32_t>(value + 65536.5) & 0xffff;
    };
    std::array<std::uint32_t, 32> words{};
    for (std::size_t entry = 0; entry < 32; ++entry) {
        const std::size_t step = entry < 24 ? entry : 3 * (entry - 24) + 1;
        const std::uint32_t y = half_word(sine(step + 6) * 0x1p15);
        words[entry] = half_word(sine(step) * 0x1p15 - y * 0x1p-16) << 16 | y;
    }
    return words;
}();

/// What those words give, a row an axis.
alignas(64) inline constexpr auto kGradients2D = [] {
    std::array<std::array<float, 32>, 2> rows{};
    for (std::size_t axis = 0; axis < 2; ++axis) {
        for (std::size_t entry = 0; entry < 32; ++entry) {
            rows[axis][entry] = static_cast<float>(
                static_cast<std::int32_t>(kPackedGradients2D[entry] << 16 * axis));
        }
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
