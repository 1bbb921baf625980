// The edits that scripts can make. Positions and lengths are global; voxels are the terrain's.

#include "convert/paths.h"
#include "karst/changes.h"
#include "karst/error.h"
#include "karst/voxel_tools.h"
#include "nodes/terrain_node.h"
#include "resources/shape_resource.h"

template <>
struct gd::Traits<karst::brushes::PasteMode>
    : EnumTraits<karst::brushes::PasteMode, "KarstTerrain.PasteMode",
                 karst::brushes::PasteMode::Subtract> {};

namespace karst::godot {
namespace {

using Builder = gd::ClassBuilder<TerrainNode>;
using ShapeRef = gd::Ref<ShapeResource>;

std::optional<ShapeId> apply_for_id(TerrainNode& terrain, Edit edit) {
    const std::optional<ShapeId> id = terrain.edits().apply(std::move(edit));
    terrain.announce_edit();
    return id;
}

gd::Status apply_edit(TerrainNode& terrain, Edit edit) {
    apply_for_id(terrain, std::move(edit));
    return gd::Status::Ok;
}

Shape placed_in(TerrainNode& terrain, const ShapeRef& shape, const gd::Transform3D& transform) {
    return shape->placed(terrain.placement().inverse() * Placement::of(transform));
}

gd::Status settle_sphere(TerrainNode& terrain, const gd::Vector3& centre, Shape shape) {
    // Turned with the terrain, it stays round however that is scaled.
    const Placement global{terrain.placement().rigid().axes, from_godot(centre)};
    place(shape, terrain.placement().inverse() * global);
    shape.rotation = {};
    return apply_edit(terrain, {.action = std::move(shape), .keep = false});
}

Shape kept_shape(TerrainNode& terrain, std::uint64_t id) {
    if (std::optional<Shape> shape = terrain.edits().sculptor().shape(ShapeId{id}))
        return *std::move(shape);
    throw Error("there is no kept shape with the id " + std::to_string(id));
}

void register_shapes(Builder& type) {
    type.method(
        "dig_sphere",
        [](TerrainNode& terrain, const gd::Vector3& centre, double radius, double smoothness) {
            return settle_sphere(terrain, centre,
                                 {.primitive = shapes::Sphere{radius},
                                  .operation = Operation::Subtraction,
                                  .smoothness = smoothness});
        },
        {"centre", "radius", "smoothness"}, {0.0});
    type.method("build_sphere",
                [](TerrainNode& terrain, const gd::Vector3& centre, double radius, int material,
                   double smoothness) {
                    return settle_sphere(terrain, centre,
                                         {.primitive = shapes::Sphere{radius},
                                          .smoothness = smoothness,
                                          .material = optional_material(material)});
                },
                {"centre", "radius", "material_index", "smoothness"}, {-1, 0.0});
    type.method("settle_shape",
                [](TerrainNode& terrain, const ShapeRef& shape, const gd::Transform3D& transform) {
                    return apply_edit(
                        terrain, {.action = placed_in(terrain, shape, transform), .keep = false});
                },
                {"shape", "transform"});

    type.method(
        "add_shape",
        [](TerrainNode& terrain, const ShapeRef& shape, const gd::Transform3D& transform) {
            return static_cast<std::uint64_t>(
                apply_for_id(terrain, {placed_in(terrain, shape, transform)}).value_or(ShapeId{}));
        },
        {"shape", "transform"});
    type.method("modify_shape",
                [](TerrainNode& terrain, std::uint64_t id, const ShapeRef& shape,
                   const gd::Transform3D& transform) {
                    return apply_edit(
                        terrain,
                        {edits::Modify{ShapeId{id}, placed_in(terrain, shape, transform)}});
                },
                {"id", "shape", "transform"});
    type.method("remove_shape",
                [](TerrainNode& terrain, std::uint64_t id) {
                    return apply_edit(terrain, {edits::Remove{ShapeId{id}}});
                },
                {"id"});
    type.method("get_shape_ids", [](TerrainNode& terrain) {
        std::vector<std::int64_t> ids;
        for (const ShapeId id : terrain.edits().sculptor().shapes())
            ids.push_back(static_cast<std::int64_t>(id));
        return ids;
    });
    type.method("get_shape",
                [](TerrainNode& terrain, std::uint64_t id) {
                    return ShapeResource::of(kept_shape(terrain, id));
                },
                {"id"});
    type.method(
        "get_shape_transform",
        [](TerrainNode& terrain, std::uint64_t id) {
            return (terrain.placement() * ShapeResource::placement_of(kept_shape(terrain, id)))
                .transform();
        },
        {"id"});
}

/// Gives a round brush its place and its size, and applies it.
template <class Round>
gd::Status dab(TerrainNode& terrain, const gd::Vector3& centre, double radius, Round brush) {
    const Placement to_terrain = terrain.placement().inverse();
    brush.position = to_terrain.point(from_godot(centre));
    brush.radius = radius * to_terrain.scale();
    return apply_edit(terrain, {Brush(std::move(brush))});
}

const Graph& graph_of(const gd::Ref<WorldResource>& world) {
    if (const auto* const graph = std::get_if<Graph>(&world->required_field().world().generator))
        return *graph;
    throw Error("the generator of a brush's world must be a graph");
}

void register_brushes(Builder& type) {
    using Point = const gd::Vector3&;
    type.method("grow",
                [](TerrainNode& terrain, Point centre, double radius, double strength) {
                    return dab(terrain, centre, radius,
                               brushes::Grow{.strength = strength / terrain.placement().scale()});
                },
                {"centre", "radius", "strength"});
    type.method("smooth",
                [](TerrainNode& terrain, Point centre, double radius, double strength) {
                    return dab(terrain, centre, radius, brushes::Smooth{.strength = strength});
                },
                {"centre", "radius", "strength"}, {1.0});
    type.method(
        "flatten",
        [](TerrainNode& terrain, Point centre, Point normal, double radius, double strength) {
            return dab(
                terrain, centre, radius,
                brushes::Flatten{.strength = strength,
                                 .normal = terrain.placement().normal_back(from_godot(normal))});
        },
        {"centre", "normal", "radius", "strength"}, {1.0});
    type.method(
        "paint",
        [](TerrainNode& terrain, Point centre, double radius, std::uint8_t material, double opacity,
           bool hard_rim) {
            return dab(
                terrain, centre, radius,
                brushes::Paint{.material = material, .opacity = opacity, .has_hard_rim = hard_rim});
        },
        {"centre", "radius", "material_index", "opacity", "hard_rim"}, {1.0, false});
    type.method(
        "erase_paint",
        [](TerrainNode& terrain, Point centre, double radius, double opacity, bool hard_rim) {
            return dab(terrain, centre, radius,
                       brushes::Erase{.opacity = opacity, .has_hard_rim = hard_rim});
        },
        {"centre", "radius", "opacity", "hard_rim"}, {1.0, false});
    type.method("set_block_type",
                [](TerrainNode& terrain, Point centre, double radius, std::uint16_t block_type) {
                    return dab(terrain, centre, radius, brushes::SetType{.type = block_type});
                },
                {"centre", "radius", "type"});
    type.method("apply_graph",
                [](TerrainNode& terrain, const gd::Ref<WorldResource>& world, Point centre,
                   double radius, double strength) {
                    return dab(terrain, centre, radius,
                               brushes::GraphBrush{.graph = graph_of(world), .strength = strength});
                },
                {"world", "centre", "radius", "strength"}, {1.0});
}

Vec3l voxel_at(const gd::Vector3i& voxel) { return {voxel.x, voxel.y, voxel.z}; }

gd::Status write_voxel(TerrainNode& terrain, const gd::Vector3i& voxel,
                       const gd::Dictionary& values) {
    brushes::VoxelWrite write{voxel_at(voxel)};
    for (const gd::Variant& key : values.value.call<"keys">().items()) {
        const gd::Variant value = values.value[key];
        if (const std::string name = key.text(); name == "distance") {
            write.sdf = static_cast<float>(value.as<double>());
        } else if (name == "block_type") {
            write.type = value.as<std::uint16_t>();
        } else if (name == "material_index") {
            const auto index = value.as<std::uint8_t>();
            MaterialBlend& blend = write.material.emplace();
            // The four indices of a blend differ.
            std::ranges::replace(blend.indices, index, std::uint8_t{0});
            blend.indices[0] = index;
        } else {
            throw Error("a voxel has a distance, a block_type and a material_index, but no " +
                        name);
        }
    }
    return apply_edit(terrain, {Brush(brushes::SetVoxels{{write}})});
}

// A copy travels as the bytes of the edit that pastes it.
gd::Status paste_copy(TerrainNode& terrain, const Bytes& copy, const gd::Vector3i& first,
                      brushes::PasteMode mode) {
    Edit edit = edit_from_bytes(copy);
    auto* const paste = std::get_if<brushes::Paste>(std::get_if<Brush>(&edit.action));
    if (paste == nullptr) throw Error("these bytes are not from copy_voxels()");
    paste->origin = voxel_at(first);
    paste->mode = mode;
    return apply_edit(terrain, std::move(edit));
}

gd::Status import_old_save(TerrainNode& terrain, const std::string& path) {
    terrain.edits().change([&](Sculptor& sculptor) {
        for (const std::string& warning :
             import_voxel_tools_save(disk_path(path), sculptor).warnings)
            gd::push_warning(warning, "import_voxel_tools_save");
    });
    terrain.edits().flush();
    terrain.announce_edit();
    return gd::Status::Ok;
}

void register_voxels(Builder& type) {
    type.enumeration("PasteMode", {"PASTE_REPLACE", "PASTE_ADD", "PASTE_SUBTRACT"});
    type.method("set_voxel", write_voxel, {"voxel", "values"});
    type.method("copy_voxels",
                [](TerrainNode& terrain, const gd::Vector3i& first, const gd::Vector3i& size) {
                    return to_bytes({Brush(brushes::Paste{
                        copy_voxels(terrain.field(), voxel_at(first), {size.x, size.y, size.z})})});
                },
                {"first", "size"});
    type.method("paste_voxels", paste_copy, {"copy", "first", "mode"}, {0});
    type.method("import_voxel_tools_save", import_old_save, {"path"});
}

template <double VolumeChange::* kPart>
gd::Dictionary volumes_of_last_edit(TerrainNode& terrain) {
    gd::Dictionary volumes;
    const auto& fields = terrain.edits().last_change();
    if (!fields) return volumes;
    const double scale = terrain.placement().scale();
    for (const auto& [material, change] : measure_volumes(fields->first, fields->second)) {
        if (change.*kPart > 0) volumes.value.set(material, change.*kPart * scale * scale * scale);
    }
    return volumes;
}

/// Undoes or redoes, and gives the steps that it took.
template <class Step>
std::size_t travel(TerrainNode& terrain, std::uint32_t steps) {
    const Sculptor& sculptor = terrain.edits().sculptor();
    const auto left = [&] {
        return std::is_same_v<Step, edits::Undo> ? sculptor.redo_steps() : sculptor.undo_steps();
    };
    const std::size_t before = left();
    terrain.edits().apply({Step{steps}});
    const std::size_t taken = left() - before;
    terrain.announce_edit();
    return taken;
}

void register_history(Builder& type) {
    type.method("begin_stroke",
                [](TerrainNode& terrain) { apply_edit(terrain, {edits::BeginStroke{}}); });
    type.method("end_stroke",
                [](TerrainNode& terrain) { apply_edit(terrain, {edits::EndStroke{}}); });
    type.method("undo", travel<edits::Undo>, {"steps"}, {1});
    type.method("redo", travel<edits::Redo>, {"steps"}, {1});
    type.method("clear_history",
                [](TerrainNode& terrain) { apply_edit(terrain, {edits::ClearHistory{}}); });
    type.method("get_undo_steps",
                [](TerrainNode& terrain) { return terrain.edits().sculptor().undo_steps(); });
    type.method("get_redo_steps",
                [](TerrainNode& terrain) { return terrain.edits().sculptor().redo_steps(); });

    type.method("get_last_edit", [](TerrainNode& terrain) {
        const std::optional<Edit>& edit = terrain.edits().last_edit();
        return edit ? to_bytes(*edit) : Bytes();
    });
    type.method("apply_edit",
                [](TerrainNode& terrain, const Bytes& edit) {
                    return apply_edit(terrain, edit_from_bytes(edit));
                },
                {"edit"});
    type.method("get_removed_volumes", volumes_of_last_edit<&VolumeChange::removed>);
    type.method("get_added_volumes", volumes_of_last_edit<&VolumeChange::added>);
}

}  // namespace

void register_edits(Builder& type) {
    register_shapes(type);
    register_brushes(type);
    register_voxels(type);
    register_history(type);
}

}  // namespace karst::godot
