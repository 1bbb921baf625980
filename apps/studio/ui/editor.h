#pragma once

#include <deque>
#include <functional>
#include <map>

#include "karst/render_settings.h"
#include "model/camera_rig.h"
#include "model/graph_editing.h"
#include "model/project.h"
#include "model/studies.h"
#include "model/tools.h"
#include "ui/file_dialog.h"

namespace karst::studio {

struct ViewSettings {
    bool uses_bricks = false;
    bool flies = false;  ///< Whether the right button turns the camera, or orbits it.
    float resolution_scale = 1;
    bool shadows = true;
    bool wireframe = false;
    bool lod_colours = false;
    bool octree_boxes = false;
    bool clipped_blocks = false;
    bool statistics = true;
    bool detail_maps = false;
    bool flat_shading = false;
    bool lamp = false;

    /// A change of these makes a new terrain.
    struct Streaming {
        int lod_count = 8;
        float lod_distance = 64;  ///< In voxels, like the next.
        float view_distance = 4096;
        float fade_seconds = 0.3F;

        friend bool operator==(const Streaming&, const Streaming&) = default;
    } streaming;

    friend bool operator==(const ViewSettings&, const ViewSettings&) = default;
};

struct Toast {
    std::string text;
    bool is_error;
    double seconds_left;
};

/// What the panels share.
struct Editor {
    std::unique_ptr<Project> project;  ///< Null on the welcome screen.
    ToolDriver tools;
    CameraRig camera;
    ViewSettings view;
    FileDialog files;

    std::string function;  ///< The one on the canvas; empty for the graph itself.
    NameSet selected_nodes;
    std::map<std::string, NodeReport, std::less<>> reports;
    /// What previews show and timings measure: the analysed box, or one around the camera's pivot.
    Box studied;

    std::deque<Toast> toasts;
    Environment environment;     ///< What suited the terrain when it was last framed.
    bool wants_framing = false;  ///< Of the selected shape, or else of all.

    [[nodiscard]] Document& document() const { return project->document(); }
    /// Those on the canvas; null if the generator is not a graph.
    [[nodiscard]] const Nodes* nodes() const;
    [[nodiscard]] const Graph& graph() const {
        return std::get<Graph>(document().world().generator);
    }
    [[nodiscard]] NameSet parameter_names() const;
    /// Where else than at the camera full detail is wanted: the ground in the middle of the view,
    /// unless the camera flies.
    Vec3 focus;

    void tell(std::string text, bool is_error = false);
    /// Shows what `work` throws, and tells whether it succeeded.
    bool attempt(const std::function<void()>& work);
    void change_world(const std::function<void(World&)>& change);
    void change_nodes(const std::function<void(Nodes&, const Graph&)>& change);
};

}  // namespace karst::studio
