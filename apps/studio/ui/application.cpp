#include "ui/application.h"

#include <GLFW/glfw3.h>
#include <fmt/core.h>

#include <algorithm>

#include "karst/framing.h"
#include "karst/mesh_file.h"
#include "karst/picture_file.h"

#include "ui/help.h"

namespace karst::studio {
namespace {

/// ImGui needs a few frames to settle after an event.
constexpr int kFramesAfterInput = 3;
constexpr double kIdleSeconds = 0.25;

template <class Contents>
void pane(const char* name, ImVec2 corner, ImVec2 size, ImGuiWindowFlags flags,
          Contents&& contents) {
    ImGui::SetNextWindowPos(corner);
    ImGui::SetNextWindowSize(size);
    flags |= ImGuiWindowFlags_NoTitleBar | ImGuiWindowFlags_NoResize | ImGuiWindowFlags_NoMove |
             ImGuiWindowFlags_NoBringToFrontOnFocus | kOpensUnderDialogs;
    if (ImGui::Begin(name, nullptr, flags)) contents();
    ImGui::End();
}

constexpr ImGuiWindowFlags kFixed =
    ImGuiWindowFlags_NoScrollbar | ImGuiWindowFlags_NoScrollWithMouse;

}  // namespace

Application::Application(Launch launch)
    : launch_(std::move(launch)),
      window_(launch_.width, launch_.height, launch_.gpu, apply_theme),
      executor_(make_thread_pool(launch_.threads)),
      scene_(window_.gpu(), *executor_),
      files_(editor_, launch_.project, launch_.examples, [this] { start_project(); }) {
    if (window_.gpu().info().is_software) {
        editor_.view.resolution_scale = launch_.screenshot.empty() ? 0.6F : 1;
        editor_.view.streaming = {.lod_distance = 48, .view_distance = 2048, .fade_seconds = 0};
    }
    if (!launch_.screenshot.empty()) files_.skip_recovery();
    if (!launch_.source.world.empty()) files_.open(launch_.source);
}

void Application::start_project() {
    panels_ = std::make_unique<Panels>();
    scene_.reset();
    const Field& field = editor_.document().field();
    editor_.tools.settings.radius = 8 * field.world().voxel_size;
    if (!field.info().has_sdf)
        editor_.tools.settings = {.tool = Tool::Blocks, .radius = field.world().voxel_size / 2};
    editor_.wants_framing = true;
}

void Application::frame_view() {
    const Field& field = editor_.document().field();
    const std::optional<Shape> shape = shape_of(editor_.document(), editor_.tools.selected);
    if (const std::optional<Box> bounds = shape ? bounds_of(*shape) : std::nullopt)
        return editor_.camera.frame(
            cube_around(centre_of(*bounds), length(bounds->max - bounds->min)));
    const ImVec2 size = panels_->viewport.size();
    const Framing framing = frame_terrain(
        field, {{std::max(static_cast<int>(size.x), 1), std::max(static_cast<int>(size.y), 1)},
                CameraRig::kFieldOfView});
    if (framing.kind == TerrainKind::Empty)
        return editor_.camera.look_at(Vec3{60, 50, 80} * field.world().voxel_size, {});
    editor_.camera.look_at(framing.camera.position, framing.camera.target);
    if (const std::optional<Hit> hit = raycast(field, editor_.camera.ray_through({}));
        hit && framing.kind != TerrainKind::Planet)
        editor_.camera.focus_on(hit->position);
    editor_.environment = framing.environment;
    editor_.view.lamp = framing.environment.lamp_reach > 0;
    if (framing.kind != TerrainKind::Body && framing.kind != TerrainKind::Planet) return;
    // All of a body must be within the view, and a large one needs more levels for that.
    ViewSettings::Streaming& streaming = editor_.view.streaming;
    const double view_distance = distances_of(field, framing.terrain).view_distance;
    streaming.view_distance = std::max(
        streaming.view_distance, static_cast<float>(view_distance / field.world().voxel_size));
    streaming.lod_count = std::max(streaming.lod_count, framing.terrain.lod_count);
}

void Application::refresh_reports() {
    const Document& document = editor_.document();
    const std::optional<Box>& analysed = editor_.tools.analysed;
    if (analysed || !ImGui::IsAnyMouseDown())
        editor_.studied =
            analysed.value_or(cube_around(editor_.camera.pivot(), editor_.camera.distance() / 2));
    if (panels_->reported_revision == document.generator_revision() &&
        panels_->reported_box == analysed)
        return;
    panels_->reported_revision = document.generator_revision();
    panels_->reported_box = analysed;
    editor_.reports.clear();
    for (const NodeReport& report : document.inspector().report(analysed))
        editor_.reports[report.name] = report;
}

void Application::poll(double seconds) {
    for (Toast& toast : editor_.toasts) toast.seconds_left -= seconds;
    std::erase_if(editor_.toasts, [](const Toast& toast) { return toast.seconds_left <= 0; });
    if (const auto message = export_.take()) editor_.tell(*message);
    if (!editor_.project) return;
    editor_.project->poll(seconds);
    for (std::string& notice : editor_.project->take_notices()) editor_.tell(std::move(notice));

    const std::optional<Hit> hit =
        editor_.view.flies ? std::nullopt
                           : raycast(editor_.document().field(), editor_.camera.ray_through({}));
    editor_.focus = hit                  ? hit->position
                    : editor_.view.flies ? editor_.camera.position()
                                         : editor_.camera.pivot();
    refresh_reports();
}

void Application::export_view() {
    editor_.files.open(
        {"Export the view", {".glb", ".obj", ".ply", ".stl"}, "view.glb", [this](const Path& file) {
             static_cast<void>(mesh_format_of(file));
             editor_.tell("Exporting...");
             export_.start([file, field = editor_.document().field(),
                            materials = editor_.document().world().materials,
                            options = scene_.terrain_options(editor_), viewer = editor_.focus] {
                 std::string message = fmt::format("Exported {}.", text_of(file.filename()));
                 for (const std::string& warning :
                      save_meshes(mesh_view(field, viewer, options), materials, file))
                     message += " " + warning;
                 return message;
             });
         }});
}

void Application::handle_shortcuts() {
    files_.handle_shortcuts();
    if (shortcut('Q', true) || window_.take_close_request())
        files_.after_asking([this] { is_quitting_ = true; });
    for (const std::string& file : window_.take_dropped_files())
        files_.ask_to_open({path_of(file)});
    if (shortcut(GLFW_KEY_F1) || (shows_help_ && shortcut(GLFW_KEY_ESCAPE)))
        shows_help_ = !shows_help_;
    if (!editor_.project || ImGui::IsAnyMouseDown()) return;
    if (shortcut('Z', true)) editor_.document().undo();
    if (shortcut('Y', true) || shortcut('Z', true, true)) editor_.document().redo();
    if (shortcut('E', true) && !export_.is_busy()) export_view();
    if (shortcut('G')) shows_graph_ = !shows_graph_;
    if (shortcut('C')) editor_.view.flies = !editor_.view.flies;
    if (shortcut(GLFW_KEY_ESCAPE)) editor_.tools.selected = {};
    ToolSettings& settings = editor_.tools.settings;
    if (shortcut(GLFW_KEY_LEFT_BRACKET)) settings.radius /= 1.25;
    if (shortcut(GLFW_KEY_RIGHT_BRACKET)) settings.radius *= 1.25;
    for (const ToolInfo& info : kTools) {
        if (info.key != 0 && shortcut(info.key)) settings.tool = info.tool;
    }
}

void Application::draw_menus() {
    if (!ImGui::BeginMainMenuBar()) return;
    const bool has_project = editor_.project != nullptr;
    if (ImGui::BeginMenu("File")) {
        files_.draw_menu();
        if (ImGui::MenuItem("Export the view...", "Ctrl+E", false,
                            has_project && !export_.is_busy()))
            export_view();
        ImGui::Separator();
        if (ImGui::MenuItem("Quit", "Ctrl+Q")) files_.after_asking([this] { is_quitting_ = true; });
        ImGui::EndMenu();
    }
    if (ImGui::BeginMenu("Edit", has_project)) {
        Document& document = editor_.document();
        if (ImGui::MenuItem("Undo", "Ctrl+Z", false, document.can_undo()))
            editor_.attempt([&] { document.undo(); });
        if (ImGui::MenuItem("Redo", "Ctrl+Y", false, document.can_redo()))
            editor_.attempt([&] { document.redo(); });
        ImGui::EndMenu();
    }
    if (ImGui::BeginMenu("View", has_project)) {
        editor_.wants_framing |= ImGui::MenuItem("Frame the selection, or all", "F");
        ImGui::MenuItem("Fly camera", "C", &editor_.view.flies);
        ImGui::MenuItem("Graph", "G", &shows_graph_);
        ImGui::EndMenu();
    }
    if (ImGui::BeginMenu("Help")) {
        ImGui::MenuItem("Controls", "F1", &shows_help_);
        ImGui::EndMenu();
    }
    ImGui::EndMainMenuBar();
}

void Application::draw_splitter(ImVec2 corner, ImVec2 size) {
    ImGui::SetCursorScreenPos(corner);
    ImGui::InvisibleButton("splitter", size);
    if (ImGui::IsItemHovered() || ImGui::IsItemActive())
        ImGui::SetMouseCursor(ImGuiMouseCursor_ResizeNS);
    if (ImGui::IsItemActive())
        view_share_ = std::clamp(
            view_share_ + ImGui::GetIO().MouseDelta.y / ImGui::GetIO().DisplaySize.y, 0.15F, 0.85F);
}

void Application::draw_status(ImVec2 corner, ImVec2 size) const {
    ImDrawList& draw = *ImGui::GetBackgroundDrawList();
    draw.AddRectFilled(corner, corner + size, ImGui::GetColorU32(ImGuiCol_MenuBarBg));
    const ToolInfo& tool = info_of(editor_.tools.settings.tool);
    const std::string text =
        fmt::format("{}: {}   Right-drag {}, WASD moves, F frames, F1 helps.", tool.name, tool.help,
                    editor_.view.flies ? "looks around" : "orbits");
    draw.AddText(corner + ImVec2{pixels(8), pixels(3)}, ImGui::GetColorU32(ImGuiCol_TextDisabled),
                 text.c_str());
}

void Application::draw_layout() {
    const ImVec2 screen = ImGui::GetIO().DisplaySize;
    const float top = ImGui::GetFrameHeight(), bottom = screen.y - top;
    const float left = std::round(std::min(pixels(264), screen.x / 4));
    const float right = screen.x - std::round(std::min(pixels(290), screen.x / 4));
    const float split = shows_graph_ ? std::round(top + (bottom - top) * view_share_) : bottom;
    pane("tools", {0, top}, {left, bottom - top}, 0, [&] { panels_->tools.draw(editor_); });
    pane("view", {left, top}, {right - left, split - top}, kFixed | ImGuiWindowFlags_NoBackground,
         [&] {
             panels_->viewport.draw(
                 editor_,
                 fmt::format("{:.0f} ms a frame\n{}", 1000 * frame_seconds_, scene_.statistics()));
         });
    if (shows_graph_) {
        pane("graph", {left, split}, {right - left, bottom - split}, kFixed, [&] {
            const ImVec2 start = ImGui::GetCursorScreenPos();
            draw_splitter({left, split}, {right - left, start.y - split});
            ImGui::SetCursorScreenPos(start);
            panels_->canvas.draw(editor_);
        });
    }
    pane("inspector", {right, top}, {screen.x - right, bottom - top}, 0,
         [&] { panels_->inspector.draw(editor_); });
    draw_status({0, bottom}, {screen.x, top});
}

bool Application::is_busy() const {
    return export_.is_busy() ||
           (editor_.project && (editor_.document().is_compiling() || !scene_.is_complete()));
}

bool Application::draw_frame(Capture* capture) {
    window_.begin_frame();
    const double seconds = ImGui::GetIO().DeltaTime;
    editor_.attempt([&] { poll(seconds); });
    // From a press until no widget is held or typed in, all changes are one step.
    const bool is_held = ImGui::IsAnyMouseDown() || ImGui::IsAnyItemActive();
    if (editor_.project &&
        (ImGui::IsMouseClicked(ImGuiMouseButton_Left) || (is_in_gesture_ && !is_held)))
        is_held ? editor_.document().begin_gesture() : editor_.document().end_gesture();
    is_in_gesture_ = is_held;
    editor_.attempt([&] { handle_shortcuts(); });
    draw_menus();
    files_.draw_questions();
    editor_.files.draw();
    if (shows_help_) draw_help(shows_help_);
    if (!editor_.project) {
        files_.draw_welcome();
        return window_.end_frame({}, editor_.project ? nullptr : capture);
    }
    draw_layout();
    window_.set_title(fmt::format("{}{} - Karst Studio", editor_.project->is_dirty() ? "*" : "",
                                  editor_.project->name()));
    if (std::exchange(editor_.wants_framing, false)) editor_.attempt([&] { frame_view(); });
    const ImVec2 corner = panels_->viewport.corner(), size = panels_->viewport.size();
    const PictureSize picture{static_cast<int>(size.x), static_cast<int>(size.y)};
    const bool works = editor_.attempt([&] { scene_.update(editor_, picture, seconds); });
    if (!works && !launch_.screenshot.empty()) throw std::runtime_error(editor_.toasts.back().text);
    if (!works) editor_.view.uses_bricks = false;
    if (scene_.picture() == nullptr) return window_.end_frame({}, capture);
    const VkRect2D place{
        {static_cast<int>(corner.x), static_cast<int>(corner.y)},
        {static_cast<std::uint32_t>(picture.width), static_cast<std::uint32_t>(picture.height)}};
    return window_.end_frame(SceneImage{scene_.picture(), place}, capture);
}

void Application::run() {
    for (int frames_left = kFramesAfterInput; !is_quitting_;) {
        const bool is_lively = frames_left > 0 || editor_.tools.is_dragging() ||
                               (panels_ && panels_->viewport.is_moving());
        if (window_.wait(is_lively ? 0 : is_busy() ? 0.015 : kIdleSeconds))
            frames_left = kFramesAfterInput;
        const bool takes_screenshot = !launch_.screenshot.empty() && frames_left == 0 && !is_busy();
        Capture capture;
        const double start = glfwGetTime();
        const bool is_shown = draw_frame(takes_screenshot ? &capture : nullptr);
        frame_seconds_ += (glfwGetTime() - start - frame_seconds_) / 4;
        frames_left = std::max(frames_left - 1, 0);
        if (!takes_screenshot || !is_shown) continue;
        save_picture(capture.rgba, capture.width, capture.height, launch_.screenshot);
        is_quitting_ = true;
    }
    if (editor_.project) editor_.project->abandon();
}

}  // namespace karst::studio
