#pragma once

#include <array>
#include <functional>

#include "karst/renderer.h"

namespace karst {

/// Plain colours on black, with no effect: the quickest to compile and to draw.
[[nodiscard]] RenderSettings plain_settings();

/// Shows all that one viewer sees of a field, in place of the renderer's meshes. `change` may alter
/// each update on its way.
void show_terrain(Renderer& renderer, const Field& field, const TerrainOptions& options,
                  const Vec3& viewer, const std::function<void(TerrainChanges&)>& change = {});

/// Red, green and blue.
using Rgb = std::array<int, 3>;

[[nodiscard]] Rgb color_at(const ColorPicture& picture, const Vec2& pixel);
/// Where a point in view appears.
[[nodiscard]] Rgb color_at(const ColorPicture& picture, const Camera& camera, const Vec3& point);

[[nodiscard]] std::ptrdiff_t background_pixels(const DepthPicture& picture);

}  // namespace karst
