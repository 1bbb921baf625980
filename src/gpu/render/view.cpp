#include "gpu/render/view.h"

#include "karst/error.h"

namespace karst::render {

Range extent_along(const Box& box, const Vec3& origin, const Vec3& direction) {
    Range range;
    for (int axis = 0; axis < 3; ++axis) {
        const double a = (box.min[axis] - origin[axis]) * direction[axis];
        const double b = (box.max[axis] - origin[axis]) * direction[axis];
        range.low += std::min(a, b);
        range.high += std::max(a, b);
    }
    return range;
}

Axes Axes::looking(const Vec3& forward, const Vec3& up) {
    const Vec3 ahead = normalized(forward);
    Vec3 right;
    for (const Vec3& hint : {normalized(up), Vec3{0, 0, -1}, Vec3{0, 1, 0}}) {
        right = cross_product(ahead, hint);
        if (length_of(right) > 1e-9) break;
    }
    right = normalized(right);
    return {right, cross_product(right, ahead), ahead};
}

View::View(const Camera& camera, const PictureSize& size)
    : position(camera.position), near_distance(camera.near_distance) {
    if (!is_finite(position) || !is_direction(camera.target - position)) {
        throw Error("the camera and its target must be finite, and in different places");
    }
    if (!is_direction(camera.up)) throw Error("the camera's up must be finite and not zero");
    if (!(camera.field_of_view >= 0.01 && camera.field_of_view <= 170)) {
        throw Error("the camera's field_of_view must be from 0.01 to 170 degrees");
    }
    if (!(near_distance > 0 && std::isfinite(near_distance))) {
        throw Error("the camera's near_distance must be finite and above 0");
    }
    if (size.width < 1 || size.height < 1) throw Error("a picture has at least one pixel");
    axes = Axes::looking(camera.target - position, camera.up);
    half_height = std::tan(camera.field_of_view * kDegree / 2);
    half_width = half_height * size.width / size.height;
}

bool View::may_see(const Box& box) const {
    const Vec3 wide = axes.forward * half_width;
    const Vec3 tall = axes.forward * half_height;
    const std::array inward{wide + axes.right, wide - axes.right, tall + axes.up, tall - axes.up,
                            axes.forward};
    return std::ranges::all_of(
        inward, [&](const Vec3& normal) { return extent_along(box, position, normal).high >= 0; });
}

}  // namespace karst::render

namespace karst {

Ray ray_through(const Camera& camera, const PictureSize& size, const Vec2& pixel) {
    const render::View view(camera, size);
    const Vec3 ray = view.ray(2 * pixel.x / size.width - 1, 2 * pixel.y / size.height - 1);
    if (!is_finite(ray)) throw Error("the pixel must be finite");
    return {camera.position, normalized(ray)};
}

std::optional<Vec2> pixel_of(const Camera& camera, const PictureSize& size, const Vec3& point) {
    const render::View view(camera, size);
    const Vec3 offset = point - view.position;
    const double depth = dot(offset, view.axes.forward);
    if (!(depth >= view.near_distance)) return std::nullopt;
    return Vec2{(1 + dot(offset, view.axes.right) / (depth * view.half_width)) * size.width / 2,
                (1 - dot(offset, view.axes.up) / (depth * view.half_height)) * size.height / 2};
}

}  // namespace karst
