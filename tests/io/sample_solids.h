#pragma once

#include <string>

#include "karst/mesh_shape.h"

namespace karst::readers {

/// Twelve triangles, facing out.
[[nodiscard]] TriangleMesh box_mesh(const Vec3& low, const Vec3& high);

/// A ball of radius 1 with 12 * steps^2 triangles. Its positions are the same on every machine.
[[nodiscard]] TriangleMesh ball_mesh(int steps);

[[nodiscard]] TriangleMesh joined(TriangleMesh a, const TriangleMesh& b);
[[nodiscard]] TriangleMesh inside_out(TriangleMesh mesh);
[[nodiscard]] std::string obj_text(const TriangleMesh& mesh);

[[nodiscard]] double box_distance(const Vec3& point, const Vec3& low, const Vec3& high);

}  // namespace karst::readers
