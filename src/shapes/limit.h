#pragma once

#include <cstdint>

namespace karst {

/// What settled shapes leave in a voxel: the least distance that it may show, its floor, or the
/// greatest, its ceiling. Saves hold these units, so none may change.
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

}  // namespace karst
