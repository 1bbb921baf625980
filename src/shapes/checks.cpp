#include "shapes/checks.h"

#include <fmt/core.h>

#include "base/box_math.h"
#include "karst/error.h"
#include "shapes/primitive_kind.h"
#include "shapes/tube_path.h"

namespace karst {
namespace {

using FieldRule = PrimitiveField::Rule;

/// Beyond this ratio between two axes' scales, single precision loses the thin one.
constexpr double kMostStretch = 1e4;

void check_value(std::string_view name, double value, FieldRule rule) {
    check_between(name, value, rule == FieldRule::Size ? 0 : -kLargestShape, kLargestShape);
}

void check_value(std::string_view name, const Vec3& value, FieldRule rule) {
    if (rule == FieldRule::Direction) return check_direction(name, value);
    for (int axis = 0; axis < 3; ++axis) check_value(name, value[axis], rule);
}

void check_value(std::string_view name, const std::vector<Vec3>& points, FieldRule rule) {
    if (points.size() < 2 || points.size() > kMostTubePoints) {
        throw Error(fmt::format("{} must have from 2 to {} points, not {}", name, kMostTubePoints,
                                points.size()));
    }
    for (const Vec3& point : points) check_value(name, point, rule);
}

/// A volume was checked when it was made.
void check_value(std::string_view /*name*/, const shapes::Mesh& /*mesh*/, FieldRule /*rule*/) {}

void check_scales(const Shape& shape) {
    check_between("scale", shape.scale, 1 / kLargestShape, kLargestShape);
    const Vec3& by = shape.axis_scale;
    for (int axis = 0; axis < 3; ++axis)
        check_between("the scale of an axis", by[axis], 1 / kLargestShape, kLargestShape);
    const double largest = largest_component(by);
    if (largest > kMostStretch * std::min({by.x, by.y, by.z})) {
        throw Error(fmt::format("the scale of one axis may be at most {:g} times that of another",
                                kMostStretch));
    }
    const PrimitiveKind& kind = kind_of(shape.primitive);
    if (const std::optional<Box> box = kind.box(shape.primitive)) {
        check_value("the scaled size", farthest_coordinate(*box) * shape.scale * largest,
                    FieldRule::Size);
    } else {
        check_value("the scaled offset",
                    std::abs(kind.solid(shape.primitive, shape.scale).sizes.x) * largest,
                    FieldRule::Size);
    }
}

}  // namespace

void check_between(std::string_view name, double value, double lowest, double highest) {
    if (value >= lowest && value <= highest) return;
    throw Error(fmt::format("{} must be from {:g} to {:g}, not {}", name, lowest, highest, value));
}

void check_direction(std::string_view name, const Vec3& direction) {
    if (!is_finite(direction) || direction == Vec3{})
        throw Error(fmt::format("{} must be finite and not zero", name));
}

void check_material(std::size_t material, TextureMode mode) {
    if (material > 255)
        throw Error(fmt::format("a surface's material must be from 0 to 255, not {}", material));
    if (material > 15 && mode == TextureMode::Mixel4) {
        throw Error(
            fmt::format("material {} needs the texture mode Single; Mixel4 has 0 to 15", material));
    }
}

void check_shape(const Shape& shape) {
    for_each_field(shape.primitive, [](const PrimitiveField& field, const auto& value) {
        check_value(field.name, value, field.rule);
    });
    check_value("position", shape.position, FieldRule::Signed);
    const auto& [x, y, z, w] = shape.rotation;
    if (!is_finite({x, y, z}) || !std::isfinite(w) || (Vec3{x, y, z} == Vec3{} && w == 0))
        throw Error("rotation must be finite and not zero");
    check_scales(shape);
    check_value("smoothness", shape.smoothness, FieldRule::Size);
    if (shape.operation > Operation::Intersection) throw Error("the operation is unknown");
}

}  // namespace karst
