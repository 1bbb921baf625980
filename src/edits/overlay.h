#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <vector>

#include "edits/coat.h"
#include "edits/tree.h"

// An overlay holds what a run of settled edits and paint does to the voxels of one chunk. It holds
// nothing of the terrain beneath, which may change freely: for a distance a there, a voxel shows
// min(max(a, floor), ceiling). Digging raises both limits, and building lowers the ceiling.

namespace karst {

inline constexpr int kChunkBits = 3;
inline constexpr int kChunkSide = 1 << kChunkBits;
inline constexpr std::size_t kChunkVoxels = std::size_t{1} << 3 * kChunkBits;

/// A floor or a ceiling. Saves hold these units, so none may change.
struct Limit {
    static constexpr double kStepsInVoxel = 256;
    static constexpr double kStepsInBlendUnit = 16;
    static constexpr int kZero = 0x8000;
    /// In `material`: the limit's shape has replaced the terrain, whatever that is.
    static constexpr std::uint16_t kCertain = 0x8000;

    std::uint16_t level = 0;     ///< `kZero` plus the distance in steps; 0 if there is no limit.
    std::uint16_t blend = 0;     ///< How smoothly it meets the terrain.
    std::uint16_t material = 0;  ///< One more than the material shown where it acts; 0 for none.

    [[nodiscard]] bool is_set() const { return level != 0; }
    [[nodiscard]] int steps() const { return level - kZero; }
    [[nodiscard]] double blend_steps() const { return blend * kStepsInBlendUnit; }
    /// -1 for none.
    [[nodiscard]] int material_index() const { return (material & ~kCertain) - 1; }

    friend bool operator==(const Limit&, const Limit&) = default;
};

/// One voxel of an overlay. With every member at zero it changes nothing.
struct OverlayVoxel {
    Limit floor;
    Limit ceiling;
    std::uint16_t type = 0;  ///< If not 0, the voxel has this type whenever it is solid.
    Coat paint;

    [[nodiscard]] bool has_limits() const { return (floor.level | ceiling.level) != 0; }

    friend bool operator==(const OverlayVoxel&, const OverlayVoxel&) = default;
};

struct Overlay {
    /// A voxel is stored as words of 16 bits, and word n of every voxel makes up plane n.
    static constexpr std::size_t kPlanes = sizeof(OverlayVoxel) / 2;
    using Words = std::array<std::uint16_t, kPlanes>;

    [[nodiscard]] OverlayVoxel at(std::size_t index) const {
        Words words{};
        for (std::size_t n = 0; n < kPlanes; ++n) {
            if (!planes[n].empty()) words[n] = planes[n][index];
        }
        return std::bit_cast<OverlayVoxel>(words);
    }

    void set(std::size_t index, const OverlayVoxel& voxel) {
        const auto words = std::bit_cast<Words>(voxel);
        for (std::size_t n = 0; n < kPlanes; ++n) {
            if (words[n] != 0) planes[n].resize(kChunkVoxels);
            if (!planes[n].empty()) planes[n][index] = words[n];
        }
    }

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
