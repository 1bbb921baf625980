#pragma once

#include "karst/queries.h"
#include "karst/sculptor.h"
#include "support/support.h"

namespace karst::testing {

/// Of the first release's kinds but a plane, up to `size` wide, within a box; a union or a
/// subtraction.
Shape random_shape(Random& random, const Box& box, double size);
/// The same with the later kinds too, and sometimes stretched.
Shape random_shape_of_any_kind(Random& random, const Box& box, double size);
Brush random_brush(Random& random, const Box& box, double size);

/// Shapes and brushes of all kinds.
void sculpt_at_random(Sculptor& sculptor, Random& random, int edits, const Box& box, double size);

/// Casts a ray into `field`. In `reference`, its hit must be solid, and `probes` random points
/// before the hit must be air.
void assert_first_hit(const Field& field, const Field& reference, const Ray& ray, Random& random,
                      int probes);

/// A ball of radius 1, as a mesh shape holds it.
DistanceVolume ball_volume();

/// The textbook formulas in double, written apart from the kernels.
double distance_to(const Shape& shape, const Vec3& position);
double combined(const Shape& shape, double terrain, const Vec3& position);
/// The same from the distance to its primitive.
double combined(const Shape& shape, double terrain, double d);

}  // namespace karst::testing
