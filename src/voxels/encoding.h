#pragma once

#include <cstdint>

#include "base/mixture.h"
#include "karst/voxel_block.h"

// How distances and materials are packed into the bits of a voxel or a vertex.

namespace karst {

inline constexpr int kMaxLod = 23;

/// Throws `Error` unless `lod` is from 0 to `kMaxLod`.
void check_lod(int lod);
/// Throws `Error` unless a `VoxelBlock` can be made of these.
void check_layout(const BlockLayout& layout, double voxel_size);

/// `distance` is finite.
[[nodiscard]] std::uint32_t encode_sdf(float distance, SdfDepth depth, double cell_size);
[[nodiscard]] float decode_sdf(std::uint32_t bits, SdfDepth depth, double cell_size);

struct Mixel4 {
    std::uint32_t indices;
    std::uint32_t weights;
};

/// The indices are below 16 and the weights at most 1.
[[nodiscard]] Mixel4 encode_mixel4(const Mixture& mixture);
/// Adds up the weights of an index that is repeated.
[[nodiscard]] Mixture decode_mixel4(Mixel4 voxel);

}  // namespace karst
