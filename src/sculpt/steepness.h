#pragma once

#include "sculpt/voxel_region.h"

// A field's values need not be distances: `10 * y` is ten times as steep as `y`, and cubes have no
// slope at all. These let brushes work in world units all the same.

namespace karst {

/// How much the field typically changes over one world unit where its surface runs through the
/// region. It is 1 if there is no surface.
[[nodiscard]] double surface_slope(const VoxelRegion& region, double voxel_size);

/// Beyond its band a settled shape leaves the terrain's own values, however deep, and a brush that
/// mixes values would drag those to the surface. This makes such cliffs into slopes. Values near
/// the surface, and all signs, stay as they are.
void ease_cliffs(VoxelRegion& region);

/// The value that a voxel gets when the surface moves outward by `distance`, in voxels: the least
/// within that distance. A negative distance moves it inward, and takes the greatest.
[[nodiscard]] double value_after_growth(const VoxelRegion& region, const Vec3l& voxel,
                                        double distance);

/// How far beyond a round brush's box `value_after_growth` reads, if the distance falls evenly from
/// this one at the centre to 0 at the rim. All are in voxels.
[[nodiscard]] int growth_margin(double distance, double radius);

}  // namespace karst
