#pragma once

#include <vector>

#include "io/mesh_distances/surface.h"

namespace karst::solid {

/// The signed distances from the whole points below `size` to the border of the solid, in the order
/// of a `DistanceVolume`. The surface must be two cells from the sides. Throws `Error` if no point
/// is inside.
[[nodiscard]] std::vector<float> signed_distances(const Surface& surface, const Vec3i& size,
                                                  Executor* executor);

}  // namespace karst::solid
