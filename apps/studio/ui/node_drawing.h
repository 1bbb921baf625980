#pragma once

#include <string>
#include <vector>

#include "karst/inspect.h"
#include "model/graph_layout.h"
#include "ui/widgets.h"

namespace karst::studio {

/// Between the canvas and the screen.
struct CanvasView {
    ImVec2 corner;
    ImVec2 size;
    Vec2 centre;  ///< The point of the canvas in the middle.
    float zoom = 1;

    [[nodiscard]] float scale() const { return pixels(zoom); }
    [[nodiscard]] ImVec2 to_screen(Vec2 at) const {
        return corner + size * 0.5F +
               ImVec2{static_cast<float>(at.x - centre.x), static_cast<float>(at.y - centre.y)} *
                   scale();
    }
    [[nodiscard]] Vec2 to_canvas(ImVec2 at) const {
        const ImVec2 offset = (at - corner - size * 0.5F) * (1 / scale());
        return {centre.x + offset.x, centre.y + offset.y};
    }
};

/// A node as it is drawn.
struct NodeBox {
    NodeBox(const Node& node, const Graph& graph, std::size_t place);

    [[nodiscard]] Vec2 far_corner() const { return {at.x + kNodeWidth, at.y + height}; }
    [[nodiscard]] Vec2 output_port(std::size_t output) const;
    [[nodiscard]] Vec2 input_port(std::size_t input) const;

    std::size_t position;  ///< Among the nodes.
    std::string name;
    std::string subtitle;
    std::string comment;
    ImU32 colour;
    Vec2 at;
    double height;
    std::vector<std::string> inputs;
    std::vector<std::string> values;  ///< One for each input.
    std::vector<std::string> outputs;
    std::vector<Vec3f> preview;
};

struct NodeLook {
    bool is_selected = false;
    bool is_at_fault = false;
    const NodeReport* report = nullptr;
};

void draw_grid(const CanvasView& view);
void draw_wire(const CanvasView& view, ImVec2 from, ImVec2 to, ImU32 colour);
void draw_node_box(const CanvasView& view, const NodeBox& box, const NodeLook& look);

}  // namespace karst::studio
