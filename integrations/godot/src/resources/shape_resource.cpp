#include "resources/shape_resource.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "binding/class_builder.h"
#include "karst/error.h"
#include "karst/mesh_shape.h"

namespace karst::godot {
namespace {

using Kind = ShapeResource::Kind;
static_assert(std::variant_size_v<Primitive> == static_cast<std::size_t>(Kind::Tube) + 1);

/// Copies a primitive's sizes into the settings.
struct SizeReader {
    ShapeResource::Settings& to;

    void round(double radius, double half_height) const {
        to.radius = radius;
        to.height = 2 * half_height;
    }
    void operator()(const shapes::Sphere& p) const { to.radius = p.radius; }
    void operator()(const shapes::Box& p) const { to.size = to_godot(p.half_extents * 2); }
    void operator()(const shapes::Wedge& p) const { to.size = to_godot(p.half_extents * 2); }
    void operator()(const shapes::Cylinder& p) const { round(p.radius, p.half_height); }
    void operator()(const shapes::Cone& p) const { round(p.radius, p.half_height); }
    void operator()(const shapes::Capsule& p) const { round(p.radius, p.half_height + p.radius); }
    void operator()(const shapes::Plane& /*has no size*/) const {}
    void operator()(const shapes::Mesh& /*is kept baked*/) const {}
    void operator()(const shapes::Torus& p) const {
        to.radius = p.major_radius;
        to.minor_radius = p.minor_radius;
    }
    void operator()(const shapes::Tube& p) const {
        to.radius = p.radius;
        to.points.clear();
        for (const Vec3& point : p.points) to.points.push_back(to_godot(point));
    }
};

/// Where a plane lies, as the plane y = 0 of a placement.
Placement plane_placement(const shapes::Plane& plane) {
    const Vec3 up = normalized(plane.normal);
    const Vec3 across = std::abs(up.x) < 0.9 ? Vec3{1, 0, 0} : Vec3{0, 0, 1};
    return Placement{{across - up * dot(up, across), up, {}}, up * plane.offset}.rigid();
}

/// Mirrors a primitive in z. All but two kinds are their own mirror images.
void mirror(Primitive& primitive) {
    if (std::holds_alternative<shapes::Mesh>(primitive))
        throw Error("A mesh shape cannot be mirrored.");
    if (auto* const tube = std::get_if<shapes::Tube>(&primitive)) {
        for (Vec3& point : tube->points) point.z = -point.z;
    }
}

}  // namespace

std::optional<std::uint16_t> optional_material(int index) {
    if (index == -1) return std::nullopt;
    if (!std::in_range<std::uint16_t>(index))
        throw Error("material_index must be from 0 to 65535, or -1 for none, not " +
                    std::to_string(index));
    return static_cast<std::uint16_t>(index);
}

void place(Shape& shape, const Placement& placement) {
    if (!placement.is_invertible())
        throw Error("The shape's transform must be finite, and have no scale of zero.");
    const Placement rigid = placement.rigid();
    shape.position = placement.origin;
    shape.rotation = rigid.rotation();
    shape.scale = placement.scale();
    shape.smoothness *= shape.scale;
    for (int axis = 0; axis < 3; ++axis) {
        // An even scale comes with rounding errors, and is cheaper without them.
        const double stretch = std::abs(dot(rigid.axes[axis], placement.axes[axis])) / shape.scale;
        shape.axis_scale[axis] = std::abs(stretch - 1) < 1e-5 ? 1 : stretch;
    }
    if (placement.determinant() < 0) mirror(shape.primitive);
}

void ShapeResource::configure(const Settings& settings) {
    if (settings == settings_) return;
    static_cast<void>(optional_material(settings.material_index));
    const bool is_new_kind = settings.kind != settings_.kind;
    if (settings.mesh != settings_.mesh ||
        (settings.mesh && settings.resolution != settings_.resolution))
        baked_.reset();
    follow_resource(settings_.mesh.value(), settings.mesh.value(), "_on_mesh_changed");
    settings_ = settings;
    if (is_new_kind) self().call<"notify_property_list_changed">();
    self().call<"emit_changed">();
}

const shapes::Mesh& ShapeResource::baked_mesh() {
    if (baked_) return *baked_;
    if (!settings_.mesh) throw Error("The shape's \"mesh\" is not set.");
    TriangleMesh triangles;
    for (const gd::Vector3& corner :
         settings_.mesh.value().call<"get_faces", std::vector<gd::Vector3>>())
        triangles.positions.push_back(from_godot(corner));
    triangles.indices.resize(triangles.positions.size());
    // Godot winds the other way round.
    std::iota(triangles.indices.rbegin(), triangles.indices.rend(), 0);
    return baked_.emplace(bake_mesh_shape(triangles, {.resolution = settings_.resolution}));
}

Primitive ShapeResource::primitive() {
    const double radius = settings_.radius, half_height = settings_.height / 2;
    const Vec3 half_extents = from_godot(settings_.size) * 0.5;
    switch (settings_.kind) {
        case Kind::Sphere: return shapes::Sphere{radius};
        case Kind::Box: return shapes::Box{half_extents};
        case Kind::Cylinder: return shapes::Cylinder{radius, half_height};
        case Kind::Capsule: return shapes::Capsule{radius, std::max(half_height - radius, 0.0)};
        case Kind::Torus: return shapes::Torus{radius, settings_.minor_radius};
        case Kind::Plane: return shapes::Plane{};
        case Kind::Mesh: return baked_mesh();
        case Kind::Cone: return shapes::Cone{radius, half_height};
        case Kind::Wedge: return shapes::Wedge{half_extents};
        case Kind::Tube: break;
    }
    shapes::Tube tube{{}, radius};
    for (const gd::Vector3& point : settings_.points) tube.points.push_back(from_godot(point));
    return tube;
}

Shape ShapeResource::placed(const Placement& placement) {
    Shape shape{.primitive = primitive(),
                .operation = settings_.operation,
                .smoothness = settings_.smoothness,
                .material = optional_material(settings_.material_index)};
    place(shape, placement);
    static_cast<void>(bounds_of(shape));  // It checks the shape.
    return shape;
}

gd::Ref<ShapeResource> ShapeResource::of(const Shape& shape) {
    Settings settings{.kind = static_cast<Kind>(shape.primitive.index()),
                      .operation = shape.operation,
                      .smoothness = shape.smoothness / shape.scale,
                      .material_index = shape.material ? *shape.material : -1};
    std::visit(SizeReader{settings}, shape.primitive);
    auto made = gd::Ref<ShapeResource>::make();
    made->configure(settings);
    if (const auto* const mesh = std::get_if<shapes::Mesh>(&shape.primitive)) made->baked_ = *mesh;
    return made;
}

Placement ShapeResource::placement_of(const Shape& shape) {
    Placement placement = Placement::of(shape.rotation, shape.position);
    for (int axis = 0; axis < 3; ++axis)
        placement.axes[axis] = placement.axes[axis] * (shape.scale * shape.axis_scale[axis]);
    const auto* const plane = std::get_if<shapes::Plane>(&shape.primitive);
    return plane != nullptr ? placement * plane_placement(*plane) : placement;
}

bool ShapeResource::uses_property(const std::string& name) const {
    const auto is = [this](auto... kinds) { return ((settings_.kind == kinds) || ...); };
    if (name == "radius") return !is(Kind::Box, Kind::Wedge, Kind::Plane, Kind::Mesh);
    if (name == "minor_radius") return is(Kind::Torus);
    if (name == "height") return is(Kind::Cylinder, Kind::Capsule, Kind::Cone);
    if (name == "size") return is(Kind::Box, Kind::Wedge);
    if (name == "points") return is(Kind::Tube);
    if (name == "mesh" || name == "resolution") return is(Kind::Mesh);
    return true;
}

void ShapeResource::register_class() {
    gd::ClassBuilder<ShapeResource> type;
    type.enumeration("Kind",
                     {"KIND_SPHERE", "KIND_BOX", "KIND_CYLINDER", "KIND_CAPSULE", "KIND_TORUS",
                      "KIND_PLANE", "KIND_MESH", "KIND_CONE", "KIND_WEDGE", "KIND_TUBE"});
    type.enumeration("Operation",
                     {"OPERATION_UNION", "OPERATION_SUBTRACTION", "OPERATION_INTERSECTION"});

    const gd::Hint length{gd::Hint::Range, "0,64,0.001,or_greater,suffix:m"};
    type.setting("kind", &Settings::kind,
                 {gd::Hint::Enum, "Sphere,Box,Cylinder,Capsule,Torus,Plane,Mesh,Cone,Wedge,Tube"});
    type.setting("radius", &Settings::radius, length);
    type.setting("minor_radius", &Settings::minor_radius, length);
    type.setting("height", &Settings::height, length);
    type.setting("size", &Settings::size, {.text = "suffix:m"});
    type.setting("points", &Settings::points);
    type.setting("mesh", &Settings::mesh);
    type.setting("resolution", &Settings::resolution, {gd::Hint::Range, "4,512"});
    type.setting("operation", &Settings::operation,
                 {gd::Hint::Enum, "Union,Subtraction,Intersection"});
    type.setting("smoothness", &Settings::smoothness,
                 {gd::Hint::Range, "0,16,0.001,or_greater,suffix:m"});
    type.setting("material_index", &Settings::material_index,
                 {gd::Hint::Range, "-1,15,1,or_greater"});

    type.method("_on_mesh_changed", [](ShapeResource& self) {
        self.baked_.reset();
        self.self().call<"emit_changed">();
    });
}

}  // namespace karst::godot
