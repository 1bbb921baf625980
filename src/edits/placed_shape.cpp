#include "edits/placed_shape.h"

#include <fmt/core.h>

#include <bit>
#include <limits>

#include "base/box_math.h"
#include "base/lattice.h"
#include "karst/error.h"

namespace karst {
namespace {

constexpr double kLargestSize = 1e12;
constexpr double kEndless = std::numeric_limits<double>::infinity();

template <class... Cases>
struct PrimitiveCases : Cases... {
    using Cases::operator()...;
};
template <class... Cases>
PrimitiveCases(Cases...) -> PrimitiveCases<Cases...>;

void check_size(std::string_view name, double size) { check_between(name, size, 0, kLargestSize); }

void check_primitive(const Primitive& primitive) {
    const PrimitiveCases check{
        [](const shapes::Sphere& sphere) { check_size("radius", sphere.radius); },
        [](const shapes::Box& box) {
            for (int axis = 0; axis < 3; ++axis) check_size("half_extents", box.half_extents[axis]);
        },
        [](const shapes::Torus& torus) {
            check_size("major_radius", torus.major_radius);
            check_size("minor_radius", torus.minor_radius);
        },
        [](const shapes::Plane& plane) {
            if (!is_finite(plane.normal) || plane.normal == Vec3{})
                throw Error("normal must be finite and not zero");
            check_between("offset", plane.offset, -kLargestSize, kLargestSize);
        },
        [](const shapes::Mesh&) {},
        [](const auto& rod) {
            check_size("radius", rod.radius);
            check_size("half_height", rod.half_height);
        }};
    std::visit(check, primitive);
}

/// In its own frame, before scaling; a plane's is empty.
Box local_bounds(const Primitive& primitive) {
    const auto around = [](double width, double height) {
        return Box{{-width, -height, -width}, {width, height, width}};
    };
    const PrimitiveCases bounds{
        [&](const shapes::Sphere& s) { return around(s.radius, s.radius); },
        [&](const shapes::Box& s) { return Box{Vec3{} - s.half_extents, s.half_extents}; },
        [&](const shapes::Cylinder& s) { return around(s.radius, s.half_height); },
        [&](const shapes::Capsule& s) { return around(s.radius, s.half_height + s.radius); },
        [&](const shapes::Torus& s) {
            return around(s.major_radius + s.minor_radius, s.minor_radius);
        },
        [&](const shapes::Plane&) { return Box{}; },
        [&](const shapes::Mesh& s) { return s.volume.bounds(); }};
    return std::visit(bounds, primitive);
}

double size_of(const Shape& shape) {
    const Box bounds = local_bounds(shape.primitive);
    return std::max(largest_component(bounds.min), largest_component(bounds.max)) * shape.scale;
}

double largest_part(const Quaternion& q) {
    return std::max(largest_component({q.x, q.y, q.z}), std::abs(q.w));
}

void check_shape(const Shape& shape) {
    check_primitive(shape.primitive);
    check_position("position", shape.position);
    const Quaternion& q = shape.rotation;
    if (!is_finite({q.x, q.y, q.z}) || !std::isfinite(q.w) || largest_part(q) == 0)
        throw Error("rotation must be finite and not zero");
    check_between("scale", shape.scale, 1 / kLargestSize, kLargestSize);
    check_size("the scaled size", size_of(shape));
    if (const auto* plane = std::get_if<shapes::Plane>(&shape.primitive))
        check_size("the scaled offset", std::abs(plane->offset) * shape.scale);
    check_size("smoothness", shape.smoothness);
    if (shape.operation > Operation::Intersection) throw Error("the operation is unknown");
}

bool turns(const Shape& shape) {
    const Quaternion& q = shape.rotation;
    return Vec3{q.x, q.y, q.z} != Vec3{} &&
           !std::holds_alternative<shapes::Sphere>(shape.primitive);
}

std::array<Vec3, 3> axes_of(const Shape& shape) {
    if (!turns(shape)) return {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    const Quaternion& q = shape.rotation;
    const double largest = largest_part(q);
    const double x = q.x / largest, y = q.y / largest, z = q.z / largest, w = q.w / largest;
    const double s = 2 / (x * x + y * y + z * z + w * w);
    return {{{1 - s * (y * y + z * z), s * (x * y + z * w), s * (x * z - y * w)},
             {s * (x * y - z * w), 1 - s * (x * x + z * z), s * (y * z + x * w)},
             {s * (x * z + y * w), s * (y * z - x * w), 1 - s * (x * x + y * y)}}};
}

Vec3 in_world(const std::array<Vec3, 3>& axes, const Vec3& v) {
    return axes[0] * v.x + axes[1] * v.y + axes[2] * v.z;
}

Box world_bounds(const Shape& shape) {
    const Box local = local_bounds(shape.primitive);
    const std::array<Vec3, 3> axes = axes_of(shape);
    const Vec3 half = (local.max - local.min) * (shape.scale / 2);
    const Vec3 centre =
        shape.position + in_world(axes, (local.min + local.max) * (shape.scale / 2));
    Vec3 spread;
    for (int axis = 0; axis < 3; ++axis) {
        for (int own = 0; own < 3; ++own) spread[axis] += std::abs(axes[own][axis]) * half[own];
    }
    return {centre - spread, centre + spread};
}

bool is_endless(const Shape& shape) {
    return shape.operation == Operation::Intersection ||
           std::holds_alternative<shapes::Plane>(shape.primitive);
}

/// The primitive is a smaller solid grown by this, so any box around it can be rounded so much.
double roundness_of(const Carver& carver) {
    using Kind = Carver::Kind;
    if (carver.kind == Kind::Torus) return carver.sizes.y;
    return carver.kind == Kind::Sphere || carver.kind == Kind::Capsule ? carver.sizes.x : 0;
}

/// Shapes of a like size share a group, so that a huge one widens no branch of small ones.
TreeKey key_of(const TreeNode& leaf, double voxel_size) {
    constexpr double kFarthest = 0x7fffffff;
    constexpr int kPartBits = 5;
    const double width = std::min(width_of(leaf.core) / voxel_size / 32, kFarthest);
    TreeKey key{.group = static_cast<std::uint16_t>(
                    (std::bit_width(static_cast<std::uint32_t>(width)) + 1) / 2),
                .tie = static_cast<std::uint32_t>(leaf.newest)};
    for (int axis = 0; axis < 3; ++axis) {
        // An endless core has no centre.
        const double centre =
            width < kFarthest ? (leaf.core.min[axis] + leaf.core.max[axis]) / 2 : 0;
        const double cell = std::clamp(centre / voxel_size / 8, -kFarthest, kFarthest) + kFarthest;
        const auto fine = static_cast<std::uint64_t>(cell * (1 << kPartBits));
        key.cell[axis] = static_cast<std::uint32_t>(fine >> kPartBits);
        for (int bit = 0; bit < kPartBits; ++bit)
            key.part |= static_cast<std::uint16_t>((fine >> bit & 1) << (3 * bit + axis));
    }
    return key;
}

void describe_primitive(const Shape& shape, Carver& carver) {
    using Kind = Carver::Kind;
    const auto set = [&](Kind kind, const Vec3& sizes) {
        carver.kind = kind;
        carver.sizes = sizes * shape.scale;
    };
    const PrimitiveCases describe{
        [&](const shapes::Sphere& s) { set(Kind::Sphere, {s.radius}); },
        [&](const shapes::Box& s) { set(Kind::Box, s.half_extents); },
        [&](const shapes::Cylinder& s) { set(Kind::Cylinder, {s.radius, s.half_height}); },
        [&](const shapes::Capsule& s) { set(Kind::Capsule, {s.radius, s.half_height}); },
        [&](const shapes::Torus& s) { set(Kind::Torus, {s.major_radius, s.minor_radius}); },
        [&](const shapes::Plane& s) {
            set(Kind::Plane, {s.offset});
            carver.axes[1] = in_world(carver.axes, normalized(s.normal));
            carver.is_rotated = true;
            carver.size = std::abs(carver.sizes.x);
        },
        [&](const shapes::Mesh& s) {
            set(Kind::Mesh, {1});
            carver.volume = &s.volume;
            carver.slope = s.volume.steepest_slope();
        }};
    std::visit(describe, shape.primitive);
}

}  // namespace

void check_between(std::string_view name, double value, double lowest, double highest) {
    if (value >= lowest && value <= highest) return;
    throw Error(fmt::format("{} must be from {:g} to {:g}, not {}", name, lowest, highest, value));
}

void check_position(std::string_view name, const Vec3& position) {
    for (int axis = 0; axis < 3; ++axis)
        check_between(name, position[axis], -kLargestSize, kLargestSize);
}

void check_material(std::size_t material, TextureMode mode) {
    if (material > 255)
        throw Error(fmt::format("a surface's material must be from 0 to 255, not {}", material));
    if (material > 15 && mode == TextureMode::Mixel4) {
        throw Error(
            fmt::format("material {} needs the texture mode Single; Mixel4 has 0 to 15", material));
    }
}

std::optional<Box> bounds_of(const Shape& shape) {
    check_shape(shape);
    if (std::holds_alternative<shapes::Plane>(shape.primitive)) return std::nullopt;
    return world_bounds(shape);
}

Carver::Carver(const PlacedShape& placed, double voxel_size)
    : source(&placed),
      order(placed.newest),
      is_rotated(turns(placed.shape)),
      cuts(placed.shape.operation != Operation::Union),
      is_inverted(placed.shape.operation == Operation::Intersection),
      position(placed.shape.position),
      axes(axes_of(placed.shape)),
      size(size_of(placed.shape)),
      depth(kEndless),
      smoothness(placed.shape.smoothness > 1e-6 * voxel_size ? placed.shape.smoothness : 0),
      exact(kEndless),
      reach(kEndless),
      material(placed.shape.material ? *placed.shape.material : -1) {
    describe_primitive(placed.shape, *this);
    // Coarse cells take their material from up to half a cell off the surface.
    skin = smoothness +
           (kind == Kind::Plane ? kExactVoxels * voxel_size : std::max(2 * voxel_size, size / 2));
    if (is_endless(placed.shape)) return;
    depth = size * slope;
    exact = smoothness + std::max(kExactVoxels * voxel_size, size);
    reach = 1.5 * exact;
    steepness = 32 / exact;
}

ShapePtr place_shape(const Shape& shape, Order order, double voxel_size) {
    check_shape(shape);
    const auto placed = std::make_shared<PlacedShape>(PlacedShape{{.newest = order}, shape});
    const Carver carver(*placed, voxel_size);
    placed->traits = (carver.cuts ? Cuts : Adds) | (carver.smoothness > 0 ? Blends : 0);
    if (shape.material) placed->paints = narrow<float>(1.01 * std::max(carver.skin, carver.depth));
    placed->core = grown({}, kEndless);
    if (!is_endless(shape)) {
        // d is at least the distance to the bounds, less what the kernels' roundings take off.
        const double rounding = largest_component(shape.position) * 0x1p-22 +
                                (carver.size + carver.reach) * carver.slope * 0x1p-18;
        placed->core = grown(world_bounds(shape), carver.smoothness + rounding);
        // As floats, the first must not grow, nor the second shrink.
        placed->bevel =
            static_cast<float>((roundness_of(carver) + carver.smoothness) * (1 - 0x1p-23));
        placed->reach = static_cast<float>((carver.reach - carver.smoothness) * (1 + 0x1p-23));
        const auto depth = static_cast<float>(
            std::min(1.01 * (carver.depth + carver.smoothness) + voxel_size, 1e30));
        (carver.cuts ? placed->high : placed->low) = carver.cuts ? depth : -depth;
    }
    placed->key = key_of(*placed, voxel_size);
    return placed;
}

}  // namespace karst
