#include <cmath>
#include <numbers>
#include <set>

#include "karst/node_types.h"
#include "support/node_cases.h"
#include "support/support.h"

namespace karst::testing {
namespace {

using namespace std::string_literals;

TEST(Nodes, FollowTheirFormulas) {
    std::set<std::string_view> covered = {"CustomInput"};
    for (const NodeCase& test : node_cases()) {
        const Field field(world_of(test.output, {{"n", test.type, test.properties}}));
        EXPECT_NEAR(field.sample({3, 4, 12}), test.expected, 1e-4) << test.type;
        covered.insert(find_node_type(test.type)->name);
    }
    for (const NodeType& type : node_types()) {
        EXPECT_TRUE(type.outputs.empty() || type.category == "Noise" || covered.contains(type.name))
            << type.name;
    }
}

TEST(Nodes, ExpressionsFollowOrdinaryMaths) {
    const std::pair<const char*, double> cases[] = {
        {"-x^2", -9},
        {"2^3^2", 512},
        {"x^3", 27},
        {"2^-1", 0.5},
        {"1e3 + .5 + 5.", 1005.5},
        {"z / x / 2", 2},
        {"z - y - x", 5},
        {"x * -y", -12},
        {"x*(y+z)", 48},
        {"--x", 3},
        {"x\u00a0+\u00a0y", 7},
        {"cos(pi * x)", -1},
        {"lerp(x, y, 0.5)", 3.5},
        {"clamp(z, x, y)", 4},
        {"wrap(z, 5)", 2},
        {"stepify(x, 2)", 4},
        {"pow(y, 0.5)", 2},
        {" min( x ,\n y ) ", 3},
        {"atan2(x, x) * 4", std::numbers::pi},
    };
    for (const auto& [text, expected] : cases) {
        EXPECT_NEAR(Field(world_of(text)).sample({3, 4, 12}), expected, 1e-6) << text;
    }
}

TEST(Nodes, NoiseIsOffsetThenWarpedThenSampled) {
    const WarpSettings warp{.seed = 5};
    const NoiseSettings whole{.offset = {10, 20, 30}, .warp_noise = warp};
    const Field joined(world_of("n", {{"n", "FastNoise2D", {{"noise", whole}}}}));
    const Field apart(world_of(
        "n", {{"w", "FastNoiseGradient2D", {{"x", "x + 10"s}, {"y", "z + 20"s}, {"noise", warp}}},
              {"n", "FastNoise2D", {{"x", "w.out_x"s}, {"y", "w.out_y"s}}}}));
    EXPECT_EQ(joined.sample({3, 4, 12}), apart.sample({3, 4, 12}));
    EXPECT_NE(joined.sample({3, 4, 12}),
              Field(world_of("n", {{"n", "FastNoise2D"}})).sample({3, 4, 12}));
}

TEST(Nodes, TheWorldSeedIsAddedToEveryNoiseSeed) {
    const auto seeded = [](int seed) {
        return std::vector<Node>{
            {"n",
             "FastNoise3D",
             {{"noise", NoiseSettings{.seed = seed, .warp_noise = WarpSettings{.seed = seed}}}}},
            {"n", "Noise2D", {{"noise", OpenSimplexSettings{.seed = seed}}}},
            {"n", "FastNoise2_3D", {{"noise", FastNoise2Settings{.seed = seed}}}},
            {"n", "ErodedTerrain", {{"seed", 1.0 * seed}}},
            {"n", "Spots2D", {{"seed", 1.0 * seed}, {"cell_size", 8.0}, {"spot_radius", 3.0}}}};
    };
    const auto samples = [](const Field& field) {
        std::vector<double> values;
        values.reserve(50);
        for (int i = 0; i < 50; ++i) values.push_back(field.sample({i * 3.3, 1, i * 1.7}));
        return values;
    };
    constexpr int kLarge = 2'000'000'001;  // More digits than a float holds.
    for (std::size_t i = 0; i < seeded(0).size(); ++i) {
        const Field base(world_of("n", {seeded(kLarge)[i]}));
        const Field shifted(world_of("n", {seeded(kLarge + 7)[i]}));
        EXPECT_EQ(samples(base.with_seed(7)), samples(shifted)) << i;
        EXPECT_NE(samples(base), samples(shifted)) << i;
    }
}

TEST(Nodes, FunctionsSeeTheirArgumentsAndMayNest) {
    World world =
        world_of("moved.ball + 100 * moved.twice + 1000 * still",
                 {{"moved", "Function", {{"function", "outer"s}, {"x", "x - 3"s}, {"size", 2.0}}},
                  {"still", "Function", {{"function", "outer"s}}}});
    auto& functions = std::get<Graph>(world.generator).functions;
    functions["outer"].nodes = {{"size", "CustomInput", {{"default", 10.0}}},
                                {"call", "Function", {{"function", "inner"s}, {"y", 5.0}}},
                                {"ball", "OutputSDF", {{"sdf", "call - size"s}}},
                                {"twice", "CustomOutput", {{"value", "2 * size"s}}}};
    functions["inner"].nodes = {{"d", "Distance3D"}, {"result", "CustomOutput", {{"value", "d"s}}}};
    EXPECT_NEAR(Field(world).sample({3, 4, 12}), 11 + 400 + 1000 * (std::sqrt(178) - 10), 1e-2);
}

}  // namespace
}  // namespace karst::testing
