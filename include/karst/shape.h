#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string_view>
#include <variant>
#include <vector>

#include "karst/distance_volume.h"
#include "karst/geometry.h"

namespace karst {

/// Each lies around the origin, with its axis along y. Sizes are in world units, and not negative.
namespace shapes {

struct Sphere {
    double radius = 1;
    friend bool operator==(const Sphere&, const Sphere&) = default;
};

struct Box {
    Vec3 half_extents{1, 1, 1};
    friend bool operator==(const Box&, const Box&) = default;
};

struct Cylinder {
    double radius = 1;
    double half_height = 1;
    friend bool operator==(const Cylinder&, const Cylinder&) = default;
};

struct Capsule {
    double radius = 1;
    double half_height = 1;  ///< To the centre of a cap.
    friend bool operator==(const Capsule&, const Capsule&) = default;
};

struct Torus {
    double major_radius = 2;
    double minor_radius = 0.5;
    friend bool operator==(const Torus&, const Torus&) = default;
};

/// Solid up to `offset` along the normal, which may be of any length but zero.
struct Plane {
    Vec3 normal{0, 1, 0};
    double offset = 0;
    friend bool operator==(const Plane&, const Plane&) = default;
};

/// See karst/mesh_shape.h for making one from triangles or from a file.
struct Mesh {
    DistanceVolume volume;
    /// What it was baked from, so that a saved world can refer to it. The core reads neither.
    std::filesystem::path file;
    int resolution = 0;
    friend bool operator==(const Mesh& a, const Mesh& b) { return a.volume == b.volume; }
};

/// Its tip points up.
struct Cone {
    double radius = 1;  ///< Of the base.
    double half_height = 1;
    friend bool operator==(const Cone&, const Cone&) = default;
};

/// Half of a box: a ramp that rises towards +x, from the box's bottom to its top.
struct Wedge {
    Vec3 half_extents{1, 1, 1};
    friend bool operator==(const Wedge&, const Wedge&) = default;
};

/// All within `radius` of a smooth curve through the points. With two points it is a capsule.
struct Tube {
    std::vector<Vec3> points{{0, -1, 0}, {0, 1, 0}};  ///< 2 to 256 of them.
    double radius = 1;
    friend bool operator==(const Tube&, const Tube&) = default;
};

}  // namespace shapes

using Primitive =
    std::variant<shapes::Sphere, shapes::Box, shapes::Cylinder, shapes::Capsule, shapes::Torus,
                 shapes::Plane, shapes::Mesh, shapes::Cone, shapes::Wedge, shapes::Tube>;

/// The name of its kind, as world files spell it.
[[nodiscard]] std::string_view name_of(const Primitive& primitive);

/// A rotation; of any length but zero.
struct Quaternion {
    double x = 0;
    double y = 0;
    double z = 0;
    double w = 1;
    friend bool operator==(const Quaternion&, const Quaternion&) = default;
};

enum class Operation : std::uint8_t { Union, Subtraction, Intersection };

/// A primitive, scaled, then rotated, then moved, and what it does to the terrain.
struct Shape {
    Primitive primitive;
    Vec3 position;
    Quaternion rotation;
    double scale = 1;  ///< Above zero.
    Operation operation = Operation::Union;
    /// In world units: the width of the polynomial blend. At 0 the edge is hard.
    double smoothness = 0;
    /// For the surface that the shape makes, and the block type of what it adds. Without one, that
    /// surface has the material that was there.
    std::optional<std::uint16_t> material;
    /// A further scale for each of the primitive's own axes, each above zero.
    Vec3 axis_scale{1, 1, 1};

    friend bool operator==(const Shape&, const Shape&) = default;
};

/// A box around the primitive as it is placed; none for a plane. Throws `Error` on a bad shape.
[[nodiscard]] std::optional<Box> bounds_of(const Shape& shape);

}  // namespace karst
