#include <algorithm>
#include <numeric>
#include <set>

#include "base/mixture.h"
#include "karst/expr.h"
#include "karst/voxel_block.h"
#include "support/support.h"

namespace karst::testing {
namespace {

int weight_of(const MaterialBlend& blend, int index) {
    for (std::size_t slot = 0; slot < 4; ++slot) {
        if (blend.indices[slot] == index) return blend.weights[slot];
    }
    return 0;
}

void expect_valid_blends(const std::vector<Mesh>& meshes) {
    for (const Mesh& mesh : meshes) {
        ASSERT_EQ(mesh.materials.size(), mesh.positions.size());
        for (std::size_t i = 0; i < mesh.indices.size(); ++i) {
            const MaterialBlend& blend = mesh.materials[mesh.indices[i]];
            ASSERT_EQ(blend.indices, mesh.materials[mesh.indices[i - i % 3]].indices);
            ASSERT_EQ(std::accumulate(blend.weights.begin(), blend.weights.end(), 0), 255);
            ASSERT_EQ(std::set(blend.indices.begin(), blend.indices.end()).size(), 4U);
        }
    }
}

TEST(Materials, TheRegistryStartsGrey) {
    MaterialRegistry registry;
    EXPECT_EQ(registry[0].base_color, (Vec3{0.5, 0.5, 0.5}));
    EXPECT_EQ(registry[0].roughness, 0.5);
    EXPECT_EQ(registry.add({.name = "gold", .metallic = 1}), 1U);
    EXPECT_EQ(registry.find("gold"), 1U);
    EXPECT_EQ(registry[200], Material{});
    EXPECT_TRUE(mentions(error_of([&] { registry.add({.roughness = 2}); }), {"roughness"}));
}

TEST(Materials, AWorldWithoutAnyHasNoAttributes) {
    EXPECT_TRUE(mesh_region(Field(world_of("y")), cube(4)).at(0).materials.empty());
}

TEST(Materials, ConstantWeightsSurviveAnotherGraphOnTheSameThread) {
    using namespace expr;
    EXPECT_FALSE(mesh_region(Field(random_world(1)), cube(24)).empty());
    const Field field(world_of(
        expr::make_graph({.sdf = y, .weights = {{0, 0.5}, {1, 0.2}, {2, 0.4}, {3, 0.8}}})));
    for (const std::int64_t height : {-64, -8}) {
        const VoxelBlock block = generate_block(field, {{0, height, 0}});
        EXPECT_TRUE(block.is_uniform(Channel::Weights));
        EXPECT_EQ(block.raw(Channel::Indices, {}), 0x3210U);
        EXPECT_EQ(block.raw(Channel::Weights, {}), 0xc637U);
    }
    EXPECT_EQ(field.sample({}, Output::Material), 3);
    for (const Mesh& mesh : mesh_region(field, cube(40))) {
        for (const MaterialBlend& blend : mesh.materials)
            ASSERT_EQ(blend, (MaterialBlend{{0, 1, 2, 3}, {67, 27, 54, 107}}));
    }
}

TEST(Materials, WeightsRiseSteadilyUpASlope) {
    using namespace expr;
    const Expr snow = clamp(y / 32, 0, 1);
    const Field field(
        world_of(make_graph({.sdf = y - 0.7 * x, .weights = {{2, 1 - snow}, {9, snow}}})));
    const std::vector<Mesh> meshes = mesh_region(field, {{-10, -10, 0}, {60, 50, 4}});
    expect_valid_blends(meshes);
    for (const Mesh& mesh : meshes) {
        for (std::size_t i = 0; i < mesh.positions.size(); ++i) {
            const double expected = 255 * std::clamp(mesh.world_position(i).y / 32, 0.0, 1.0);
            ASSERT_NEAR(weight_of(mesh.materials[i], 9), expected, 0.51);
            ASSERT_NEAR(weight_of(mesh.materials[i], 2), 255 - expected, 0.51);
        }
    }
}

TEST(Materials, OneWeightMeansThatMaterialAlone) {
    using namespace expr;
    VoxelBlock block;
    block.set_material({}, {{0, 5, 6, 7}, {0, 255, 0, 0}});
    EXPECT_EQ(block.raw(Channel::Indices, {}), 0x7650U);
    EXPECT_EQ(weight_of(block.material({}), 5), 255);
    const Field field(
        world_of(make_graph({.sdf = y, .weights = {{0, 0}, {5, 1}, {6, 0}, {7, 0}}})));
    EXPECT_EQ(field.sample({}, Output::Material), 5);
    EXPECT_EQ(weight_of(generate_voxel(field, {}).material, 5), 255);
    EXPECT_EQ(weight_of(mesh_region(field, cube(1)).at(0).materials.at(0), 5), 255);
}

TEST(Materials, SixteenBandsBlendWithoutSeams) {
    using namespace expr;
    Outputs outputs{.sdf = expr::length(x, y, z) - 17.5};
    for (int layer = 0; layer < 16; ++layer)
        outputs.weights.emplace(layer, 1 - abs(x / 2.5 + (8 - layer)));
    const std::vector<Mesh> meshes = mesh_region(Field(world_of(make_graph(outputs))), cube(22));
    expect_valid_blends(meshes);
    EXPECT_EQ(facts_of(meshes).open_edges, 0U);
    for (const Mesh& mesh : meshes) {
        for (std::size_t i = 0; i < mesh.positions.size(); ++i) {
            const double band = std::min(mesh.world_position(i).x / 2.5 + 8, 15.0);
            for (int layer = 0; layer < 16; ++layer) {
                ASSERT_NEAR(weight_of(mesh.materials[i], layer),
                            255 * std::max(0.0, 1 - std::abs(band - layer)), 0.51);
            }
        }
    }
}

TEST(Materials, EachVertexKeepsItsHeaviestAmongMany) {
    using namespace expr;
    Outputs outputs{.sdf = y - 0.5};
    for (int layer = 0; layer < 16; ++layer)
        outputs.weights.emplace(layer, noise2d(x, z, {.seed = 9 * layer, .period = 1.3}) + 0.3);
    const Field field(world_of(make_graph(outputs)));
    const std::vector<Mesh> meshes = mesh_region(field, cube(8));
    expect_valid_blends(meshes);
    for (std::size_t i = 0; i < meshes[0].positions.size(); ++i) {
        const MaterialBlend& blend = meshes[0].materials[i];
        const auto heaviest =
            static_cast<int>(field.sample(meshes[0].world_position(i), Output::Material));
        ASSERT_GE(weight_of(blend, heaviest) + 1, std::ranges::max(blend.weights));
    }
}

TEST(Materials, ABatchIsRankedLikeEachOfItsPlaces) {
    constexpr std::array<std::uint8_t, 6> kIndices = {9, 2, 0, 4, 3, 15};
    Random random(1);
    std::array<std::array<float, 150>, kIndices.size()> weights{};
    std::array<const float*, kIndices.size()> rows{};
    for (std::size_t n = 0; n < rows.size(); ++n) {
        for (float& weight : weights[n]) weight = static_cast<float>(random.below(5) - 2);
        rows[n] = weights[n].data();
    }
    std::array<Mixture, 150> mixtures;
    heaviest_four_of_each(kIndices, rows, mixtures);
    for (std::size_t i = 0; i < mixtures.size(); ++i) {
        std::array<float, kIndices.size()> own{};
        for (std::size_t n = 0; n < own.size(); ++n) own[n] = weights[n][i];
        const Mixture expected = heaviest_four(kIndices, own);
        EXPECT_EQ(mixtures[i].indices, expected.indices) << i;
        EXPECT_EQ(mixtures[i].weights, expected.weights) << i;
    }
}

TEST(Materials, SingleModeReaches256) {
    using namespace expr;
    World world = world_of(make_graph({.sdf = y - 0.5, .material = 10 * x}));
    EXPECT_EQ(Field(world).sample({20, 0, 0}, Output::Material), 15);
    world.texture_mode = TextureMode::Single;
    const std::vector<Mesh> meshes = mesh_region(Field(world), {{0, 0, 0}, {32, 1, 2}});
    expect_valid_blends(meshes);
    for (std::size_t i = 0; i < meshes[0].positions.size(); ++i) {
        ASSERT_EQ(weight_of(meshes[0].materials[i],
                            std::min(255, static_cast<int>(10 * meshes[0].positions[i].x))),
                  255);
    }
    EXPECT_EQ(generate_block(Field(world), {}).bytes(Channel::Indices).size(), 4096U);
}

}  // namespace
}  // namespace karst::testing
