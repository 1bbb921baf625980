#include "karst/queries.h"

#include <cmath>

#include "karst/expr.h"
#include "support/support.h"

namespace karst::testing {
namespace {

/// A miss is a hit at -1.
Hit cast(const Field& field, const Ray& ray) {
    return raycast(field, ray).value_or(Hit{.distance = -1});
}

TEST(Rays, HitASphereFromEveryAxisAndDiagonal) {
    const Field graph(world_of("n", {{"n", "SdfSphere", {{"radius", 500.0}}}}));
    const Field traced(world_of(
        UserGenerator{[&](auto positions, auto values) { graph.sample(positions, values); }}));
    for (int i = 0; i < 27; ++i) {
        const Vec3i step{i % 3 - 1, i / 3 % 3 - 1, i / 9 - 1};
        const Vec3 outward{1.0 * step.x, 1.0 * step.y, 1.0 * step.z};
        if (outward == Vec3{}) continue;
        const Vec3 unit = outward * (1 / length(outward));
        for (const Field& field : {graph, traced}) {
            const Hit hit = cast(field, {unit * 600, outward * -1e-200});
            EXPECT_NEAR(hit.distance, 100, 0.002);
            EXPECT_LT(length(hit.normal - unit), 0.002);
            EXPECT_FALSE(raycast(field, {unit * 600, outward}));
            EXPECT_FALSE(raycast(field, {unit * 600, outward * -1, 99.9}));
            EXPECT_EQ(cast(field, {unit * 499, outward}).distance, 0);
        }
    }
}

TEST(Rays, PassThroughNothingThinOrSteep) {
    const Hit sheet = cast(Field(world_of("1000 * (abs(x - 77.7) - 0.001)")), {{}, {1, 0, 0}});
    EXPECT_NEAR(sheet.distance, 77.699, 0.001);
    EXPECT_EQ(sheet.normal, (Vec3{-1, 0, 0}));
    EXPECT_NEAR(cast(Field(world_of("1e-9 * y")), {{0, 90'000, 0}, {0, -1, 0}}).distance, 90'000,
                0.001);
    EXPECT_FALSE(raycast(Field(world_of("y")), {{0, 1e-6, 0}, {1, 0, 0}, 1e300}));
}

TEST(Rays, StopAtTheFirstSolidOfRandomGraphs) {
    int hits = 0;
    for (int seed = 0; seed < 60; ++seed) {
        const Field field(random_world(seed, 6));
        Random random(seed);
        const Vec3 origin = random.in(cube(4, {0, 26, 0}));
        Vec3 direction = random.in(cube(1, {0, -1.5, 0}));
        direction = direction * (1 / length(direction));
        const Hit hit = cast(field, {origin, direction});
        ASSERT_LE(field.sample(hit.position), 0) << seed;
        hits += hit.distance > 0 ? 1 : 0;
        // Some graphs are solid in specks thinner than the tolerance; three samples in a row are
        // not.
        std::vector<Vec3> before;
        for (int i = 0; i * 0.01 < hit.distance - 0.003; ++i) {
            for (int k = 0; k < 3; ++k)
                before.push_back(origin + direction * (i * 0.01 + k * kRayTolerance));
        }
        std::vector<double> values(before.size());
        field.sample(before, values);
        for (std::size_t i = 0; i < values.size(); i += 3) {
            ASSERT_TRUE(values[i] > 0 || values[i + 1] > 0 || values[i + 2] > 0) << seed;
        }
    }
    EXPECT_EQ(hits, 60);
}

TEST(Rays, HitTheCubesOfABlockyWorld) {
    using namespace expr;
    const Field field(world_of(
        make_graph({.type = select(300, 0, expr::length(x - 2, y, z), 0.5), .material = 3})));
    const Hit hit = cast(field, {{10, 0.9, 0.9}, {-1, 0, 0}});
    EXPECT_NEAR(hit.distance, 7, 0.001);
    EXPECT_EQ(hit.normal, (Vec3{1, 0, 0}));
    EXPECT_EQ(hit.type, 300);
    EXPECT_EQ(hit.material, 3);
    EXPECT_NEAR(ground_height(field, {2.5, 9, 0.5}).value_or(-1), 1, 0.001);
    EXPECT_FALSE(ground_height(field, {1.9, 9, 0.5}));
}

TEST(Rays, FindTheGroundOfAHugePlanet) {
    World world = world_of("n", {{"n", "SdfSphere", {{"radius", 24e6}}}});
    world.precision = Precision::Double;
    EXPECT_NEAR(ground_height(Field(world), {0, 1e9, 0}, 1e9).value_or(0), 24e6, 0.001);
    EXPECT_LT(length(normal_at(Field(world), {0, 14.4e6, 19.2e6}) - Vec3{0, 0.6, 0.8}), 1e-6);
}

TEST(Rays, BadOnesAreRefused) {
    const Field field(world_of("y"));
    const auto refusal = [&](const Ray& ray) {
        return error_of([&] { (void)raycast(field, ray); });
    };
    EXPECT_TRUE(mentions(refusal({{0, 1, 0}, {}}), {"zero"}));
    EXPECT_TRUE(mentions(refusal({{0, 1, 0}, {0, NAN, 0}}), {"finite"}));
    EXPECT_TRUE(mentions(refusal({{INFINITY, 1, 0}, {0, 1, 0}}), {"finite"}));
    EXPECT_TRUE(mentions(refusal({{0, 1, 0}, {0, 1, 0}, -1}), {"length"}));
}

TEST(Normals, ComeSinglyOrInBatches) {
    const Field field(world_of("abs(x) + 2 * abs(y)"));
    std::vector<Vec3> positions(100, {-3, 5, 0}), normals(100);
    positions.back() = {};
    normals_at(field, positions, normals);
    EXPECT_LT(length(normals[98] * std::sqrt(5) - Vec3{-1, 2, 0}), 1e-5);
    EXPECT_EQ(normals[98], normal_at(field, positions[98]));
    EXPECT_EQ(normals[99], Vec3{});
}

}  // namespace
}  // namespace karst::testing
