#include "gpu/render_support.h"

#include <algorithm>
#include <cmath>

namespace karst {

RenderSettings plain_settings() {
    return {.view = RenderView::Albedo,
            .quality = {.shadow_cascades = 0,
                        .occlusion_samples = 0,
                        .pattern_scales = 0,
                        .smooths_edges = false}};
}

void show_terrain(Renderer& renderer, const Field& field, const TerrainOptions& options,
                  const Vec3& viewer, const std::function<void(TerrainChanges&)>& change) {
    renderer.clear();
    Terrain terrain(field, options);
    terrain.add_viewer({.position = viewer});
    do {
        TerrainChanges changes = terrain.update(1);
        if (change) change(changes);
        renderer.apply(changes);
    } while (!terrain.is_idle());
}

Rgb color_at(const ColorPicture& picture, const Vec2& pixel) {
    const std::size_t at = 4 * (std::size_t(pixel.y) * picture.size.width + std::size_t(pixel.x));
    return {picture.rgba.at(at), picture.rgba.at(at + 1), picture.rgba.at(at + 2)};
}

Rgb color_at(const ColorPicture& picture, const Camera& camera, const Vec3& point) {
    return color_at(picture, pixel_of(camera, picture.size, point).value_or(Vec2{0, 1e6}));
}

std::ptrdiff_t background_pixels(const DepthPicture& picture) {
    return std::ranges::count_if(picture.distances, [](float value) { return std::isinf(value); });
}

}  // namespace karst
