#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "karst/geometry.h"

namespace karst {

/// A convex cell, from which the triangles of each pattern of signs are derived.
struct CellShape {
    std::vector<Vec3i> corners;             ///< Only their proportions matter.
    std::vector<std::array<int, 2>> edges;  ///< Those that the surface can cross.
    std::vector<std::vector<int>> faces;    ///< Corners, counter-clockwise from outside.
};

/// Three edge numbers for each triangle, counter-clockwise from the air. Bit n of `solid` is
/// corner n's sign.
///
/// There is one rule: on each face, the surface cuts off each run of air corners. It reads only
/// that face's signs, so two cells that share a face draw the same segments on it. No other edge of
/// a triangle lies in a face, so every edge of a mesh has exactly two triangles.
[[nodiscard]] std::vector<std::uint8_t> triangulate(const CellShape& shape, unsigned solid);

/// Corner n is at x = bit 0, y = bit 2, z = bit 1. Each edge starts at its lower corner.
[[nodiscard]] CellShape cube_shape();

/// Corners 0 to 8 are the fine face, at z = 0 and numbered x + 3y; 9 to 12 are the coarse face, at
/// z = 1. Each edge starts at its lower corner.
[[nodiscard]] CellShape transition_shape();

/// The signs of all 13 corners: the coarse face repeats the fine face's outer corners.
[[nodiscard]] unsigned transition_signs(unsigned fine);

}  // namespace karst
