// Properties that must hold for any edits on any generator.

#include <algorithm>
#include <cmath>

#include "karst/changes.h"
#include "karst/queries.h"
#include "support/random_edits.h"

namespace karst::testing {
namespace {

constexpr std::uint64_t kEditsHash = 0x351c4adccae6352b;

World world_for_edits(int seed) {
    World world = seed % 3 == 0 ? random_world(seed, 6) : world_of("y - 4 * sin(x / 5) - z / 3");
    if (seed % 4 == 1) world.precision = Precision::Double;
    if (seed % 5 == 2) world.voxel_size = 0.7;
    return world;
}

Field sculpted(const Field& field, int seed, int edits = 30) {
    Sculptor sculptor(field);
    Random random(seed);
    sculpt_at_random(sculptor, random, edits, cube(14), 10);
    return sculptor.field();
}

TEST(EditedField, SamplesLieWithinBounds) {
    for (int seed = 0; seed < 24; ++seed) {
        const Field field = sculpted(Field(world_for_edits(seed)), seed);
        Random random(seed);
        for (int round = 0; round < 60; ++round) {
            Box box = cube(std::pow(10, random.between(-3, 2.3)), random.in(cube(16)));
            if (round % 3 == 0) box.min.x = box.max.x = std::round(box.min.x);
            if (round % 4 == 0) box.min.z = std::floor(box.min.z);
            std::vector<Vec3> points = {box.min, box.max};
            while (points.size() < 30) points.push_back(random.in(box));
            for (const Output output : {Output::Sdf, Output::Type, Output::Material}) {
                std::vector<double> values(points.size());
                field.sample(points, values, output);
                const Range range = field.range(box, output);
                for (const double value : values)
                    ASSERT_TRUE(range.low <= value && value <= range.high) << seed << " " << round;
                ASSERT_EQ(values[5], field.sample(points[5], output));
            }
        }
    }
}

TEST(EditedField, MeshesEqualPlain) {
    for (int seed = 0; seed < 12; ++seed) {
        const World world = world_for_edits(seed);
        const MeshOptions options{.lod = seed % 4 == 3 ? 2 : 0,
                                  .block_size = 16,
                                  .mesher = seed % 6 == 4 ? Mesher::Blocky : Mesher::Smooth};
        const std::vector<Mesh> meshes =
            mesh_region(sculpted(Field(world), seed), cube(22), options);
        EXPECT_EQ(meshes, mesh_region(sculpted(Field(plain(world)), seed), cube(22), options))
            << seed;
        BlockCache cache(1 << 24);
        EXPECT_EQ(meshes,
                  mesh_region(sculpted(Field(world), seed), cube(22), options, {.cache = &cache}));
    }
}

TEST(EditedField, BlocksHoldTheSamples) {
    for (int seed = 0; seed < 8; ++seed) {
        const Field field = sculpted(Field(world_for_edits(seed)), seed);
        const int lod = seed % 4;
        const VoxelBlock block = generate_block(
            field, {{-19, -16, -8}, {40 >> lod, 9, 9}, lod, SdfDepth::Bits32}, Clipping::Never);
        Random random(seed);
        for (int i = 0; i < 200; ++i) {
            const Vec3i at{random.below(40 >> lod), random.below(9), random.below(9)};
            if (lod > 0 && seed % 3 == 0) continue;  // Its noise may be coarsened.
            ASSERT_EQ(block.sdf(at), static_cast<float>(field.sample(block.position(at)))) << seed;
            ASSERT_EQ(block.type(at), field.sample(block.position(at), Output::Type));
        }
    }
}

TEST(EditedField, IsTheSameOnEveryTarget) {
    for (const Simd simd : available_simd()) {
        std::uint64_t hash = 0;
        for (int seed = 0; seed < 6; ++seed) {
            const Field field = sculpted(Field(world_for_edits(seed), simd), seed);
            hash = hash * 31 + region_hash(field, cube(18));
            hash = hash * 31 + hash_of(mesh_region(field, cube(18)));
        }
        EXPECT_EQ(hash, kEditsHash) << static_cast<int>(simd);
    }
}

TEST(EditedField, ACrowdedSpotEqualsPlainThroughEditsAndUndos) {
    const World world = world_of("y - 4 * sin(x / 5)");
    Sculptor folded{Field(world)}, unfolded{Field(plain(world))};
    Random random(3);
    const Box block{{0, 0, 0}, {16, 16, 16}};
    for (int step = 0; step < 260; ++step) {
        const std::vector<ShapeId> ids = folded.shapes();
        const int choice = step < 40 ? 9 : random.below(16);
        Edit edit{random_shape(random, cube(7, {8, 4, 8}), 8)};
        if (choice == 0) edit.action = edits::Undo{1U + random.below(2) * random.below(14)};
        if (choice == 1) edit.action = edits::Redo{3};
        if (choice == 2)
            edit.action = edits::Remove{ids[random.below(static_cast<int>(ids.size()))]};
        if (choice == 3 || choice == 4) edit.action = random_brush(random, block, 8);
        folded.apply(edit);
        unfolded.apply(edit);
        if (step < 40) continue;
        const MeshOptions options{0, 16, step % 5 == 0 ? Mesher::Blocky : Mesher::Smooth};
        ASSERT_EQ(mesh_region(folded.field(), block, options),
                  mesh_region(unfolded.field(), block, options))
            << step;
    }
}

TEST(EditedField, RaysStopAtTheFirstSolidPoint) {
    for (int seed = 1; seed < 6; ++seed) {
        const Field field = sculpted(Field(world_for_edits(seed)), seed, 60);
        Random random(seed);
        for (int i = 0; i < 40; ++i) {
            Ray ray{random.in(cube(20, {0, 15, 0})), random.in(cube(1, {0, -0.5, 0})), 50};
            if (i % 4 == 0)
                ray = {{std::round(ray.origin.x), 30, std::round(ray.origin.z)}, {0, -1, 0}, 50};
            ASSERT_NO_FATAL_FAILURE(assert_first_hit(field, field, ray, random, 400))
                << seed << " " << i;
        }
    }
}

TEST(EditedField, RaysFindThinAndDistantEdits) {
    World unbounded = world_of(UserGenerator{[](auto positions, auto values) {
        for (std::size_t i = 0; i < positions.size(); ++i) values[i] = positions[i].y;
    }});
    for (const World& world : {world_of("y"), unbounded}) {
        Sculptor sculptor{Field(world)};
        for (int i = 0; i < 100; ++i) sculptor.add_sphere({i * 30.0, 905, 0}, 2);
        sculptor.add_box({5000, 900, 0}, {0.05, 3, 3}, 4);
        sculptor.set_voxel({-700, 900, 0}, {.sdf = -900});
        const Hit wall = raycast(sculptor.field(), {{0, 900, 0}, {1, 0, 0}}).value_or(Hit{});
        EXPECT_NEAR(wall.distance, 4999.95, 0.01);
        EXPECT_EQ(wall.material, 4);
        EXPECT_NEAR(raycast(sculptor.field(), {{0, 900, 0}, {-1, 0, 0}}).value_or(Hit{}).distance,
                    699.5, 0.01);
    }
}

TEST(EditedField, RaysSkimWideFacesWithoutSamplingAllTheWay) {
    const Vec3 below{0, -5, 0};
    for (const Shape& floor : {Shape{shapes::Plane{}}, Shape{shapes::Box{{1e6, 5, 1e6}}, below},
                               Shape{shapes::Cylinder{1e6, 5}, below, {0, 0.3, 0, 1}}}) {
        Sculptor sculptor(Field(world_of("y + 50")));
        sculptor.add(floor);
        ASSERT_GT(sculptor.field().range({{0, 0.01, 0}, {1e5, 0.01, 1e5}}).low, 0.009);
        EXPECT_FALSE(raycast(sculptor.field(), {{0, 0.01, 0}, {1, 0, 1}, 1e30}));
    }
}

TEST(EditedField, SmallShapesKeepTheirNormalsFarOut) {
    for (const double x : {3e4, 1e5, 1e6}) {
        Sculptor sculptor(Field(world_of("y + 50")));
        sculptor.add_box({x, 0, 0}, {2, 2, 2});
        EXPECT_EQ(normal_at(sculptor.field(), {x + 1, 2, 0.5}), (Vec3{0, 1, 0})) << x;
        sculptor.add_sphere({x, 40, 0}, 5);
        EXPECT_LT(length(normal_at(sculptor.field(), {x + 3, 44, 0}) - Vec3{0.6, 0.8, 0}), 0.01);
    }
}

TEST(EditedField, NothingChangesOutsideTheChangedRegions) {
    Sculptor sculptor(Field(world_for_edits(1)));
    Random random(5);
    for (int step = 0; step < 60; ++step) {
        const Field before = sculptor.field();
        sculpt_at_random(sculptor, random, 1, cube(12), 8);
        if (step % 7 == 6) sculptor.remove(sculptor.shapes().front());
        for (const double largest : {2.0, 1e9}) {
            const auto boxes =
                changed_regions(before, sculptor.field(), largest).value_or(std::vector<Box>{});
            for (int i = 0; i < 100; ++i) {
                const Vec3 p = random.in(cube(i % 2 == 0 ? 20 : 130));
                const Vec3 at{std::round(p.x), std::round(p.y), std::round(p.z)};
                const auto holds = [&](const Box& box) {
                    return box.min.x <= at.x && at.x <= box.max.x && box.min.y <= at.y &&
                           at.y <= box.max.y && box.min.z <= at.z && at.z <= box.max.z;
                };
                if (std::ranges::any_of(boxes, holds)) continue;
                ASSERT_EQ(std::clamp(before.sample(at), -largest, largest),
                          std::clamp(sculptor.field().sample(at), -largest, largest));
            }
        }
    }
}

TEST(EditedField, EditsLieOverPasses) {
    World world = world_of("y");
    world.passes.emplace_back([](VoxelBlock& block) {
        const Vec3l at = Vec3l{4, 6, 4} - block.layout().origin;
        const Vec3i& size = block.layout().size;
        if (at.x >= 0 && at.y >= 0 && at.z >= 0 && at.x < size.x && at.y < size.y && at.z < size.z)
            block.set_sdf({static_cast<int>(at.x), static_cast<int>(at.y), static_cast<int>(at.z)},
                          -1);
    });
    Sculptor sculptor{Field(world)};
    sculptor.brush(brushes::Paint{{4, 6, 4}, 2, 3});
    const Box above{{0, 2, 0}, {16, 16, 16}};
    EXPECT_EQ(facts_of(mesh_region(sculptor.field(), above)).triangles, 8U);
    sculptor.dig_sphere({4, 6, 4}, 2);
    EXPECT_TRUE(mesh_region(sculptor.field(), above).empty());
}

}  // namespace
}  // namespace karst::testing
