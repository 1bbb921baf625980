#pragma once

#include "model/shape_geometry.h"
#include "ui/editor.h"
#include "ui/widgets.h"

namespace karst::studio {

/// Steers the camera and the tools with the pointer over the 3D view, and draws the cursor on it.
class Viewport {
public:
    /// Fills the current window.
    void draw(Editor& editor, const std::string& statistics);

    [[nodiscard]] ImVec2 corner() const { return corner_; }
    [[nodiscard]] ImVec2 size() const { return size_; }

    [[nodiscard]] bool is_moving() const { return is_moving_; }

private:
    [[nodiscard]] Vec2 pointer() const;
    void steer_camera(Editor& editor, bool is_hovered);
    void fly(CameraRig& camera);
    void use_tool(Editor& editor, bool is_hovered) const;
    [[nodiscard]] ImVec2 to_screen(Vec2 projected) const;
    void draw_line(const CameraRig& camera, const Vec3& from, const Vec3& to, ImU32 colour) const;
    void draw_box(const CameraRig& camera, const Box& box, ImU32 colour) const;
    void draw_ring(const CameraRig& camera, const Vec3& centre, const Vec3& normal, double radius,
                   ImU32 colour) const;
    void draw_polyline(const CameraRig& camera, const Polyline& line, ImU32 colour) const;
    void draw_outline(const CameraRig& camera, const Shape& shape, ImU32 colour) const;
    void draw_handles(const CameraRig& camera, const Shape& shape,
                      std::optional<std::size_t> lit) const;
    void draw_cursor(const Editor& editor, const Hit& hit) const;
    void draw_marks(Editor& editor, bool is_hovered) const;

    ImVec2 corner_;
    ImVec2 size_;
    double speed_ = 1;
    bool is_moving_ = false;
};

}  // namespace karst::studio
