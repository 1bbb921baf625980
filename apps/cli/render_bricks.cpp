#ifdef KARST_HAS_GPU

#include "render_bricks.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "console.h"
#include "karst/gpu_bricks.h"
#include "numbers.h"

namespace karst::cli {
namespace {

/// What a level reaches, in its cells, when the default atlas is full of rough terrain.
constexpr double kUsualReach = 256;
/// Their pointers take 128 MiB, which every device allows.
constexpr int kMostDefaultLevels = 16;

/// The defaults, in proportion to the world's voxels, with more or coarser levels for a far view.
BrickOptions brick_options_of(const RenderCommand& command, const World& world, double view) {
    BrickOptions options;
    options.capacity = command.brick_capacity.value_or(options.capacity);
    const double finest = command.brick_cell.value_or(options.voxel_size * world.voxel_size);
    const double needed = std::ceil(std::log2(view / (kUsualReach * finest))) + 1;
    options.level_count = command.lod_count.value_or(
        static_cast<int>(std::clamp<double>(needed, options.level_count, kMostDefaultLevels)));
    const int missing = static_cast<int>(std::max(needed - options.level_count, 0.0));
    options.voxel_size = command.brick_cell.value_or(std::ldexp(finest, missing));
    return options;
}

}  // namespace

std::string draw_bricks(const Gpu& gpu, Renderer& renderer, const RenderCommand& command,
                        const Field& field, const Camera& camera, double view_distance,
                        Executor* executor) {
    if (command.settings.wireframe || command.settings.flat_shading || command.lod_distance)
        print_warning("--wireframe, --flat and --lod-distance apply only to --renderer mesh");
    GpuBricks bricks(gpu, field, brick_options_of(command, field.world(), view_distance),
                     BrickFilling::Auto, executor);
    bricks.load(camera.position);

    const double reach = bricks.clipmap().levels().back().reach;
    const BrickStatistics statistics = bricks.clipmap().statistics();
    if (reach < view_distance) {
        print_warning(fmt::format("the bricks reach {:.4g} of the view's {:.4g}; raise {}", reach,
                                  view_distance, statistics.is_full ? "--bricks" : "--lods"));
        RenderSettings settings = renderer.settings();
        if (settings.environment.horizon_distance && reach > 0)
            settings.environment.horizon_distance = reach;
        renderer.set_settings(settings);
    }
    renderer.render(camera, bricks.source());
    return count_text(statistics.bricks, "brick") +
           (statistics.is_full ? " (the atlas is full, so the farthest were left out)" : "");
}

}  // namespace karst::cli

#endif
