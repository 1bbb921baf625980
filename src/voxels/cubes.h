#pragma once

#include <algorithm>
#include <array>
#include <span>

#include "voxels/boxes.h"

// Boxes are bounded, and samples computed, in cubes of eight: the children of one box. A cube's
// lanes have x fastest, then z, then y, and repeat so few values that they fill by whole vectors.

namespace karst {

/// Each is the place of the parent.
using Cubes = std::span<const Place>;

inline constexpr std::size_t kCubesInBatch = kBatchSize / 8;

/// Fills the cubes' lanes from a value for each child along `Axis`, and gives their end.
template <int Axis, class T>
T* spread_axis(const T* values, Cubes cubes, T* lanes) {
    constexpr std::size_t kBit = Axis == 0 ? 0 : Axis == 1 ? 2 : 1;
    for (const Place cube : cubes) {
        const T* const pair = values + 2 * std::size_t{Axis == 0   ? cube.x
                                                       : Axis == 1 ? cube.y
                                                                   : cube.z};
        const std::array<T, 2> both = {pair[0], pair[1]};
        for (std::size_t lane = 0; lane < 8; ++lane) lanes[lane] = both[lane >> kBit & 1];
        lanes += 8;
    }
    return lanes;
}

/// The same from a value for each child's x and z, in rows of `width`.
template <class T>
T* spread_plane(const T* values, std::size_t width, Cubes cubes, T* lanes) {
    for (const Place cube : cubes) {
        const T* const first = values + 2 * (cube.z * width + cube.x);
        const std::array<T, 4> square = {first[0], first[1], first[width], first[width + 1]};
        for (std::size_t lane = 0; lane < 8; ++lane) lanes[lane] = square[lane & 3];
        lanes += 8;
    }
    return lanes;
}

}  // namespace karst
