#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "karst/geometry.h"

namespace karst::solid {

using Face = std::array<std::uint32_t, 3>;

/// Faces that are joined edge to edge and wound alike, as a range of a list.
struct Patch {
    std::uint32_t first = 0;
    std::uint32_t last = 0;
};

/// The faces, with one index for all equal positions, and without those that repeat another or
/// have no area. A pair in one place is a wall between parts, and both go, if that leaves their
/// part more closed; otherwise one stays.
[[nodiscard]] std::vector<Face> distinct_faces(std::span<const Vec3> positions,
                                               std::span<const std::uint32_t> indices);

struct Neighbours {
    std::array<std::uint32_t, 3> faces{};
    std::array<bool, 3> disagrees{};  ///< Whether that one is wound the other way.
    std::uint8_t count = 0;
};

/// For each face, across the edges that have exactly two.
[[nodiscard]] std::vector<Neighbours> find_neighbours(std::span<const Face> faces);

/// Sorts the faces into patches, and winds each patch as most of its faces were wound.
[[nodiscard]] std::vector<Patch> gather_patches(std::vector<Face>& faces);

void turn_over(std::span<Face> faces, const Patch& patch);

/// Turns over each of those patches that then agrees better with the faces at its border. Returns
/// whether the mesh ends up closed, with each edge run as often one way as the other.
[[nodiscard]] bool close_seams(std::span<Face> faces, std::span<const Patch> undecided);

}  // namespace karst::solid
