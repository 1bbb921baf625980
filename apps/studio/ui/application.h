#pragma once

#include "platform/window.h"
#include "ui/file_actions.h"
#include "ui/graph_canvas.h"
#include "ui/inspector_panel.h"
#include "ui/scene_view.h"
#include "ui/tool_panel.h"
#include "ui/viewport.h"

namespace karst::studio {

struct Launch {
    Source source;  ///< With no world, it starts on the welcome screen.
    ProjectOptions project;
    Path examples;
    Path screenshot;  ///< If set, it is written once the view has loaded, and the editor exits.
    int width = 1280;
    int height = 800;
    int threads = 0;
    GpuOptions gpu;
};

/// The window's layout, its menus and the frame loop.
class Application {
public:
    /// Throws `Error` if the window or the world cannot be opened.
    explicit Application(Launch launch);

    void run();

private:
    /// What keeps state about one project.
    struct Panels {
        ToolPanel tools;
        InspectorPanel inspector;
        GraphCanvas canvas;
        Viewport viewport;
        std::uint64_t reported_revision = 0;
        std::optional<Box> reported_box;
    };

    void start_project();
    void poll(double seconds);
    void frame_view();
    void refresh_reports();
    void export_view();
    void handle_shortcuts();
    void draw_menus();
    void draw_layout();
    void draw_splitter(ImVec2 corner, ImVec2 size);
    void draw_status(ImVec2 corner, ImVec2 size) const;
    [[nodiscard]] bool is_busy() const;
    /// Tells whether it was shown.
    bool draw_frame(Capture* capture);

    Launch launch_;
    Window window_;
    std::unique_ptr<Executor> executor_;
    Editor editor_;
    SceneView scene_;
    FileActions files_;
    std::unique_ptr<Panels> panels_;
    Background<std::string> export_;

    float view_share_ = 0.58F;  ///< Of the height, above the graph.
    bool shows_graph_ = true;
    bool shows_help_ = false;
    bool is_in_gesture_ = false;
    bool is_quitting_ = false;
    double frame_seconds_ = 0;
};

}  // namespace karst::studio
