#pragma once

#include <optional>

#include "karst/queries.h"
#include "model/vectors.h"

namespace karst::studio {

/// One camera that both flies and orbits: it always has a pivot some way ahead. Screen positions
/// run from -1 to 1 between the view's bottom and top, and are 0 at its middle.
class CameraRig {
public:
    static constexpr double kFieldOfView = 55;  ///< Vertical, in degrees.

    [[nodiscard]] const Vec3& position() const { return position_; }
    [[nodiscard]] Vec3 forward() const;
    [[nodiscard]] Vec3 right() const;
    [[nodiscard]] Vec3 up() const { return cross(right(), forward()); }
    [[nodiscard]] Vec3 pivot() const { return position_ + forward() * distance_; }
    [[nodiscard]] double distance() const { return distance_; }

    void look_at(const Vec3& from, const Vec3& target);
    /// Shows the whole box from the present direction.
    void frame(const Box& box);
    /// Moves the pivot to the depth of a point, leaving the view as it is.
    void focus_on(const Vec3& point);

    // Angles are in radians, to the right and upward.
    void turn(double yaw, double pitch);
    void orbit(double yaw, double pitch);
    /// To the right, up the world's y, and forward.
    void fly(const Vec3& step);
    /// What is at the pivot's depth follows the pointer.
    void pan(Vec2 screen_step);
    /// Each step goes part of the way to `target`.
    void zoom(double steps, const Vec3& target);

    [[nodiscard]] Ray ray_through(Vec2 screen) const;
    /// None behind the camera.
    [[nodiscard]] std::optional<Vec2> project(const Vec3& point) const;

private:
    Vec3 position_{0, 60, 100};
    double yaw_ = 0;
    double pitch_ = -0.5;
    double distance_ = 120;
};

}  // namespace karst::studio
