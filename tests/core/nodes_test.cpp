#include <cmath>
#include <numbers>
#include <set>

#include "karst/node_types.h"
#include "support/support.h"

namespace karst::testing {
namespace {

using namespace std::string_literals;

struct Case {
    const char* type;
    Properties properties;
    double expected;  ///< At (3, 4, 12).
    const char* output = "n";
};

Image ramp() { return {4, 2, {0, 1, 2, 3, 10, 11, 12, 13}}; }

std::vector<Case> math_cases() {
    return {
        {"Add", {{"a", "x"s}, {"b", 2.0}}, 5},
        {"Subtract", {{"a", "x"s}, {"b", "z"s}}, -9},
        {"Multiply", {{"a", "x"s}, {"b", "y"s}}, 12},
        {"Divide", {{"a", "x"s}, {"b", "y"s}}, 0.75},
        {"Divide", {{"a", "x"s}, {"b", "y - 4"s}}, 0},
        {"Divide", {{"a", "x"s}}, 3},
        {"Min", {{"a", "x"s}}, 0},
        {"Max", {{"a", "x"s}, {"b", "y"s}}, 4},
        {"Sin", {{"x", "x"s}}, std::sin(3)},
        {"Floor", {{"x", "-x / 2"s}}, -2},
        {"Abs", {{"x", "-x"s}}, 3},
        {"Sqrt", {{"x", "y"s}}, 2},
        {"Sqrt", {{"x", "-y"s}}, 0},
        {"Fract", {{"x", "-x / y"s}}, 0.25},
        {"Stepify", {{"x", "z"s}, {"step", 5.0}}, 10},
        {"Stepify", {{"x", "x / 2"s}, {"step", "y - 4"s}}, 1.5},
        {"Wrap", {{"x", "-z"s}, {"length", 5.0}}, 3},
        {"Wrap", {{"x", "z"s}, {"length", -5.0}}, -3},
        {"Wrap", {{"x", "z"s}, {"length", 0.0}}, 0},
        {"Pow", {{"x", "x"s}}, 9},
        {"Pow", {{"x", "y"s}, {"p", -1.5}}, 0.125},
        {"Pow", {{"x", "-y"s}, {"p", "x"s}}, -64},
        {"Powi", {{"x", "x"s}, {"power", 5.0}}, 243},
        {"Powi", {{"x", "x"s}, {"power", 0.0}}, 1},
        {"Clamp", {{"x", "x"s}}, 1},
        {"Clamp", {{"x", "x"s}, {"min", "z"s}, {"max", "y"s}}, 4},
        {"ClampC", {{"x", "-x"s}, {"min", -2.0}}, -2},
        {"Mix", {{"a", "x"s}, {"b", "y"s}, {"ratio", 2.0}}, 5},
        {"Remap", {{"x", "x"s}, {"min1", 10.0}, {"max1", 20.0}}, 30},
        {"Remap", {{"x", "x"s}, {"min0", 1.0}}, 0},
        {"Smoothstep", {{"x", "x"s}, {"edge0", 4.0}, {"edge1", 0.0}}, 0.15625},
        {"Smoothstep", {{"x", "x"s}, {"edge0", 7.0}, {"edge1", 7.0}}, 7},
        {"Select", {{"a", 1.0}, {"b", 2.0}, {"t", "x"s}, {"threshold", 3.0}}, 2},
        {"Select", {{"a", 1.0}, {"b", 2.0}, {"t", "-x"s}}, 1},
        {"Curve", {{"x", "x / z"s}, {"curve", Curve{{{0, 0}, {1, 1}}, 5}}}, 0.15625},
        {"Curve", {{"x", "x / 8"s}, {"curve", Curve{{{0, 0}, {1, 1}}, 5}}}, (0.15625 + 0.5) / 2},
        {"Curve", {{"x", "z"s}, {"curve", Curve{{{0, 0}, {1, 7}}}}}, 7},
        {"Curve", {{"curve", Curve{}}}, 0},
    };
}

std::vector<Case> other_cases() {
    const double u = 0.5 - std::atan2(12, 3) / (2 * std::numbers::pi);
    const double v = 0.5 - (std::pow(4 / 13.0, 3) + 4 / 13.0) / 4;
    return {
        {"InputX", {}, 3},
        {"InputY", {}, 4},
        {"InputZ", {}, 12},
        {"InputSDF", {}, 500},
        {"Constant", {{"value", 2.5}}, 2.5},
        {"Relay", {{"in", "z"s}}, 12},
        {"Expression", {{"expression", "a * (x + y)"s}, {"a", "z"s}, {"x", 1.0}}, 60},
        {"Distance2D", {{"y0", 8.0}}, 5},
        {"Distance3D", {}, 13},
        {"Normalize", {}, 3 / 13.0},
        {"Normalize3D", {}, 12 / 13.0, "n.nz"},
        {"Normalize", {}, 13, "n.len"},
        {"SdfPlane", {{"height", 1.0}}, 3},
        {"SdfSphere", {}, 12},
        {"SdfBox", {{"size_x", 0.0}, {"size_z", 8.0}}, 5},
        {"SdfBox", {{"size_z", 14.0}}, -2},
        {"SdfTorus", {{"x", 5.0}}, 1},
        {"SdfSmoothUnion", {{"a", "x"s}, {"b", "y"s}, {"smoothness", 2.0}}, 2.875},
        {"SdfSmoothUnion", {{"a", "x"s}, {"b", "y"s}}, 3},
        {"SdfSmoothSubtract", {{"a", "x"s}, {"b", "-y"s}, {"smoothness", 2.0}}, 4.125},
        {"SdfSphereHeightmap", {{"image", ramp()}}, 3.0001 - (4 * u + 20 * v)},
        {"SdfSphereHeightmap", {{"image", ramp()}, {"factor", 0.1}}, 3.0001},
        {"Image", {{"image", ramp()}}, 3},
        {"Image2D", {{"image", ramp()}, {"x", -1.9}, {"y", "x"s}}, 13},
        {"Image",
         {{"image", ramp()}, {"filter", "Bilinear"s}, {"x", "x + 0.25"s}, {"y", -0.5}},
         7.25},
    };
}

TEST(Nodes, FollowTheirFormulas) {
    std::set<std::string_view> covered = {"CustomInput"};
    for (const auto& cases : {math_cases(), other_cases()}) {
        for (const Case& test : cases) {
            const Field field(world_of(test.output, {{"n", test.type, test.properties}}));
            EXPECT_NEAR(field.sample({3, 4, 12}), test.expected, 1e-4) << test.type;
            covered.insert(find_node_type(test.type)->name);
        }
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
