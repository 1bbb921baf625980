#include "karst/renderer.h"

#include <gmock/gmock.h>

#include "gpu/test_gpu.h"

namespace karst {
namespace {

TEST(Renderer, DrawsAPlane) {
    const Field field(World{.generator = BuiltinGenerator{"Flat"}});
    Terrain terrain(field, {.lod_count = 2, .lod_distance = 16, .view_distance = 64});
    terrain.add_viewer({});
    Renderer renderer(test_gpu(), {64, 48},
                      {.wireframe = true, .quality = {.shadow_map_size = 64}});
    while (!terrain.is_idle()) renderer.apply(terrain.update(1));
    renderer.set_overlay({{{0, 1, 0}, {5, 1, 0}}});
    renderer.render({.position = {0, 10, 0}, .target = {}});
    EXPECT_NEAR(renderer.read_depth().distances[24 * 64 + 32], 10, 0.05);
}

}  // namespace
}  // namespace karst
