#include "voxels/encoding.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "karst/error.h"

namespace karst {
namespace {

struct Scale {
    double steps;
    double cells;
    std::uint32_t mask;
};

Scale scale_of(SdfDepth depth) {
    return depth == SdfDepth::Bits8 ? Scale{127, 10, 0xff} : Scale{32'767, 500, 0xffff};
}

}  // namespace

void check_lod(int lod) {
    if (lod < 0 || lod > kMaxLod)
        throw Error(fmt::format("the LOD must be from 0 to {}, not {}", kMaxLod, lod));
}

std::uint32_t encode_sdf(float distance, SdfDepth depth, double cell_size) {
    if (depth == SdfDepth::Bits32) return std::bit_cast<std::uint32_t>(distance + 0.0F);
    if (distance == 0) return 0;
    const Scale scale = scale_of(depth);
    const double steps = std::abs(distance) * (scale.steps / (scale.cells * cell_size));
    const auto size = static_cast<std::int32_t>(std::clamp(steps + 0.5, 1.0, scale.steps));
    return static_cast<std::uint32_t>(distance < 0 ? -size : size) & scale.mask;
}

float decode_sdf(std::uint32_t bits, SdfDepth depth, double cell_size) {
    if (depth == SdfDepth::Bits32) return std::bit_cast<float>(bits);
    const Scale scale = scale_of(depth);
    const double steps = bits > scale.mask / 2 ? bits - (scale.mask + 1.0) : bits;
    return static_cast<float>(std::max(steps, -scale.steps) * scale.cells * cell_size /
                              scale.steps);
}

Mixel4 encode_mixel4(const Mixture& mixture) {
    Mixel4 voxel{0, 0};
    for (std::size_t slot = 0; slot < 4; ++slot) {
        voxel.indices |= std::uint32_t{mixture.indices[slot]} << 4 * slot;
        voxel.weights |= static_cast<std::uint32_t>(mixture.weights[slot] * 255) >> 4 << 4 * slot;
    }
    // Weights too faint for four bits would all vanish, and the material with them.
    if (voxel.weights == 0) {
        voxel.weights =
            1U << 4 * (std::ranges::max_element(mixture.weights) - mixture.weights.begin());
    }
    return voxel;
}

Mixture decode_mixel4(Mixel4 voxel) {
    constexpr std::array<std::uint8_t, 16> kAll = {0, 1, 2,  3,  4,  5,  6,  7,
                                                   8, 9, 10, 11, 12, 13, 14, 15};
    std::array<float, 16> weights{};
    for (int slot = 0; slot < 4; ++slot) {
        weights[voxel.indices >> 4 * slot & 15] +=
            static_cast<float>(voxel.weights >> 4 * slot & 15) / 15;
    }
    return heaviest_four(kAll, weights);
}

}  // namespace karst
