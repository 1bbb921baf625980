#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "karst/material.h"
#include "karst/voxel_block.h"

// How distances and materials are packed into the bits of a voxel or a vertex.

namespace karst {

inline constexpr int kMaxLod = 23;

/// Throws `Error` unless `lod` is from 0 to `kMaxLod`.
void check_lod(int lod);

/// `distance` is finite.
[[nodiscard]] std::uint32_t encode_sdf(float distance, SdfDepth depth, double cell_size);
[[nodiscard]] float decode_sdf(std::uint32_t bits, SdfDepth depth, double cell_size);

/// Four distinct materials, with weights that are not negative and need not add up to 1.
struct Mixture {
    std::array<std::uint8_t, 4> indices{0, 1, 2, 3};
    std::array<float, 4> weights{1, 0, 0, 0};
};

/// The four heaviest of up to 16 distinct materials, lower indices winning ties, in order of index.
/// Spare slots get the lowest unused indices. If none has any weight, it is material 0 alone.
[[nodiscard]] Mixture heaviest_four(std::span<const std::uint8_t> indices,
                                    std::span<const float> weights);

[[nodiscard]] Mixture single_material(std::uint8_t index);

/// Scales the weights so that they add up to 255; if all are 0, the first takes it all.
[[nodiscard]] MaterialBlend normalised(const Mixture& mixture);

struct Mixel4 {
    std::uint32_t indices;
    std::uint32_t weights;
};

/// The indices are below 16 and the weights at most 1.
[[nodiscard]] Mixel4 encode_mixel4(const Mixture& mixture);
/// Adds up the weights of an index that is repeated.
[[nodiscard]] Mixture decode_mixel4(Mixel4 voxel);

}  // namespace karst
