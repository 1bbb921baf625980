#include "model/camera_rig.h"

#include <algorithm>
#include <numbers>

namespace karst::studio {
namespace {

constexpr double kSteepestPitch = 1.55;
constexpr double kNearestPivot = 1e-3;
constexpr double kFarthestPivot = 1e9;
constexpr double kHalfAngle = CameraRig::kFieldOfView * std::numbers::pi / 360;

}  // namespace

Vec3 CameraRig::forward() const {
    return {std::sin(yaw_) * std::cos(pitch_), std::sin(pitch_),
            -std::cos(yaw_) * std::cos(pitch_)};
}

Vec3 CameraRig::right() const { return {std::cos(yaw_), 0, std::sin(yaw_)}; }

void CameraRig::look_at(const Vec3& from, const Vec3& target) {
    const Vec3 way = target - from;
    position_ = from;
    distance_ = std::max(length(way), kNearestPivot);
    yaw_ = std::atan2(way.x, -way.z);
    pitch_ =
        std::clamp(std::atan2(way.y, std::hypot(way.x, way.z)), -kSteepestPitch, kSteepestPitch);
}

void CameraRig::frame(const Box& box) {
    distance_ = std::max(length(box.max - box.min) / 2 / std::sin(kHalfAngle), kNearestPivot);
    position_ = centre_of(box) - forward() * distance_;
}

void CameraRig::focus_on(const Vec3& point) {
    distance_ = std::max(dot(point - position_, forward()), kNearestPivot);
}

void CameraRig::turn(double yaw, double pitch) {
    yaw_ += yaw;
    pitch_ = std::clamp(pitch_ + pitch, -kSteepestPitch, kSteepestPitch);
}

void CameraRig::orbit(double yaw, double pitch) {
    const Vec3 centre = pivot();
    turn(yaw, pitch);
    position_ = centre - forward() * distance_;
}

void CameraRig::fly(const Vec3& step) {
    position_ = position_ + right() * step.x + Vec3{0, step.y, 0} + forward() * step.z;
}

void CameraRig::pan(Vec2 screen_step) {
    position_ = position_ - (right() * screen_step.x + up() * screen_step.y) *
                                (distance_ * std::tan(kHalfAngle));
}

void CameraRig::zoom(double steps, const Vec3& target) {
    focus_on(target);
    const double distance =
        std::clamp(distance_ * std::pow(0.85, steps), kNearestPivot, kFarthestPivot);
    position_ = target + (position_ - target) * (distance / distance_);
    distance_ = distance;
}

Ray CameraRig::ray_through(Vec2 screen) const {
    const Vec3 aside = (right() * screen.x + up() * screen.y) * std::tan(kHalfAngle);
    return {position_, unit(forward() + aside), std::max(20'000.0, 4 * distance_)};
}

std::optional<Vec2> CameraRig::project(const Vec3& point) const {
    const Vec3 way = point - position_;
    const double half_height = dot(way, forward()) * std::tan(kHalfAngle);
    if (half_height <= 0) return std::nullopt;
    return Vec2{dot(way, right()) / half_height, dot(way, up()) / half_height};
}

}  // namespace karst::studio
