#include "edits/coat.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace karst {
namespace {

/// Sums the weights of up to eight materials.
class WeightTally {
public:
    void add(std::uint8_t index, float weight) {
        const auto at = static_cast<std::size_t>(
            std::find(indices_.data(), indices_.data() + count_, index) - indices_.data());
        if (at == count_) indices_[count_++] = index;
        weights_[at] += weight;
    }

    [[nodiscard]] Mixture mixture() const {
        return heaviest_four({indices_.data(), count_}, weights_);
    }

private:
    std::array<std::uint8_t, 8> indices_{};
    std::array<float, 8> weights_{};
    std::size_t count_ = 0;
};

}  // namespace

Mixture coated(const Mixture& under, const Coat& coat, TextureMode mode) {
    if (coat.cover() == 0) return under;
    const float total = std::accumulate(under.weights.begin(), under.weights.end(), 0.0F);
    const float showing = static_cast<float>(255 - coat.cover()) / 255;
    WeightTally tally;
    for (std::size_t slot = 0; slot < 4; ++slot) {
        tally.add(coat.indices[slot], static_cast<float>(coat.weights[slot]) / 255);
        tally.add(under.indices[slot], under.weights[slot] / total * showing);
    }
    return mode == TextureMode::Single ? single_material(heaviest(tally.mixture()))
                                       : tally.mixture();
}

// The others are rounded down, so that faint strokes add up to a full coat in the end.
Coat painted(const Coat& coat, std::uint8_t material, double opacity) {
    if (opacity < 0.5 / 255) return coat;
    const auto faded = [&](int weight) { return static_cast<int>(weight * (1 - opacity)); };
    Coat result;
    std::size_t count = 1;
    int taken = faded(255 - coat.cover());
    std::array<std::size_t, 4> by_weight = {0, 1, 2, 3};
    std::ranges::sort(by_weight, {},
                      [&](std::size_t slot) { return std::pair(-coat.weights[slot], slot); });
    for (const std::size_t slot : by_weight) {
        const int weight = faded(coat.weights[slot]);
        if (coat.indices[slot] == material || weight == 0 || count == 4) continue;
        result.indices[count] = coat.indices[slot];
        result.weights[count++] = static_cast<std::uint8_t>(weight);
        taken += weight;
    }
    result.indices[0] = material;
    result.weights[0] = static_cast<std::uint8_t>(255 - taken);
    return result;
}

Coat erased(const Coat& coat, double share) {
    if (share < 0.5 / 255) return coat;
    Coat result;
    for (std::size_t slot = 0, count = 0; slot < 4; ++slot) {
        const auto weight = static_cast<std::uint8_t>(coat.weights[slot] * (1 - share));
        if (weight == 0) continue;
        result.indices[count] = coat.indices[slot];
        result.weights[count++] = weight;
    }
    return result;
}

// `karst_laid_over` takes the same steps on a GPU. What rounding or a lack of slots loses of the
// lower coat goes to the first material, so that no more shows through than should.
Coat laid_over(const Coat& top, const Coat& under) {
    const int showing = 255 - top.cover();
    Coat result = top;
    for (std::size_t from = 0; from < 4; ++from) {
        const int weight = under.weights[from] * showing / 255;
        for (std::size_t slot = 0; slot < 4 && weight > 0; ++slot) {
            if (result.weights[slot] != 0 && result.indices[slot] != under.indices[from]) continue;
            result.indices[slot] = under.indices[from];
            result.weights[slot] = static_cast<std::uint8_t>(result.weights[slot] + weight);
            break;
        }
    }
    const int lost = top.cover() + under.cover() * showing / 255 - result.cover();
    result.weights[0] = static_cast<std::uint8_t>(result.weights[0] + lost);
    return result;
}

}  // namespace karst
