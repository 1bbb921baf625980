#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>

#include "voxels/sample_grid.h"

// The boxes into which a grid's corners are subdivided. At level n they hold 2^n corners a side;
// the last on each axis also takes the corner that closes the last cell.

namespace karst {

inline constexpr int kTopLevel = 4;
inline constexpr int kMaxBoxes = (kMaxCells + 1) / 2;  ///< Along one axis.

/// A box within its level, or a sample within its grid.
struct alignas(4) Place {
    std::uint8_t x;
    std::uint8_t y;
    std::uint8_t z;
    std::uint8_t spare;  ///< With no padding, a place is copied and made as one word.
};

[[nodiscard]] constexpr Place place(int x, int y, int z) {
    return std::bit_cast<Place>(x | y << 8 | z << 16);
}

/// The boxes of one level along one axis.
struct Spans {
    int cells;
    int level;

    [[nodiscard]] constexpr int count() const { return ((cells - 1) >> level) + 1; }
    /// The first and last sample of a box.
    [[nodiscard]] constexpr int first(int box) const { return (box << level) + 1; }
    [[nodiscard]] constexpr int last(int box) const {
        const int end = (box + 1) << level;
        return end >= cells ? cells + 1 : end;
    }
};

/// A set of boxes of any levels, cheaper to add to than the rows that it becomes.
class BoxSet {
public:
    void reset(const Vec3i& cells);

    void add(int level, Place box) {
        const Spans along_x{cells_.x, level};
        levels_[level - 1][box.y * kMaxBoxes + box.z] |=
            bits(along_x.first(box.x), along_x.last(box.x));
        finest_ = std::min(finest_, level);
    }

    /// Sets the bits of every corner in the set.
    void add_to(RowMasks& rows);

private:
    std::array<std::array<std::uint64_t, kMaxBoxes * kMaxBoxes>, kTopLevel> levels_{};
    Vec3i cells_;
    int finest_ = kTopLevel + 1;
};

}  // namespace karst
