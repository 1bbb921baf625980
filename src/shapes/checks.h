#pragma once

#include <string_view>

#include "karst/material.h"
#include "karst/shape.h"

// Checks of the numbers in shapes and brushes. Each throws `Error`, naming the value at fault.

namespace karst {

/// No size or coordinate of a shape may be larger.
inline constexpr double kLargestShape = 1e12;

void check_between(std::string_view name, double value, double lowest, double highest);
/// The vector must be finite and not zero.
void check_direction(std::string_view name, const Vec3& direction);
/// The world's voxels must be able to hold the material.
void check_material(std::size_t material, TextureMode mode);
void check_shape(const Shape& shape);

}  // namespace karst
