#pragma once

#include "ui/editor.h"

namespace karst::studio {

/// The left-hand panel: tools, the list of shapes, materials and view settings.
class ToolPanel {
public:
    void draw(Editor& editor);

private:
    void draw_shapes(Editor& editor);
    void draw_materials(Editor& editor);

    std::vector<ShapeId> shapes_;
    std::uint64_t listed_revision_ = 0;
    Selected shown_;
    Tool shown_tool_ = Tool::Dig;
    int material_ = 0;
};

}  // namespace karst::studio
