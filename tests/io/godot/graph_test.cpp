#include <fmt/core.h>

#include <cmath>

#include "import_support.h"

namespace karst::readers {
namespace {

/// Nodes 1 to 3 are the coordinates and node 4 is the output; `nodes` are numbered from 5.
std::string graph_data(const std::vector<std::string>& nodes, const std::string& wires,
                       Engine engine = Engine::Godot4, std::string_view output = R"("OutputSDF")") {
    std::string text =
        fmt::format(R"(graph_data = {{"connections": [{}], "nodes": {{"1": {{"type": "InputX"}},
        "2": {{"type": "InputY"}}, "3": {{"type": "InputZ"}}, "4": {{"type": {}}})",
                    wires, output);
    for (std::size_t index = 0; index < nodes.size(); ++index) {
        text += fmt::format(",\n\"{}\": {{\"type\": {}}}", index + 5, nodes[index]);
    }
    return text + (engine == Engine::Godot4 ? "}, \"version\": 2}\n" : "}}\n");
}

std::string graph(const std::vector<std::string>& nodes, const std::string& wires,
                  const std::string& sections = {}, Engine engine = Engine::Godot4) {
    return resource("VoxelGeneratorGraph", graph_data(nodes, wires, engine), sections, engine);
}

/// One node, whose first input is x, as the SDF.
Imported of_x(const std::string& node, const std::string& sections = {},
              Engine engine = Engine::Godot4) {
    return import_text(graph({node}, "[1, 0, 5, 0], [5, 0, 4, 0]", sections, engine));
}

/// `a` is wired to x; `b` has no wire.
Imported expression(const std::string& text) {
    return of_x(R"("Expression", "dynamic_inputs": [["a", 0.0], ["b", 9.0]], "expression": ")" +
                text + '"');
}

std::string sdf_text(const Imported& imported) {
    return std::get<std::string>(imported.graph().nodes.back().properties.at("sdf"));
}

TEST(GodotGraph, ArithmeticNodesKeepTheirValues) {
    const std::vector<std::pair<std::string, double>> at_minus_2_5 = {
        {R"("Add", "b": -1.0)", -3.5},
        {R"("Subtract", "b": -1.0)", -1.5},
        {R"("Multiply", "b": -1.0)", 2.5},
        {R"("Multiply")", 0},
        {R"("Divide")", -2.5},
        {R"("Divide", "b": 0.0)", 0},
        {R"("Divide", "b": -4.0)", 0.625},
        {R"("Min", "b": -3.0)", -3},
        {R"("Max")", 0},
        {R"("Sine")", std::sin(-2.5)},
        {R"("Floor")", -3},
        {R"("Abs")", 2.5},
        {R"("Sqrt")", 0},
        {R"("Fract")", 0.5},
        {R"("Stepify", "step": 2.0)", -2},
        {R"("Wrap", "length": 4.0)", 1.5},
        {R"("Pow")", 6.25},
        {R"("Pow", "p": 3.0)", -15.625},
        {R"("Pow", "p": -1.0)", -0.4},
        {R"("Powi", "power": 0)", 1},
        {R"("Powi", "power": 1)", -2.5},
        {R"("Powi", "power": 3)", 39.0625},
        {R"("Clamp")", -1},
        {R"("ClampC", "min": 3.0, "max": 2.0)", 2},
        {R"("Mix", "b": 1.5, "ratio": 2.0)", 5.5},
        {R"("Relay")", -2.5},
        {R"("SdfPlane", "height": 1.0)", -3.5},
        {R"("Remap", "min1": 0.0)", -0.75},
        {R"("Remap", "min0": 1.0)", 0},
        {R"("Smoothstep", "edge0": 7.0, "edge1": 7.0)", 7},
        {R"("Select", "b": 8.0, "t": 1.0)", 8},
    };
    for (const auto& [node, expected] : at_minus_2_5) {
        const Imported imported = of_x(node);
        EXPECT_NEAR(imported.at({-2.5, 0, 0}), expected, 1e-6) << node;
        EXPECT_EQ(imported.warnings, "") << node;
    }
}

TEST(GodotGraph, OtherNodesKeepTheirTypeAndSettings) {
    const std::string sections =
        sub_resource("ZN_FastNoiseLiteGradient", 1, "seed = 3") + sub_resource("FastNoise2", 2) +
        sub_resource("FastNoiseLite", 3) +
        sub_resource(
            "Image", 4,
            R"(data = {"data": PackedByteArray(255), "format": "Lum8", "height": 1, "width": 1})");
    const std::vector<std::pair<std::string, Node>> cases = {
        {R"("FastNoiseGradient3D", "noise": SubResource(1))",
         {"warp", "FastNoiseGradient3D", {{"noise", WarpSettings{.seed = 3}}}}},
        {R"("FastNoise2_2D", "noise": SubResource(2))",
         {"noise", "FastNoise2_2D", {{"noise", FastNoise2Settings{}}}}},
        {R"("FastNoise3D", "noise": SubResource(3))",
         {"noise", "FastNoise3D", {{"noise", NoiseSettings{}}}}},
        {R"("Spots2D", "seed": 16777217, "jitter": 0.9, "spot_radius": 2.0)",
         {"spots", "Spots2D", {{"seed", 16777217.0}, {"spot_radius", 2.0}}}},
        {R"("Distance3D", "y0": 4.0)", {"distance", "Distance3D", {{"x0", "x"}, {"y0", 4.0}}}},
        {R"("SdfSphereHeightmap", "image": SubResource(4), "factor": 3.0)",
         {"sphere_heightmap",
          "SdfSphereHeightmap",
          {{"image", Image(1, 1, {1})}, {"factor", 3.0}}}},
    };
    for (const auto& [node, expected] : cases) {
        const Imported imported = of_x(node, sections);
        EXPECT_EQ(imported.graph().nodes.front(), expected) << node;
        EXPECT_TRUE(Field(imported.world).info().has_sdf);
    }
}

TEST(GodotGraph, AConstantDivisorIsAppliedAsItsReciprocal) {
    static_assert(41.0F * (1.0F / 41.0F) < 1);
    EXPECT_EQ(of_x(R"("Divide", "b": 41.0)").at({41, 0, 0}), 41.0F * (1.0F / 41.0F));
    EXPECT_EQ(sdf_text(of_x(R"("Divide", "b": 64.0)")), "x / 64");
}

TEST(GodotGraph, ExpressionsKeepTheirQuirks) {
    const std::vector<std::pair<std::string, double>> at_2 = {
        {"a^3", 16},
        {"a^(1+floor(2.5))", 16},
        {"2^3^2", 64},
        {"a^2^2", 16},
        {"a^(0-1)", 0.5},
        {"(a+a)^0.5", 2},
        {"1-a-a", -3},
        {"1-(a-5.)", 4},
        {"8/a/a", 2},
        {"8/(a*a)", 2},
        {"(0-a)^2", 4},
        {"0-a^2", -4},
        {"a+b", 2},
        {"a/b", 2},
        {"a^b", 4},
        {"clamp(a,b,b)", 1},
        {"lerp(1, 3, a) + wrap(2.5, b)", 5.5},
    };
    for (const auto& [text, expected] : at_2)
        EXPECT_EQ(expression(text).at({2, 0, 0}), expected) << text;
    EXPECT_TRUE(
        mentions(expression("a+b").warnings, {"\"b\" has no wire, so its value 9 is ignored"}));
}

TEST(GodotGraph, ABadExpressionNamesItsNode) {
    const auto error = [](const std::string& text) { return error_of([&] { expression(text); }); };
    EXPECT_TRUE(mentions(error("a +"), {"node 5 (Expression)", "at the end"}));
    EXPECT_TRUE(mentions(error("flor(a)"), {"did you mean \"floor\""}));
    EXPECT_TRUE(mentions(error("min(a)"), {"expected ','"}));
    EXPECT_TRUE(mentions(error("c"), {"\"c\" is not among"}));
    EXPECT_TRUE(mentions(error("a + 1/0"), {"not finite"}));
    EXPECT_TRUE(mentions(error(std::string(5000, '(')), {"nested"}));
}

TEST(GodotGraph, AutoConnectIsOnUnlessTurnedOffOrOlderThanTheFeature) {
    const auto sphere = [](const std::string& flag, Engine engine) {
        return import_text(graph({R"("SdfSphere", "x": 12.0)" + flag}, "[5, 0, 4, 0]", "", engine));
    };
    EXPECT_EQ(sphere("", Engine::Godot4).at({0, 3, 4}), 4);
    EXPECT_EQ(sphere(R"(, "auto_connect": false)", Engine::Godot4).at({0, 3, 4}), 11);
    EXPECT_EQ(sphere("", Engine::Godot3).at({0, 3, 4}), 11);
    EXPECT_TRUE(mentions(sphere("", Engine::Godot3).warnings, {"5 (SdfSphere)", "stored values"}));
    EXPECT_EQ(import_text(graph({R"("Normalize", "auto_connect": false)"}, "[5, 3, 4, 0]")).at({}),
              std::sqrt(3.0F));
}

TEST(GodotGraph, AnUnwiredOutputReadsYOnlyIfSomethingElseDoes) {
    EXPECT_EQ(import_text(graph({}, "")).at({0, 7, 0}), 7);
    const std::string alone =
        R"(graph_data = {"connections": [], "nodes": {"1": {"type": "OutputSDF", "sdf": 2.0}}, "version": 2})";
    EXPECT_EQ(import_text(resource("VoxelGeneratorGraph", alone)).at({0, 7, 0}), 2);
}

TEST(GodotGraph, OldPortsKeepTheirMeaning) {
    const auto old = [](const std::string& node, const std::string& wires) {
        return import_text(graph({node}, wires + ", [5, 0, 4, 0]", "", Engine::Godot3));
    };
    const Imported select =
        old(R"("Select", "a": 1.0, "b": 2.0, "threshold": 5.0)", "[1, 0, 5, 3]");
    EXPECT_EQ(select.at({4, 0, 0}), 1);
    EXPECT_EQ(select.at({5, 0, 0}), 2);
    const Imported wired = old(R"("Select", "a": 1.0, "b": 2.0, "t": 5.0)", "[1, 0, 5, 2]");
    EXPECT_EQ(wired.at({6, 0, 0}), 1);
    EXPECT_EQ(wired.at({5, 0, 0}), 2);
    const std::string position = "[1, 0, 5, 0], [2, 0, 5, 1], [3, 0, 5, 2], ";
    EXPECT_EQ(old(R"("SdfBox", "size_y": 1.0)", position + "[3, 0, 5, 3]").at({5, 5, 2}), 5);
    EXPECT_EQ(old(R"("SdfTorus", "radius1": 2.0)", position + "[2, 0, 5, 4]").at({3, 4, 4}), 1);
    EXPECT_EQ(of_x(R"("Remap", "min0": 1.0, "min1": 0.0)", "", Engine::Godot3).at({2, 0, 0}),
              999999);
}

TEST(GodotGraph, WhatIsLeftOutIsNamed) {
    const Imported imported = import_text(
        graph({R"("Add", "gain": 1)", R"("Abs")", R"("Noise3D", "noise": null, "name": &"spare")"},
              "[1, 0, 5, 0], [2, 0, 5, 0], [5, 0, 6, 0], [6, 0, 5, 1], [9, 0, 5, 1], [1, 1, 5, 1], "
              "[6, 0, 4, 0]"));
    EXPECT_EQ(imported.at({-3, 50, 0}), 3);
    EXPECT_TRUE(mentions(
        imported.warnings,
        {"a.tres: line", "[2, 0, 5, 0]", "already has a wire", "[6, 0, 5, 1]", "cycle",
         "missing node", "missing port", "\"gain\" of node 5 (Add)", "7 (Noise3D \"spare\")"}));
}

TEST(GodotGraph, RefusesWhatVoxelToolsCouldNotCompile) {
    const auto error = [](const std::string& node) {
        return import_error(graph({node}, "[5, 0, 4, 0]"));
    };
    EXPECT_TRUE(
        mentions(error(R"("SdfSpere")"), {"a.tres", "node \"5\"", "did you mean \"SdfSphere\""}));
    EXPECT_TRUE(mentions(error(R"("Noise3D", "noise": null)"), {"node 5 (Noise3D)", "no noise"}));
    EXPECT_TRUE(mentions(error(R"("Curve", "curve": SubResource("c"))"),
                         {"no sub_resource with the id \"c\""}));
    EXPECT_TRUE(mentions(error(R"("Powi", "power": -1)"), {"not -1"}));
    EXPECT_TRUE(mentions(error(R"("Constant", "value": inf)"), {"\"value\" must be a number"}));
    EXPECT_TRUE(mentions(error(R"("CustomInput")"), {"only a function"}));
    EXPECT_TRUE(mentions(import_error(resource("VoxelGeneratorGraph",
                                               graph_data({}, "", Engine::Godot4, R"("Abs")"))),
                         {"no OutputSDF"}));
}

TEST(GodotGraph, NamesStayAndNamedConstantsBecomeParameters) {
    const Imported imported = import_text(
        graph({R"("Constant", "name": &"sea level", "value": 0.10000000149011612)",
               R"("Abs", "name": &"x")", R"("Subtract")", R"("Comment", "text": "Shore")"},
              "[1, 0, 6, 0], [6, 0, 7, 0], [5, 0, 7, 1], [7, 0, 4, 0]"));
    EXPECT_EQ(imported.world.parameters.at("sea_level"), 0.1);
    EXPECT_EQ(imported.graph(), (Graph{{{"comment", "Comment", {{"text", "Shore"}}},
                                        {"x_2", "Expression", {{"expression", "abs(x)"}}},
                                        {"surface", "OutputSDF", {{"sdf", "x_2 - sea_level"}}}}}));
}

TEST(GodotGraph, ALongChainOfSharedNodesStaysSmall) {
    constexpr int kLast = 2004;
    const std::vector<std::string> nodes(kLast - 4, R"("Max")");
    std::string wires = fmt::format("[1, 0, 5, 0], [{}, 0, 4, 0]", kLast);
    for (int id = 5; id < kLast; ++id)
        wires += fmt::format(", [{0}, 0, {1}, 0], [{0}, 0, {1}, 1]", id, id + 1);
    const Imported imported = import_text(graph(nodes, wires));
    EXPECT_EQ(imported.graph().nodes.size(), nodes.size());
    EXPECT_EQ(imported.at({3, 0, 0}), 3);
}

TEST(GodotGraph, CarriesMaterialOutputsAndOptions) {
    const std::string data = graph_data(
        {R"("OutputWeight", "layer": 3)", R"("OutputWeight", "weight": 0.5)"}, "[1, 0, 5, 0]");
    const Imported imported = import_text(
        resource("VoxelGeneratorGraph", data + "texture_mode = 1\nuse_xz_caching = false\n"
                                               "sdf_clip_threshold = 4.0\nsubdivision_size = 8"));
    EXPECT_EQ(imported.at({0.75, 0, 0}, Output::Material), 3);
    EXPECT_EQ(imported.at({0.25, 0, 0}, Output::Material), 0);
    EXPECT_EQ(imported.world.texture_mode, TextureMode::Single);
    EXPECT_EQ(imported.world.optimizations,
              (Optimizations{.sdf_clip_threshold = 4, .xz_caching = false}));
    EXPECT_TRUE(mentions(imported.warnings, {"subdivision_size"}));
}

TEST(GodotGraph, TheNearestPixelIsFoundByRoundingTowardZero) {
    const std::string image = sub_resource(
        "Image", 1,
        R"(data = {"data": PackedByteArray(0, 51, 255), "format": "Red8", "height": 1, "width": 3})");
    const std::string node = R"("Image", "image": SubResource(1))";
    EXPECT_EQ(of_x(node, image).at({-0.9, 0, 0}), 0);
    EXPECT_EQ(of_x(node, image).at({-1.9, 0, 0}), 1);
    EXPECT_EQ(of_x(node + R"(, "filter": 1)", image).at({-0.5, 0, 0}), 0.5);
}

/// result = |x, y, z| - size, with the sphere's inputs left to auto-connect.
std::string ball(const std::string& inputs) {
    return sub_resource(
        "VoxelGraphFunction", 1,
        graph_data({R"("SdfSphere")", R"("CustomInput", "name": &"the size")",
                    R"("CustomOutput", "name": &"twice")", R"("Add")"},
                   "[6, 0, 5, 3], [5, 0, 4, 0], [6, 0, 8, 0], [6, 0, 8, 1], [8, 0, 7, 0]") +
            "input_definitions = [[\"the size\", \"CustomInput\", 0], " + inputs + "]\n" +
            R"(output_definitions = [["twice", "CustomOutput", 0], ["gone", "CustomOutput"], ["sdf", "OutputSDF"]])");
}

TEST(GodotFunction, PortsFollowTheDefinitionsAndInnerNodesSeeArguments) {
    const std::string call =
        R"("Function", "_function": SubResource(1), "the size": 2.0, "y": 9.0)";
    const std::string both = ball(R"(["y", "InputY"], ["x", "InputX"])");
    EXPECT_EQ(import_text(graph({call}, "[5, 0, 4, 0]", both)).at({}), 4);
    EXPECT_EQ(import_text(graph({call}, "[5, 2, 4, 0]", both)).at({3, 4, 12}), 3);
    EXPECT_EQ(import_text(graph({call}, "[3, 0, 5, 2], [5, 2, 4, 0]", both)).at({3, 5, 12}), 11);
    EXPECT_EQ(import_text(graph({call + R"(, "auto_connect": false)"}, "[5, 2, 4, 0]", both))
                  .at({3, 4, 12}),
              7);
    const Imported gone =
        import_text(graph({call, R"("Abs", "x": -6.0)"}, "[5, 1, 6, 0], [6, 0, 4, 0]", both));
    EXPECT_EQ(gone.at({}), 6);
    EXPECT_TRUE(mentions(gone.warnings, {"no node for that output"}));
    EXPECT_TRUE(gone.graph().functions.empty());
}

TEST(GodotFunction, NestsAndPassesTheSdf) {
    const auto function = [](int id, const std::string& node) {
        return sub_resource("VoxelGraphFunction", id,
                            graph_data({R"("InputSDF")", node}, "[5, 0, 6, 0], [6, 0, 4, 0]") +
                                "input_definitions = [[\"sdf\", \"InputSDF\"]]\noutput_definitions "
                                "= [[\"sdf\", \"OutputSDF\"]]");
    };
    const auto call = [](int id) {
        return fmt::format(R"("Function", "_function": SubResource({}))", id);
    };
    const Imported nested = of_x(call(2), function(1, R"("Add", "b": 1.0)") + function(2, call(1)));
    EXPECT_EQ(nested.at({5, 0, 0}), 6);
    EXPECT_EQ(nested.graph().functions.size(), 2U);
    EXPECT_TRUE(
        mentions(error_of([&] { of_x(call(2), function(1, call(2)) + function(2, call(1))); }),
                 {"calls itself"}));
}

}  // namespace
}  // namespace karst::readers
