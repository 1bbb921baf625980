#include "shapes/carver.h"

#include "base/box_math.h"
#include "shapes/checks.h"

namespace karst {
namespace {

using Axes = std::array<Vec3, 3>;

constexpr Axes kWorldAxes{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

bool is_stretched(const Shape& shape) {
    return shape.axis_scale.x != shape.axis_scale.y || shape.axis_scale.x != shape.axis_scale.z;
}

/// The primitive's axes in the world; none if the rotation changes nothing.
std::optional<Axes> turned_axes(const Shape& shape) {
    const Quaternion& q = shape.rotation;
    const bool is_ball =
        std::holds_alternative<shapes::Sphere>(shape.primitive) && !is_stretched(shape);
    if (Vec3{q.x, q.y, q.z} == Vec3{} || is_ball) return std::nullopt;
    const double largest = std::max(largest_component({q.x, q.y, q.z}), std::abs(q.w));
    const double x = q.x / largest, y = q.y / largest, z = q.z / largest, w = q.w / largest;
    const double s = 2 / (x * x + y * y + z * z + w * w);
    return Axes{{{1 - s * (y * y + z * z), s * (x * y + z * w), s * (x * z - y * w)},
                 {s * (x * y - z * w), 1 - s * (x * x + z * z), s * (y * z + x * w)},
                 {s * (x * z + y * w), s * (y * z - x * w), 1 - s * (x * x + y * y)}}};
}

Vec3 in_world(const Axes& axes, const Vec3& v) {
    return axes[0] * v.x + axes[1] * v.y + axes[2] * v.z;
}

float rounded_up(double value) { return static_cast<float>(value * (1 + 0x1p-23)); }

/// A shape's scale, split into a uniform part and what is left for each axis, which is at least 1.
struct SplitScale {
    explicit SplitScale(const Shape& shape) : uniform(shape.scale) {
        const Vec3& by = shape.axis_scale;
        if (is_stretched(shape)) exact = kind_of(shape.primitive).stretched(shape.primitive, by);
        if (exact) return;
        const double least = std::min({by.x, by.y, by.z});
        uniform *= least;
        rest = {by.x / least, by.y / least, by.z / least};
    }

    std::optional<Primitive> exact;  ///< If set, it stands for the primitive and the axes' scales.
    double uniform;
    Vec3 rest{1, 1, 1};
};

}  // namespace

std::optional<Box> world_bounds(const Shape& shape) {
    const std::optional<Box> local = kind_of(shape.primitive).box(shape.primitive);
    if (!local) return std::nullopt;
    const Axes axes = turned_axes(shape).value_or(kWorldAxes);
    const Vec3 half_scale = shape.axis_scale * (shape.scale / 2);
    const Vec3 half = product(local->max - local->min, half_scale);
    const Vec3 centre =
        shape.position + in_world(axes, product(local->min + local->max, half_scale));
    Vec3 spread;
    for (int axis = 0; axis < 3; ++axis) {
        for (int own = 0; own < 3; ++own) spread[axis] += std::abs(axes[own][axis]) * half[own];
    }
    return Box{centre - spread, centre + spread};
}

std::optional<Box> bounds_of(const Shape& shape) {
    check_shape(shape);
    return world_bounds(shape);
}

Carver::Carver(const Shape& shape, double voxel_size, const Vec3& shift)
    : kind(static_cast<std::uint8_t>(shape.primitive.index())),
      cuts(shape.operation != Operation::Union),
      is_inverted(shape.operation == Operation::Intersection),
      material(shape.material ? *shape.material : -1),
      smoothness(shape.smoothness > 1e-6 * voxel_size ? shape.smoothness : 0) {
    const SplitScale scale(shape);
    const Primitive& primitive = scale.exact ? *scale.exact : shape.primitive;
    Solid solid = kind_of(primitive).solid(primitive, scale.uniform);
    Details own{.axes = turned_axes(shape), .table = std::move(solid.table)};
    if (solid.volume != nullptr) own.volume = *solid.volume;
    Axes axes = own.axes.value_or(kWorldAxes);
    const Vec3 centre =
        shape.position + in_world(axes, product(solid.centre, scale.rest) * scale.uniform);
    position = centre + shift;
    sizes = solid.sizes;

    double extent = std::abs(sizes.x);
    if (const std::optional<Box> box = kind_of(primitive).box(primitive)) {
        extent =
            scale.uniform * farthest_coordinate({product(box->min - solid.centre, scale.rest),
                                                 product(box->max - solid.centre, scale.rest)});
    }
    const double girth = solid.girth.value_or(extent);
    if (solid.up) {
        axes[1] = in_world(axes, *solid.up);
        own.axes = axes;
    } else if (scale.rest != Vec3{1, 1, 1}) {
        for (int axis = 0; axis < 3; ++axis) axes[axis] = axes[axis] * (1 / scale.rest[axis]);
        own.axes = axes;
        const Box bounds = world_bounds(shape).value_or(Box{});
        own.fence = {bounds.min - centre, bounds.max - centre};
        margin = rounded_up(std::max(4 * voxel_size, girth / 4));
    }
    if (own.axes || own.volume || !own.table.empty())
        details = std::make_shared<const Details>(std::move(own));

    size = rounded_up(extent);
    depth = rounded_up(solid.depth);
    roundness = margin > 0 ? 0 : static_cast<float>(solid.roundness * (1 - 0x1p-23));
    slope = rounded_up(solid.slope);
    steps = static_cast<std::uint32_t>(solid.steps);
    // Coarse cells take their material from up to half a cell off the surface.
    skin =
        smoothness + (solid.up ? kExactVoxels * voxel_size : std::max(2 * voxel_size, girth / 2));
    if (solid.up || is_inverted) return;
    exact = smoothness + std::max(kExactVoxels * voxel_size, girth);
    reach = 1.5 * exact;
    steepness = 32 / exact;
}

}  // namespace karst
