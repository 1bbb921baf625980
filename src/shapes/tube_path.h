#pragma once

#include <span>
#include <vector>

#include "karst/shape.h"

// A tube's curve as straight segments.

namespace karst {

inline constexpr std::size_t kMostTubePoints = 256;
inline constexpr std::size_t kTubeSegmentNumbers = 7;
inline constexpr std::size_t kTubeGroup = 8;

/// The corners of a path that follows the tube's curve closely, through all of its points. There
/// are at least two. Saves depend on their bits.
[[nodiscard]] std::vector<Vec3> tube_path(const shapes::Tube& tube);

/// The path around `centre` and scaled, for the distance formula. For each segment: its start, its
/// unit direction and its length. Then, for each `kTubeGroup` segments: the centre and the radius
/// of a ball that holds them with room for rounding.
[[nodiscard]] std::vector<double> tube_table(std::span<const Vec3> path, const Vec3& centre,
                                             double scale);

}  // namespace karst
