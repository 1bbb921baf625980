#include "ui/node_drawing.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "model/studies.h"

namespace karst::studio {
namespace {

constexpr ImU32 kPortColour = IM_COL32(190, 198, 210, 255);

ImU32 colour_of(const NodeType* type) {
    const std::string_view category = type != nullptr ? type->category : "";
    if (category == "Output") return IM_COL32(150, 92, 36, 255);
    if (category == "Input") return IM_COL32(56, 112, 74, 255);
    if (category == "Noise") return IM_COL32(104, 72, 142, 255);
    if (category == "SDF") return IM_COL32(40, 108, 128, 255);
    return category == "Structure" ? IM_COL32(84, 90, 102, 255) : IM_COL32(58, 84, 138, 255);
}

/// Draws within one node, in the canvas's units from its corner.
struct Painter {
    ImDrawList& draw;
    ImVec2 corner;
    float scale;
    float opacity;

    [[nodiscard]] ImVec2 at(double x, double y) const {
        return corner + ImVec2{static_cast<float>(x), static_cast<float>(y)} * scale;
    }

    [[nodiscard]] ImU32 faded(ImU32 colour) const {
        ImVec4 parts = ImGui::ColorConvertU32ToFloat4(colour);
        const float grey = 0.13F;
        for (float* const part : {&parts.x, &parts.y, &parts.z})
            *part = grey + (*part - grey) * opacity;
        return ImGui::ColorConvertFloat4ToU32(parts);
    }

    [[nodiscard]] double width_of(const std::string& words, float size) const {
        return ImGui::GetFont()->CalcTextSizeA(size, FLT_MAX, 0, words.c_str()).x;
    }

    /// Cut off at `end`, or wrapped there.
    void text(double x, double y, double end, float size, ImU32 colour, const std::string& words,
              double wrapped_height = 0) const {
        if (size * scale < 5) return;
        const ImVec2 first = at(x, y),
                     last = at(end, y + std::max<double>(size + 2, wrapped_height));
        const ImVec4 clip{first.x, first.y, last.x, last.y};
        draw.AddText(ImGui::GetFont(), size * scale, first, faded(colour), words.c_str(), nullptr,
                     wrapped_height > 0 ? last.x - first.x : 0, &clip);
    }
};

void draw_preview(const Painter& painter, const NodeBox& box) {
    const double top = box.height - kPreviewSide - 8, step = kPreviewSide / kSliceSide;
    for (std::size_t i = 0; i < box.preview.size(); ++i) {
        const std::size_t row = i / kSliceSide;
        const double x = 8 + static_cast<double>(i % kSliceSide) * step,
                     y = top + static_cast<double>(row) * step;
        const Vec3f& colour = box.preview[i];
        painter.draw.AddRectFilled(
            painter.at(x, y), painter.at(x + step, y + step),
            ImGui::ColorConvertFloat4ToU32({colour.x, colour.y, colour.z, 1}));
    }
}

void draw_rows(const Painter& painter, const NodeBox& box) {
    constexpr float kSize = 12.5F;
    constexpr ImU32 kLabel = IM_COL32(206, 210, 218, 255), kValue = IM_COL32(140, 176, 214, 255);
    const auto port = [&](Vec2 at) {
        painter.draw.AddCircleFilled(painter.at(at.x - box.at.x, at.y - box.at.y),
                                     4.5F * painter.scale, painter.faded(kPortColour));
        return at.y - box.at.y - kSize / 2 - 1;
    };
    for (std::size_t i = 0; i < box.outputs.size(); ++i) {
        const double y = port(box.output_port(i));
        if (box.outputs.size() > 1)
            painter.text(kNodeWidth - 10 - painter.width_of(box.outputs[i], kSize), y, kNodeWidth,
                         kSize, kLabel, box.outputs[i]);
    }
    for (std::size_t i = 0; i < box.inputs.size(); ++i) {
        const double y = port(box.input_port(i));
        const std::string label = box.inputs[i] == "expression" ? "=" : box.inputs[i];
        painter.text(10, y, kNodeWidth - 6, kSize, kLabel, label);
        const double start = std::max(18 + painter.width_of(label, kSize),
                                      kNodeWidth - 8 - painter.width_of(box.values[i], kSize));
        painter.text(start, y, kNodeWidth - 6, kSize, kValue, box.values[i]);
    }
    painter.text(8, kTitleHeight + 3, kNodeWidth - 6, kSize, kLabel, box.comment,
                 box.height - kTitleHeight - 6);
}

}  // namespace

NodeBox::NodeBox(const Node& node, const Graph& graph, std::size_t place)
    : position(place),
      name(node.name),
      subtitle(node.type),
      comment(input_text(node, "text")),
      colour(colour_of(find_node_type(node.type))),
      at(node.gui_position.value_or(Vec2{})),
      height(height_of(node, graph)),
      inputs(inputs_of(node, graph)),
      outputs(outputs_of(node, graph)) {
    for (const std::string& input : inputs) values.push_back(input_text(node, input));
    if (node.properties.contains("function")) subtitle = input_text(node, "function") + "()";
    if (node.properties.contains("layer")) subtitle += " " + input_text(node, "layer");
    if (find_node_type(node.type) == find_node_type("Constant"))
        subtitle += " " + input_text(node, "value");
}

Vec2 NodeBox::output_port(std::size_t output) const {
    const double row = kTitleHeight + 3 + (static_cast<double>(output) + 0.5) * kRowHeight;
    return {at.x + kNodeWidth, at.y + (outputs.size() > 1 ? row : kTitleHeight / 2)};
}

Vec2 NodeBox::input_port(std::size_t input) const {
    const auto row = static_cast<double>(output_rows(outputs.size()) + input);
    return {at.x, at.y + kTitleHeight + 3 + (row + 0.5) * kRowHeight};
}

void draw_grid(const CanvasView& view) {
    ImDrawList& draw = *ImGui::GetWindowDrawList();
    const ImVec2 end = view.corner + view.size, origin = view.to_screen({}) - view.corner;
    draw.AddRectFilled(view.corner, end, IM_COL32(25, 27, 32, 255));
    const float step = (view.zoom < 0.5F ? 160.0F : 40.0F) * view.scale();
    for (int i = 0; static_cast<float>(i - 1) * step < std::max(view.size.x, view.size.y); ++i) {
        const ImVec2 at = view.corner +
                          ImVec2{std::fmod(origin.x, step), std::fmod(origin.y, step)} +
                          ImVec2{step, step} * static_cast<float>(i);
        draw.AddRectFilled({at.x, view.corner.y}, {at.x + 1, end.y}, IM_COL32(33, 36, 42, 255));
        draw.AddRectFilled({view.corner.x, at.y}, {end.x, at.y + 1}, IM_COL32(33, 36, 42, 255));
    }
}

void draw_wire(const CanvasView& view, ImVec2 from, ImVec2 to, ImU32 colour) {
    const ImVec2 bend{std::max(std::abs(to.x - from.x) / 2, 30 * view.scale()), 0};
    ImGui::GetWindowDrawList()->AddBezierCubic(from, from + bend, to - bend, to, colour,
                                               std::max(1.0F, 1.8F * view.scale()));
}

void draw_node_box(const CanvasView& view, const NodeBox& box, const NodeLook& look) {
    const ImVec2 first = view.to_screen(box.at), last = view.to_screen(box.far_corner());
    if (!ImGui::IsRectVisible(first, last)) return;
    const NodeReport* const report = look.report;
    const bool is_idle =
        report != nullptr && (report->is_pruned || (!report->is_used && !box.outputs.empty()));
    const Painter painter{*ImGui::GetWindowDrawList(), first, view.scale(),
                          !is_idle            ? 1.0F
                          : report->is_pruned ? 0.35F
                                              : 0.7F};
    const float rounding = 5 * view.scale();
    painter.draw.AddRectFilled(first, last, painter.faded(IM_COL32(48, 52, 61, 255)), rounding);
    painter.draw.AddRectFilled(first, painter.at(kNodeWidth, kTitleHeight),
                               painter.faded(box.colour), rounding, ImDrawFlags_RoundCornersTop);
    // Zoomed far out, the name alone stays readable.
    const bool is_small = view.zoom < 0.55F;
    painter.text(8, is_small ? 5 : 3, kNodeWidth - 8, is_small ? 24 : 15, IM_COL32_WHITE, box.name);
    if (!is_small)
        painter.text(8, 20, kNodeWidth - 40, 11.5F, IM_COL32(214, 218, 228, 255), box.subtitle);
    if (report != nullptr && !is_small && (report->is_pruned || report->cost_share >= 0.005)) {
        const std::string share =
            report->is_pruned ? "pruned" : fmt::format("{:.0f}%", 100 * report->cost_share);
        painter.text(kNodeWidth - 10 - painter.width_of(share, 11.5F), 20, kNodeWidth, 11.5F,
                     IM_COL32(255, 224, 160, 255), share);
    }
    if (look.is_selected || look.is_at_fault)
        painter.draw.AddRect(first, last, look.is_at_fault ? kErrorColour : kAccent, rounding, 0,
                             pixels(look.is_at_fault ? 3 : 2));
    draw_rows(painter, box);
    draw_preview(painter, box);
}

}  // namespace karst::studio
