#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "karst/field.h"
#include "karst/geometry.h"

// Questions about the terrain that need nothing loaded. They read the field, so they do not see
// block passes. All are safe on any thread, and throw `Error` on an argument that is not finite.

namespace karst {

/// The unit direction in which the SDF rises; zero where it is level.
[[nodiscard]] Vec3 normal_at(const Field& field, const Vec3& position);
/// Throws `Error` if the sizes differ.
void normals_at(const Field& field, std::span<const Vec3> positions, std::span<Vec3> normals);

struct Ray {
    Vec3 origin;
    Vec3 direction;  ///< Of any length but zero.
    double max_distance = 100'000;
};

struct Hit {
    double distance = 0;  ///< In world units; 0 for a ray that starts in the ground.
    Vec3 position;        ///< Solid, and within `kRayTolerance` of air along the ray.
    Vec3 normal;          ///< Unit length. Against the ray where the field gives none.
    std::uint8_t material = 0;
    std::uint16_t type = 0;
};

/// In voxels. A ray hits whatever is at least this thick along it.
inline constexpr double kRayTolerance = 1.0 / 1024;

/// The first solid point of the ray. It steps by bounds, so the SDF may be of any steepness. In a
/// world with only block types it hits the cubes. A `UserGenerator` with neither bounds nor a
/// Lipschitz constant is sphere traced instead, and must not overstate its distances by more than
/// its `distance_tolerance`.
[[nodiscard]] std::optional<Hit> raycast(const Field& field, const Ray& ray);

/// The height of the first ground at or below `position`, if there is any within `max_drop`.
[[nodiscard]] std::optional<double> ground_height(const Field& field, const Vec3& position,
                                                  double max_drop = 100'000);

}  // namespace karst
