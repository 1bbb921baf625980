#pragma once

#include <cstdint>
#include <string>

#include "binding/object.h"
#include "resources/world_resource.h"

namespace karst::godot {

/// The properties of `KarstTerrain`; its page in the help describes them. Distances are in the
/// terrain's own units, and zero chooses one from the voxel size.
struct TerrainSettings {
    gd::Ref<WorldResource> world;
    double view_distance = 0;
    double lod_distance = 0;
    gd::Aabb bounds;

    std::string save_path;
    bool accepts_other_world = false;
    std::uint32_t history_limit = 100;

    gd::Ref<gd::EngineClass<"Material">> material;
    int cast_shadow = 1;
    std::uint32_t render_layers = 1;
    double fade_duration = 0;
    bool detail_maps = false;
    bool flat_shading = false;
    int block_size = 16;

    bool collision_enabled = true;
    double collision_distance = 0;
    std::uint32_t collision_layer = 1;
    std::uint32_t collision_mask = 1;
    gd::Ref<gd::EngineClass<"PhysicsMaterial">> physics_material;
    bool lifts_buried_bodies = true;

    int worker_count = 0;
    double frame_budget_msec = 1;
};

}  // namespace karst::godot
