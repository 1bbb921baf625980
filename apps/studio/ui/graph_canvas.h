#pragma once

#include "ui/editor.h"
#include "ui/node_drawing.h"

namespace karst::studio {

/// The node graph: pan, zoom, select, move, wire and add.
class GraphCanvas {
public:
    void draw(Editor& editor);

private:
    enum class Drag : std::uint8_t { None, Moving, Wiring, Band };

    struct Pointed {
        const NodeBox* box = nullptr;
        std::optional<std::size_t> output;
        std::optional<std::size_t> input;
    };

    void draw_toolbar(Editor& editor);
    void refresh(Editor& editor);
    void fit_view();
    void navigate();
    [[nodiscard]] Pointed pointed() const;
    void press(Editor& editor, const Pointed& at);
    void move_nodes(Editor& editor);
    void release(Editor& editor, const Pointed& at);
    void handle_keys(Editor& editor);
    void open_search(std::optional<Wire> pending);
    void draw_search(Editor& editor);
    void draw_contents(const Editor& editor, const Pointed& at) const;

    CanvasView view_;
    bool needs_fit_ = true;
    std::vector<NodeBox> boxes_;
    std::vector<Wire> wires_;
    std::uint64_t shown_revision_ = 0;
    std::string shown_function_;
    std::uint64_t previewed_revision_ = 0;
    Box previewed_box_;

    Drag drag_ = Drag::None;
    Wire wire_{};  ///< Being dragged from its source.
    Nodes clipboard_;

    std::string query_;
    std::string new_function_;
    int highlighted_ = 0;
    Vec2 insertion_;
    std::optional<Wire> pending_;  ///< Goes to the node that the search adds.
};

}  // namespace karst::studio
