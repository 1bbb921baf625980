#include "ui/inspector_panel.h"

#include <fmt/core.h>

#include <algorithm>
#include <climits>

#include "karst/image_file.h"
#include "model/graph_layout.h"
#include "ui/property_editors.h"
#include "ui/widgets.h"

namespace karst::studio {
namespace {

/// Sets a property, or with none erases it. It may be called later, from a dialog.
using Setter = std::function<void(const std::string&, const std::optional<Property>&)>;

void assign(Properties& properties, const std::string& name, const std::optional<Property>& value) {
    if (value) {
        properties.insert_or_assign(name, *value);
    } else {
        properties.erase(name);
    }
}

/// A number to drag, or an expression to type; a button turns the first into the second.
void edit_numeric(const PropertyType& type, const Property& value, const Setter& set) {
    const std::string name(type.name);
    const std::string id = labelled(name);
    if (const auto* const given = std::get_if<double>(&value)) {
        double number = *given;
        const bool is_whole = type.kind == PropertyKind::Integer;
        ImGui::SetNextItemWidth(-pixels(28));
        if (ImGui::DragScalar(
                id.c_str(), ImGuiDataType_Double, &number,
                is_whole ? 0.1F : static_cast<float>(std::max(std::abs(number), 0.5) / 200),
                nullptr, nullptr, is_whole ? "%.0f" : "%.5g"))
            set(name, number);
        tooltip("Drag, or double-click to type.");
        ImGui::SameLine();
        if (ImGui::Button("=", {-1, 0})) set(name, fmt::format("{}", number));
        tooltip("Write an expression, such as 40 * hills + x / 2.");
        return;
    }
    const auto* const given = std::get_if<std::string>(&value);
    std::string text = given != nullptr ? *given : "";
    if (ImGui::CalcTextSize(text.c_str()).x + pixels(16) > ImGui::GetContentRegionAvail().x)
        ImGui::NewLine();
    if (text_field(id.c_str(), text)) set(name, text);
    if (!ImGui::IsItemActive() && ImGui::CalcTextSize(text.c_str()).x > ImGui::GetItemRectSize().x)
        tooltip(text);
    if (!ImGui::IsItemDeactivatedAfterEdit()) return;
    Node parsed;
    set_input_text(parsed, name, text);
    set(name, parsed.properties.empty() ? std::nullopt : std::optional(parsed.properties.at(name)));
}

void edit_choice(std::string_view label, std::span<const std::string_view> choices,
                 const Property& value, const Setter& set) {
    const auto* const chosen = std::get_if<std::string>(&value);
    if (!ImGui::BeginCombo(labelled(label).c_str(), chosen != nullptr ? chosen->c_str() : ""))
        return;
    for (const std::string_view choice : choices) {
        if (ImGui::Selectable(std::string(choice).c_str()))
            set(std::string(label), std::string(choice));
    }
    ImGui::EndCombo();
}

void edit_image(Editor& editor, const std::string& name, const Property& value, const Setter& set) {
    const auto* const image = std::get_if<Image>(&value);
    const bool has_file = image != nullptr && !image->file().empty();
    labelled(name);
    if (ImGui::Button(has_file ? text_of(image->file().filename()).c_str() : "Choose...",
                      {-1, 0})) {
        editor.files.open(
            {"Choose an image",
             {".png", ".exr", ".jpg", ".jpeg", ".bmp", ".tga", ".hdr", ".raw", ".r16"},
             {},
             [name, set](const Path& file) { set(name, load_image(file)); }});
    }
    if (has_file) hint(fmt::format("{} by {} pixels", image->width(), image->height()));
}

/// The values that have an editor of their own.
bool edit_structure(const std::string& name, Property& value) {
    return std::visit(
        [&]<class Value>(Value& own) {
            if constexpr (requires { edit_settings(own); }) {
                heading("Noise");
                return edit_settings(own);
            } else if constexpr (std::is_same_v<Value, Curve>) {
                heading("Curve");
                return edit_curve(own);
            } else if constexpr (std::is_same_v<Value, Vec2>) {
                const bool has_new_x = drag_number(name + " x", own.x);
                return drag_number(name + " y", own.y) || has_new_x;
            } else if constexpr (std::is_same_v<Value, bool>) {
                return check(name, own);
            } else if constexpr (std::is_same_v<Value, std::string>) {
                return text_field(labelled(name).c_str(), own);
            } else {
                return false;
            }
        },
        value);
}

void edit_property(Editor& editor, const PropertyType& type, const Properties& properties,
                   const Setter& set) {
    const std::string name(type.name);
    const auto given = properties.find(name);
    const Property absent =
        type.kind == PropertyKind::Curve ? Property(Curve{}) : Property(std::string());
    Property value = given != properties.end() ? given->second : type.fallback.value_or(absent);
    ImGui::PushID(name.c_str());
    if (type.kind <= PropertyKind::Integer) {
        edit_numeric(type, value, set);
    } else if (type.kind == PropertyKind::Choice) {
        edit_choice(name, type.choices, value, set);
    } else if (type.kind == PropertyKind::Image) {
        edit_image(editor, name, value, set);
    } else if (name == "function") {
        std::vector<std::string_view> names;
        for (const auto& [function, body] : editor.graph().functions) names.emplace_back(function);
        edit_choice(name, names, value, set);
    } else if (edit_structure(name, value)) {
        set(name, value);
    }
    ImGui::PopID();
}

void draw_builtin(Editor& editor, const BuiltinGenerator& generator) {
    const NodeType* const type = find_generator_type(generator.type);
    if (type == nullptr) return;
    heading(generator.type.c_str());
    hint(type->summary);
    const Setter set = [&editor](const std::string& name, const std::optional<Property>& value) {
        editor.change_world([&](World& world) {
            assign(std::get<BuiltinGenerator>(world.generator).properties, name, value);
        });
    };
    const Properties properties = generator.properties;
    for (const PropertyType& property : type->properties)
        edit_property(editor, property, properties, set);
}

void draw_report(const Editor& editor, const Node& node) {
    const auto found = editor.reports.find(node.name);
    if (!editor.function.empty() || found == editor.reports.end()) return;
    const NodeReport& report = found->second;
    heading(editor.tools.analysed ? "In the analysed box" : "Cost");
    if (!report.is_used) hint("No output reads it, so it costs nothing.");
    if (report.is_pruned) hint("Pruned: it cannot matter there.");
    if (report.cost_share >= 0.005) {
        hint(fmt::format("About {:.0f}% of the work for one sample{}.", 100 * report.cost_share,
                         report.is_cached ? ", shared down each column" : ""));
    }
    for (const Range& range : report.ranges) ImGui::Text("%.5g  to  %.5g", range.low, range.high);
}

void rename_field(Editor& editor, const Node& node) {
    std::string name = node.name;
    if (!text_field(labelled("Name").c_str(), name, ImGuiInputTextFlags_EnterReturnsTrue)) return;
    editor.change_nodes([&](Nodes& nodes, const Graph&) {
        rename_node(nodes, node.name, name, editor.parameter_names());
        editor.selected_nodes = {name};
    });
}

/// A name is typed, then Enter adds it.
bool name_field(const char* prompt, std::string& name) {
    ImGui::SetNextItemWidth(-1);
    return text_field(fmt::format("##{}", prompt).c_str(), name,
                      ImGuiInputTextFlags_EnterReturnsTrue, prompt) &&
           !name.empty();
}

void draw_generator_choice(Editor& editor) {
    const Generator& generator = editor.document().world().generator;
    const auto* const builtin = std::get_if<BuiltinGenerator>(&generator);
    const bool is_graph = std::holds_alternative<Graph>(generator);
    std::vector<std::string_view> names = {"Graph", "None"};
    for (const NodeType& type : generator_types()) names.push_back(type.name);
    const std::string current = builtin != nullptr ? builtin->type : is_graph ? "Graph" : "None";
    edit_choice("Generator", names, current,
                [&](const std::string&, const std::optional<Property>& value) {
                    const std::string chosen = std::get<std::string>(value.value_or(current));
                    if (chosen == current) return;
                    Generator next = BuiltinGenerator{chosen};
                    if (chosen == "None") next = {};
                    if (chosen == "Graph") next = Graph{{{"out", "OutputSDF", {}, Vec2{}}}};
                    editor.change_world([&](World& world) { world.generator = next; });
                });
}

}  // namespace

void InspectorPanel::draw_node(Editor& editor) {
    if (const auto* const builtin =
            std::get_if<BuiltinGenerator>(&editor.document().world().generator))
        return draw_builtin(editor, *builtin);
    const Nodes* const nodes = editor.nodes();
    const Node* const found = nodes != nullptr && editor.selected_nodes.size() == 1
                                  ? find_node(*nodes, *editor.selected_nodes.begin())
                                  : nullptr;
    if (found == nullptr) return hint("Select one node on the canvas to change it here.");
    const Node node = *found;
    const NodeType* const type = find_node_type(node.type);
    ImGui::PushID(node.name.c_str());
    heading(node.type.c_str());
    if (type != nullptr) hint(type->summary);
    if (editor.document().fault().node == node.name) error_text(editor.document().fault().message);
    rename_field(editor, node);
    const Setter set = [&editor, name = node.name](const std::string& property,
                                                   const std::optional<Property>& value) {
        editor.change_nodes([&](Nodes& list, const Graph&) {
            if (Node* const own = find_node(list, name)) assign(own->properties, property, value);
        });
    };
    for (const std::string& input : inputs_of(node, editor.graph())) {
        if (type == nullptr || type->find(input) == nullptr)
            edit_property(editor, {input}, node.properties, set);
    }
    for (const PropertyType& property :
         type != nullptr ? type->properties : std::vector<PropertyType>()) {
        if (!is_preview(node) || property.name != "mode") {
            edit_property(editor, property, node.properties, set);
        } else if (int mode = input_text(node, "mode") == "1" ? 1 : 0;
                   choose("slice", mode, {"XY", "XZ"})) {
            set("mode", static_cast<double>(mode));
        }
    }
    if (type != nullptr && type->name == "Expression" &&
        name_field("Add a variable", new_variable_))
        set(std::exchange(new_variable_, {}), 0.0);
    draw_report(editor, node);
    ImGui::PopID();
}

void InspectorPanel::draw_world(Editor& editor) {
    const World& own = editor.document().world();
    World settings{.seed = own.seed,
                   .voxel_size = own.voxel_size,
                   .precision = own.precision,
                   .parameters = own.parameters,
                   .texture_mode = own.texture_mode};
    heading("World");
    draw_generator_choice(editor);
    bool has_changed = drag_integer("Seed", settings.seed, INT_MIN, INT_MAX);
    has_changed |= drag_number("Voxel size", settings.voxel_size, 1e-3, 1e6);
    has_changed |= choose("Precision", settings.precision, {"Single", "Double"});
    has_changed |= choose("Textures", settings.texture_mode, {"4 of 16, blended", "1 of 256"});
    heading("Parameters");
    std::erase_if(settings.parameters, [&](const auto& parameter) {
        ImGui::PushID(parameter.first.c_str());
        const bool is_removed = ImGui::Button("x");
        tooltip("Remove it.");
        ImGui::SameLine();
        has_changed |=
            drag_number(parameter.first, settings.parameters.at(parameter.first)) || is_removed;
        ImGui::PopID();
        return is_removed;
    });
    if (name_field("Add a parameter", new_parameter_))
        has_changed = settings.parameters.emplace(std::exchange(new_parameter_, {}), 1).second;
    hint("Any expression can use a parameter by its name.");
    if (!has_changed) return;
    editor.change_world([&](World& world) {
        std::tie(world.seed, world.voxel_size, world.precision, world.parameters,
                 world.texture_mode) =
            std::tie(settings.seed, settings.voxel_size, settings.precision, settings.parameters,
                     settings.texture_mode);
    });
}

void InspectorPanel::draw_optimizations(Editor& editor) {
    const Document& document = editor.document();
    editor.attempt([&] {
        if (const auto times = timing_.take()) times_ = times;
    });
    if (timed_revision_ != document.generator_revision()) times_.reset();
    heading("Optimisations");
    hint("None changes a mesh; they only save work.");
    for (std::size_t i = 0; i < kOptimizations.size(); ++i) {
        const OptimizationSwitch& option = kOptimizations[i];
        bool is_on = document.world().optimizations.*option.member;
        if (check(option.name, is_on))
            editor.change_world([&](World& world) { world.optimizations.*option.member = is_on; });
        tooltip(option.help);
        if (!times_) continue;
        ImGui::SameLine(pixels(130));
        ImGui::TextDisabled("%s: %.1f ms", is_on ? "off" : "on", times_->flipped[i]);
    }
    if (times_) ImGui::Text("As set: %.1f ms", times_->as_set);
    ImGui::BeginDisabled(timing_.is_busy());
    if (ImGui::Button(timing_.is_busy() ? "Measuring..." : "Measure their effect", {-1, 0})) {
        timed_revision_ = document.generator_revision();
        timing_.start([this, world = document.field().world(), box = editor.studied] {
            return time_optimizations(world, box, is_cancelled_);
        });
    }
    ImGui::EndDisabled();
    tooltip("Meshes the analysed box, or the middle of the view, on one thread.");

    heading("Cost of each node");
    std::vector<const NodeReport*> costly;
    for (const auto& [name, report] : editor.reports) {
        if (report.cost_share >= 0.005) costly.push_back(&report);
    }
    std::ranges::sort(costly, std::greater(), &NodeReport::cost_share);
    for (const NodeReport* const report : costly) {
        labelled(report->name);
        const std::string text =
            fmt::format("{:.0f}%{}", 100 * report->cost_share, report->is_cached ? " XZ" : "");
        ImGui::ProgressBar(static_cast<float>(report->cost_share), {-1, 0}, text.c_str());
    }
    hint(
        "Estimated for one sample. XZ marks work that a whole column shares. With the Analyse "
        "tool, "
        "it is for the box.");
}

void InspectorPanel::draw(Editor& editor) {
    if (!ImGui::BeginTabBar("inspector")) return;
    const bool is_new_selection =
        std::exchange(shown_nodes_, editor.selected_nodes) != editor.selected_nodes &&
        shown_nodes_.size() == 1;
    const auto tab = [&](const char* name, void (InspectorPanel::*contents)(Editor&), bool opens) {
        if (!ImGui::BeginTabItem(name, nullptr, opens ? ImGuiTabItemFlags_SetSelected : 0)) return;
        (this->*contents)(editor);
        ImGui::EndTabItem();
    };
    tab("World", &InspectorPanel::draw_world, false);
    tab(editor.nodes() != nullptr ? "Node###node" : "Generator###node", &InspectorPanel::draw_node,
        is_new_selection);
    tab("Speed", &InspectorPanel::draw_optimizations, false);
    ImGui::EndTabBar();
}

}  // namespace karst::studio
