#include "capi/shapes.h"

#include <variant>

#include "capi/executor.h"
#include "capi/structs.h"
#include "karst/mesh_shape.h"

struct karst_mesh_shape {
    karst::shapes::Mesh mesh;
};

namespace karst::capi {
namespace {

static_assert(Operation{KARST_OPERATION_UNION} == Operation::Union &&
              Operation{KARST_OPERATION_SUBTRACTION} == Operation::Subtraction &&
              Operation{KARST_OPERATION_INTERSECTION} == Operation::Intersection);

static_assert(std::variant_size_v<Primitive> == KARST_SHAPE_TUBE + 1,
              "each primitive needs a KARST_SHAPE_ constant, and a case in primitive_of");

std::vector<Vec3> points_of(const karst_shape& shape, const Primitive& replaced) {
    const auto* const tube = std::get_if<shapes::Tube>(&replaced);
    if (tube != nullptr && shape.points == nullptr && shape.point_count == 0) return tube->points;
    const auto points =
        array_of(same_layout<const Vec3>(shape.points), shape.point_count, "shape.points");
    return {points.begin(), points.end()};
}

Primitive primitive_of(const karst_shape& shape, const Primitive& replaced) {
    switch (shape.type) {
        case KARST_SHAPE_SPHERE: return shapes::Sphere{shape.radius};
        case KARST_SHAPE_BOX: return shapes::Box{from_c(shape.half_extents)};
        case KARST_SHAPE_CYLINDER: return shapes::Cylinder{shape.radius, shape.half_height};
        case KARST_SHAPE_CAPSULE: return shapes::Capsule{shape.radius, shape.half_height};
        case KARST_SHAPE_TORUS: return shapes::Torus{shape.major_radius, shape.minor_radius};
        case KARST_SHAPE_PLANE: return shapes::Plane{from_c(shape.normal), shape.offset};
        case KARST_SHAPE_MESH:
            if (shape.mesh != nullptr) return shape.mesh->mesh;
            return required(std::get_if<shapes::Mesh>(&replaced), "shape.mesh");
        case KARST_SHAPE_CONE: return shapes::Cone{shape.radius, shape.half_height};
        case KARST_SHAPE_WEDGE: return shapes::Wedge{from_c(shape.half_extents)};
        case KARST_SHAPE_TUBE: return shapes::Tube{points_of(shape, replaced), shape.radius};
        default: refuse_number("shape.type", shape.type, 0, KARST_SHAPE_TUBE);
    }
}

/// Sets the type and the sizes.
struct PrimitiveWriter {
    karst_shape& shape;

    void operator()(const shapes::Sphere& sphere) const {
        shape.type = KARST_SHAPE_SPHERE;
        shape.radius = sphere.radius;
    }
    void operator()(const shapes::Box& box) const {
        shape.type = KARST_SHAPE_BOX;
        shape.half_extents = to_c(box.half_extents);
    }
    void operator()(const shapes::Cylinder& cylinder) const {
        shape.type = KARST_SHAPE_CYLINDER;
        shape.radius = cylinder.radius;
        shape.half_height = cylinder.half_height;
    }
    void operator()(const shapes::Capsule& capsule) const {
        shape.type = KARST_SHAPE_CAPSULE;
        shape.radius = capsule.radius;
        shape.half_height = capsule.half_height;
    }
    void operator()(const shapes::Torus& torus) const {
        shape.type = KARST_SHAPE_TORUS;
        shape.major_radius = torus.major_radius;
        shape.minor_radius = torus.minor_radius;
    }
    void operator()(const shapes::Plane& plane) const {
        shape.type = KARST_SHAPE_PLANE;
        shape.normal = to_c(plane.normal);
        shape.offset = plane.offset;
    }
    void operator()(const shapes::Mesh&) const { shape.type = KARST_SHAPE_MESH; }
    void operator()(const shapes::Cone& cone) const {
        shape.type = KARST_SHAPE_CONE;
        shape.radius = cone.radius;
        shape.half_height = cone.half_height;
    }
    void operator()(const shapes::Wedge& wedge) const {
        shape.type = KARST_SHAPE_WEDGE;
        shape.half_extents = to_c(wedge.half_extents);
    }
    void operator()(const shapes::Tube& tube) const {
        shape.type = KARST_SHAPE_TUBE;
        shape.radius = tube.radius;
    }
};

MeshShapeOptions bake_options(int32_t resolution, const karst_executor* executor) {
    MeshShapeOptions options{.executor = threads_of(executor).get()};
    if (resolution != 0) options.resolution = resolution;
    return options;
}

}  // namespace

Shape shape_of(const karst_shape* given, const Shape& replaced) {
    const karst_shape shape = read_struct(given, "shape");
    const karst_quaternion& turn = shape.rotation;
    const Vec3 axis_scale = from_c(shape.axis_scale);
    Shape result{.primitive = primitive_of(shape, replaced.primitive),
                 .position = from_c(shape.position),
                 .rotation = {turn.x, turn.y, turn.z, turn.w},
                 .scale = shape.scale,
                 .operation = in_range(shape.operation, Operation::Intersection, "shape.operation"),
                 .smoothness = shape.smoothness,
                 .axis_scale = axis_scale == Vec3{} ? replaced.axis_scale : axis_scale};
    if (shape.material != KARST_NO_MATERIAL)
        result.material = in_range<std::uint16_t>(shape.material, UINT16_MAX, "shape.material");
    return result;
}

karst_shape to_c(const Shape& shape) {
    const Quaternion& turn = shape.rotation;
    karst_shape result{.operation = static_cast<uint32_t>(shape.operation),
                       .material = shape.material ? *shape.material : KARST_NO_MATERIAL,
                       .position = to_c(shape.position),
                       .rotation = {turn.x, turn.y, turn.z, turn.w},
                       .scale = shape.scale,
                       .smoothness = shape.smoothness,
                       .axis_scale = to_c(shape.axis_scale)};
    const PrimitiveWriter write{result};
    write(shapes::Box{});
    write(shapes::Cylinder{});
    write(shapes::Torus{});
    write(shapes::Plane{});
    std::visit(write, shape.primitive);
    return result;
}

Brush brush_of(const karst_brush* given) {
    const karst_brush brush = read_struct(given, "brush");
    const Vec3 at = from_c(brush.position);
    switch (brush.type) {
        case KARST_BRUSH_GROW: return brushes::Grow{at, brush.radius, brush.strength};
        case KARST_BRUSH_SMOOTH:
            return brushes::Smooth{at, brush.radius, brush.strength, brush.blur_radius};
        case KARST_BRUSH_FLATTEN:
            return brushes::Flatten{at, brush.radius, brush.strength, from_c(brush.normal)};
        case KARST_BRUSH_PAINT:
            return brushes::Paint{
                at, brush.radius,
                in_range<std::uint8_t>(brush.material, UINT8_MAX, "brush.material"), brush.strength,
                brush.has_hard_rim != 0};
        case KARST_BRUSH_SET_TYPE:
            return brushes::SetType{
                at, brush.radius,
                in_range<std::uint16_t>(brush.material, UINT16_MAX, "brush.material")};
        case KARST_BRUSH_ERASE:
            return brushes::Erase{at, brush.radius, brush.strength, brush.has_hard_rim != 0};
        default: refuse_number("brush.type", brush.type, 0, KARST_BRUSH_ERASE);
    }
}

}  // namespace karst::capi

using namespace karst;
using namespace karst::capi;

karst_status karst_shape_defaults(karst_shape* shape, uint32_t size) {
    return guarded(__func__, [&] { write_struct(to_c(Shape{}), shape, size, "shape"); });
}

karst_status karst_brush_defaults(karst_brush* brush, uint32_t size) {
    return guarded(__func__, [&] {
        write_struct({.blur_radius = 1, .radius = 1, .strength = 1, .normal = {0, 1, 0}}, brush,
                     size, "brush");
    });
}

karst_status karst_mesh_shape_load(const char* path, int32_t resolution, karst_executor* executor,
                                   karst_mesh_shape** shape) {
    clear(shape);
    return guarded(__func__, [&] {
        karst_mesh_shape*& result = required(shape, "shape");
        result = new karst_mesh_shape{
            load_mesh_shape(path_of(path, "path"), bake_options(resolution, executor))};
    });
}

karst_status karst_mesh_shape_bake(const karst_vec3* positions, uint32_t vertex_count,
                                   const uint32_t* indices, uint32_t index_count,
                                   int32_t resolution, karst_executor* executor,
                                   karst_mesh_shape** shape) {
    clear(shape);
    return guarded(__func__, [&] {
        karst_mesh_shape*& result = required(shape, "shape");
        const auto points = array_of(same_layout<const Vec3>(positions), vertex_count, "positions");
        const auto corners = array_of(indices, index_count, "indices");
        const TriangleMesh mesh{{points.begin(), points.end()}, {corners.begin(), corners.end()}};
        result = new karst_mesh_shape{bake_mesh_shape(mesh, bake_options(resolution, executor))};
    });
}

void karst_mesh_shape_destroy(karst_mesh_shape* shape) { delete shape; }
