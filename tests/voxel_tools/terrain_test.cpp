// What the player sees where saved blocks meet generated ones.

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>

#include "karst/mesh.h"
#include "voxel_tools/old_saves.h"

namespace karst::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

class ImportedTerrain : public OldSaves {
protected:
    static OldBlock filled(const Vec3i& position, const std::function<double(const Vec3i&)>& value,
                           int width = 2) {
        OldBlock block{.position = position};
        block.channels[OldBlock::Sdf].width = width;
        block.fill_distances(value);
        return block;
    }

    /// Above zero within a sphere.
    static double hole(const Vec3i& at, const Vec3& centre, double radius) {
        return radius - length(Vec3{1.0 * at.x, 1.0 * at.y, 1.0 * at.z} - centre);
    }

    [[nodiscard]] static MeshFacts facts_in(const Field& field, const Box& box) {
        return facts_of(mesh_region(field, box));
    }

    [[nodiscard]] int texture(const Vec3i& at) const {
        return static_cast<int>(
            sculptor.field().sample({1.0 * at.x, 1.0 * at.y, 1.0 * at.z}, Output::Material));
    }
};

TEST_F(ImportedTerrain, BlocksThatNobodyEditedStoreNothing) {
    for (const int width : {1, 2, 4}) {
        const VoxelToolsReport report = import({
            filled({0, 0, 0}, slope, width),
            filled(
                {0, 2, 0}, [](const Vec3i&) { return 100; }, width),
            filled(
                {0, -2, 0}, [](const Vec3i&) { return -100; }, width),
            filled(
                {0, -3, 0}, [](const Vec3i&) { return 0; }, width),
            filled({0, 50, 0}, slope, width),
            OldBlock{.position = {0, 3, 0}},
        });
        EXPECT_EQ(report.blocks, 6U);
        EXPECT_EQ(report.changed_voxels, 0U) << width;
        EXPECT_THAT(report.warnings, IsEmpty());
    }
    EXPECT_EQ(sculptor.statistics().chunks, 0U);
}

TEST_F(ImportedTerrain, ACraterOverTwoBlocksLeavesTheGroundAroundItExact) {
    const Vec3 centre{16, 9, 8};
    const auto dug = [&](const Vec3i& at) { return std::max(slope(at), hole(at, centre, 4)); };
    import({filled({0, 0, 0}, dug, 1), filled({1, 0, 0}, dug, 1)});
    const Field untouched(sloping_world());
    for (int i = 0; i < 32 * 16 * 16; ++i) {
        const Vec3i at{i % 32, i / 32 % 16, i / 32 / 16};
        if (dug(at) == slope(at)) {
            ASSERT_EQ(voxel(at).sdf, generate_voxel(untouched, {at.x, at.y, at.z}).sdf);
        } else {
            // Eight bits reach 10. Saving costs up to a step, and so does keeping the generator's.
            ASSERT_NEAR(std::max(voxel(at).sdf, -10.0F), std::max(dug(at), -10.0),
                        2 * 10.0 / 127 + 0.003);
        }
    }
}

TEST_F(ImportedTerrain, ACaveInClippedRockIsClosedAndStoresOnlyItsSurroundings) {
    const Vec3 centre{8, -40, 8};
    for (const double rock : {-100.0, 0.0}) {
        use(sloping_world());
        // A tool writes only in a box around its shape.
        const VoxelToolsReport report = import({filled({0, -3, 0}, [&](const Vec3i& at) {
            const double inside = hole(at, centre, 4.5);
            return inside > -2 ? std::max(rock, inside) : rock;
        })});
        EXPECT_LT(report.changed_voxels, 13U * 13 * 13);
        const MeshFacts facts = facts_in(sculptor.field(), cube(12, centre));
        EXPECT_EQ(facts.open_edges, 0U);
        // With zeros for rock, the wall runs through the first solid voxels, as in Voxel Tools.
        EXPECT_NEAR(std::abs(facts.volume), rock == 0 ? 500 : 382, rock == 0 ? 100 : 20);
    }
}

TEST_F(ImportedTerrain, AWallThatLiesOnVoxelsKeepsItsZeros) {
    import({filled({0, -3, 0}, [](const Vec3i& at) { return at.x < 4 ? 2 - at.x : -100; })});
    EXPECT_EQ(voxel({2, -40, 8}).sdf, 0);
}

TEST_F(ImportedTerrain, ScaledDistancesOfOldGeneratorsAreScaledBack) {
    const auto dug = [](const Vec3i& at) { return std::max(slope(at), hole(at, {8, 7, 8}, 3)); };
    const VoxelToolsReport report =
        import({filled({0, 0, 0}, [&](const Vec3i& at) { return 50 * dug(at); })});
    EXPECT_THAT(report.warnings, IsEmpty());
    std::uint64_t edited = 0;
    for (int i = 0; i < 16 * 16 * 16; ++i) {
        const Vec3i at{i % 16, i / 16 % 16, i / 256};
        edited += dug(at) != slope(at) ? 1 : 0;
    }
    EXPECT_LE(report.changed_voxels, edited);
    EXPECT_NEAR(voxel({8, 7, 8}).sdf, 3, 0.01);
    EXPECT_NEAR(voxel({15, 9, 0}).sdf, slope({15, 9, 0}), 1e-5);
}

TEST_F(ImportedTerrain, ASaveOfOtherTerrainIsKeptWithAWarning) {
    const auto other = [](const Vec3i& at) { return at.y - 9.5; };
    EXPECT_THAT(import({filled({0, 0, 0}, other)}).warnings,
                ElementsAre(HasSubstr("another generator")));
    EXPECT_NEAR(voxel({0, 8, 15}).sdf, -1.5, 0.02);
}

TEST_F(ImportedTerrain, AWorldWithoutAGeneratorTakesAll) {
    use(World{});
    const auto ball = [](const Vec3i& at) { return -hole(at, {8, 8, 8}, 5.5); };
    EXPECT_THAT(import({filled({0, 0, 0}, ball)}).warnings, IsEmpty());
    const MeshFacts facts = facts_in(sculptor.field(), cube(16, {8, 8, 8}));
    EXPECT_EQ(facts.open_edges, 0U);
    EXPECT_NEAR(facts.volume, 697, 25);
}

TEST_F(ImportedTerrain, DistancesAndTypesDoNotMoveEachOther) {
    use(world_of("y - 6.3 - 0.21 * x + 0.13 * z", {{"kind", "OutputType", {{"type", 3.0}}}}));
    OldBlock block = filled({0, 0, 0}, slope);
    block.channels[OldBlock::Type].values = {3};
    block.set_distance({1, 1, 1}, 2);
    block.set(OldBlock::Type, {2, 2, 2}, 0);
    EXPECT_EQ(import({block}).changed_voxels, 2U);
    EXPECT_EQ(voxel({1, 1, 1}).type, 3);
    EXPECT_EQ(voxel({2, 2, 2}).type, 0);
    EXPECT_NEAR(voxel({2, 2, 2}).sdf, slope({2, 2, 2}), 1e-5);

    use(sloping_world());
    block = filled({0, 0, 0}, slope);
    block.set(OldBlock::Type, {2, 14, 2}, 9);
    EXPECT_EQ(import({block}).changed_voxels, 1U);
    EXPECT_EQ(voxel({2, 14, 2}).type, 9);
    EXPECT_NEAR(voxel({2, 14, 2}).sdf, slope({2, 14, 2}), 1e-5);
}

TEST_F(ImportedTerrain, OnlyPaintedTexturesCoverTheGenerators) {
    use(world_of("y - 6.3 - 0.21 * x + 0.13 * z",
                 {{"grass", "OutputSingleTexture", {{"index", 6.0}}}}));
    OldBlock ground = filled({0, 0, 0}, slope);
    ground.channels[OldBlock::Indices].values = {0x9876};
    ground.set(OldBlock::Weights, {1, 6, 1}, 0x0A05);
    ground.set(OldBlock::Indices, {2, 6, 2}, 0x3210);
    const OldBlock clipped_air = filled({0, 2, 0}, [](const Vec3i&) { return 100; });
    EXPECT_EQ(import({ground, clipped_air}).changed_voxels, 2U);
    const MaterialBlend blend = voxel({1, 6, 1}).material;
    const auto weight = [&](int material) {
        return blend.weights.at(std::ranges::find(blend.indices, material) - blend.indices.begin());
    };
    EXPECT_EQ(weight(6), 85);
    EXPECT_EQ(weight(8), 170);
    EXPECT_EQ(texture({2, 6, 2}), 0);
    EXPECT_EQ(texture({2, 40, 2}), 6);
}

TEST_F(ImportedTerrain, SingleTexturesAboveFifteenNeedThatMode) {
    OldBlock block = filled({0, 0, 0}, slope);
    block.channels[OldBlock::Indices] = {1, {0}};
    block.set(OldBlock::Indices, {1, 6, 1}, 200);
    block.set(OldBlock::Indices, {2, 6, 2}, 9);
    EXPECT_THAT(import({block}).warnings, ElementsAre(HasSubstr(R"("texture_mode": "Single")")));
    EXPECT_EQ(texture({1, 6, 1}), 0);
    EXPECT_EQ(texture({2, 6, 2}), 9);

    for (const int width : {1, 2}) {
        World world = sloping_world();
        world.texture_mode = TextureMode::Single;
        use(world);
        block.channels[OldBlock::Indices].width = width;
        const VoxelToolsReport report = import({block});
        EXPECT_THAT(report.warnings, IsEmpty());
        EXPECT_EQ(report.changed_voxels, 2U);
        EXPECT_EQ(texture({1, 6, 1}), 200);
    }
}

}  // namespace
}  // namespace karst::testing
