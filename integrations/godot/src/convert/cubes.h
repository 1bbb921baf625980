#pragma once

#include <cmath>

#include "karst/field.h"

// A *blocky* world has block types and no distances, and is drawn as cubes.

namespace karst::godot {

[[nodiscard]] inline bool is_blocky(const Field& field) {
    return field.info().has_type && !field.info().has_sdf;
}

/// Where to sample what is at a point. A cube has the values of its lowest corner.
[[nodiscard]] inline Vec3 sample_point(const Field& field, Vec3 point) {
    if (!is_blocky(field)) return point;
    const double voxel = field.world().voxel_size;
    for (int axis = 0; axis < 3; ++axis) point[axis] = std::floor(point[axis] / voxel) * voxel;
    return point;
}

}  // namespace karst::godot
