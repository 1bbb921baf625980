#include "io/godot/modifiers.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "io/godot/mesh_sdf.h"
#include "io/godot/resources.h"

namespace karst::godot {
namespace {

constexpr auto kModifierOperations = std::to_array<std::string_view>({"Add", "Remove"});

/// Godot writes the matrix row by row, then the origin.
Affine import_transform(const Value& value) {
    if (value.items.size() != 12) value.fail_expecting("a Transform3D");
    Affine transform;
    for (int row = 0; row < 3; ++row) {
        for (int column = 0; column < 3; ++column)
            transform.axes[column][row] = import_number(value.items[3 * row + column]);
        transform.origin[row] = import_number(value.items[9 + row]);
    }
    return transform;
}

/// Whether it only turns and scales by `scale`, as nearly as six printed digits can.
bool is_similarity(const Affine& transform, double scale) {
    for (int axis = 0; axis < 3; ++axis) {
        const Vec3 unit = transform.axes[axis] * (1 / scale);
        const Vec3 next = transform.axes[(axis + 1) % 3] * (1 / scale);
        if (!(std::abs(length(unit) - 1) < 1e-4 && std::abs(dot(unit, next)) < 1e-4)) return false;
    }
    return transform.determinant() > 0;
}

class ModifierImporter {
public:
    ModifierImporter(Project& project, const Section& node)
        : project_(project), node_(node), type_(node.attribute("type")) {}

    std::optional<Shape> import() {
        if (type_ == "VoxelModifierSphere") return import_sphere();
        if (type_ == "VoxelModifierMesh") return import_mesh();
        return leave_out("Karst has no such shape");
    }

private:
    static Setting number(std::string_view key, double& target) {
        return {key, [&](const Value& value) { target = import_number(value); }};
    }

    Shape read_node(Settings settings) {
        Shape shape;
        settings.insert(
            settings.end(),
            {{"transform", [&](const Value& value) { transform_ = import_transform(value); }},
             setting("operation", shape.operation, kModifierOperations),
             number("smoothness", shape.smoothness),
             ignored("visible"),  // A hidden modifier still acts.
             ignored("unique_name_in_owner"),
             ignored("editor_description"),
             ignored("rotation_edit_mode"),
             ignored("rotation_order")});
        project_.read_properties({project_.first(), node_.properties, type_}, settings);
        shape.position = transform_.origin;
        shape.smoothness = std::max(shape.smoothness, 0.0);
        return shape;
    }

    Shape import_sphere() {
        double radius = 10;
        Shape shape = read_node({number("radius", radius)});
        shape.primitive = shapes::Sphere{std::max(radius, 0.0)};
        if (!is_similarity(transform_, 1)) warn("its scale is left out, as in Voxel Tools");
        return shape;
    }

    std::optional<Shape> import_mesh() {
        double isolevel = 0;
        Shape shape = read_node({ignored("mesh_sdf"), number("isolevel", isolevel)});
        const Value* reference = node_.properties.find("mesh_sdf");
        if (reference == nullptr || reference->is_null()) return leave_out("it has no mesh_sdf");
        const Section& target = project_.first().target_of(*reference);
        if (const std::string path = target.attribute("path"); path.ends_with(".res"))
            return leave_out(in_quotes(path) + " is binary; save it from Godot as .tres");

        shape.scale = length(std::ranges::max(transform_.axes, {}, length));
        // A shape can only turn and scale evenly, so any other map is applied to its samples.
        Affine stretch;
        if (is_similarity(transform_, shape.scale)) {
            shape.rotation = transform_.rotation();
        } else {
            for (int axis = 0; axis < 3; ++axis)
                stretch.axes[axis] = transform_.axes[axis] * (1 / shape.scale);
        }
        if (!(std::abs(stretch.determinant()) > 1e-9)) return leave_out("its scale is zero");
        const std::optional<DistanceVolume> volume =
            project_.with_resource(project_.first(), target, [&](const Resource& resource) {
                return import_mesh_sdf(resource, stretch, isolevel / shape.scale);
            });
        if (!volume) return leave_out("its mesh_sdf is not baked; bake it in Godot and save");
        shape.primitive = shapes::Mesh{*volume};
        return shape;
    }

    void warn(std::string_view message) {
        project_.warn(project_.first(), node_.properties,
                      fmt::format("{} {}: {}", type_, in_quotes(node_.attribute("name")), message));
    }

    std::nullopt_t leave_out(const std::string& reason) {
        warn("not imported: " + reason);
        return std::nullopt;
    }

    Project& project_;
    const Section& node_;
    std::string type_;
    Affine transform_;
};

}  // namespace

std::optional<Shape> import_modifier(Project& project, const Section& node) {
    return within("modifier " + in_quotes(node.attribute("name")),
                  [&] { return ModifierImporter(project, node).import(); });
}

}  // namespace karst::godot
