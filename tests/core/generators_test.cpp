#include <cmath>
#include <numbers>

#include "karst/eroded_terrain.h"
#include "karst/slope.h"
#include "support/support.h"

namespace karst::testing {
namespace {

using namespace std::string_literals;

Field builtin(const char* type, Properties properties = {}) {
    return Field(world_of(BuiltinGenerator{type, std::move(properties)}));
}

/// The SDF of `field` as a user's callback, with nothing known about it.
UserGenerator opaque(const Field& field) {
    return {[field](auto positions, auto values) { field.sample(positions, values); }};
}

TEST(Generators, NoneIsAir) {
    const Field field{World{}};
    EXPECT_GT(field.sample({0, -1000, 0}), 0);
    EXPECT_EQ(field.sample({}, Output::Type), 0);
    EXPECT_TRUE(mesh_region(field, cube(40)).empty());
}

TEST(Generators, HeightmapsFollowTheirFormulas) {
    constexpr double kPi = std::numbers::pi;
    EXPECT_EQ(builtin("Flat", {{"height", 3.0}}).sample({9, 10, 9}), 7);
    EXPECT_NEAR(
        builtin("Waves",
                {{"pattern_offset", Vec2{1, 2}}, {"offset", Vec2{5, 0}}, {"iso_scale", 2.0}})
            .sample({10, 0, 7}),
        2 * (50 - 30 * (0.5 + 0.25 * (std::cos(kPi * 6 / 30) + std::sin(kPi * 9 / 30)))), 1e-4);

    const Image peak(3, 3, {0, 0, 0, 0, 1, 0, 0, 0, 0});
    EXPECT_EQ(builtin("Image", {{"image", peak}}).sample({-2, 0, 7}), -150);
    EXPECT_NEAR(builtin("Image", {{"image", peak}, {"blur_enabled", true}}).sample({3, 0, 1}), 10,
                1e-5);

    const double height =
        0.5 + 0.5 * Field(world_of("n", {{"n", "FastNoise2D"}})).sample({20, 0, 30});
    EXPECT_NEAR(builtin("Noise2D").sample({20, 0, 30}), 50 - 200 * height, 1e-4);
    const Curve falling{{{0, 1, -1, -1}, {1, 0, -1, -1}}};
    EXPECT_NEAR(builtin("Noise2D", {{"curve", falling}}).sample({20, 0, 30}),
                50 - 200 * (1 - height), 1e-3);
}

TEST(Generators, Noise3DFadesWithHeight) {
    const Field field = builtin("Noise3D", {{"height_start", 0.5}, {"height_range", 40.0}});
    const double noise = Field(world_of("n", {{"n", "FastNoise3D"}})).sample({1, 30.5, 2});
    EXPECT_NEAR(field.sample({1, 30.5, 2}), (noise + 0.5) * 64, 1e-4);
    EXPECT_EQ(field.sample({1, -1, 2}), -100);
    EXPECT_EQ(field.sample({1, 41, 2}), 100);
}

TEST(Generators, EachCanWriteTheTypeChannel) {
    const Field flat =
        builtin("Flat", {{"height", 2.5}, {"channel", "Type"s}, {"voxel_type", 7.0}});
    EXPECT_FALSE(flat.info().has_sdf);
    EXPECT_EQ(flat.sample({0, 1, 0}, Output::Type), 7);
    EXPECT_EQ(flat.sample({0, 2, 0}, Output::Type), 0);
    for (const char* type : {"Waves", "Noise2D", "Noise3D", "ErodedTerrain"}) {
        const Field field = builtin(type, {{"channel", "Type"s}});
        EXPECT_EQ(field.sample({0, -150, 0}, Output::Type), 1) << type;
        EXPECT_EQ(field.sample({0, 150, 0}, Output::Type), 0) << type;
        EXPECT_FALSE(mesh_region(field, {{0, -150, 0}, {4, 150, 4}}).at(0).types.empty()) << type;
    }
    EXPECT_TRUE(
        mentions(error_of([] { builtin("Flatt"); }), {"generator", "did you mean \"Flat\""}));
}

TEST(Generators, ErodedTerrainTellsItsHeightAndIsCheaperFromAfar) {
    const ErodedTerrain terrain({.base_height = 5, .material = 3});
    const Field node(world_of("n", {{"n", "ErodedTerrain", {{"base_height", 5.0}}}}));
    EXPECT_EQ(terrain.field().sample({}, Output::Material), 3);
    Random random(1);
    for (int i = 0; i < 100; ++i) {
        const Vec3 p = random.in(cube(500));
        const double height = terrain.height_at(p.x, p.z);
        EXPECT_EQ(terrain.field().sample({p.x, height, p.z}), 0);
        EXPECT_EQ(node.sample(p), height);
        EXPECT_NEAR(terrain.height_at(p.x, p.z, 8), height, 0.3 * 8);
    }
    EXPECT_NE(terrain.height_at(8, 16, 8), terrain.height_at(8, 16));
    const Mesh coarse = mesh_region(terrain.field(), cube(64), {.lod = 3}).at(0);
    for (std::size_t i = 0; i < coarse.positions.size(); ++i) {
        const Vec3 p = coarse.world_position(i);
        if (std::fmod(p.y, 8) == 0) continue;
        EXPECT_NEAR(p.y, terrain.height_at(p.x, p.z, 8), 8.01 / 256);
    }
}

TEST(UserGenerator, BoundsOrASlopeSaveWorkAndChangeNothing) {
    const Field ball(world_of("n", {{"n", "SdfSphere", {{"radius", 30.0}}}}));
    const std::vector<Mesh> expected = mesh_region(ball, cube(64));
    const auto samples = [&](const UserGenerator& user) {
        Counters counters;
        EXPECT_EQ(mesh_region(Field(world_of(user)), cube(64), {}, {.counters = &counters}),
                  expected);
        return counters.samples_evaluated;
    };
    UserGenerator bounded = opaque(ball), sloped = opaque(ball);
    bounded.bounds = [&](const Box& box) { return ball.range(box); };
    sloped.lipschitz = 1;
    const std::uint64_t blind = samples(opaque(ball));
    EXPECT_LT(samples(bounded), blind / 10);
    EXPECT_LT(samples(sloped), blind / 10);
}

TEST(UserGenerator, DistanceChecksLoseSteepGroundUnlessAsAdvised) {
    // Ridges that run between the corners of the blocks.
    const Field steep(world_of("y - 60 * (1 - cos(x * pi / 16))"));
    const Box box{{0, -32, 0}, {64, 160, 32}};
    const auto blocks = [&](double tolerance) {
        UserGenerator user = opaque(steep);
        user.distance_tolerance = tolerance;
        Counters counters;
        const std::size_t count =
            mesh_region(Field(world_of(user)), box, {}, {.counters = &counters}).size();
        return std::pair(count, counters.blocks_clipped);
    };
    const std::size_t all = mesh_region(Field(plain(steep.world())), box).size();
    const SlopeReport report = measure_slope(steep, box);
    EXPECT_NEAR(report.steepest_slope, std::hypot(1, 60 * std::numbers::pi / 16), 0.05);
    EXPECT_LT(blocks(1).first, all);
    EXPECT_EQ(blocks(report.advised_tolerance).first, all);
    EXPECT_EQ(mesh_region(steep, box).size(), all);

    UserGenerator user = opaque(steep);
    user.distance_tolerance = report.advised_tolerance;
    Counters sky;
    EXPECT_TRUE(
        mesh_region(Field(world_of(user)), cube(32, {0, 1024, 0}), {}, {.counters = &sky}).empty());
    EXPECT_EQ(sky.blocks_clipped, 8U);
}

TEST(UserGenerator, GivesTypesAndMaterialsAndSurvivesBadValues) {
    const auto constant = [](double value) {
        return [value](auto /*positions*/, auto values) { std::ranges::fill(values, value); };
    };
    const Field field(world_of(UserGenerator{constant(NAN), constant(1e9), constant(2.6)}));
    EXPECT_EQ(field.sample({}), 0);
    EXPECT_EQ(field.sample({}, Output::Type), 65'535);
    EXPECT_EQ(field.sample({}, Output::Material), 3);
    EXPECT_TRUE(mentions(error_of([] { const Field none(world_of(UserGenerator{})); }), {"needs"}));
    EXPECT_TRUE(mentions(error_of([&] {
                             const Field bad(
                                 world_of(UserGenerator{.sdf = constant(1), .lipschitz = -1}));
                         }),
                         {"lipschitz"}));
    const Field failing(world_of(UserGenerator{[](auto, auto) { throw Error("no data"); }}));
    EXPECT_EQ(error_of([&] { (void)mesh_region(failing, cube(4)); }), "no data");
}

}  // namespace
}  // namespace karst::testing
