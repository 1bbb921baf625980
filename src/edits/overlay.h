#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <vector>

#include "edits/coat.h"
#include "edits/tree.h"
#include "shapes/limit.h"

// An overlay holds what a run of settled edits and paint does to the voxels of one chunk. It holds
// nothing of the terrain beneath, which may change freely: for a distance a there, a voxel shows
// min(max(a, floor), ceiling). Digging raises both limits, and building lowers the ceiling.

namespace karst {

inline constexpr int kChunkBits = 3;
inline constexpr int kChunkSide = 1 << kChunkBits;
inline constexpr std::size_t kChunkVoxels = std::size_t{1} << 3 * kChunkBits;

/// One voxel of an overlay. With every member at zero it changes nothing.
struct OverlayVoxel {
    Limit floor;
    Limit ceiling;
    std::uint16_t type = 0;  ///< If not 0, the voxel has this type whenever it is solid.
    Coat paint;

    [[nodiscard]] bool has_limits() const { return (floor.level | ceiling.level) != 0; }
    /// Materials and types come only with limits.
    [[nodiscard]] bool is_blank() const {
        return !has_limits() && std::bit_cast<std::uint64_t>(paint) == 0;
    }

    friend bool operator==(const OverlayVoxel&, const OverlayVoxel&) = default;
};

struct Overlay {
    /// A voxel is stored as words of 16 bits, and word n of every voxel makes up plane n.
    static constexpr std::size_t kPlanes = sizeof(OverlayVoxel) / 2;
    using Words = std::array<std::uint16_t, kPlanes>;

    // The first plane of each member; a limit's level comes first, then its blend and its material.
    static constexpr std::size_t kFloor = 0, kCeiling = 3, kType = 6, kPaint = 7;

    /// The words of a plane, which may be empty.
    [[nodiscard]] const std::uint16_t* plane(std::size_t n) const {
        static constexpr std::array<std::uint16_t, kChunkVoxels> kZeros{};
        return planes[n].empty() ? kZeros.data() : planes[n].data();
    }

    [[nodiscard]] OverlayVoxel at(std::size_t index) const {
        const auto word = [&](std::size_t n) {
            return planes[n].empty() ? std::uint16_t{0} : planes[n][index];
        };
        const auto limit = [&](std::size_t n) { return Limit{word(n), word(n + 1), word(n + 2)}; };
        const auto paint = [&](std::size_t n) { return std::uint64_t{word(kPaint + n)} << 16 * n; };
        return {limit(kFloor), limit(kCeiling), word(kType),
                std::bit_cast<Coat>(paint(0) | paint(1) | paint(2) | paint(3))};
    }

    void set(std::size_t index, const OverlayVoxel& voxel) {
        const auto words = std::bit_cast<Words>(voxel);
        for (std::size_t n = 0; n < kPlanes; ++n) {
            if (words[n] != 0) planes[n].resize(kChunkVoxels);
            if (!planes[n].empty()) planes[n][index] = words[n];
        }
    }

    /// Whether it may give a material or paint.
    [[nodiscard]] bool has_coats() const;

    /// Its `Trait`s, and in `pushes` what `TreeNode::low` and `high` must hold for it.
    [[nodiscard]] std::uint8_t describe(double voxel_size, Range& pushes) const;

    Order order = 0;  ///< That of the newest edit in it.
    /// Each is empty, standing for zeros, or has `kChunkVoxels` words. Digging fills one or two.
    std::array<std::vector<std::uint16_t>, kPlanes> planes;
};

/// What a settled shape does to one voxel. Distances are in voxels.
struct ShapeAtVoxel {
    double distance;  ///< From the voxel to the shape's surface; negative inside.
    double smoothness;
    int material;         ///< Or -1.
    bool gives_material;  ///< Whether the voxel is near enough to take it.
};

void dig_into(OverlayVoxel& voxel, const ShapeAtVoxel& shape);
void build_into(OverlayVoxel& voxel, const ShapeAtVoxel& shape);

/// `ops::SmoothMin` for one value; hard if `smoothness` is 0.
template <class T>
[[nodiscard]] T smooth_min(T a, T b, T smoothness) {
    const T overlap = smoothness - std::abs(a - b);
    return overlap > 0 ? std::min(a, b) - overlap * (overlap / smoothness) * T{0.25}
                       : std::min(a, b);
}

}  // namespace karst
