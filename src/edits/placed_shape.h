#pragma once

#include <array>
#include <memory>

#include "edits/tree.h"
#include "karst/shape.h"
#include "karst/world.h"

namespace karst {

/// In voxels: a shape's distances are exact at least this far from its blend.
inline constexpr double kExactVoxels = 64;

/// Bits of `TreeNode::traits`.
enum ShapeTrait : std::uint8_t { Adds = 1, Cuts = 2, Blends = 4 };

/// A checked shape, as a leaf whose `newest` is its order.
struct PlacedShape : TreeNode {
    Shape shape;
};

using ShapePtr = std::shared_ptr<const PlacedShape>;

/// Throws `Error`, naming the value at fault.
[[nodiscard]] ShapePtr place_shape(const Shape& shape, Order order, double voxel_size);

/// Throws `Error` unless the world's voxels can hold the material.
void check_material(std::size_t material, TextureMode mode);

/// Throws `Error` unless the value is from `lowest` to `highest`.
void check_between(std::string_view name, double value, double lowest, double highest);
/// Throws `Error` unless it is finite and not absurdly far.
void check_position(std::string_view name, const Vec3& position);

/// A shape as its kernels read it, with the scale worked into its sizes.
///
/// With d the distance to the primitive and a the terrain so far, a union gives min(a, d) and a
/// subtraction -min(-a, d); an intersection subtracts -d. Beyond `exact` d is made to rise steeply,
/// and from `reach` on the shape does nothing: so it has an end, yet leaves no step for a later
/// blend to show.
struct Carver {
    enum class Kind : std::uint8_t { Sphere, Box, Cylinder, Capsule, Torus, Plane, Mesh };

    Carver(const PlacedShape& placed, double voxel_size);

    const PlacedShape* source;
    Order order;
    Kind kind = Kind::Sphere;
    bool is_rotated = false;
    bool cuts;
    bool is_inverted;
    Vec3 position;
    std::array<Vec3, 3> axes;  ///< The primitive's, in the world.
    Vec3 sizes;                ///< In the order of its members; a plane's normal is `axes[1]`.
    const DistanceVolume* volume = nullptr;

    double size = 0;    ///< The largest of its half extents.
    double slope = 1;   ///< The most that d changes over one unit.
    double depth;       ///< d is never below minus this.
    double smoothness;  ///< 0 if it is hard.
    double exact;
    double reach;
    double steepness = 0;  ///< Times the square of the distance beyond `exact`.
    double skin;           ///< It gives its material only up to this d.
    double material;       ///< Or -1.
};

}  // namespace karst
