#include "ui/graph_canvas.h"

#include <GLFW/glfw3.h>
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace karst::studio {
namespace {

constexpr float kFarthestZoom = 0.05F;
constexpr float kNearestZoom = 2;

bool overlaps(const NodeBox& box, Vec2 a, Vec2 b) {
    return box.at.x <= std::max(a.x, b.x) && box.far_corner().x >= std::min(a.x, b.x) &&
           box.at.y <= std::max(a.y, b.y) && box.far_corner().y >= std::min(a.y, b.y);
}

void describe_node(const Editor& editor, const NodeBox& box) {
    const Fault& fault = editor.document().fault();
    const auto report = editor.reports.find(box.name);
    const bool has_ranges =
        editor.function.empty() && report != editor.reports.end() && !report->second.ranges.empty();
    if (fault.node != box.name && !has_ranges) return;
    std::string text = fault.node == box.name ? fault.message + "\n" : "";
    for (std::size_t i = 0; has_ranges && i < report->second.ranges.size(); ++i) {
        const Range& range = report->second.ranges[i];
        text += fmt::format("{}: {:.5g} to {:.5g}\n",
                            i < box.outputs.size() ? box.outputs[i] : "in", range.low, range.high);
    }
    if (has_ranges && report->second.is_pruned) text += "Pruned: it cannot matter in the box.\n";
    text.pop_back();
    tooltip(text);
}

}  // namespace

void GraphCanvas::refresh(Editor& editor) {
    const Document& document = editor.document();
    const bool is_new_scope = std::exchange(shown_function_, editor.function) != editor.function;
    needs_fit_ |= is_new_scope;
    const bool is_new =
        std::exchange(shown_revision_, document.world_revision()) != document.world_revision() ||
        is_new_scope;
    const Nodes& nodes = *editor.nodes();
    if (is_new) {
        boxes_.clear();
        for (const Node& node : nodes) boxes_.emplace_back(node, editor.graph(), boxes_.size());
        wires_ = wires_of(nodes, editor.graph());
    }
    if (!is_new && previewed_revision_ == document.generator_revision() &&
        previewed_box_ == editor.studied)
        return;
    previewed_revision_ = document.generator_revision();
    previewed_box_ = editor.studied;
    for (NodeBox& box : boxes_) {
        if (!is_preview(nodes[box.position]) || !editor.function.empty()) continue;
        try {
            box.preview = preview_slice(document.inspector(), nodes[box.position], editor.studied);
        } catch (const std::exception&) {
            box.preview.clear();  // It has not compiled yet.
        }
    }
}

void GraphCanvas::fit_view() {
    if (boxes_.empty()) return;
    Vec2 low = boxes_.front().at, high = low;
    for (const NodeBox& box : boxes_) {
        low = {std::min(low.x, box.at.x), std::min(low.y, box.at.y)};
        high = {std::max(high.x, box.far_corner().x), std::max(high.y, box.far_corner().y)};
    }
    view_.centre = {(low.x + high.x) / 2, (low.y + high.y) / 2};
    const double fits =
        std::min(view_.size.x / (high.x - low.x + 40), view_.size.y / (high.y - low.y + 40));
    view_.zoom = std::clamp(static_cast<float>(fits) / pixels(1), kFarthestZoom, 1.0F);
}

void GraphCanvas::navigate() {
    const ImGuiIO& io = ImGui::GetIO();
    if (ImGui::IsItemActive() && (ImGui::IsMouseDragging(ImGuiMouseButton_Middle, 0) ||
                                  ImGui::IsMouseDragging(ImGuiMouseButton_Right, 2))) {
        view_.centre.x -= io.MouseDelta.x / view_.scale();
        view_.centre.y -= io.MouseDelta.y / view_.scale();
    }
    if (!ImGui::IsItemHovered() || io.MouseWheel == 0) return;
    const Vec2 before = view_.to_canvas(io.MousePos);
    view_.zoom =
        std::clamp(view_.zoom * std::pow(1.15F, io.MouseWheel), kFarthestZoom, kNearestZoom);
    const Vec2 after = view_.to_canvas(io.MousePos);
    view_.centre = {view_.centre.x + before.x - after.x, view_.centre.y + before.y - after.y};
}

GraphCanvas::Pointed GraphCanvas::pointed() const {
    const Vec2 mouse = view_.to_canvas(ImGui::GetMousePos());
    const double reach = std::max(kRowHeight / 2, 6.0 / view_.zoom);
    const auto distance = [&](Vec2 port) { return std::hypot(port.x - mouse.x, port.y - mouse.y); };
    for (std::size_t i = boxes_.size(); i-- > 0;) {
        const NodeBox& box = boxes_[i];
        Pointed at{&box};
        const bool is_inside = overlaps(box, mouse, mouse);
        // A wire dropped anywhere on a node goes to its nearest input.
        double nearest = drag_ == Drag::Wiring && is_inside ? HUGE_VAL : reach;
        for (std::size_t input = 0; input < box.inputs.size(); ++input) {
            if (distance(box.input_port(input)) >= nearest) continue;
            nearest = distance(box.input_port(input));
            at.input = input;
        }
        for (std::size_t output = 0; drag_ != Drag::Wiring && output < box.outputs.size();
             ++output) {
            if (distance(box.output_port(output)) < reach) at.output = output;
        }
        if (is_inside || at.input || at.output) return at;
    }
    return {};
}

void GraphCanvas::press(Editor& editor, const Pointed& at) {
    const bool extends = ImGui::GetIO().KeyShift || ImGui::GetIO().KeyCtrl;
    if (at.box == nullptr) {
        if (!extends) editor.selected_nodes.clear();
        drag_ = Drag::Band;
        return;
    }
    const auto plugged = std::ranges::find_if(wires_, [&](const Wire& wire) {
        return at.input && wire.to == at.box->position && wire.input == at.box->inputs[*at.input];
    });
    if (at.output || plugged != wires_.end()) {
        drag_ = Drag::Wiring;
        wire_ = at.output ? Wire{at.box->position, *at.output} : *plugged;
        if (at.output) return;
        return editor.change_nodes([&](Nodes& nodes, const Graph&) {
            disconnect(nodes[wire_.to], wire_.input, {nodes[wire_.from].name});
        });
    }
    drag_ = Drag::Moving;
    if (extends && editor.selected_nodes.erase(at.box->name) > 0) return;
    if (!extends && !editor.selected_nodes.contains(at.box->name)) editor.selected_nodes.clear();
    editor.selected_nodes.insert(at.box->name);
    const std::string callee = input_text((*editor.nodes())[at.box->position], "function");
    if (ImGui::IsMouseDoubleClicked(ImGuiMouseButton_Left) &&
        editor.graph().functions.contains(callee)) {
        editor.function = callee;
        drag_ = Drag::None;
    }
}

void GraphCanvas::move_nodes(Editor& editor) {
    const ImVec2 step = ImGui::GetMouseDragDelta(ImGuiMouseButton_Left, 3) * (1 / view_.scale());
    if (step.x == 0 && step.y == 0) return;
    ImGui::ResetMouseDragDelta();
    editor.change_nodes([&](Nodes& nodes, const Graph&) {
        for (Node& node : nodes) {
            const Vec2 at = node.gui_position.value_or(Vec2{});
            if (editor.selected_nodes.contains(node.name))
                node.gui_position = Vec2{std::round(at.x + step.x), std::round(at.y + step.y)};
        }
    });
}

void GraphCanvas::release(Editor& editor, const Pointed& at) {
    const ImGuiIO& io = ImGui::GetIO();
    const Drag ended = std::exchange(drag_, Drag::None);
    if (ended == Drag::Band) {
        for (const NodeBox& box : boxes_) {
            if (overlaps(box, view_.to_canvas(io.MouseClickedPos[0]), view_.to_canvas(io.MousePos)))
                editor.selected_nodes.insert(box.name);
        }
    } else if (ended == Drag::Wiring && at.input) {
        const Wire wire{wire_.from, wire_.output, at.box->position, at.box->inputs[*at.input]};
        // Putting a wire back must not replace the expression that it came from.
        if (wire == wire_) return editor.document().undo();
        editor.change_nodes([&](Nodes& nodes, const Graph& graph) { connect(nodes, graph, wire); });
    } else if (ended == Drag::Wiring && at.box == nullptr && wire_.input.empty()) {
        open_search(wire_);
    }
}

void GraphCanvas::handle_keys(Editor& editor) {
    NameSet& selected = editor.selected_nodes;
    const bool cuts = shortcut('X', true), duplicates = shortcut('D', true);
    if ((shortcut('C', true) || cuts) && !selected.empty())
        clipboard_ = copy_nodes(*editor.nodes(), selected);
    if (shortcut('V', true) || duplicates) {
        editor.change_nodes([&](Nodes& nodes, const Graph&) {
            selected = paste_nodes(nodes, duplicates ? copy_nodes(nodes, selected) : clipboard_,
                                   view_.to_canvas(ImGui::GetMousePos()), editor.parameter_names());
        });
    }
    if (cuts || shortcut(GLFW_KEY_DELETE) || shortcut(GLFW_KEY_BACKSPACE))
        editor.change_nodes(
            [&](Nodes& nodes, const Graph&) { remove_nodes(nodes, std::exchange(selected, {})); });
    if (shortcut('A', true)) {
        for (const NodeBox& box : boxes_) selected.insert(box.name);
    }
    if (shortcut(GLFW_KEY_SPACE)) open_search({});
    if (shortcut('L')) editor.change_nodes(lay_out);
    needs_fit_ |= shortcut('F') || shortcut('L') || shortcut(GLFW_KEY_HOME);
}

void GraphCanvas::open_search(std::optional<Wire> pending) {
    pending_ = std::move(pending);
    insertion_ = view_.to_canvas(ImGui::GetMousePos());
    insertion_ = {std::round(insertion_.x), std::round(insertion_.y)};
    query_.clear();
    highlighted_ = 0;
    ImGui::OpenPopup("add node");
}

void GraphCanvas::draw_search(Editor& editor) {
    if (!ImGui::BeginPopup("add node")) return;
    if (ImGui::IsWindowAppearing()) ImGui::SetKeyboardFocusHere();
    ImGui::SetNextItemWidth(pixels(330));
    const std::string typed = query_;
    bool is_chosen = text_field("##search", query_, ImGuiInputTextFlags_EnterReturnsTrue,
                                "Search: noise, sphere, blend...");
    const std::vector<const NodeType*> types = search_types(query_, !editor.function.empty());
    const int step =
        (ImGui::IsKeyPressed(GLFW_KEY_DOWN) ? 1 : 0) - (ImGui::IsKeyPressed(GLFW_KEY_UP) ? 1 : 0);
    highlighted_ =
        typed != query_
            ? 0
            : std::max(0, std::min(highlighted_ + step, static_cast<int>(types.size()) - 1));
    ImGui::BeginChild("types", {pixels(330), pixels(220)});
    for (int i = 0; i < std::ssize(types); ++i) {
        if (ImGui::Selectable(std::string(types[i]->name).c_str(), i == highlighted_)) {
            highlighted_ = i;
            is_chosen = true;
        }
        if (i == highlighted_ && step != 0) ImGui::SetScrollHereY();
        tooltip(types[i]->summary);
        ImGui::SameLine(pixels(230));
        hint(types[i]->category);
    }
    ImGui::EndChild();
    if (is_chosen && !types.empty()) {
        editor.change_nodes([&](Nodes& nodes, const Graph& graph) {
            editor.selected_nodes = {
                add_node(nodes, *types[highlighted_], insertion_, editor.parameter_names())};
            const std::vector<std::string> inputs = inputs_of(nodes.back(), graph);
            if (pending_ && !inputs.empty())
                connect(nodes, graph,
                        {pending_->from, pending_->output, nodes.size() - 1, inputs.front()});
        });
    }
    if (is_chosen || ImGui::IsKeyPressed(GLFW_KEY_ESCAPE)) ImGui::CloseCurrentPopup();
    ImGui::EndPopup();
}

void GraphCanvas::draw_toolbar(Editor& editor) {
    ImGui::SetNextItemWidth(pixels(190));
    if (ImGui::BeginCombo(
            "##scope", editor.function.empty() ? "Main graph" : (editor.function + "()").c_str())) {
        if (ImGui::Selectable("Main graph")) editor.function.clear();
        for (const auto& [name, function] : editor.graph().functions) {
            if (ImGui::Selectable((name + "()").c_str())) editor.function = name;
        }
        if (text_field("##new", new_function_, ImGuiInputTextFlags_EnterReturnsTrue,
                       "New function") &&
            !new_function_.empty()) {
            editor.function = std::exchange(new_function_, {});
            editor.change_world([&](World& world) {
                std::get<Graph>(world.generator)
                    .functions.emplace(editor.function,
                                       Function{{{"result", "CustomOutput", {}, Vec2{}}}});
            });
            ImGui::CloseCurrentPopup();
        }
        ImGui::EndCombo();
    }
    ImGui::SameLine();
    if (ImGui::Button("Add node")) {
        open_search({});
        insertion_ = {std::round(view_.centre.x), std::round(view_.centre.y)};
    }
    tooltip("Or right-click the canvas, or press Space over it.");
    ImGui::SameLine();
    if (ImGui::Button("Tidy")) editor.change_nodes(lay_out);
    needs_fit_ |= ImGui::IsItemDeactivated();
    tooltip("Lays the nodes out.  [L]");
    ImGui::SameLine();
    needs_fit_ |= ImGui::Button("Fit");
    tooltip("Shows all nodes.  [F]");
    ImGui::SameLine();
    ImGui::TextDisabled("Wheel zooms, right-drag pans");
}

void GraphCanvas::draw_contents(const Editor& editor, const Pointed& at) const {
    ImDrawList& draw = *ImGui::GetWindowDrawList();
    draw.PushClipRect(view_.corner, view_.corner + view_.size, true);
    draw_grid(view_);
    for (const Wire& wire : wires_) {
        const NodeBox &from = boxes_[wire.from], &to = boxes_[wire.to];
        const auto input =
            static_cast<std::size_t>(std::ranges::find(to.inputs, wire.input) - to.inputs.begin());
        const bool is_lit =
            editor.selected_nodes.contains(from.name) || editor.selected_nodes.contains(to.name);
        draw_wire(view_, view_.to_screen(from.output_port(wire.output)),
                  view_.to_screen(to.input_port(input)),
                  is_lit ? kAccent : IM_COL32(128, 138, 156, 255));
    }
    for (const NodeBox& box : boxes_) {
        const auto report = editor.reports.find(box.name);
        const bool has_report = editor.function.empty() && report != editor.reports.end();
        draw_node_box(
            view_, box,
            {editor.selected_nodes.contains(box.name), editor.document().fault().node == box.name,
             has_report ? &report->second : nullptr});
    }
    const ImVec2 mouse = ImGui::GetMousePos();
    if (at.output)
        draw.AddCircleFilled(view_.to_screen(at.box->output_port(*at.output)), pixels(6), kAccent);
    if (at.input)
        draw.AddCircleFilled(view_.to_screen(at.box->input_port(*at.input)), pixels(6), kAccent);
    if (drag_ == Drag::Wiring && wire_.from < boxes_.size())
        draw_wire(view_, view_.to_screen(boxes_[wire_.from].output_port(wire_.output)), mouse,
                  kAccent);
    if (drag_ == Drag::Band)
        draw.AddRectFilled(ImGui::GetIO().MouseClickedPos[0], mouse, IM_COL32(240, 170, 70, 40));
    draw.PopClipRect();
}

void GraphCanvas::draw(Editor& editor) {
    if (editor.nodes() == nullptr) editor.function.clear();
    if (editor.nodes() == nullptr)
        return hint("This world has no graph. Its generator is chosen and set on the right.");
    draw_toolbar(editor);
    view_.corner = ImGui::GetCursorScreenPos();
    view_.size = {std::max(ImGui::GetContentRegionAvail().x, 1.0F),
                  std::max(ImGui::GetContentRegionAvail().y, 1.0F)};
    ImGui::InvisibleButton("canvas", view_.size,
                           ImGuiButtonFlags_MouseButtonLeft | ImGuiButtonFlags_MouseButtonRight |
                               ImGuiButtonFlags_MouseButtonMiddle);
    const bool is_hovered = ImGui::IsItemHovered();
    refresh(editor);
    navigate();
    if (ImGui::IsItemClicked()) press(editor, pointed());
    if (drag_ == Drag::Moving) move_nodes(editor);
    if (drag_ != Drag::None && !ImGui::IsMouseDown(ImGuiMouseButton_Left))
        release(editor, pointed());
    if (is_hovered && drag_ == Drag::None) handle_keys(editor);
    if (is_hovered && ImGui::IsMouseReleased(ImGuiMouseButton_Right) &&
        ImGui::GetIO().MouseDragMaxDistanceSqr[1] < 9)
        open_search({});
    refresh(editor);
    if (std::exchange(needs_fit_, false)) fit_view();
    const Pointed at = is_hovered ? pointed() : Pointed{};
    draw_contents(editor, at);
    if (at.box != nullptr && drag_ == Drag::None) describe_node(editor, *at.box);
    draw_search(editor);
}

}  // namespace karst::studio
