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

/// From the first of a box's eight children to each, as places. They have x fastest, then z, then
/// y.
inline constexpr std::array<std::uint32_t, 8> kChildSteps = {0,     1,     0x10000, 0x10001,
                                                             0x100, 0x101, 0x10100, 0x10101};

[[nodiscard]] constexpr Place first_child(Place parent) {
    return std::bit_cast<Place>(2 * std::bit_cast<std::uint32_t>(parent));
}

/// The first sample of a box of level 1.
[[nodiscard]] constexpr Place first_corner(Place box) {
    return std::bit_cast<Place>(2 * std::bit_cast<std::uint32_t>(box) + kChildSteps.back());
}

/// Sets the bits of the chosen samples in a cube of eight.
inline void mark_cube(Place first, unsigned chosen, RowMasks& masks) {
    std::uint64_t* const rows = &masks[row_of(first.y, first.z)];
    const std::uint64_t first_bit = std::uint64_t{1} << first.x;
    for (unsigned pair = 0; pair < 4; ++pair)
        rows[pair / 2 * kMaxSide + pair % 2] |= (chosen >> 2 * pair & 3) * first_bit;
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

    /// Adds the boxes whose bits are set in `chosen`.
    void add(int level, const Place* boxes, std::uint64_t chosen);

    /// Sets the bits of every corner in the set.
    void add_to(RowMasks& rows);

private:
    /// A row has the first 2^n corners of each box; `add_to` sees to the end of the last.
    std::array<std::array<std::uint64_t, kMaxBoxes * kMaxBoxes>, kTopLevel> levels_{};
    Vec3i cells_;
    int finest_ = kTopLevel + 1;
};

}  // namespace karst
