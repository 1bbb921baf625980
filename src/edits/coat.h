#pragma once

#include <bit>

#include "base/mixture.h"

namespace karst {

/// Up to four materials laid over the generator's, which shows through as far as the weights fall
/// short of 255.
struct Coat {
    std::array<std::uint8_t, 4> indices{};
    std::array<std::uint8_t, 4> weights{};

    [[nodiscard]] static Coat of(std::uint8_t material) { return {{material}, {255}}; }
    [[nodiscard]] int cover() const { return weights[0] + weights[1] + weights[2] + weights[3]; }

    /// As one word; comparing the arrays would call the C library for each.
    friend bool operator==(const Coat& a, const Coat& b) {
        return std::bit_cast<std::uint64_t>(a) == std::bit_cast<std::uint64_t>(b);
    }
};

/// What is seen of `under` with the coat on it.
[[nodiscard]] Mixture coated(const Mixture& under, const Coat& coat, TextureMode mode);

/// The coat with a material laid over it, at an opacity from 0 to 1.
[[nodiscard]] Coat painted(const Coat& coat, std::uint8_t material, double opacity);

/// What is left of the coat once a share of it, from 0 to 1, is taken off.
[[nodiscard]] Coat erased(const Coat& coat, double share);

/// One coat laid over another.
[[nodiscard]] Coat laid_over(const Coat& top, const Coat& under);

/// The coat of a sample that had the coat `stored` until a shape gave it `material`, or -1 for
/// none. A block type that no surface can show leaves none.
[[nodiscard]] inline Coat coat_from(double material, const Coat& stored, TextureMode mode) {
    if (material < 0) return stored;
    const bool can_show = material <= (mode == TextureMode::Mixel4 ? 15 : 255);
    return can_show ? Coat::of(static_cast<std::uint8_t>(material)) : Coat{};
}

}  // namespace karst
