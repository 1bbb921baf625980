#include "ui/viewport.h"

#include <GLFW/glfw3.h>

#include <algorithm>
#include <numbers>

namespace karst::studio {
namespace {

constexpr double kRadiansPerPixel = 0.005;
constexpr ImU32 kAnalysisColour = IM_COL32(110, 210, 255, 255);

double key_axis(int negative, int positive) {
    return (ImGui::IsKeyDown(positive) ? 1 : 0) - (ImGui::IsKeyDown(negative) ? 1 : 0);
}

ImU32 cursor_colour(Tool tool) {
    if (tool == Tool::Dig || tool == Tool::Shrink) return IM_COL32(255, 130, 110, 255);
    if (tool == Tool::Add || tool == Tool::Grow) return IM_COL32(150, 255, 150, 255);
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
    if (!works || !io.MouseDown[0]) tools.release(document);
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
        const Vec2 at = camera.project(point).value_or(Vec2{});
        return corner_ + size_ * 0.5F +
               ImVec2{static_cast<float>(at.x), static_cast<float>(-at.y)} * (size_.y / 2);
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
    constexpr int kSegments = 48;
    const Vec3 u = unit(cross(normal, std::abs(normal.y) < 0.9 ? Vec3{0, 1, 0} : Vec3{1, 0, 0})),
               v = cross(normal, u);
    const auto at = [&](int i) {
        const double angle = 2 * std::numbers::pi * i / kSegments;
        return centre + (u * std::cos(angle) + v * std::sin(angle)) * radius;
    };
    for (int i = 0; i < kSegments; ++i) draw_line(camera, at(i), at(i + 1), colour);
}

void Viewport::draw_cursor(const Editor& editor, const Hit& hit) const {
    const ToolSettings& settings = editor.tools.settings;
    const CameraRig& camera = editor.camera;
    const ImU32 colour = cursor_colour(settings.tool),
                faint = (colour & ~IM_COL32_A_MASK) | IM_COL32(0, 0, 0, 110);
    if (settings.tool == Tool::Select)
        return draw_ring(camera, hit.position, hit.normal, hit.distance / 100, colour);
    draw_ring(camera, hit.position, hit.normal, settings.radius, colour);
    draw_line(camera, hit.position, hit.position + hit.normal * (settings.radius / 2), colour);
    if (settings.tool == Tool::Copy || settings.tool == Tool::Paste)
        draw_box(camera, cube_around(hit.position, settings.radius), faint);
    if (!places_shapes(settings.tool) ||
        (settings.primitive + 1 == std::ssize(kPrimitiveNames) && !settings.mesh))
        return;
    const Shape shape = shape_at(settings, hit);
    if (settings.primitive == 0)
        return draw_ring(camera, shape.position, unit(camera.position() - shape.position),
                         settings.radius, faint);
    if (const std::optional<Box> bounds = bounds_of(shape)) draw_box(camera, *bounds, faint);
}

void Viewport::draw_marks(Editor& editor, bool is_hovered) const {
    const ToolDriver& tools = editor.tools;
    if (tools.analysed) draw_box(editor.camera, *tools.analysed, kAnalysisColour);
    editor.attempt([&] {
        if (const std::optional<Shape> shape = shape_of(editor.document(), tools.selected))
            draw_box(editor.camera,
                     bounds_of(*shape).value_or(
                         cube_around(shape->position, editor.camera.distance() / 30)),
                     kAccent);
        if (!is_hovered || (ImGui::IsAnyMouseDown() && !tools.is_dragging())) return;
        if (const std::optional<Hit> hit =
                tools.cursor(editor.document(), editor.camera.ray_through(pointer())))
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
