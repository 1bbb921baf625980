#include "drawing/visuals.h"

#include <utility>

namespace karst::godot {
namespace {

/// Has the workers pack each mesh for Godot. The hook for colliders is the one that runs there.
TerrainOptions with_packing(TerrainOptions options) {
    options.collision_lod_count = options.lod_count;
    options.build_collider = [has_floats = needs_float_attributes()](const Mesh& mesh) {
        return std::make_shared<gd::Variant>(pack_surface(mesh, has_floats));
    };
    return options;
}

}  // namespace

Visuals::Visuals(const Field& field, TerrainOptions options, Executor& executor, Look look)
    : look_(std::move(look)),
      materials_(look_.material),
      stream_(field, with_packing(std::move(options)), executor) {
    materials_.set_placement(look_.placement);
}

void Visuals::set_look(const Look& look) {
    if (look == look_) return;
    const Look before = std::exchange(look_, look);
    const bool is_new_material = look_.material != before.material;
    if (is_new_material) materials_ = BlockMaterials(look_.material);
    materials_.set_placement(look_.placement);
    for (auto& [id, block] : blocks_) {
        if (is_new_material) block.own_material = {};
        set_up_instance(block, before);
        if (is_new_material || look_.is_visible != before.is_visible) refresh(block);
    }
}

void Visuals::advance(double elapsed_seconds, Clock::time_point deadline) {
    materials_.follow_material();
    stream_.advance(elapsed_seconds, deadline,
                    [this](const TerrainChanges& changes) { apply(changes); });
}

// The instance is made here too, since switching comes in large groups that no budget can part.
void Visuals::add(const TerrainMesh& added) {
    Block& block = blocks_[added.id];
    block.mesh = upload_mesh(*static_cast<const gd::Variant*>(added.collider.get()));
    block.origin = added.mesh->origin;
    block.cell_size = added.mesh->cell_size;
    block.instance =
        RenderRid(rendering().call<"instance_create2">(block.mesh.get(), look_.scenario));
    set_up_instance(block, {});
    refresh(block);
}

void Visuals::apply(const TerrainChanges& changes) {
    for (const TerrainMesh& added : changes.added) add(added);
    for (const MeshId id : changes.hidden) blocks_.at(id).is_shown = false;
    for (const ShownMesh& shown : changes.shown) blocks_.at(shown.id).is_shown = true;
    apply_fades(changes.fading);
    apply_maps(changes);
    for (const MeshId id : changes.hidden) refresh(blocks_.at(id));
    for (const ShownMesh& shown : changes.shown) refresh(blocks_.at(shown.id));
    for (const MeshId id : changes.removed) {
        Block& block = blocks_.at(id);
        block.fade.reset();
        refresh(block);
        blocks_.erase(id);
    }
    for (const DetailMapId id : changes.removed_maps) maps_.erase(id);
}

void Visuals::apply_fades(const std::vector<FadingMesh>& fading) {
    for (const FadingMesh& fade : fading) {
        Block& block = blocks_.at(fade.id);
        // A frame has several batches, and each lists every fade.
        if (block.fade && block.fade->progress == fade.progress &&
            block.fade->fades_in == fade.fades_in)
            continue;
        block.fade = fade.progress < 1 ? std::optional(fade) : std::nullopt;
        refresh(block);
    }
}

void Visuals::apply_maps(const TerrainChanges& changes) {
    for (const auto& [id, map] : changes.added_maps) {
        maps_.emplace(id, Map{upload_texture(map->lookup), upload_texture(map->atlas),
                              map->block_size, map->tile_size});
    }
    for (const DetailBinding& binding : changes.mapped) {
        Block& block = blocks_.at(binding.mesh);
        block.detail = binding.map == DetailMapId{} ? std::nullopt : std::optional(binding);
        refresh(block);
    }
}

void Visuals::refresh(Block& block) {
    // A material that cannot fade would draw both LODs over each other.
    const bool fades = block.fade && materials_.can_fade();
    const bool is_drawn = block.is_shown || fades;
    const bool needs_own = fades || (is_drawn && block.detail && materials_.can_show_detail());
    const bool has_own = block.own_material.id != 0;
    if (has_own && !needs_own) {
        // The textures of a spare copy would outlive their maps.
        for (const char* const name : {"u_voxel_cell_lookup", "u_voxel_normalmap_atlas"})
            set_uniform(block.own_material, name, {});
        materials_.give_back(std::exchange(block.own_material, {}));
    }
    if (needs_own && !has_own) block.own_material = materials_.borrow();
    if (needs_own) set_block_uniforms(block);

    if (has_own != needs_own) set_material(block);
    const bool is_visible = is_drawn && look_.is_visible;
    if (is_visible != std::exchange(block.is_visible, is_visible))
        rendering().call<"instance_set_visible">(block.instance.get(), is_visible);
}

void Visuals::set_block_uniforms(const Block& block) const {
    const auto set = [&](const char* name, const gd::Variant& value) {
        set_uniform(block.own_material, name, value);
    };
    set("u_lod_fade", block.fade
                          ? gd::Vector2{block.fade->progress, block.fade->fades_in ? 1.0F : 0.0F}
                          : gd::Vector2{});
    const auto map = block.detail ? maps_.find(block.detail->map) : maps_.end();
    const bool has_map = block.detail && map != maps_.end();
    set("u_voxel_cell_size", has_map ? block.cell_size : 0.0);
    set("u_voxel_cell_lookup", has_map ? gd::Variant(map->second.lookup.get()) : gd::Variant());
    set("u_voxel_normalmap_atlas", has_map ? gd::Variant(map->second.atlas.get()) : gd::Variant());
    if (!has_map) return;
    const Vec3f& offset = block.detail->offset;
    set("u_voxel_block_size", map->second.block_size);
    set("u_voxel_virtual_texture_tile_size", map->second.tile_size);
    set("u_voxel_virtual_texture_fade", double{block.detail->fade});
    set("u_voxel_virtual_texture_offset_scale",
        gd::Vector4{offset.x, offset.y, offset.z, block.detail->scale});
}

void Visuals::set_up_instance(const Block& block, const Look& before) const {
    const gd::Rid instance = block.instance.get();
    rendering().call<"instance_set_transform">(instance,
                                               look_.placement.at(block.origin).transform());
    if (look_.material != before.material) set_material(block);
    if (look_.cast_shadow != before.cast_shadow)
        rendering().call<"instance_geometry_set_cast_shadows_setting">(instance, look_.cast_shadow);
    if (look_.layers != before.layers)
        rendering().call<"instance_set_layer_mask">(instance, look_.layers);
}

void Visuals::set_material(const Block& block) const {
    rendering().call<"instance_geometry_set_material_override">(
        block.instance.get(),
        block.own_material.id != 0 ? block.own_material : materials_.shared());
}

}  // namespace karst::godot
