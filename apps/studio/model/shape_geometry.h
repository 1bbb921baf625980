#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "karst/queries.h"
#include "karst/shape.h"

// What the view draws for a shape, and the handles by which a tube is edited.

namespace karst::studio {

inline constexpr std::size_t kMostTubePoints = 256;

/// The rotation that does `first`, and then `second`.
[[nodiscard]] Quaternion combined(const Quaternion& first, const Quaternion& second);

/// Between the frame of a shape's primitive and the world.
[[nodiscard]] Vec3 to_world(const Shape& shape, const Vec3& local);
[[nodiscard]] Vec3 to_local(const Shape& shape, const Vec3& point);

/// Corners, each joined to the next.
using Polyline = std::vector<Vec3>;

/// A circle around an axis of unit length.
[[nodiscard]] Polyline circle_around(const Vec3& centre, const Vec3& axis, double radius);

/// Lines on the surface of a shape, in the world. A mesh has those of its box, and a plane those of
/// a patch that reaches `plane_reach` from its middle before it is scaled.
[[nodiscard]] std::vector<Polyline> outline_of(const Shape& shape, double plane_reach);

/// Where a tube's points lie in the world. Other shapes have none.
[[nodiscard]] std::vector<Vec3> handles_of(const Shape& shape);
/// The handle that seems nearest to a ray of unit direction, if one is near enough to be grabbed.
[[nodiscard]] std::optional<std::size_t> pick_handle(const Shape& shape, const Ray& ray);

/// Adds a point halfway to the next one, or after the last point a step further on.
void insert_point_after(shapes::Tube& tube, std::size_t index);

}  // namespace karst::studio
