#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <span>

#include "voxels/sample_grid.h"

// The boxes into which a grid's corners are subdivided. At level n they hold 2^n corners a side;
// the last on each axis also takes the corner that closes the last cell.

namespace karst {

inline constexpr int kTopLevel = 4;
/// Along one axis, with room for both children of the last parent.
inline constexpr int kMaxBoxes = (kMaxCells + 3) / 4 * 2;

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

/// One of the eight children of a box, numbered with x fastest, then z, then y.
[[nodiscard]] constexpr Place child_of(Place parent, unsigned child) {
    constexpr std::array<std::uint32_t, 8> kSteps = {0,     1,     0x10000, 0x10001,
                                                     0x100, 0x101, 0x10100, 0x10101};
    return std::bit_cast<Place>(2 * std::bit_cast<std::uint32_t>(parent) + kSteps[child]);
}

/// A bit for each child that there is, of a level with `count` boxes along each axis.
[[nodiscard]] constexpr unsigned children_of(Place parent, const Vec3i& count) {
    return (2 * parent.x + 1 < count.x ? 0xff : 0x55) & (2 * parent.z + 1 < count.z ? 0xff : 0x33) &
           (2 * parent.y + 1 < count.y ? 0xff : 0x0f);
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

[[nodiscard]] constexpr Vec3i box_counts(const Vec3i& cells, int level) {
    return {Spans{cells.x, level}.count(), Spans{cells.y, level}.count(),
            Spans{cells.z, level}.count()};
}

/// A set of boxes of any levels, cheaper to add to than the rows that it becomes.
class BoxSet {
public:
    void reset(const Vec3i& cells);

    void add(int level, Place box) {
        levels_[level - 1][box.y * kMaxBoxes + box.z] |= bits(1, 1 << level) << (box.x << level);
        finest_ = std::min(finest_, level);
    }

    /// Adds boxes of `level`: for each parent, the children whose bits are set in its byte.
    void add_children(int level, std::span<const Place> parents, const std::uint8_t* children);

    /// Sets the bits of every corner in the set.
    void add_to(RowMasks& rows);

private:
    /// A row has the first 2^n corners of each box; `add_to` sees to the end of the last.
    std::array<std::array<std::uint64_t, kMaxBoxes * kMaxBoxes>, kTopLevel> levels_{};
    Vec3i cells_;
    int finest_ = kTopLevel + 1;
};

}  // namespace karst
