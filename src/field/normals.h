#pragma once

#include <span>

#include "karst/world.h"

namespace karst {

/// A normal is found from the values at -x, +x, -y, +y, -z and +z of its position.
inline constexpr std::size_t kNormalSamples = 6;

void place_normal_samples(const World& world, const Vec3& position,
                          std::span<Vec3, kNormalSamples> samples);

/// Zero where the values are level.
[[nodiscard]] Vec3 normal_from(std::span<const double, kNormalSamples> values);

}  // namespace karst
