#include "base/mixture.h"

#include <algorithm>

namespace karst {
namespace {

Mixture rank_materials(std::span<const std::uint8_t> indices, std::span<const float> weights) {
    struct Entry {
        float weight;
        std::uint8_t index;
    };
    std::array<Entry, 4> best{};
    std::size_t count = 0;
    for (std::size_t i = 0; i < indices.size(); ++i) {
        if (weights[i] <= 0) continue;
        Entry entry{weights[i], indices[i]};
        for (std::size_t slot = 0; slot < count; ++slot) {
            const Entry& held = best[slot];
            if (entry.weight > held.weight ||
                (entry.weight == held.weight && entry.index < held.index)) {
                std::swap(entry, best[slot]);
            }
        }
        if (count < best.size()) best[count++] = entry;
    }
    if (count == 0) return {};
    for (std::uint8_t spare = 0; count < best.size(); ++spare) {
        if (std::ranges::count(best.begin(), best.begin() + count, spare, &Entry::index) == 0) {
            best[count++] = {0, spare};
        }
    }
    Mixture mixture;
    for (const Entry& entry : best) {
        const auto slot = std::ranges::count_if(
            best, [&](const Entry& other) { return other.index < entry.index; });
        mixture.indices[slot] = entry.index;
        mixture.weights[slot] = entry.weight;
    }
    return mixture;
}

}  // namespace

Mixture heaviest_four(std::span<const std::uint8_t> indices, std::span<const float> weights) {
    // While only the first four materials have weight, there is nothing to choose.
    Mixture mixture{.weights = {}};
    bool has_weight = false;
    for (std::size_t i = 0; i < indices.size(); ++i) {
        if (indices[i] < 4) {
            mixture.weights[indices[i]] = std::max(0.0F, weights[i]);
            has_weight |= weights[i] > 0;
        } else if (weights[i] > 0) {
            return rank_materials(indices, weights);
        }
    }
    return has_weight ? mixture : Mixture{};
}

void heaviest_four_of_each(std::span<const std::uint8_t> indices,
                           std::span<const float* const> rows, std::span<Mixture> mixtures) {
    constexpr std::size_t kRun = 64;
    for (std::size_t first = 0; first < mixtures.size(); first += kRun) {
        const std::size_t count = std::min(kRun, mixtures.size() - first);
        // The weights of the first four materials, then the largest of any other.
        std::array<std::array<float, kRun>, 5> slots{};
        for (std::size_t n = 0; n < indices.size(); ++n) {
            std::array<float, kRun>& slot = slots[std::min<std::size_t>(indices[n], 4)];
            for (std::size_t i = 0; i < count; ++i) slot[i] = std::max(slot[i], rows[n][first + i]);
        }
        for (std::size_t i = 0; i < count; ++i) {
            const std::array four = {slots[0][i], slots[1][i], slots[2][i], slots[3][i]};
            if (slots[4][i] == 0 && (four[0] + four[1]) + (four[2] + four[3]) > 0) {
                mixtures[first + i] = {.weights = four};
                continue;
            }
            std::array<float, 16> weights;
            for (std::size_t n = 0; n < indices.size(); ++n) weights[n] = rows[n][first + i];
            mixtures[first + i] = rank_materials(indices, weights);
        }
    }
}

Mixture single_material(std::uint8_t index) {
    if (index >= 3) return {{0, 1, 2, index}, {0, 0, 0, 1}};
    Mixture mixture{.weights = {}};
    mixture.weights[index] = 1;
    return mixture;
}

// Rounding the running sum, not each weight, makes the total exact and keeps a zero at zero.
MaterialBlend normalised(const Mixture& mixture) {
    const auto [a, b, c, d] = mixture.weights;
    const std::array<double, 3> sums = {a, double{a} + b, double{a} + b + c};
    const double total = sums[2] + d;
    if (total <= 0) return {.indices = mixture.indices};
    // A byte for each running sum. They never fall, so one subtraction gives all four weights.
    std::uint32_t reached = 255U << 24;
    for (std::size_t slot = 0; slot < 3; ++slot)
        reached |= static_cast<std::uint32_t>(static_cast<int>(sums[slot] / total * 510) + 1) / 2
                   << 8 * slot;
    return {mixture.indices, std::bit_cast<std::array<std::uint8_t, 4>>(reached - (reached << 8))};
}

Mixture to_mixture(const MaterialBlend& blend) {
    Mixture mixture{blend.indices};
    for (std::size_t slot = 0; slot < 4; ++slot)
        mixture.weights[slot] = static_cast<float>(blend.weights[slot]) / 255;
    return mixture;
}

std::uint8_t heaviest(const Mixture& mixture) {
    return mixture.indices[std::ranges::max_element(mixture.weights) - mixture.weights.begin()];
}

}  // namespace karst
