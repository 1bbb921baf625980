// The terrain's properties and signals, and the methods about its state.

#include "nodes/terrain_node.h"

namespace karst::godot {

void TerrainNode::register_settings(gd::ClassBuilder<TerrainNode>& type) {
    using Settings = TerrainSettings;
    const auto range = [](const char* text) { return gd::Hint{gd::Hint::Range, text}; };
    type.setting("world", &Settings::world);
    type.setting("view_distance", &Settings::view_distance, range("0,16384,1,or_greater,suffix:m"));
    type.setting("lod_distance", &Settings::lod_distance, range("0,256,1,or_greater,suffix:m"));
    type.setting("bounds", &Settings::bounds);

    type.group("Edits");
    type.property(
        "save_path", [](TerrainNode& self) { return self.settings_.save_path; },
        &TerrainNode::set_save_path);
    type.setting("accepts_other_world", &Settings::accepts_other_world);
    type.setting("history_limit", &Settings::history_limit, range("0,1000,1,or_greater"));
    type.property("level_edits", &TerrainNode::level_edits, &TerrainNode::set_level_edits,
                  {.usage = gd::Hint::kStored});

    type.group("Drawing");
    type.setting("material", &Settings::material, {.text = "BaseMaterial3D,ShaderMaterial"});
    type.setting("cast_shadow", &Settings::cast_shadow,
                 {gd::Hint::Enum, "Off,On,Double-Sided,Shadows Only"});
    type.setting("render_layers", &Settings::render_layers, {gd::Hint::RenderLayers});
    type.setting("fade_duration", &Settings::fade_duration, range("0,2,0.01,or_greater,suffix:s"));
    type.setting("detail_maps", &Settings::detail_maps);
    type.setting("flat_shading", &Settings::flat_shading);
    type.setting("block_size", &Settings::block_size, {gd::Hint::Enum, "16:16,32:32"});

    type.group("Collision");
    type.setting("collision_enabled", &Settings::collision_enabled);
    type.setting("collision_distance", &Settings::collision_distance,
                 range("0,256,1,or_greater,suffix:m"));
    type.setting("collision_layer", &Settings::collision_layer, {gd::Hint::PhysicsLayers});
    type.setting("collision_mask", &Settings::collision_mask, {gd::Hint::PhysicsLayers});
    type.setting("physics_material", &Settings::physics_material);
    type.setting("lifts_buried_bodies", &Settings::lifts_buried_bodies);

    type.group("Performance");
    type.setting("worker_count", &Settings::worker_count, range("0,64"));
    type.setting("frame_budget_msec", &Settings::frame_budget_msec,
                 range("0,8,0.1,or_greater,suffix:ms"));
}

// Godot leaves methods that start with an underscore out of its help and its completion.
void TerrainNode::register_callbacks(gd::ClassBuilder<TerrainNode>& type) {
    type.method("_on_world_changed", &TerrainNode::on_world_changed);
    type.method("_on_modifiers_changed", [](TerrainNode& self) { self.is_world_outdated_ = true; });
    type.method("_on_process_frame", &TerrainNode::process_if_paused);
    type.method("_on_physics_frame", [](TerrainNode& self) {
        if (self.self().call<"can_process", bool>()) self.before_physics();
    });
    type.method("_on_node_added",
                [](TerrainNode& self, const gd::Variant& node) {
                    if (self.presence_) self.presence_->on_node_added(node);
                },
                {"node"});
    type.method("_on_node_removed",
                [](TerrainNode& self, const gd::Variant& node) {
                    if (self.presence_) self.presence_->on_node_removed(node);
                },
                {"node"});
}

void TerrainNode::register_class() {
    gd::ClassBuilder<TerrainNode> type;
    register_settings(type);
    register_callbacks(type);
    register_queries(type);
    register_edits(type);

    type.signal("loaded");
    type.signal("edited");
    type.signal("failed", {gd::property_of<std::string>("message")});
    type.signal("save_failed", {gd::property_of<std::string>("message")});

    type.method("is_idle", [](TerrainNode& self) {
        Presence* const present = self.following_presence();
        return present == nullptr || present->is_idle();
    });
    type.method("is_area_ready",
                [](TerrainNode& self, const gd::Aabb& area) {
                    Presence* const present = self.following_presence();
                    return present != nullptr &&
                           present->is_ready(self.placement().inverse().around(from_godot(area)));
                },
                {"area"});
    type.method("get_statistics", [](TerrainNode& self) {
        gd::Dictionary all = Presence::statistics_of(self.presence_.get());
        const SculptStatistics edits =
            self.edits_ ? self.edits_->sculptor().statistics() : SculptStatistics();
        all.value.set("kept_shapes", edits.shapes);
        all.value.set("edited_chunks", edits.chunks);
        return all;
    });
    type.method("get_error", [](TerrainNode& self) { return self.last_error_; });
    type.method("get_active_material", [](TerrainNode& self) {
        return gd::Ref<gd::EngineClass<"Material">>(self.active_material());
    });
    type.method("flush", &TerrainNode::flush);
    type.method("is_saved", [](TerrainNode& self) { return self.edits().is_saved(); });
}

}  // namespace karst::godot
