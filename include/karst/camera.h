#pragma once

#include <optional>

#include "karst/geometry.h"
#include "karst/queries.h"

namespace karst {

/// A perspective camera with no far plane.
struct Camera {
    Vec3 position;
    Vec3 target{0, 0, -1};
    Vec3 up{0, 1, 0};             ///< If the camera looks along it, another is chosen.
    double field_of_view = 45;    ///< Vertical, in degrees, from 0.01 to 170.
    double near_distance = 0.05;  ///< Above 0. It hardly affects the precision of depth.

    friend bool operator==(const Camera&, const Camera&) = default;
};

struct PictureSize {
    int width = 1280;
    int height = 720;

    friend bool operator==(const PictureSize&, const PictureSize&) = default;
};

// Pixel coordinates start at the top left corner, so the first pixel's centre is (0.5, 0.5).
// Both functions throw `Error` on a bad camera.

/// The ray through a pixel, for picking. Its direction has unit length.
[[nodiscard]] Ray ray_through(const Camera& camera, const PictureSize& size, const Vec2& pixel);

/// Where a point appears, perhaps outside the picture; nothing if it is behind the near plane.
[[nodiscard]] std::optional<Vec2> pixel_of(const Camera& camera, const PictureSize& size,
                                           const Vec3& point);

}  // namespace karst
