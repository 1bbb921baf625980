// Where the mesh renderer puts surfaces. tests/gpu/shading_test.cpp has their colours.

#include "karst/renderer.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "gpu/render_support.h"
#include "gpu/test_gpu.h"
#include "support/support.h"

namespace karst {
namespace {

using testing::error_of;
using testing::mentions;
using testing::world_of;

constexpr const char* kRollingGround = "y - 5 * sin(x / 9) * cos(z / 7) - 0.3";

class MeshRendering : public ::testing::Test {
protected:
    // One renderer, since its shaders take longer to compile than any test takes to run.
    static void SetUpTestSuite() {
        shared = std::make_unique<Renderer>(test_gpu(), kSize, plain_settings());
    }
    static void TearDownTestSuite() { shared.reset(); }
    void SetUp() override {
        renderer.clear();
        renderer.resize(kSize);
        renderer.set_settings(plain_settings());
        renderer.set_overlay({});
    }

    /// How far each of some pixels' depths is from the CPU's hit, across the surface; sorted.
    std::vector<double> depth_errors(const Field& field, const Camera& camera) {
        renderer.render(camera);
        const DepthPicture depth = renderer.read_depth();
        std::vector<double> errors;
        for (int y = 2; y < depth.size.height; y += 7) {
            for (int x = 2; x < depth.size.width; x += 7) {
                const Ray ray = ray_through(camera, depth.size, {x + 0.5, y + 0.5});
                const Hit hit = raycast(field, ray).value_or(Hit{.normal = ray.direction});
                const Vec3 miss =
                    ray.direction * (depth.distances[y * depth.size.width + x] - hit.distance);
                errors.push_back(std::abs(miss.x * hit.normal.x + miss.y * hit.normal.y +
                                          miss.z * hit.normal.z));
            }
        }
        EXPECT_EQ(background_pixels(depth), 0);
        std::ranges::sort(errors);
        return errors;
    }

    std::ptrdiff_t holes(const Camera& camera) {
        renderer.render(camera);
        return background_pixels(renderer.read_depth());
    }

    static constexpr PictureSize kSize{160, 120};
    static inline std::unique_ptr<Renderer> shared;
    Renderer& renderer = *shared;
};

TerrainOptions three_lods(SeamForm seams) {
    return {.lod_count = 3, .lod_distance = 16, .view_distance = 130, .seams = seams};
}

/// Sees ground only, across the borders of all three LODs.
constexpr Camera kOverSeams{.position = {3, 70, 40}, .target = {0, 0, 0}, .field_of_view = 50};

TEST_F(MeshRendering, DepthAgreesWithRaycasts) {
    const Field field(world_of(kRollingGround));
    const Camera camera{.position = {4, 25, 14}, .target = {0, 0, 0}};
    for (const SeamForm seams : {SeamForm::Resolved, SeamForm::Shader}) {
        show_terrain(renderer, field, {.lod_count = 1, .view_distance = 64, .seams = seams}, {});
        EXPECT_LT(depth_errors(field, camera).back(), 0.05);
        // Cells of 4 voxels cut the corners 16 times as much.
        show_terrain(renderer, field, three_lods(seams), {});
        EXPECT_LT(depth_errors(field, kOverSeams).back(), 0.8);
    }
}

TEST_F(MeshRendering, DepthIsAsGoodFarFromTheOrigin) {
    World world = world_of(kRollingGround);
    world.precision = Precision::Double;
    world.voxel_size = 0.7;
    const Field field(world);
    const Vec3 place{3e8, 0, -7e7};
    show_terrain(renderer, field, {.lod_count = 1, .view_distance = 45}, place);
    EXPECT_LT(depth_errors(field, {place + Vec3{4, 25, 14}, place}).back(), 0.05);
}

TEST_F(MeshRendering, CubesAreWhereRaysHitThem) {
    const Field field(
        world_of(Graph{{{"kind", "Select", {{"t", kRollingGround}, {"a", 1.0}, {"b", 0.0}}},
                        {"out", "OutputType", {{"type", "kind"}}}}}));
    show_terrain(renderer, field, {.view_distance = 48}, {});
    const std::vector<double> errors = depth_errors(field, {{4.3, 25.1, 14.2}, {}});
    // A pixel's centre may lie on the very edge of a cube.
    EXPECT_LT(errors[errors.size() * 99 / 100], 0.01);
}

TEST_F(MeshRendering, NoBackgroundShowsThroughASeam) {
    renderer.resize({480, 360});
    for (const double voxel : {1.0, 0.9}) {
        World world = world_of(kRollingGround);
        world.voxel_size = voxel;
        for (const SeamForm seams : {SeamForm::Resolved, SeamForm::Shader}) {
            show_terrain(renderer, Field(world), three_lods(seams), {});
            EXPECT_EQ(holes(kOverSeams), 0);
            EXPECT_EQ(holes({.position = {-41.3, 55, -17}, .target = {-20, 0, 0}}), 0);
        }
    }
    // The same view does find cracks, once the shader is told of no coarser neighbours.
    show_terrain(renderer, Field(world_of(kRollingGround)), three_lods(SeamForm::Shader), {},
                 [](TerrainChanges& changes) {
                     for (ShownMesh& shown : changes.shown) shown.transition_mask = 0;
                 });
    EXPECT_GT(holes(kOverSeams), 20);
}

TEST_F(MeshRendering, NoBackgroundShowsDuringAFade) {
    renderer.resize({320, 240});
    for (const SeamForm seams : {SeamForm::Resolved, SeamForm::Shader}) {
        TerrainOptions options = three_lods(seams);
        options.fade_duration = 1;
        Terrain terrain(Field(world_of(kRollingGround)), options);
        const ViewerId viewer = terrain.add_viewer({});
        renderer.clear();
        while (!terrain.is_idle()) renderer.apply(terrain.update(1));

        // The viewer moves on before the last fade has ended.
        int frames_in_a_fade = 0;
        for (int frame = 0; frame < 8 || !terrain.is_idle(); ++frame) {
            if (frame < 8) terrain.move_viewer(viewer, {3.0 * frame, 0, -2.0 * frame});
            const TerrainChanges& changes =
                terrain.update(0.3, {.additions = 999, .work_seconds = 99});
            renderer.apply(changes);
            frames_in_a_fade += changes.fading.empty() ? 0 : 1;
            EXPECT_EQ(holes(kOverSeams), 0) << "frame " << frame;
        }
        EXPECT_GE(frames_in_a_fade, 6);
        EXPECT_EQ(renderer.statistics().meshes, terrain.statistics().meshes);
    }
}

TEST_F(MeshRendering, FadingMeshesShareThePixels) {
    std::vector<MeshId> ids;
    show_terrain(renderer, Field(world_of("y - 0.5")), {.lod_count = 1, .view_distance = 32}, {},
                 [&](TerrainChanges& changes) {
                     for (const TerrainMesh& added : changes.added) ids.push_back(added.id);
                 });
    const auto faded = [&](float progress, bool fades_in) {
        TerrainChanges changes;
        for (const MeshId id : ids) changes.fading.push_back({id, progress, fades_in});
        renderer.apply(changes);
        renderer.render({.position = {0, 10, 0}, .target = {}});
        return renderer.read_depth();
    };
    for (const float progress : {0.0F, 0.3F, 1.0F}) {
        const DepthPicture in = faded(progress, true);
        const DepthPicture out = faded(progress, false);
        EXPECT_NEAR(double(background_pixels(out)) / double(out.distances.size()), progress, 0.01);
        EXPECT_TRUE(std::ranges::equal(in.distances, out.distances, [](float a, float b) {
            return std::isinf(a) != std::isinf(b);
        }));
    }
}

TEST_F(MeshRendering, LinesAreHiddenByTheGroundAtAnyScale) {
    show_terrain(renderer, Field(world_of("y")), {.lod_count = 1, .view_distance = 48}, {});
    const Camera camera{.position = {0, 20, 10}, .target = {}};
    const LineStyle red{.color = {1, 0, 0}, .width = 4};
    renderer.set_overlay(
        {{{-9, 1, -4}, {9, 1, -4}, red},
         {{-9, -2, 0}, {9, -2, 0}, red},
         {{-9, -2, 4}, {9, -2, 4}, {{0, 0, 1}, 1, 1, 4}},
         {{5, 0, -9}, {5, 0, 1000}, red}});  // On the ground, and on behind the camera.
    for (const double scale : {0.25, 1.0, 2.0}) {
        RenderSettings settings = plain_settings();
        settings.quality.resolution_scale = scale;
        renderer.set_settings(settings);
        renderer.render(camera);
        EXPECT_EQ(renderer.read_depth().size, (PictureSize{int(160 * scale), int(120 * scale)}));
        const ColorPicture picture = renderer.read_color();
        EXPECT_EQ(picture.size, kSize);
        EXPECT_EQ(color_at(picture, camera, {0, 1, -4}), (Rgb{255, 0, 0}));
        EXPECT_EQ(color_at(picture, camera, {0, -2, 0}), color_at(picture, {1, 1}));
        EXPECT_EQ(color_at(picture, camera, {0, -2, 4}), (Rgb{0, 0, 255}));
        EXPECT_EQ(color_at(picture, camera, {5, 0, 1}), (Rgb{255, 0, 0}));
    }
}

TEST_F(MeshRendering, WiresFollowTheCells) {
    show_terrain(renderer, Field(world_of("y - 0.5")), {.lod_count = 1, .view_distance = 16}, {});
    RenderSettings settings = plain_settings();
    settings.wireframe = true;
    renderer.set_settings(settings);
    const Camera camera{.position = {0.01, 3, 0.01}, .target = {0.01, 0, 0.01}};
    renderer.render(camera);
    const ColorPicture picture = renderer.read_color();
    EXPECT_LT(color_at(picture, camera, {0, 0.5, 0.5})[0], 100);
    EXPECT_GT(color_at(picture, camera, {0.25, 0.5, 0.5})[0], 180);
}

TEST_F(MeshRendering, BadArgumentsChangeNothing) {
    show_terrain(renderer, Field(world_of("y")), {.lod_count = 1, .view_distance = 32}, {});
    const Camera camera{.position = {0, 10, 0}, .target = {}};
    renderer.render(camera);
    const auto before = renderer.read_color().rgba;
    const auto mesh = std::make_shared<Mesh>(Mesh{.indices = {0, 1, 2}});
    RenderSettings settings = plain_settings();
    settings.quality.resolution_scale = NAN;

    EXPECT_TRUE(mentions(error_of([&] { renderer.resize({0, 5}); }), {"0x5"}));
    EXPECT_TRUE(mentions(error_of([&] { renderer.resize({1 << 30, 5}); }), {"pixels a side"}));
    EXPECT_TRUE(mentions(error_of([&] { renderer.set_settings(settings); }), {"resolution_scale"}));
    EXPECT_TRUE(mentions(error_of([&] { renderer.render({{1, 2, 3}, {1, 2, 3}}); }), {"target"}));
    EXPECT_TRUE(mentions(error_of([&] { renderer.set_overlay({{{NAN, 0, 0}}}); }), {"finite"}));
    EXPECT_TRUE(mentions(error_of([&] { renderer.apply({.added = {{MeshId{999}, mesh}}}); }),
                         {"999", "malformed"}));
    renderer.render(camera);
    EXPECT_EQ(renderer.read_color().rgba, before);

    renderer.resize({8, 8});
    EXPECT_TRUE(mentions(error_of([&] { (void)renderer.read_color(); }), {"nothing"}));
}

TEST(Camera, APointOnAPixelsRayAppearsAtThatPixel) {
    for (const Vec3& target : {Vec3{5, -2, 1}, Vec3{1, -9, 3}}) {  // The second is straight down.
        const Camera camera{.position = {1, 2, 3}, .target = target};
        const Ray ray = ray_through(camera, {200, 100}, {30.5, 80});
        const Vec2 pixel =
            pixel_of(camera, {200, 100}, ray.origin + ray.direction * 7).value_or(Vec2{});
        EXPECT_NEAR(pixel.x, 30.5, 1e-9);
        EXPECT_NEAR(pixel.y, 80, 1e-9);
        EXPECT_FALSE(pixel_of(camera, {200, 100}, ray.origin - ray.direction));
    }
    const Vec3 top_right = ray_through({.field_of_view = 90}, {100, 100}, {100, 0}).direction;
    EXPECT_LT(testing::length(top_right * std::sqrt(3) - Vec3{1, 1, -1}), 1e-9);
}

}  // namespace
}  // namespace karst
