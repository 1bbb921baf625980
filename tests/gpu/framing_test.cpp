#include "karst/framing.h"

#include <gmock/gmock.h>

#include "support/support.h"

namespace karst {
namespace {

/// The shares of the picture, and of its border, in which rays hit terrain that would be loaded.
struct Coverage {
    double whole = 0;
    double border = 0;
};

Coverage coverage_of(const Field& field, const Framing& framing, const PictureSize& size) {
    constexpr int kSteps = 12;
    Coverage coverage;
    for (int y = 0; y <= kSteps; ++y) {
        for (int x = 0; x <= kSteps; ++x) {
            Ray ray = ray_through(framing.camera, size,
                                  {1.0 * size.width * x / kSteps, 1.0 * size.height * y / kSteps});
            ray.max_distance = distances_of(field, framing.terrain).view_distance;
            const auto hit = raycast(field, ray);
            if (!hit) continue;
            EXPECT_GT(hit->distance, field.world().voxel_size) << "the camera is in the ground";
            coverage.whole += 1.0 / ((kSteps + 1) * (kSteps + 1));
            if (x % kSteps == 0 || y % kSteps == 0) coverage.border += 1.0 / (4 * kSteps);
        }
    }
    return coverage;
}

void expect_framed(const World& world, TerrainKind kind, const PictureSize& size = {}) {
    const Field field(world);
    const Framing framing = frame_terrain(field, {.size = size});
    EXPECT_EQ(framing.kind, kind);
    EXPECT_NO_THROW(Terrain(field, framing.terrain).add_viewer({framing.camera.position}));
    const Coverage coverage = coverage_of(field, framing, size);
    if (kind == TerrainKind::Body || kind == TerrainKind::Planet) {
        EXPECT_EQ(coverage.border, 0);
        EXPECT_GT(coverage.whole, 0.1);
    } else {
        EXPECT_GT(coverage.whole, 0.55);
        EXPECT_EQ(coverage.whole < 0.85, kind == TerrainKind::Landscape);
    }
}

TEST(Framing, LandscapesHaveAHorizon) {
    expect_framed(testing::world_of("y"), TerrainKind::Landscape);
    expect_framed(testing::world_of("y - 5000 - 60 * sin(x / 40) * sin(z / 50)"),
                  TerrainKind::Landscape);
}

TEST(Framing, BodiesAreSeenWholeAtAnySizeAndShapeOfPicture) {
    const World small = testing::world_of("sqrt((x - 900)^2 + y^2 + z^2) - 20");
    expect_framed(small, TerrainKind::Planet);
    expect_framed(small, TerrainKind::Planet, {400, 700});
    expect_framed(testing::world_of("sqrt(x^2 + y^2 + z^2) - 900"), TerrainKind::Planet);
    expect_framed(testing::world_of("sqrt((sqrt(x^2 + z^2) - 90)^2 + y^2) - 35"),
                  TerrainKind::Body);
    World earth = testing::world_of("sqrt(x^2 + y^2 + z^2) - 6400000");
    earth.precision = Precision::Double;
    expect_framed(earth, TerrainKind::Planet);
    expect_framed(testing::world_of("max(abs(y) - 20, max(abs(x), abs(z)) - 90)"),
                  TerrainKind::Body);
}

TEST(Framing, ModifiersAloneAreFound) {
    World world;
    world.modifiers = {{.primitive = shapes::Sphere{9}, .position = {70000, 300, -5}},
                       {.primitive = shapes::Box{{6, 6, 6}}, .position = {70020, 300, 0}}};
    expect_framed(world, TerrainKind::Body);
}

TEST(Framing, CavesAreSeenFromWithinByALamp) {
    const World caves = testing::world_of("sin(x / 9) + sin(y / 8) + sin(z / 11) - 0.7");
    expect_framed(caves, TerrainKind::Caves);
    expect_framed(testing::world_of("30 - sqrt(x^2 + y^2 + z^2)"), TerrainKind::Caves);
    EXPECT_GT(frame_terrain(Field(caves)).environment.lamp_reach, 0);
}

TEST(Framing, KeepsAGivenCameraAndCopesWithNoSurface) {
    const Camera camera{.position = {0, 1002, 0}, .target = {50, 1000, 0}};
    const Framing framing =
        frame_terrain(Field(testing::world_of("sqrt(x^2 + y^2 + z^2) - 1000")), {.camera = camera});
    EXPECT_EQ(framing.camera, camera);
    EXPECT_EQ(framing.environment.sky, Sky::Day);
    EXPECT_EQ(frame_terrain(Field(World{})).kind, TerrainKind::Empty);
    EXPECT_EQ(frame_terrain(Field(testing::world_of("-1"))).kind, TerrainKind::Empty);
    EXPECT_THROW((void)frame_terrain(Field(World{}), {.region = Box{{1, 0, 0}, {}}}), Error);
}

}  // namespace
}  // namespace karst
