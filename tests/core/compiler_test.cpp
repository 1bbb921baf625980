#include <algorithm>
#include <cmath>
#include <limits>

#include "karst/expr.h"
#include "support/support.h"

namespace karst::testing {
namespace {

using namespace std::string_literals;

std::string refusal(const World& world) {
    return error_of([&] { const Field field(world); });
}

TEST(Compiler, MergesEqualNodesInAnyOrder) {
    std::vector<Node> nodes = {{"a", "Abs", {{"x", "x"s}}},
                               {"b", "Abs", {{"x", "x"s}}},
                               {"c", "Add", {{"a", "a"s}, {"b", "a"s}}},
                               {"d", "Add", {{"a", "b"s}, {"b", "b"s}}}};
    do {
        const Field field(world_of("c + d", nodes));
        EXPECT_EQ(field.sample({-3, 0, 0}), 12);
        EXPECT_EQ(field.info().instructions, 3U);
    } while (std::ranges::next_permutation(nodes, {}, &Node::name).found);
}

TEST(Compiler, FoldsConstantsAndDropsDeadNodes) {
    const Field field(world_of("y - sqrt(16) * fixed + 0 * unused + 1 * (same - twin)",
                               {{"fixed", "FastNoise2D", {{"x", 1.0}, {"y", 2.0}}},
                                {"unused", "FastNoise3D"},
                                {"dead", "Curve"},
                                {"same", "FastNoise2D"},
                                {"twin", "FastNoise2D"}}));
    EXPECT_EQ(field.info().instructions, 1U);
}

TEST(Compiler, ReusesBuffersAlongAVeryLongChain) {
    expr::Expr sum = expr::x;
    for (int i = 0; i < 50'000; ++i) sum = sum + expr::y;
    const Field field(world_of(expr::make_graph({.sdf = sum})));
    EXPECT_EQ(field.sample({5, 1, 0}), 50'005);
    EXPECT_EQ(field.info().buffers, 2U);
}

TEST(Compiler, GraphsFromCppEqualThoseFromText) {
    using namespace expr;
    const NoiseSettings settings{.seed = 3, .period = 90};
    const Expr ball = expr::length(x, y, z) - 9;
    const Expr ground = y - parameter("height") * noise2d(x, z, settings);
    const Expr unit("Normalize", {});
    World built = world_of(
        make_graph({.sdf = smooth_union(ground, ball, 4) + -cos(x) / 2 + unit.output("ny")}));
    World written =
        world_of("both + -cos(x) / 2 + unit.ny",
                 {{"hills", "FastNoise2D", {{"noise", settings}}},
                  {"unit", "Normalize"},
                  {"both",
                   "SdfSmoothUnion",
                   {{"a", "y - height * hills"s}, {"b", "unit.len - 9"s}, {"smoothness", 4.0}}}});
    built.parameters = written.parameters = {{"height", 60}};
    EXPECT_EQ(mesh_region(Field(built), cube(16)), mesh_region(Field(written), cube(16)));
}

TEST(Compiler, AParameterMakesANewSnapshot) {
    World world = world_of("y - n", {{"n", "ClampC", {{"x", 100.0}, {"max", "2 * height"s}}}});
    world.parameters = {{"height", 5}};
    const Field before(world);
    EXPECT_EQ(before.with_parameter("height", 8).sample({}), -16);
    EXPECT_EQ(before.sample({}), -10);
    EXPECT_TRUE(mentions(error_of([&] { (void)before.with_parameter("hieght", 1); }),
                         {"did you mean \"height\""}));
    EXPECT_TRUE(
        mentions(error_of([&] { (void)before.with_parameter("height", NAN); }), {"finite"}));
}

TEST(Compiler, NamesTheNodeAndTheCause) {
    const auto check = [](const Node& node, std::initializer_list<const char*> parts) {
        const std::string message = refusal(world_of("n", {node, {"unit", "Normalize"}}));
        EXPECT_TRUE(mentions(message, {"node \"n\""}));
        EXPECT_TRUE(mentions(message, parts));
    };
    check({"n", "SdfSfere"}, {"unknown type", "did you mean \"SdfSphere\""});
    check({"n", "SdfSphere", {{"raduis", 1.0}}}, {"no property", "did you mean \"radius\""});
    check({"n", "SdfSphere", {{"radius", true}}}, {"a number or an expression"});
    check({"n", "SdfSphere", {{"radius", INFINITY}}}, {"finite"});
    check({"n", "Abs", {{"x", "unti"s}}}, {"\"unti\"", "did you mean \"unit\""});
    check({"n", "Abs", {{"x", "unit.length"s}}}, {"no output", "nx, ny, nz, len"});
    check({"n", "Abs", {{"x", "y.len"s}}}, {"not a node"});
    check({"n", "Abs", {{"x", "out"s}}}, {"output node"});
    check({"n", "Abs", {{"x", "1 + * 2"s}}}, {"column 5"});
    check({"n", "Abs", {{"x", "(1 + 2"s}}}, {"expected \")\"", "the end"});
    check({"n", "Abs", {{"x", "2 x"s}}}, {"expected an operator"});
    check({"n", "Abs", {{"x", "sqr(2)"s}}}, {"did you mean \"sqrt\""});
    check({"n", "Abs", {{"x", "min(2)"s}}}, {"takes 2 arguments"});
    check({"n", "Abs", {{"x", "1e999"s}}}, {"out of range"});
    check({"n", "Abs", {{"x", ""s}}}, {"expected a number"});
    check({"n", "Abs", {{"x", std::string(100'000, '(')}}}, {"nesting"});
    check({"n", "Abs", {{"x", std::string(79, 'a') + "\xc3\xb6 +"}}}, {"aa...\""});
    check({"n", "Abs", {{"x", "n"s}}}, {"cycle n -> n"});
    check({"n", "Image"}, {"\"image\" is missing"});
    check({"n", "Image", {{"filter", "Cubic"s}}}, {"Nearest, Bilinear"});
    check({"n", "Powi", {{"power", -1.0}}}, {"whole number"});
    check({"n", "SdfBox", {{"size_x", "y"s}}}, {"size_x", "same everywhere"});
    check({"n", "Curve", {{"curve", Curve{{{1, 0}, {0, 1}}}}}}, {"order"});
    check({"n", "FastNoise3D", {{"noise", NoiseSettings{.fractal_octaves = 40}}}},
          {"octaves", "40"});
    check({"n", "CustomInput"}, {"belongs in a function"});
    check({"n", "Function", {{"function", "none"s}}}, {"no function"});
}

TEST(Compiler, RefusesBadGraphs) {
    EXPECT_TRUE(mentions(refusal(world_of(Graph{})), {"OutputSDF"}));
    EXPECT_TRUE(mentions(refusal(world_of("y", {{"more", "OutputSDF"}})), {"already writes"}));
    EXPECT_TRUE(mentions(refusal(world_of("y", {{"a", "Abs"}, {"a", "Abs"}})), {"same name"}));
    EXPECT_TRUE(mentions(refusal(world_of("y", {{"z", "Abs"}})), {"coordinate"}));
    EXPECT_TRUE(mentions(refusal(world_of("y", {{"a", "OutputWeight"}, {"b", "OutputWeight"}})),
                         {"layer 0"}));
    EXPECT_TRUE(
        mentions(refusal(world_of("y", {{"a", "OutputWeight"}, {"b", "OutputSingleTexture"}})),
                 {"not both"}));
    EXPECT_TRUE(
        mentions(refusal(world_of("y", {{"a", "Abs", {{"x", "b"s}}}, {"b", "Abs", {{"x", "a"s}}}})),
                 {"a -> b -> a"}));
    EXPECT_TRUE(mentions(refusal({.voxel_size = 0}), {"voxel_size"}));
}

TEST(Compiler, RefusesFunctionsThatNeverEnd) {
    const auto call = [](const char* name, int level) {
        return Node{name, "Function", {{"function", "f" + std::to_string(level)}}};
    };
    World world = world_of("a", {call("a", 0)});
    auto& functions = std::get<Graph>(world.generator).functions;
    for (int level = 0; level < 40; ++level) {
        functions["f" + std::to_string(level)].nodes = {
            call("a", level + 1),
            call("b", level + 1),
            {"r", "CustomOutput", {{"value", "a + b"s}}}};
    }
    functions["f40"].nodes = {call("a", 38)};
    EXPECT_TRUE(mentions(refusal(world), {"cycle", "f40 -> f38"}));
    functions["f40"].nodes = {{"r", "CustomOutput"}};
    EXPECT_TRUE(mentions(refusal(world), {"expands to more than"}));
}

TEST(Compiler, CountsTheDepthOfFunctionsThatItMetEarlier) {
    const auto chain = [](int length) {
        World world = world_of("n0");
        auto& [nodes, functions] = std::get<Graph>(world.generator);
        for (int level = length - 1; level >= 0; --level) {
            const std::string name = "n" + std::to_string(level);
            nodes.push_back({name, "Function", {{"function", name}}});
            functions[name].nodes = {{"r", "CustomOutput", {{"value", "a + 1"s}}}, {"a", "InputY"}};
            if (level + 1 < length)
                functions[name].nodes[1] = {
                    "a", "Function", {{"function", "n" + std::to_string(level + 1)}}};
        }
        return world;
    };
    EXPECT_EQ(Field(chain(64)).sample({0, 1, 0}), 65);
    EXPECT_TRUE(mentions(refusal(chain(65)), {"nest more than 64 deep"}));
}

TEST(Compiler, LimitsWhatFewNodesCanAskFor) {
    std::string sum = "y";
    while (sum.size() < 200'000) sum += "+0";
    World calls = world_of("y");
    World curves = calls;
    std::get<Graph>(calls.generator).functions["f"].nodes = {
        {"r", "CustomOutput", {{"value", sum}}}};
    for (int n = 0; n < 62; ++n) {
        const std::string name = "n" + std::to_string(n);
        std::get<Graph>(calls.generator).nodes.push_back({name, "Function", {{"function", "f"s}}});
        std::get<Graph>(curves.generator)
            .nodes.push_back({name, "Curve", {{"curve", Curve{.bake_resolution = 65'536}}}});
    }
    EXPECT_TRUE(mentions(refusal(calls), {"more than 1000000 terms"}));
    EXPECT_TRUE(mentions(refusal(curves), {"bake resolutions", "4000000"}));
    const std::string padded = "y" + std::string(1 << 20, ' ');
    EXPECT_TRUE(mentions(refusal(world_of(padded.c_str())), {"longer than 1 MiB"}));
}

TEST(Field, RefusesBadQueries) {
    const Field field(world_of("y"));
    EXPECT_TRUE(mentions(error_of([&] { (void)field.sample({NAN, 0, 0}); }), {"finite"}));
    EXPECT_TRUE(mentions(error_of([&] { (void)field.range({{0, 1, 0}, {}}); }), {"inverted", "y"}));
    EXPECT_EQ(field.sample({0, 1e300, 0}), std::numeric_limits<float>::max());
}

}  // namespace
}  // namespace karst::testing
