#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <span>
#include <vector>

namespace karst {

/// Whole coordinates of at most 30 bits, so that every test on them is exact.
struct PlanePoint {
    std::int64_t u = 0;
    std::int64_t v = 0;

    friend auto operator<=>(const PlanePoint&, const PlanePoint&) = default;
};

/// A corner of closed loops that neither cross nor touch, and have the inside on their left.
struct OutlineCorner {
    PlanePoint point;
    std::uint32_t previous = 0;
    std::uint32_t next = 0;
};

using CornerTriple = std::array<std::uint32_t, 3>;

/// Fills the loops, holes aside, with counter-clockwise triangles that use every corner, even one
/// in a straight line. The corners are sorted by their points.
[[nodiscard]] std::vector<CornerTriple> fill_outline(std::span<const OutlineCorner> corners);

}  // namespace karst
