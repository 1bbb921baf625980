#include "drawing/block_materials.h"

#include <cmath>
#include <utility>

namespace karst::godot {
namespace {

// Shaders get positions less a multiple of this, so that floats stay exact far from the origin.
constexpr double kTexturePeriod = 8192;

bool is_block_uniform(const std::string& name) {
    return name == "u_lod_fade" || name.starts_with("u_voxel_");
}

gd::Rid rid_of(const gd::Variant& resource) {
    return resource.is_nil() ? gd::Rid() : resource.call<"get_rid", gd::Rid>();
}

}  // namespace

BlockMaterials::BlockMaterials(gd::Variant material)
    : material_(std::move(material)), shared_(rid_of(material_)) {
    read_shader();
}

void BlockMaterials::read_shader() {
    shader_ = material_.is_nil() ? gd::Variant() : material_["shader"];
    uniforms_.clear();
    can_fade_ = can_show_detail_ = false;
    if (shader_.is_nil()) return;
    code_ = shader_["code"];
    for (const gd::Variant& uniform : shader_.call<"get_shader_uniform_list">().items()) {
        const std::string name = uniform["name"].text();
        can_fade_ |= name == "u_lod_fade";
        can_show_detail_ |= name == "u_voxel_normalmap_atlas";
        if (!is_block_uniform(name))
            uniforms_.push_back(
                {uniform["name"].converted(GDEXTENSION_VARIANT_TYPE_STRING_NAME), {}});
    }
    for (const RenderRid& copy : copies_)
        rendering().call<"material_set_shader">(copy.get(), rid_of(shader_));
}

gd::Rid BlockMaterials::borrow() {
    if (spare_.empty()) {
        if (copies_.empty()) read_uniforms();
        const gd::Rid copy = copies_.emplace_back(rendering().call<"material_create">()).get();
        rendering().call<"material_set_shader">(copy, rid_of(shader_));
        rendering().call<"material_set_render_priority">(copy, material_["render_priority"]);
        rendering().call<"material_set_next_pass">(copy, rid_of(material_["next_pass"]));
        for (const auto& [name, value] : uniforms_) set_uniform(copy, name, value);
        return copy;
    }
    const gd::Rid copy = spare_.back();
    spare_.pop_back();
    return copy;
}

void BlockMaterials::give_back(gd::Rid copy) { spare_.push_back(copy); }

void BlockMaterials::set_placement(const Placement& placement) {
    if (shader_.is_nil()) return;
    Placement from_world = placement.inverse();
    Vec3 origin;
    for (int axis = 0; axis < 3; ++axis)
        origin[axis] = std::round(from_world.origin[axis] / kTexturePeriod) * kTexturePeriod;
    from_world.origin = from_world.origin - origin;
    set_uniform(shared_, "karst_from_world", from_world.transform());
    set_uniform(shared_, "karst_origin", to_godot(origin));
    follow_material();
}

void BlockMaterials::follow_material() {
    if (material_.is_nil()) return;
    if (material_["shader"] != shader_ || (!shader_.is_nil() && shader_["code"] != code_))
        read_shader();
    if (!copies_.empty()) read_uniforms();
}

void BlockMaterials::read_uniforms() {
    for (Uniform& uniform : uniforms_) {
        gd::Variant value = rendering().call<"material_get_param">(shared_, uniform.name);
        if (value == uniform.value) continue;
        for (const RenderRid& copy : copies_) set_uniform(copy.get(), uniform.name, value);
        uniform.value = std::move(value);
    }
}

}  // namespace karst::godot
