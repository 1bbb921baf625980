#pragma once

#include "karst/field.h"
#include "karst/geometry.h"

namespace karst {

struct SlopeReport {
    double steepest_slope = 0;  ///< The SDF's change for each world unit; 1 for a true distance.
    Vec3 position;              ///< Where that was seen.
    /// A `UserGenerator::distance_tolerance` that loses no block at this slope, with a margin.
    double advised_tolerance = 1;
};

/// Searches the box for the steepest change of the SDF from one voxel to the next. It samples, so
/// it is an estimate and may miss a narrow cliff. Throws `Error` on an inverted or non-finite box.
[[nodiscard]] SlopeReport measure_slope(const Field& field, const Box& box);

}  // namespace karst
