#pragma once

#include <algorithm>
#include <array>
#include <cstring>
#include <span>

#include "voxels/boxes.h"

// Boxes are bounded, and samples computed, in cubes of eight where they can be: the children of one
// box. A cube's lanes repeat so few values that they fill by whole vectors.

namespace karst {

inline constexpr std::size_t kCubesInBatch = kBatchSize / 8;

/// Boxes of one level, or samples. The cubes take the first lanes of a batch.
struct Chosen {
    std::span<const Place> cubes;  ///< The parent of each.
    std::span<const Place> singles;

    [[nodiscard]] std::size_t size() const { return 8 * cubes.size() + singles.size(); }
};

/// Writes the singles' lanes, and the padding after them.
template <class T, class ValueAt>
inline void fill_singles(const Chosen& chosen, Lanes<T>& lanes, ValueAt&& value_at) {
    T* next = &lanes[0] + 8 * chosen.cubes.size();
    const Place* single = chosen.singles.data();
    const Place* const end = single + chosen.singles.size();
    for (; end - single >= 4; single += 4, next += 4) {
        const std::array<T, 4> values = {value_at(single[0]), value_at(single[1]),
                                         value_at(single[2]), value_at(single[3])};
        std::copy_n(values.data(), 4, next);
    }
    while (single != end) *next++ = value_at(*single++);
    std::fill_n(next, padded(chosen.size()) - chosen.size(), lanes[0]);
}

/// Fills lanes from a value for each place along `Axis`. The first cube's children start at
/// `first`.
template <int Axis, class T>
void fill_from_axis(const T* values, std::size_t first, const Chosen& chosen, Lanes<T>& lanes) {
    constexpr std::size_t kBit = Axis == 0 ? 0 : Axis == 1 ? 2 : 1;
    const auto along = [](const Place& at) -> std::size_t {
        return Axis == 0 ? at.x : Axis == 1 ? at.y : at.z;
    };
    for (T* next = lanes.data(); const Place& cube : chosen.cubes) {
        const T* const pair = values + first + 2 * along(cube);
        const std::array<T, 2> both = {pair[0], pair[1]};
        for (std::size_t lane = 0; lane < 8; ++lane) *next++ = both[lane >> kBit & 1];
    }
    fill_singles(chosen, lanes, [&](const Place& at) { return values[along(at)]; });
}

/// The same from a value for each x and z, in rows of `width`.
template <class T>
void fill_from_plane(const T* values, std::size_t width, std::size_t first, const Chosen& chosen,
                     Lanes<T>& lanes) {
    for (T* next = lanes.data(); const Place& cube : chosen.cubes) {
        const T* const corner = values + first * (width + 1) + 2 * (cube.z * width + cube.x);
        const std::array<T, 4> square = {corner[0], corner[1], corner[width], corner[width + 1]};
        for (std::size_t lane = 0; lane < 8; ++lane) *next++ = square[lane & 3];
    }
    fill_singles(chosen, lanes, [&](const Place& at) { return values[at.z * width + at.x]; });
}

/// Lists the places that are these steps from `first`, and gives the end of the list.
template <std::size_t N>
Place* list_moved(std::array<std::uint32_t, N> steps, Place first, Place* list) {
    for (std::uint32_t& step : steps) step += std::bit_cast<std::uint32_t>(first);
    std::memcpy(list, steps.data(), sizeof(steps));
    return list + N;
}

/// Lists the children whose bits are set, the first of all eight being at `first`, and gives the
/// end of the list. There must be room for eight.
[[nodiscard]] inline Place* list_children(Place first, unsigned children, Place* list) {
    for (unsigned child = 0; child < 8; ++child) {
        *list = std::bit_cast<Place>(std::bit_cast<std::uint32_t>(first) + kChildSteps[child]);
        list += children >> child & 1;
    }
    return list;
}

}  // namespace karst
