#include <cmath>

#include "karst/gpu_bricks.h"
#include "karst/sculptor.h"
#include "support/support.h"
#include "test_gpu.h"

namespace karst::testing {
namespace {

constexpr PictureSize kBrickPicture{64, 40};
constexpr BrickOptions kThreeLevels{
    .level_count = 3, .voxel_size = 0.5, .grid_size = 32, .capacity = 8192};
constexpr const char* kDunes = "y - 4 * sin(x / 11) * cos(z / 9)";
constexpr Camera kOverDunes{.position = {1, 14, 2}, .target = {22, 0, 14}, .field_of_view = 50};

Renderer brick_renderer(RenderView view = RenderView::Albedo) {
    RenderSettings settings{.view = view};
    settings.quality = {
        .shadow_map_size = 16, .occlusion_samples = 0, .pattern_scales = 0, .smooths_edges = false};
    return Renderer(test_gpu(), kBrickPicture, settings);
}

struct DepthVerdict {
    int ground = 0;  ///< Pixels whose ray meets the ground within the bricks' reach.
    int holes = 0;   ///< Those that show the background, though they are not on the outline.
    int wrong = 0;   ///< Those whose depth is not on the same part of the surface.
    double farthest = 0;
};

/// `cells` is the tolerance, across the surface, in cells of the level that the distance calls for.
DepthVerdict judge_depth(Renderer& renderer, GpuBricks& bricks, const Camera& camera,
                         double cells) {
    renderer.render(camera, bricks.source());
    const std::vector<float> depths = renderer.read_depth().distances;
    const std::span<const BrickLevel> levels = bricks.clipmap().levels();
    const auto cast = [&](double x, double y) {
        Ray ray = ray_through(camera, kBrickPicture, {x, y});
        ray.max_distance = levels.back().reach;
        return raycast(bricks.clipmap().field(), ray);
    };
    DepthVerdict verdict;
    for (int y = 0; y < kBrickPicture.height; ++y) {
        for (int x = 0; x < kBrickPicture.width; ++x) {
            const std::optional<Hit> hit = cast(x + 0.5, y + 0.5);
            if (!hit) continue;
            ++verdict.ground;
            verdict.farthest = std::max(verdict.farthest, hit->distance);
            const double depth = depths[y * kBrickPicture.width + x];
            if (std::isinf(depth)) {
                const bool is_amid_ground = cast(x + 0.5, y) && cast(x + 0.5, y + 1) &&
                                            cast(x, y + 0.5) && cast(x + 1, y + 0.5);
                ++(is_amid_ground ? verdict.holes : verdict.wrong);
                continue;
            }
            const BrickLevel* level = levels.data();
            while (level != &levels.back() && hit->distance > 0.7 * level->reach) ++level;
            const Vec3 way = (hit->position - camera.position) * (1 / hit->distance);
            const double facing =
                way.x * hit->normal.x + way.y * hit->normal.y + way.z * hit->normal.z;
            if (std::abs((depth - hit->distance) * facing) > cells * level->voxel_size)
                ++verdict.wrong;
        }
    }
    return verdict;
}

/// A ray that grazes a crest may land on the next one, so one pixel in a hundred may differ.
void expect_true_depth(const DepthVerdict& verdict) {
    EXPECT_GT(verdict.ground, 1000);
    EXPECT_EQ(verdict.holes, 0);
    EXPECT_LE(verdict.wrong, verdict.ground / 100);
}

TEST(GpuBricks, DepthMatchesRaycastsOnEveryLevel) {
    Renderer renderer = brick_renderer();
    GpuBricks bricks(test_gpu(), Field(world_of(kDunes)), kThreeLevels, BrickFilling::Cpu);
    for (const char* sdf : {kDunes, "y", "1e5 * (y - 4 * sin(x / 11))", "1e-6 * (y - 0.1 * z)"}) {
        SCOPED_TRACE(sdf);
        bricks.set_field(Field(world_of(sdf)));
        bricks.load(kOverDunes.position);
        const DepthVerdict verdict = judge_depth(renderer, bricks, kOverDunes, 0.1);
        expect_true_depth(verdict);
        EXPECT_GT(verdict.farthest, bricks.clipmap().levels()[1].reach);
    }

    World far = world_of(kDunes);
    far.precision = Precision::Double;
    const Vec3 shift{3e10, 0, -6'455'808};
    const Camera camera{.position = kOverDunes.position + shift,
                        .target = kOverDunes.target + shift};
    bricks.set_field(Field(far));
    bricks.load(camera.position);
    expect_true_depth(judge_depth(renderer, bricks, camera, 0.1));
}

TEST(GpuBricks, NoBackgroundShowsUnderABudgetOrWithAFullAtlas) {
    Renderer renderer = brick_renderer();
    BrickOptions options = kThreeLevels;
    options.level_count = 4;
    options.capacity = 900;
    options.budget = 60;
    GpuBricks bricks(test_gpu(), Field(world_of("30 * (y - 3 * sin(x / 2) * cos(z / 3))")),
                     options);
    Camera camera{.position = {0, 9, 0}, .target = {10, 0, 3}};
    bricks.load(camera.position);
    EXPECT_TRUE(bricks.clipmap().statistics().is_full);
    int frames_behind = 0;
    for (int frame = 0; frame < 8; ++frame) {
        const Vec3 step{frame == 4 ? 40.0 : 5.0, 0, 1};
        camera = {.position = camera.position + step, .target = camera.target + step};
        const DepthVerdict verdict = judge_depth(renderer, bricks, camera, 1);
        frames_behind += bricks.is_idle() ? 0 : 1;
        EXPECT_GT(verdict.ground, 2000);
        EXPECT_EQ(verdict.holes, 0);
    }
    EXPECT_GE(frames_behind, 6);
}

TEST(GpuBricks, TheShaderFillsWhatTheCpuDoesEditsIncluded) {
    World world = world_of("sqrt(x*x + y*y + z*z) - 14 - sin(x / 2)");
    world.materials.add({.base_color = {1, 0, 0}});
    Sculptor sculptor((Field(world)));
    Renderer renderer = brick_renderer();
    renderer.set_materials(world.materials);
    const Camera camera{.position = {3, 12, 26}, .target = {}};
    GpuBricks on_gpu(test_gpu(), sculptor.field(), kThreeLevels, BrickFilling::Gpu);
    on_gpu.load(camera.position);
    sculptor.add_sphere({0, 6, 13}, 4, 1, 1);
    sculptor.dig_sphere({8, 2, 11}, 4);
    sculptor.set_voxel({-6, 4, 14}, {.sdf = -1});
    on_gpu.set_field(sculptor.field());
    on_gpu.load(camera.position);
    expect_true_depth(judge_depth(renderer, on_gpu, camera, 0.4));
    const ColorPicture by_shader = renderer.read_color();
    EXPECT_EQ(on_gpu.bricks_filled_on_gpu(), on_gpu.clipmap().statistics().bricks_requested);

    GpuBricks on_cpu(test_gpu(), sculptor.field(), kThreeLevels, BrickFilling::Cpu);
    on_cpu.load(camera.position);
    renderer.render(camera, on_cpu.source());
    const ColorPicture by_cpu = renderer.read_color();
    EXPECT_EQ(on_cpu.bricks_filled_on_gpu(), 0);
    EXPECT_NEAR(on_gpu.clipmap().statistics().bricks, on_cpu.clipmap().statistics().bricks, 3);
    int different = 0, red = 0;
    for (std::size_t i = 0; i < by_cpu.rgba.size(); i += 4) {
        different += std::abs(by_cpu.rgba[i + 1] - by_shader.rgba[i + 1]) > 8 ? 1 : 0;
        red += by_shader.rgba[i] > 240 && by_shader.rgba[i + 1] < 20 ? 1 : 0;
    }
    EXPECT_LE(different, 5);
    EXPECT_GT(red, 150);

    world.precision = Precision::Double;
    const std::uint64_t filled = on_gpu.bricks_filled_on_gpu();
    on_gpu.set_field(Field(world));
    on_gpu.load(camera.position);
    expect_true_depth(judge_depth(renderer, on_gpu, camera, 0.1));
    EXPECT_EQ(on_gpu.bricks_filled_on_gpu(), filled);
}

TEST(GpuBricks, CubesHaveTheColourOfTheirType) {
    World world = world_of(Graph{
        {{"out", "OutputType", {{"type", std::string("clamp(9 * (floor(x / 8) - y), 0, 1)")}}}}});
    world.materials.add({.base_color = {1, 0, 0}});
    Renderer renderer = brick_renderer();
    renderer.set_materials(world.materials);
    const Camera camera{.position = {1, 12, 2}, .target = {8, 0, 5}};
    for (const BrickFilling filling : {BrickFilling::Cpu, BrickFilling::Gpu}) {
        GpuBricks bricks(test_gpu(), Field(world), kThreeLevels, filling);
        bricks.load(camera.position);
        expect_true_depth(judge_depth(renderer, bricks, camera, 1));
        const std::vector<std::uint8_t> rgba = renderer.read_color().rgba;
        std::size_t red = 0;
        for (std::size_t i = 0; i < rgba.size(); i += 4) red += rgba[i] > 2 * rgba[i + 1] ? 1 : 0;
        EXPECT_EQ(red, rgba.size() / 4);
    }
}

TEST(GpuBricks, ABallCastsItsShadow) {
    Renderer renderer = brick_renderer(RenderView::Shaded);
    RenderSettings settings = renderer.settings();
    settings.environment.sun_direction = {1, 1, 0};
    settings.environment.cloud_cover = 0;
    renderer.set_settings(settings);
    GpuBricks bricks(test_gpu(), Field(world_of("min(y, sqrt((x - 8)^2 + (y - 8)^2 + z^2) - 3)")),
                     kThreeLevels);
    const Camera camera{.position = {0, 14, 20}, .target = {}};
    bricks.load(camera.position);
    renderer.render(camera, bricks.source());
    const ColorPicture picture = renderer.read_color();
    const auto red_at = [&](const Vec3& point) {
        const Vec2 pixel = pixel_of(camera, kBrickPicture, point).value_or(Vec2{});
        return picture
            .rgba[4 * (std::size_t(pixel.y) * kBrickPicture.width + std::size_t(pixel.x))];
    };
    EXPECT_LT(red_at({0, 0, 0}), 0.75 * red_at({-8, 0, 0}));
    EXPECT_NEAR(red_at({0, 0, 6}), red_at({-8, 0, 0}), 8);
}

}  // namespace
}  // namespace karst::testing
