#include <cmath>

#include "karst/changes.h"
#include "karst/queries.h"
#include "support/random_edits.h"

namespace karst::testing {
namespace {

Field ground_with(std::vector<Shape> modifiers, Precision precision = Precision::Single) {
    World world = world_of("y");
    world.modifiers = std::move(modifiers);
    world.precision = precision;
    return Field(world);
}

TEST(Shapes, MatchTheirFormulasUnderEveryTransformAndOperation) {
    Random random(1);
    for (int round = 0; round < 200; ++round) {
        std::vector<Shape> list(4);
        for (Shape& shape : list) {
            shape = random_shape(random, cube(8), 12);
            if (random.below(8) == 0) shape.primitive = shapes::Plane{random.in(cube(3)), 2};
            if (random.below(8) == 0) shape.operation = Operation::Intersection;
        }
        const bool is_double = round % 2 == 0;
        const Field field = ground_with(list, is_double ? Precision::Double : Precision::Single);
        for (int i = 0; i < 20; ++i) {
            const Vec3 p = random.in(cube(20));
            double expected = p.y;
            for (const Shape& shape : list) expected = combined(shape, expected, p);
            ASSERT_NEAR(field.sample(p), expected, is_double ? 1e-11 : 1e-4) << round;
        }
    }
}

TEST(Shapes, ASmoothSubtractionIsExactInsideAndLeavesFarGroundAlone) {
    const Field field = ground_with(
        {{.primitive = shapes::Sphere{40}, .operation = Operation::Subtraction, .smoothness = 4}});
    EXPECT_EQ(field.sample({0, -10, 0}), 30);
    EXPECT_EQ(field.sample({200, -10, 0}), -10);
}

TEST(Shapes, FadeOutOfReachWithoutAStep) {
    const Field field({.modifiers = {{shapes::Sphere{10}}}});
    EXPECT_EQ(field.sample({74, 0, 0}), 64);
    double before = 64;
    for (int step = 1; step < 4000; ++step) {
        const double value = field.sample({74 + step / 100.0, 0, 0});
        ASSERT_GE(value, before);
        ASSERT_LT(value, before + 0.4);
        before = value;
    }
    EXPECT_EQ(before, 500);
}

TEST(Shapes, PlanesAndIntersectionsReachEverywhere) {
    const Field raised = ground_with({{shapes::Plane{{0, 2, 0}, 30}}});
    EXPECT_EQ(raised.sample({9e4, 31, -9e4}), 1);
    const Field island =
        ground_with({{.primitive = shapes::Sphere{20}, .operation = Operation::Intersection}});
    EXPECT_GT(island.sample({5000, -100, 0}), 4000);
    const MeshFacts facts = facts_of(mesh_region(island, cube(64)));
    EXPECT_EQ(facts.open_edges, 0U);
    EXPECT_NEAR(facts.volume, 16755, 170);
    EXPECT_FALSE(changed_regions(raised, raised.with_modifiers({})));
}

TEST(Shapes, TheSideWithMoreWeightGivesTheMaterial) {
    const Shape ball{.primitive = shapes::Sphere{10}, .smoothness = 6, .material = 3};
    const Field field = ground_with({ball});
    Random random(2);
    for (int i = 0; i < 500; ++i) {
        const Vec3 p = random.in({{8, -3, -2}, {16, 5, 2}});
        if (std::abs(distance_to(ball, p) - p.y) < 1e-3) continue;
        ASSERT_EQ(field.sample(p, Output::Material), distance_to(ball, p) < p.y ? 3 : 0);
    }
    for (const int lod : {0, 1}) {
        for (const Mesh& mesh : mesh_region(field, cube(64), {.lod = lod, .block_size = 16})) {
            for (std::size_t i = 0; i < mesh.positions.size(); ++i) {
                const Vec3 p = mesh.world_position(i);
                const int weight = mesh.materials.empty() ? 0 : mesh.materials[i].weights[3];
                ASSERT_TRUE(p.y < 5 || weight == 255);
                ASSERT_TRUE(length(p) < 16 || weight == 0);
            }
        }
    }
}

TEST(Shapes, ACutShowsItsOwnMaterialOrTheOneThatWasThere) {
    Sculptor sculptor(ground_with({}));
    sculptor.add_box({0, 10, 0}, {8, 8, 8}, 2);
    sculptor.dig_sphere({0, 18, 0}, 4);
    EXPECT_EQ(raycast(sculptor.field(), {{0, 40, 0}, {0, -1, 0}}).value_or(Hit{}).material, 2);
    sculptor.add({shapes::Sphere{4}, {40, -20, 0}, {}, 1, Operation::Subtraction, 0, 5});
    EXPECT_EQ(raycast(sculptor.field(), {{40, -20, 0}, {1, 0, 0}}).value_or(Hit{}).material, 5);
    sculptor.dig_sphere({56, -20, 0}, 4);
    EXPECT_EQ(sculptor.field().sample({52, -20, 0}, Output::Material), 0);
}

TEST(Shapes, SetBlockTypesInABlockyWorld) {
    Sculptor sculptor(Field(
        world_of(Graph{{{"out", "OutputType", {{"type", std::string("7 * clamp(-y, 0, 1)")}}}}})));
    sculptor.add_box({0, 0, 0}, {2, 2, 2}, 900);
    sculptor.dig_sphere({20, -5, 0}, 1.2);
    const Field& field = sculptor.field();
    EXPECT_EQ(field.sample({1, 1, 1}, Output::Type), 900);
    EXPECT_EQ(field.sample({-2, -2, -2}, Output::Type), 900);
    EXPECT_EQ(field.sample({2, -2, 1}, Output::Type), 7);
    EXPECT_EQ(field.sample({20, -5, 0}, Output::Type), 0);
    // The box adds its four sides of 4 by 2; the hole is the 8 cubes around its centre.
    EXPECT_EQ(facts_of(mesh_region(field, cube(32))).area, 64 * 64 + 4 * 8 + 24);
    EXPECT_NEAR(ground_height(field, {0.5, 10, 0.5}).value_or(0), 2, 0.01);
}

TEST(Shapes, BadOnesAreRefusedByName) {
    const auto error = [](const Shape& shape) {
        return error_of([&] { ground_with({{}, shape}); });
    };
    EXPECT_TRUE(mentions(error({shapes::Sphere{-1}}), {"modifiers[1]", "radius", "-1"}));
    EXPECT_TRUE(mentions(error({shapes::Box{{1, NAN, 1}}}), {"half_extents"}));
    EXPECT_TRUE(mentions(error({shapes::Plane{{}}}), {"normal"}));
    EXPECT_TRUE(mentions(error({.position = {INFINITY, 0, 0}}), {"position"}));
    EXPECT_TRUE(mentions(error({.rotation = {0, 0, 0, 0}}), {"rotation"}));
    EXPECT_TRUE(mentions(error({.scale = 0}), {"scale"}));
    EXPECT_TRUE(mentions(error({.smoothness = -2}), {"smoothness"}));
    EXPECT_TRUE(mentions(error({.material = 16}), {"material 16", "Single"}));
    EXPECT_TRUE(mentions(
        error_of([] { DistanceVolume({2, 2, 2}, {}, 1, {1, 1, 1, -1, 1, 1, 1, 1}); }), {"border"}));
}

TEST(Shapes, ModifiersStayMovableBeneathBrushes) {
    const Field first = ground_with({{shapes::Sphere{10}}});
    Sculptor sculptor(first);
    sculptor.brush(brushes::Grow{{0, 10, 0}, 3, 1});
    sculptor.dig_sphere({50, 10, 0}, 2);
    sculptor.set_world(first.with_modifiers({{shapes::Sphere{10}, {50, 0, 0}}}));
    const Field& field = sculptor.field();
    EXPECT_EQ(field.sample({0, 10, 0}), -1);
    EXPECT_EQ(field.sample({0, 5, 0}), 5);
    EXPECT_EQ(field.sample({50, 5, 0}), -3);
    EXPECT_EQ(field.sample({50, 9, 0}), 1);
    EXPECT_EQ(field.with_seed(4).sample({0, 10, 0}), -1);
    EXPECT_EQ(Sculptor(field).field().sample({50, 9, 0}), -1);
}

TEST(Shapes, AWideBlendIsClosedAndEqualsPlain) {
    World world = world_of("max(y, sqrt(x*x + y*y + z*z) - 90)");
    world.modifiers = {{.primitive = shapes::Sphere{30}, .smoothness = 40}};
    const std::vector<Mesh> meshes = mesh_region(Field(world), cube(96));
    EXPECT_EQ(facts_of(meshes).open_edges, 0U);
    EXPECT_EQ(meshes, mesh_region(Field(plain(world)), cube(96)));
}

TEST(Shapes, OneThatChangesNothingLeavesSharedVerticesIdentical) {
    const Field bare(world_of("y - 0.3 * x - 0.123"));
    const Field with_shape = bare.with_modifiers({{shapes::Sphere{2}, {7, -9, 8}}});
    const Box two_blocks{{0, -16, 0}, {32, 16, 16}};
    EXPECT_EQ(mesh_region(with_shape, two_blocks, {.block_size = 16}),
              mesh_region(bare, two_blocks, {.block_size = 16}));
}

TEST(Shapes, SculptingFarOutIsAsExactAsAtTheOrigin) {
    const Vec3 centre{-6455808, 2408, 1920960};
    World world = world_of("y - 2408");
    world.precision = Precision::Double;
    Sculptor sculptor{Field(world)};
    sculptor.dig_sphere(centre + Vec3{0.3, 0.2, 0.1}, 9);
    sculptor.brush(brushes::Paint{centre, 12, 1});
    std::size_t count = 0;
    for (const Mesh& mesh : mesh_region(sculptor.field(), cube(16, centre))) {
        for (std::size_t i = 0; i < mesh.positions.size(); ++i) {
            const Vec3 p = mesh.world_position(i) - centre;
            if (p.y > -2) continue;
            ++count;
            ASSERT_NEAR(length(p - Vec3{0.3, 0.2, 0.1}), 9, 0.05);
        }
    }
    EXPECT_GT(count, 400U);
}

}  // namespace
}  // namespace karst::testing
