#pragma once

#include <atomic>

#include "ui/editor.h"

namespace karst::studio {

/// The right-hand panel: the selected node, the world's settings, and what the optimisations save.
class InspectorPanel {
public:
    InspectorPanel() = default;
    InspectorPanel(const InspectorPanel&) = delete;
    InspectorPanel& operator=(const InspectorPanel&) = delete;
    ~InspectorPanel() { is_cancelled_ = true; }

    void draw(Editor& editor);

private:
    void draw_node(Editor& editor);
    void draw_world(Editor& editor);
    void draw_optimizations(Editor& editor);

    NameSet shown_nodes_;
    std::string new_parameter_;
    std::string new_variable_;
    std::atomic<bool> is_cancelled_ = false;
    Background<OptimizationTimes> timing_;
    std::optional<OptimizationTimes> times_;
    std::uint64_t timed_revision_ = 0;
};

}  // namespace karst::studio
