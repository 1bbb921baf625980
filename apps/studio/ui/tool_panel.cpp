#include "ui/tool_panel.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "karst/error.h"
#include "karst/mesh_shape.h"
#include "karst/world_file.h"
#include "ui/property_editors.h"
#include "ui/widgets.h"

namespace karst::studio {
namespace {

std::string material_name(const MaterialRegistry& materials, int index) {
    if (index < 0) return "What is there";
    const std::string& name = materials[index].name;
    return fmt::format("{}  {}", index, name.empty() ? "unnamed" : name);
}

void swatch(const Material& material) {
    const auto shown = [](double linear) { return static_cast<float>(std::pow(linear, 1 / 2.2)); };
    const Vec3& colour = material.base_color;
    ImGui::ColorButton("##swatch", {shown(colour.x), shown(colour.y), shown(colour.z), 1},
                       ImGuiColorEditFlags_NoTooltip, {ImGui::GetFontSize(), ImGui::GetFontSize()});
    ImGui::SameLine();
}

bool material_rows(const MaterialRegistry& materials, int first, int& chosen) {
    const int before = chosen;
    for (int index = first; index < std::ssize(materials.all()); ++index) {
        ImGui::PushID(index);
        if (index >= 0) swatch(materials[index]);
        if (ImGui::Selectable(material_name(materials, index).c_str(), index == chosen))
            chosen = index;
        ImGui::PopID();
    }
    return chosen != before;
}

/// From `first` on; -1 stands for none.
bool choose_material(const Editor& editor, int first, int& chosen) {
    const MaterialRegistry& materials = editor.document().world().materials;
    if (!ImGui::BeginCombo(labelled("Material").c_str(), material_name(materials, chosen).c_str()))
        return false;
    const bool has_changed = material_rows(materials, first, chosen);
    ImGui::EndCombo();
    return has_changed;
}

bool choose_material(const Editor& editor, std::optional<std::uint16_t>& material) {
    int index = material ? *material : -1;
    if (!choose_material(editor, -1, index)) return false;
    material = index < 0 ? std::nullopt : std::optional<std::uint16_t>(index);
    return true;
}

void draw_tool_buttons(ToolSettings& settings) {
    const float width =
        (ImGui::GetContentRegionAvail().x - 2 * ImGui::GetStyle().ItemSpacing.x) / 3;
    for (std::size_t i = 0; i < kTools.size(); ++i) {
        const ToolInfo& info = kTools[i];
        if (i % 3 != 0) ImGui::SameLine();
        const bool is_chosen = settings.tool == info.tool;
        ImGui::PushStyleColor(ImGuiCol_Button, ImGui::GetColorU32(is_chosen ? ImGuiCol_ButtonActive
                                                                            : ImGuiCol_Button));
        if (ImGui::Button(info.name, {width, pixels(28)})) settings.tool = info.tool;
        ImGui::PopStyleColor();
        tooltip(info.key != 0 ? fmt::format("{}  [{}]", info.help, info.key) : info.help);
    }
}

/// For the tool's radius and smoothness. What writes voxels must stay small to stay quick.
double largest_size(const Editor& editor) {
    const ToolSettings& settings = editor.tools.settings;
    const bool writes_voxels = !places_shapes(settings.tool) || settles(settings);
    return (writes_voxels ? 64 : 512) * editor.document().field().world().voxel_size;
}

void choose_primitive(Primitive& chosen) {
    const std::string name(name_of(chosen));
    if (!ImGui::BeginCombo(labelled("Shape").c_str(), name.c_str(), ImGuiComboFlags_HeightLarge))
        return;
    for (const Primitive& choice : primitive_choices()) {
        if (ImGui::Selectable(std::string(name_of(choice)).c_str(),
                              choice.index() == chosen.index()))
            chosen = choice;
    }
    ImGui::EndCombo();
}

/// Shapes that cannot settle show as kept, and leave the setting as it is.
void choose_keeping(ToolSettings& settings) {
    bool keeps = !settles(settings);
    ImGui::BeginDisabled(!can_settle(settings));
    if (check("Keep editable", keeps)) settings.keeps_shapes = keeps;
    ImGui::EndDisabled();
    tooltip(
        "A kept shape can be selected and changed later, but each one adds to the work of "
        "meshing. Otherwise it settles into the terrain, and can only be undone. Planes and "
        "modifiers are always kept.");
}

void draw_shape_settings(Editor& editor) {
    ToolSettings& settings = editor.tools.settings;
    choose_primitive(settings.primitive);
    if (std::holds_alternative<shapes::Tube>(settings.primitive))
        hint("Drag to draw its course. It is made when you let go.");
    if (std::holds_alternative<shapes::Mesh>(settings.primitive)) {
        labelled("File");
        if (ImGui::Button(
                settings.mesh ? text_of(settings.mesh->file.filename()).c_str() : "Choose...",
                {-1, 0})) {
            editor.files.open(
                {"Choose a mesh",
                 {".glb", ".gltf", ".obj", ".stl"},
                 {},
                 [&settings](const Path& file) { settings.mesh = load_mesh_shape(file); }});
        }
    }
    if (settings.tool == Tool::Place)
        choose("Operation", settings.operation, {"Union", "Subtraction", "Intersection"});
    slider("Turn", settings.turn, -180, 180);
    tooltip("In degrees, about its upright axis.");
    drag_scales("Scale of each axis", settings.axis_scale);
    slider("Smoothness", settings.smoothness, 0,
           std::min(2 * settings.radius, largest_size(editor)));
    choose_material(editor, settings.material);
    check("Stand on the slope", settings.follows_slope);
    if (settings.tool != Tool::Place) choose_keeping(settings);
    check("Place as a modifier", settings.makes_modifiers);
    tooltip("A modifier belongs to the world file, and lies beneath all edits.");
}

void choose_brush_graph(Editor& editor) {
    if (!ImGui::Button("Load a brush graph...", {-1, 0})) return;
    editor.files.open({"Choose a graph", {".json", ".tres"}, {}, [&editor](const Path& file) {
                           const World world = load_world(file).world;
                           const auto* const graph = std::get_if<Graph>(&world.generator);
                           if (graph == nullptr)
                               throw Error("that world's generator is not a graph");
                           editor.tools.settings.graph = *graph;
                       }});
}

void draw_sculpting(Editor& editor) {
    ToolSettings& settings = editor.tools.settings;
    const Tool tool = settings.tool;
    const double voxel_size = editor.document().field().world().voxel_size;
    ImGui::Spacing();
    draw_tool_buttons(settings);
    heading(info_of(tool).name);
    hint(info_of(tool).help);
    if (tool != Tool::Select && tool != Tool::Paste) {
        slider("Radius", settings.radius, voxel_size / 2, largest_size(editor), true);
        tooltip("[ and ] change it too.");
    }
    if (places_shapes(tool)) draw_shape_settings(editor);
    if (is_rubbed(tool) || tool == Tool::Graph)
        slider(changes_paint(tool) ? "Opacity" : "Strength", settings.strength, 0.01, 1);
    if (tool == Tool::Flatten) check("Keep the slope", settings.follows_slope);
    if (tool == Tool::Paint) choose_material(editor, 0, settings.paint);
    if (changes_paint(tool)) {
        check("Hard rim", settings.has_hard_rim);
        tooltip("It acts evenly out to the radius. Otherwise it fades from the inner ring on.");
    }
    if (tool == Tool::Paint && editor.document().world().materials.all().size() < 2)
        hint("Add a material in the Materials tab to paint with.");
    if (tool == Tool::Blocks) drag_integer("Type", settings.paint, 0, 65'535);
    if (tool == Tool::Graph) choose_brush_graph(editor);
    if (tool == Tool::Paste) choose("Mode", settings.paste_mode, {"Replace", "Add", "Subtract"});
    if (editor.tools.analysed && ImGui::Button("Clear the analysed box", {-1, 0}))
        editor.tools.analysed.reset();
}

void draw_view_settings(ViewSettings& view) {
    heading("Camera and renderer");
    choose("Camera", view.flies, {"Orbit", "Fly"});
    choose("Renderer", view.uses_bricks, {"Meshes", "Bricks"});
    slider("Resolution", view.resolution_scale, 0.2, 1);
    tooltip("Lower it if the view is slow.");
    check("Shadows", view.shadows);
    check("Lamp, for caves", view.lamp);
    heading("Overlays");
    check("Statistics", view.statistics);
    ImGui::BeginDisabled(view.uses_bricks);
    check("Wireframe", view.wireframe);
    check("LOD colours", view.lod_colours);
    check("Octree boxes", view.octree_boxes);
    check("Clipped blocks", view.clipped_blocks);
    tooltip(
        "Marks the blocks near the middle of the view that range analysis skips: blue for air, red "
        "for "
        "solid.");
    heading("Level of detail");
    drag_integer("Levels", view.streaming.lod_count, 1, 16);
    slider("LOD distance", view.streaming.lod_distance, 16, 256, true);
    tooltip("In voxels: how far full detail reaches.");
    slider("View distance", view.streaming.view_distance, 128, 262'144, true);
    slider("Fade seconds", view.streaming.fade_seconds, 0, 2);
    check("Detail normal maps", view.detail_maps);
    check("Flat shading", view.flat_shading);
    ImGui::EndDisabled();
}

void texture_button(Editor& editor, const char* label, int index, Path Material::* member) {
    const Path file = editor.document().world().materials[index].*member;
    const auto set = [&editor, index, member](const Path& chosen) {
        editor.change_world([&](World& world) {
            Material material = world.materials[index];
            material.*member = chosen;
            world.materials.set(index, material);
        });
    };
    ImGui::PushID(label);
    labelled(label);
    if (ImGui::Button(file.empty() ? "Choose..." : text_of(file.filename()).c_str(),
                      {file.empty() ? -1 : -pixels(28), 0}))
        editor.files.open({"Choose a texture", {".png", ".jpg", ".jpeg"}, {}, set});
    if (!file.empty()) ImGui::SameLine();
    if (!file.empty() && ImGui::Button("x", {-1, 0})) set({});
    ImGui::PopID();
}

void shape_row(Editor& editor, const Selected& own, const std::string& number) {
    const std::optional<Shape> shape = shape_of(editor.document(), own);
    constexpr const char* kVerbs[] = {"adds", "cuts", "intersects"};
    const std::string label = !shape ? number
                                     : fmt::format("{}  {} {}", number, name_of(shape->primitive),
                                                   kVerbs[static_cast<int>(shape->operation)]);
    if (ImGui::Selectable(label.c_str(), editor.tools.selected == own)) editor.tools.selected = own;
}

}  // namespace

void ToolPanel::draw_shapes(Editor& editor) {
    Document& document = editor.document();
    if (std::exchange(listed_revision_, document.revision()) != document.revision())
        shapes_ = document.sculptor().shapes();
    const std::size_t modifiers = document.world().modifiers.size();
    ImGui::BeginChild("shapes", {0, pixels(190)}, true);
    ImGuiListClipper rows;
    for (rows.Begin(static_cast<int>(shapes_.size() + modifiers)); rows.Step();) {
        for (auto row = static_cast<std::size_t>(rows.DisplayStart);
             row < static_cast<std::size_t>(rows.DisplayEnd); ++row) {
            const ShapeId id =
                row < modifiers ? ShapeId{} : shapes_[shapes_.size() - 1 - (row - modifiers)];
            if (row < modifiers) shape_row(editor, row, fmt::format("Modifier {}", row + 1));
            if (row >= modifiers)
                shape_row(editor, id, fmt::format("#{}", static_cast<std::uint64_t>(id)));
        }
    }
    if (shapes_.empty() && modifiers == 0)
        hint(
            "Kept shapes are listed here: those of the Place tool, and those added or dug with "
            "\"Keep editable\".");
    ImGui::EndChild();
    std::optional<Shape> shape = shape_of(document, editor.tools.selected);
    if (!shape) return hint("Pick one here, or in the view with the Select tool.");
    bool has_changed = edit_shape(*shape);
    has_changed |= choose_material(editor, shape->material);
    const bool deletes = ImGui::Button("Delete", {-1, 0});
    if (auto* const tube = std::get_if<shapes::Tube>(&shape->primitive))
        has_changed |= edit_points(*tube);
    if (deletes) shape.reset();
    if (has_changed || !shape)
        editor.attempt([&] { set_shape(document, editor.tools.selected, shape); });
    if (!shape) editor.tools.selected = {};
}

void ToolPanel::draw_materials(Editor& editor) {
    const auto count = static_cast<int>(editor.document().world().materials.all().size());
    material_ = std::min(material_, count - 1);
    ImGui::BeginChild("materials", {0, pixels(170)}, true);
    material_rows(editor.document().world().materials, 0, material_);
    ImGui::EndChild();
    if (ImGui::Button("Add a material", {-1, 0})) {
        editor.change_world([&](World& world) {
            material_ = static_cast<int>(
                world.materials.add({fmt::format("material {}", count), {0.35, 0.12, 0.06}, 0.8}));
        });
        editor.tools.settings.paint = material_;
    }
    Material material = editor.document().world().materials[material_];
    ImGui::PushID(material_);
    bool has_changed = text_field(labelled("Name").c_str(), material.name);
    has_changed |= pick_colour("Colour", material.base_color);
    has_changed |= slider("Roughness", material.roughness, 0, 1);
    has_changed |= slider("Metallic", material.metallic, 0, 1);
    has_changed |= pick_colour("Glow", material.emissive);
    has_changed |= drag_number("Texture size", material.texture_size, 0.01);
    if (has_changed)
        editor.change_world([&](World& world) { world.materials.set(material_, material); });
    texture_button(editor, "Colour map", material_, &Material::base_color_texture);
    texture_button(editor, "Normal map", material_, &Material::normal_texture);
    texture_button(editor, "Occlusion map", material_, &Material::occlusion_texture);
    ImGui::PopID();
}

void ToolPanel::draw(Editor& editor) {
    if (!ImGui::BeginTabBar("tools")) return;
    const Tool tool = editor.tools.settings.tool;
    const bool is_new_selection =
        std::exchange(shown_, editor.tools.selected) != editor.tools.selected;
    const bool is_new_tool = std::exchange(shown_tool_, tool) != tool;
    // Place selects what it places, and its settings must stay in view for the next click.
    const bool opens_shapes = shown_.index() != 0 && tool != Tool::Place &&
                              (is_new_selection || (is_new_tool && tool == Tool::Select));
    const auto tab = [](const char* name, bool opens, auto&& contents) {
        if (!ImGui::BeginTabItem(name, nullptr, opens ? ImGuiTabItemFlags_SetSelected : 0)) return;
        contents();
        ImGui::EndTabItem();
    };
    tab("Sculpt", is_new_tool && !opens_shapes, [&] { draw_sculpting(editor); });
    tab("Shapes", opens_shapes, [&] { draw_shapes(editor); });
    tab("Materials", false, [&] { draw_materials(editor); });
    tab("View", false, [&] { draw_view_settings(editor.view); });
    ImGui::EndTabBar();
}

}  // namespace karst::studio
