#include <algorithm>
#include <cmath>

#include "karst/changes.h"
#include "karst/queries.h"
#include "support/random_edits.h"

namespace karst::testing {
namespace {

using namespace std::string_literals;

Sculptor sculptor_on(const char* expression) { return Sculptor(Field(world_of(expression))); }

World flat_blocks() {
    return world_of(Graph{{{"out", "OutputType", {{"type", "clamp(-y, 0, 1)"s}}}}});
}

TEST(Brushes, SetAndGetVoxels) {
    Sculptor sculptor = sculptor_on("y");
    const Voxel value{-2.5F, 9, {{0, 1, 2, 7}, {0, 0, 0, 255}}};
    for (const Vec3l at : {Vec3l{3, 4, 5}, Vec3l{-8, -8, -8}, Vec3l{90'000, 7, -1}}) {
        sculptor.set_voxel(at, value);
        EXPECT_EQ(generate_voxel(sculptor.field(), at), value);
    }
    EXPECT_EQ(sculptor.field().sample({3, 5, 5}), 5);
    EXPECT_EQ(sculptor.field().sample({3, 4.5, 5}), 1.25);
    sculptor.brush(brushes::SetVoxels{{{{3, 4, 5}, 1.0F}, {{3, 4, 5}, 2.0F}}});
    EXPECT_EQ(generate_voxel(sculptor.field(), {3, 4, 5}), (Voxel{2, 0, value.material}));
}

TEST(Brushes, GrowFallsOffToItsRadius) {
    Sculptor sculptor = sculptor_on("y");
    sculptor.brush(brushes::Grow{{}, 8, 2});
    EXPECT_EQ(sculptor.field().sample({0, 0, 0}), -2);
    EXPECT_EQ(sculptor.field().sample({4, 0, 0}), -1);
    EXPECT_EQ(sculptor.field().sample({8, 0, 0}), 0);
    EXPECT_NEAR(ground_height(sculptor.field(), {0, 50, 0}).value_or(0), 1.6, 0.01);
}

TEST(Brushes, GrowMovesAPlaneByItsStrengthWhateverItsRadius) {
    const Vec3 centre{0.4, -0.3, 0.9};
    for (const double radius : {0.7, 3.0, 5.6}) {
        for (const double times : {-40.0, -1.0, 0.98, 0.995, 1.0, 1.01, 1.7, 5.0}) {
            Sculptor sculptor = sculptor_on("y");
            sculptor.brush(brushes::Grow{centre, radius, times * radius});
            for (int y = -7; y <= 7; ++y) {
                const Vec3 voxel{0, static_cast<double>(y), 1};
                const double weight = std::max(1 - length(voxel - centre) / radius, 0.0);
                EXPECT_NEAR(sculptor.field().sample(voxel), y - times * radius * weight, 1e-3)
                    << radius << " " << times << " " << y;
            }
        }
    }
}

TEST(Brushes, KeepTheTypesThatOthersLeftInAWorldWithoutTypes) {
    Sculptor sculptor = sculptor_on("y");
    sculptor.brush(brushes::SetType{{0, -3, 0}, 1, 9});
    sculptor.add({.primitive = shapes::Sphere{2}, .position = {300, -3, 0}, .material = 5});
    for (const auto& [x, type] : {std::pair{0, 9}, {300, 5}, {600, 1}}) {
        sculptor.brush(brushes::Grow{{static_cast<double>(x), -3, 0}, 6, 1});
        EXPECT_EQ(generate_voxel(sculptor.field(), {x, -3, 0}).type, type);
        EXPECT_EQ(generate_voxel(sculptor.field(), {x, 2, 0}).type, 0);
    }
}

TEST(Brushes, DiggingDeepNeverAddsMatterAndIgnoresClipping) {
    World unclipped = world_of("y");
    unclipped.optimizations.sdf_clipping = false;
    Sculptor sculptor = sculptor_on("y"), reference{Field(unclipped)};
    for (int step = 0; step < 600; ++step) {
        const Field before = sculptor.field();
        const brushes::Grow shrink{{0, -step / 6.0, 0}, 8, -3};
        sculptor.brush(shrink);
        reference.brush(shrink);
        if (step % 10 != 0) continue;
        for (const auto& [material, change] : measure_volumes(before, sculptor.field()))
            ASSERT_EQ(change.added, 0);
    }
    const Box shaft{{-16, -112, -16}, {16, 16, 16}};
    EXPECT_EQ(mesh_region(sculptor.field(), shaft), mesh_region(reference.field(), shaft));
    EXPECT_GT(sculptor.field().sample({0, -20, 0}), 0);
    EXPECT_EQ(sculptor.field().sample({9, -90, 0}), -90);
}

TEST(Brushes, SmoothWearsDownBumpsAndKeepsAPlane) {
    Sculptor bumpy = sculptor_on("y - sin(2 * x)"), level = sculptor_on("y - x / 2");
    for (int i = 0; i < 6; ++i) {
        bumpy.brush(brushes::Smooth{{}, 10});
        level.brush(brushes::Smooth{{}, 10, 1, 3});
    }
    EXPECT_LT(std::abs(bumpy.field().sample({1, 0, 0})), 0.05);
    EXPECT_NEAR(bumpy.field().sample({11, 0, 0}), -std::sin(22), 1e-5);
    EXPECT_NEAR(level.field().sample({3, 2, 1}), 0.5, 1e-5);
}

TEST(Brushes, FlattenMakesItsPlane) {
    Sculptor sculptor = sculptor_on("y - 3 * sin(x)");
    sculptor.brush(brushes::Flatten{{0, 1, 0}, 12, 1, {3, 4, 0}});
    EXPECT_NEAR(ground_height(sculptor.field(), {2, 30, 1}).value_or(9), -0.5, 0.01);
}

TEST(Brushes, PaintBlendsByOpacityAndLeavesTheShape) {
    Sculptor sculptor(Field(world_of("y - 0.3", {{"m", "OutputSingleTexture", {{"index", 2.0}}}})));
    const MeshFacts before = facts_of(mesh_region(sculptor.field(), cube(16)));
    sculptor.brush(brushes::Paint{{}, 8, 5, 0.25});
    const auto share = [&](int material) {
        const std::vector<Mesh> meshes = mesh_region(sculptor.field(), cube(0.5, {0.5, 0.5, 0.5}));
        const MaterialBlend& blend = meshes.at(0).materials.at(0);
        const auto slot = std::ranges::find(blend.indices, material) - blend.indices.begin();
        return slot < 4 ? blend.weights[slot] : 0;
    };
    EXPECT_EQ(share(5), 64);
    EXPECT_EQ(share(2), 191);
    for (int i = 0; i < 300; ++i) sculptor.brush(brushes::Paint{{}, 8, 6, 0.01});
    EXPECT_EQ(share(6), 255);
    EXPECT_EQ(sculptor.field().sample({0, 0, 0}, Output::Material), 6);
    EXPECT_EQ(sculptor.field().sample({9, 0, 0}, Output::Material), 2);
    EXPECT_EQ(facts_of(mesh_region(sculptor.field(), cube(16))).area, before.area);
}

TEST(Brushes, SetTypeBuildsAndBreaksBlocks) {
    Sculptor sculptor{Field(flat_blocks())};
    sculptor.brush(brushes::SetType{{3, 5, 3}, 0, 40});
    sculptor.brush(brushes::SetType{{8, -1, 8}, 0, 0});
    EXPECT_EQ(raycast(sculptor.field(), {{3.5, 20, 3.5}, {0, -1, 0}}).value_or(Hit{}).type, 40);
    EXPECT_NEAR(ground_height(sculptor.field(), {8.5, 9, 8.5}).value_or(9), -1, 0.01);
    EXPECT_EQ(facts_of(mesh_region(sculptor.field(), cube(16))).area, 32 * 32 + 6 + 4);
}

TEST(Brushes, SetTypeWithoutARadiusSetsTheCubeAroundAPoint) {
    World world = flat_blocks();
    world.voxel_size = 0.1;
    Sculptor sculptor{Field(world)};
    sculptor.brush(brushes::SetType{{0.3, 0.7, -0.3}, 0, 2});
    sculptor.brush(brushes::SetType{{0.58, 0.51, -0.01}, 0, 5});
    EXPECT_EQ(generate_voxel(sculptor.field(), {3, 7, -3}).type, 2);
    EXPECT_EQ(generate_voxel(sculptor.field(), {5, 5, -1}).type, 5);
}

TEST(Brushes, InAWorldOfBlocksTheTypeDecidesWhatRaysHit) {
    Sculptor sculptor{Field(flat_blocks())};
    const auto height = [&](double x) {
        return ground_height(sculptor.field(), {x + 0.5, 9, 0.5}).value_or(99);
    };
    Voxel air = generate_voxel(sculptor.field(), {0, 5, 0});
    air.type = 3;
    sculptor.set_voxel({0, 5, 0}, air);
    EXPECT_NEAR(height(0), 6, 0.01);
    sculptor.set_voxel({2, -1, 0}, {.type = 0});
    EXPECT_NEAR(height(2), -1, 0.01);

    VoxelBlock prefab({{}, {2, 2, 2}}, 1, TextureMode::Mixel4);
    prefab.set_type({}, 4);
    sculptor.brush(brushes::Paste{prefab, {4, 5, 0}});
    sculptor.brush(brushes::Paste{prefab, {8, 5, 0}, brushes::PasteMode::Add});
    sculptor.brush(brushes::Paste{prefab, {12, -1, 0}, brushes::PasteMode::Subtract});
    EXPECT_NEAR(height(4), 6, 0.01);
    EXPECT_NEAR(height(8), 6, 0.01);
    EXPECT_NEAR(height(12), -1, 0.01);
    EXPECT_NEAR(height(13), 0, 0.01);
}

TEST(Brushes, AddingABlockLeavesTheWaterAroundIt) {
    Sculptor island = sculptor_on("y + 50");
    island.add_sphere({}, 3);
    Sculptor sea(Field(world_of("y + 50", {{"water", "OutputType", {{"type", 7.0}}}})));
    const VoxelBlock copy = copy_voxels(island.field(), {-8, -8, -8}, {17, 17, 17});
    sea.brush(brushes::Paste{copy, {-8, -8, -8}, brushes::PasteMode::Add});
    EXPECT_EQ(generate_voxel(sea.field(), {}).type, 1);
    EXPECT_EQ(generate_voxel(sea.field(), {6, 0, 0}), (Voxel{3, 7}));
}

TEST(Brushes, AGraphReadsTheDistanceSoFar) {
    const Graph ball{{{"old", "InputSDF"},
                      {"out", "OutputSDF", {{"sdf", "min(old, sqrt(x*x + y*y + z*z) - 0.5)"s}}}}};
    Sculptor sculptor = sculptor_on("y / 3");
    sculptor.brush(brushes::GraphBrush{ball, {0, 30, 0}, 12});
    EXPECT_NEAR(sculptor.field().sample({0, 38, 0}), 2, 1e-5);
    EXPECT_NEAR(sculptor.field().sample({0, 30, 0}), -6, 1e-5);
    EXPECT_EQ(sculptor.field().sample({12, 19, 12}), Field(world_of("y / 3")).sample({12, 19, 12}));
    EXPECT_TRUE(mentions(error_of([&] { sculptor.brush(brushes::GraphBrush{}); }), {"output"}));
}

TEST(Brushes, CopyAndPaste) {
    Sculptor sculptor = sculptor_on("y");
    sculptor.add_sphere({0, 20, 0}, 5, 3);
    const VoxelBlock copy = copy_voxels(sculptor.field(), {-8, 12, -8}, {17, 17, 17});
    sculptor.brush(brushes::Paste{copy, {100, -8, 0}});
    sculptor.brush(brushes::Paste{copy, {200, -8, 0}, brushes::PasteMode::Add});
    sculptor.brush(brushes::Paste{copy, {300, -8, 0}, brushes::PasteMode::Subtract});
    const Field& field = sculptor.field();
    EXPECT_EQ(field.sample({108, -7, 8}), 2);
    EXPECT_EQ(field.sample({108, 4, 8}, Output::Material), 3);
    EXPECT_EQ(field.sample({208, -7, 8}), -7);
    EXPECT_EQ(field.sample({208, 4, 8}), -1);
    EXPECT_EQ(field.sample({308, -2, 8}), 3);
    const VoxelBlock clipped = generate_block(field, {{0, 900, 0}});
    EXPECT_TRUE(mentions(error_of([&] { sculptor.brush(brushes::Paste{clipped}); }), {"clipped"}));
    const VoxelBlock vast({.size = {256, 257, 256}});
    EXPECT_TRUE(mentions(error_of([&] { sculptor.brush(brushes::Paste{vast}); }), {"16777216"}));
}

TEST(Brushes, RefuseMoreScatteredVoxelsThanAPasteHasRoomFor) {
    Sculptor sculptor{Field(World{})};
    brushes::SetVoxels scattered;
    for (std::int64_t i = 0; i <= 32768; ++i) scattered.voxels.push_back({{8 * i, 5, 0}, -1.0F});
    EXPECT_TRUE(mentions(error_of([&] { sculptor.brush(scattered); }), {"32768", "32769"}));
    EXPECT_EQ(sculptor.field().sample({0, 5, 0}), Field(World{}).sample({0, 5, 0}));
}

TEST(Brushes, StoredVoxelsShowNoTerracesAtAnyLod) {
    const auto plane = [](const Vec3& p) { return p.y - 0.05 * p.x - 0.3; };
    for (int lod = 1; lod <= 10; ++lod) {
        Sculptor sculptor{Field(World{})};
        brushes::SetVoxels voxels;
        for (int i = 0; i < 11 * 6 * 5; ++i) {
            const Vec3l at = Vec3l{i % 11 - 1, i / 11 % 6 - 2, i / 66 - 1} * (1 << lod);
            const Vec3 p{static_cast<double>(at.x), static_cast<double>(at.y), 0};
            voxels.voxels.push_back({at, static_cast<float>(plane(p))});
        }
        sculptor.brush(voxels);
        const double cell = 1 << lod;
        const std::vector<Mesh> meshes =
            mesh_region(sculptor.field(), {{0, -cell, 0}, {8 * cell, 2 * cell, 2 * cell}}, {lod});
        EXPECT_NEAR(facts_of(meshes).area / cell / cell, 16, 0.1);
        for (const Mesh& mesh : meshes) {
            for (std::size_t i = 0; i < mesh.positions.size(); ++i)
                ASSERT_LT(std::abs(plane(mesh.world_position(i))), 0.02 * cell) << lod;
        }
    }
}

TEST(Brushes, VolumesAreReportedByMaterial) {
    World world = world_of("y", {{"m", "OutputSingleTexture", {{"index", "1 + clamp(x, 0, 1)"s}}}});
    world.voxel_size = 0.5;
    const Field before(world);
    Sculptor sculptor(before);
    sculptor.add({shapes::Box{{2.1, 1.1, 1.1}}, {0, -10, 0}, {}, 1, Operation::Subtraction});
    sculptor.add_sphere({0, 30, 0}, 6, 7);
    const auto changes = measure_volumes(before, sculptor.field());
    EXPECT_EQ(changes.at(1), (VolumeChange{0, 5 * 25 / 8.0}));
    EXPECT_EQ(changes.at(2), (VolumeChange{0, 4 * 25 / 8.0}));
    EXPECT_NEAR(changes.at(7).added, 904.8, 15);
    EXPECT_EQ(measure_volumes(sculptor.field(), before).at(7).removed, changes.at(7).added);
    sculptor.add_ground(1);
    EXPECT_TRUE(mentions(error_of([&] { (void)measure_volumes(before, sculptor.field()); }),
                         {"everywhere"}));
    EXPECT_EQ(measure_volumes(before, sculptor.field(), Box{{-9, 0, 0}, {-9, 5, 0}}).at(1).added,
              0.25);
}

TEST(Brushes, BadOnesAreRefusedAndChangeNothing) {
    Sculptor sculptor = sculptor_on("y");
    const auto error = [&](const Brush& brush) { return error_of([&] { sculptor.brush(brush); }); };
    EXPECT_TRUE(mentions(error(brushes::Grow{{}, 1e6}), {"radius", "128"}));
    EXPECT_TRUE(mentions(error(brushes::Grow{{NAN, 0, 0}}), {"position"}));
    EXPECT_TRUE(mentions(error(brushes::Grow{{}, 1, NAN}), {"strength"}));
    EXPECT_TRUE(mentions(error(brushes::Smooth{{}, 1, 2}), {"strength"}));
    EXPECT_TRUE(mentions(error(brushes::Flatten{{}, 1, 1, {}}), {"normal"}));
    EXPECT_TRUE(mentions(error(brushes::Paint{{}, 1, 20}), {"material 20"}));
    EXPECT_TRUE(mentions(error(brushes::SetVoxels{{{{}, 1.0F}, {{0, 0, 1LL << 60}}}}), {"within"}));
    EXPECT_EQ(sculptor.revision(), 0U);
    EXPECT_EQ(sculptor.add({}), ShapeId{1});
    EXPECT_EQ(sculptor.statistics().chunks, 0U);
}

}  // namespace
}  // namespace karst::testing
