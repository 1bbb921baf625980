#include "ui/viewport.h"

#include <GLFW/glfw3.h>

#include <algorithm>

namespace karst::studio {
namespace {

constexpr double kRadiansPerPixel = 0.005;
constexpr ImU32 kAnalysisColour = IM_COL32(110, 210, 255, 255);

double key_axis(int negative, int positive) {
    return (ImGui::IsKeyDown(positive) ? 1 : 0) - (ImGui::IsKeyDown(negative) ? 1 : 0);
}

ImU32 cursor_colour(const ToolSettings& settings) {
    const Tool tool = settings.tool;
    const auto does = [&](Operation operation) {
        return places_shapes(tool) && operation_of(settings) == operation;
    };
    if (does(Operation::Subtraction) || tool == Tool::Shrink || tool == Tool::Erase)
        return IM_COL32(255, 130, 110, 255);
    if (does(Operation::Union) || tool == Tool::Grow) return IM_COL32(150, 255, 150, 255);
    return tool == Tool::Analyse ? kAnalysisColour : IM_COL32_WHITE;
}

void draw_panel(ImVec2 at, const std::string& text, ImU32 colour, float width) {
    ImDrawList& draw = *ImGui::GetWindowDrawList();
    const ImVec2 margin{pixels(8), pixels(5)};
    const ImVec2 size = ImGui::CalcTextSize(text.c_str(), nullptr, false, width);
    draw.AddRectFilled(at, at + size + margin * 2, IM_COL32(18, 20, 24, 190), pixels(4));
    draw.AddText(nullptr, 0, at + margin, colour, text.c_str(), nullptr, width);
}

}  // namespace

Vec2 Viewport::pointer() const {
    const ImVec2 offset = ImGui::GetMousePos() - corner_ - size_ * 0.5F;
    return {2 * offset.x / size_.y, -2 * offset.y / size_.y};
}

void Viewport::fly(CameraRig& camera) {
    const ImGuiIO& io = ImGui::GetIO();
    if (io.WantTextInput || io.KeyCtrl || io.KeySuper) return;
    const Vec3 way{key_axis('A', 'D') + key_axis(GLFW_KEY_LEFT, GLFW_KEY_RIGHT), key_axis('Q', 'E'),
                   key_axis('S', 'W') + key_axis(GLFW_KEY_DOWN, GLFW_KEY_UP)};
    is_moving_ = way != Vec3{};
    if (!is_moving_) return;
    camera.fly(way * (0.6 * speed_ * camera.distance() * std::min(io.DeltaTime, 0.25F) *
                      (io.KeyShift ? 4 : 1)));
}

void Viewport::steer_camera(Editor& editor, bool is_hovered) {
    const ImGuiIO& io = ImGui::GetIO();
    CameraRig& camera = editor.camera;
    const auto target = [&](Vec2 screen) {
        const Ray ray = camera.ray_through(screen);
        const std::optional<Hit> hit = raycast(editor.document().field(), ray);
        return hit && hit->distance > 0 ? hit->position
                                        : ray.origin + ray.direction * camera.distance();
    };
    const bool is_held = ImGui::IsItemActive() && !editor.tools.is_dragging();
    const bool turns = is_held && (io.MouseDown[1] || (io.MouseDown[0] && io.KeyAlt));
    const bool pans = (is_held && io.MouseDown[2]) || (turns && io.KeyShift && !editor.view.flies);
    if (ImGui::IsItemActivated() && (turns || pans))
        camera.focus_on(target(pans ? pointer() : Vec2{}));
    const Vec2 angles{io.MouseDelta.x * kRadiansPerPixel / pixels(1),
                      -io.MouseDelta.y * kRadiansPerPixel / pixels(1)};
    if (pans) {
        camera.pan({2 * io.MouseDelta.x / size_.y, -2 * io.MouseDelta.y / size_.y});
    } else if (turns && angles != Vec2{}) {
        editor.view.flies ? camera.turn(angles.x, angles.y) : camera.orbit(angles.x, angles.y);
    }
    is_moving_ = false;
    if (is_hovered || is_held) fly(camera);
    if (io.MouseWheel == 0 || !is_hovered) return;
    if (turns) {
        speed_ = std::clamp(speed_ * std::pow(1.3, io.MouseWheel), 0.02, 50.0);
    } else {
        camera.zoom(io.MouseWheel, target(pointer()));
    }
}

void Viewport::use_tool(Editor& editor, bool is_hovered) const {
    const ImGuiIO& io = ImGui::GetIO();
    ToolDriver& tools = editor.tools;
    Document& document = editor.document();
    const Ray ray = editor.camera.ray_through(pointer());
    const bool works = editor.attempt([&] {
        if (ImGui::IsItemClicked() && !io.KeyAlt) {
            tools.press(document, ray);
        } else if (io.MouseDown[0]) {
            tools.drag(document, ray, io.DeltaTime, io.KeyShift);
        }
        if (is_hovered && (shortcut(GLFW_KEY_DELETE) || shortcut(GLFW_KEY_BACKSPACE)))
            set_shape(document, std::exchange(tools.selected, {}), std::nullopt);
    });
    if (!works || !io.MouseDown[0]) editor.attempt([&] { tools.release(document); });
}

ImVec2 Viewport::to_screen(Vec2 projected) const {
    return corner_ + size_ * 0.5F +
           ImVec2{static_cast<float>(projected.x), static_cast<float>(-projected.y)} *
               (size_.y / 2);
}

void Viewport::draw_line(const CameraRig& camera, const Vec3& from, const Vec3& to,
                         ImU32 colour) const {
    // Cut it where it passes the camera.
    const double near = camera.distance() / 1000;
    const double a = dot(from - camera.position(), camera.forward()),
                 b = dot(to - camera.position(), camera.forward());
    if (a < near && b < near) return;
    const Vec3 cut = a != b ? from + (to - from) * ((near - a) / (b - a)) : from;
    const auto on_screen = [&](const Vec3& point) {
        return to_screen(camera.project(point).value_or(Vec2{}));
    };
    ImGui::GetWindowDrawList()->AddLine(on_screen(a < near ? cut : from),
                                        on_screen(b < near ? cut : to), colour, pixels(1.5));
}

void Viewport::draw_box(const CameraRig& camera, const Box& box, ImU32 colour) const {
    for_each_edge(box,
                  [&](const Vec3& from, const Vec3& to) { draw_line(camera, from, to, colour); });
}

void Viewport::draw_ring(const CameraRig& camera, const Vec3& centre, const Vec3& normal,
                         double radius, ImU32 colour) const {
    draw_polyline(camera, circle_around(centre, normal, radius), colour);
}

void Viewport::draw_polyline(const CameraRig& camera, const Polyline& line, ImU32 colour) const {
    for (std::size_t i = 1; i < line.size(); ++i) draw_line(camera, line[i - 1], line[i], colour);
}

void Viewport::draw_outline(const CameraRig& camera, const Shape& shape, ImU32 colour) const {
    for (const Polyline& line : outline_of(shape, camera.distance() / 8 / shape.scale))
        draw_polyline(camera, line, colour);
}

void Viewport::draw_handles(const CameraRig& camera, const Shape& shape,
                            std::optional<std::size_t> lit) const {
    ImDrawList& draw = *ImGui::GetWindowDrawList();
    const std::vector<Vec3> handles = handles_of(shape);
    for (std::size_t i = 0; i < handles.size(); ++i) {
        const std::optional<Vec2> at = camera.project(handles[i]);
        if (!at) continue;
        const float radius = pixels(i == lit ? 7 : 5);
        draw.AddCircleFilled(to_screen(*at), radius + pixels(1.5), IM_COL32(18, 20, 24, 255));
        draw.AddCircleFilled(to_screen(*at), radius, i == lit ? IM_COL32_WHITE : kAccent);
    }
}

void Viewport::draw_cursor(const Editor& editor, const Hit& hit) const {
    const ToolSettings& settings = editor.tools.settings;
    const CameraRig& camera = editor.camera;
    const ImU32 colour = cursor_colour(settings),
                faint = (colour & ~IM_COL32_A_MASK) | IM_COL32(0, 0, 0, 110);
    // A shape's outline shows its size, so a small ring is enough to mark the ground.
    if (settings.tool == Tool::Select || places_shapes(settings.tool)) {
        if (const std::optional<Shape> shape = editor.tools.preview(hit))
            draw_outline(camera, *shape, colour);
        return draw_ring(camera, hit.position, hit.normal, hit.distance / 100, colour);
    }
    draw_ring(camera, hit.position, hit.normal, settings.radius, colour);
    draw_line(camera, hit.position, hit.position + hit.normal * (settings.radius / 2), colour);
    if (changes_paint(settings.tool) && !settings.has_hard_rim)
        draw_ring(camera, hit.position, hit.normal, settings.radius / 2, faint);
    if (settings.tool == Tool::Copy || settings.tool == Tool::Paste)
        draw_box(camera, cube_around(hit.position, settings.radius), faint);
}

void Viewport::draw_marks(Editor& editor, bool is_hovered) const {
    const ToolDriver& tools = editor.tools;
    if (tools.analysed) draw_box(editor.camera, *tools.analysed, kAnalysisColour);
    editor.attempt([&] {
        const Ray ray = editor.camera.ray_through(pointer());
        const std::optional<std::size_t> handle = tools.handle_at(editor.document(), ray);
        if (const std::optional<Shape> shape = shape_of(editor.document(), tools.selected)) {
            draw_outline(editor.camera, *shape, kAccent);
            if (grabs_handles(tools.settings.tool)) draw_handles(editor.camera, *shape, handle);
        }
        if (handle || !is_hovered || (ImGui::IsAnyMouseDown() && !tools.is_dragging())) return;
        if (const std::optional<Hit> hit = tools.cursor(editor.document(), ray))
            draw_cursor(editor, *hit);
    });
}

void Viewport::draw(Editor& editor, const std::string& statistics) {
    corner_ = ImGui::GetWindowPos();
    size_ = ImGui::GetWindowSize();
    ImGui::SetCursorScreenPos(corner_);
    ImGui::InvisibleButton("view", size_,
                           ImGuiButtonFlags_MouseButtonLeft | ImGuiButtonFlags_MouseButtonRight |
                               ImGuiButtonFlags_MouseButtonMiddle);
    const bool is_hovered = ImGui::IsItemHovered();
    editor.attempt([&] { steer_camera(editor, is_hovered); });
    use_tool(editor, is_hovered);
    editor.wants_framing |= is_hovered && (shortcut('F') || shortcut(GLFW_KEY_HOME));
    draw_marks(editor, is_hovered);

    const float margin = pixels(8), width = size_.x - 4 * margin;
    if (editor.view.statistics)
        draw_panel(corner_ + ImVec2{margin, margin}, statistics, IM_COL32(225, 228, 232, 255),
                   width);
    std::vector<Toast> notes(editor.toasts.rbegin(), editor.toasts.rend());
    if (const std::string& fault = editor.document().fault().message; !fault.empty())
        notes.insert(notes.begin(), {fault + ". The last terrain that worked is shown.", true});
    float bottom = corner_.y + size_.y;
    for (const Toast& note : notes) {
        bottom -= ImGui::CalcTextSize(note.text.c_str(), nullptr, false, width).y + 2 * margin;
        draw_panel({corner_.x + margin, bottom}, note.text,
                   note.is_error ? kErrorColour : IM_COL32_WHITE, width);
    }
}

}  // namespace karst::studio
