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

Mixture single_material(std::uint8_t index) {
    if (index >= 3) return {{0, 1, 2, index}, {0, 0, 0, 1}};
    Mixture mixture{.weights = {}};
    mixture.weights[index] = 1;
    return mixture;
}

// Rounding the running sum, not each weight, makes the total exact and keeps a zero at zero.
MaterialBlend normalised(const Mixture& mixture) {
    double total = 0;
    for (const float weight : mixture.weights) total += weight;
    if (total <= 0) return {.indices = mixture.indices};
    double sum = 0;
    std::array<int, 3> reached{};
    for (std::size_t slot = 0; slot < 3; ++slot) {
        sum += mixture.weights[slot];
        reached[slot] = (static_cast<int>(sum / total * 510) + 1) / 2;
    }
    const auto byte = [](int weight) { return static_cast<std::uint8_t>(weight); };
    return {mixture.indices,
            {byte(reached[0]), byte(reached[1] - reached[0]), byte(reached[2] - reached[1]),
             byte(255 - reached[2])}};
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
