#include <png.h>

#include <limits>

#include "karst/image_file.h"
#include "karst/node_types.h"
#include "karst/world_file.h"
#include "reader_support.h"

namespace karst::readers {
namespace {

// No member of these is at its default, so one that the format forgets fails a round trip.
const WarpSettings kWarp{WarpType::OpenSimplex2Reduced,      -1, 2.5, 3,
                         WarpFractal::DomainWarpIndependent, 4,  5,   6,
                         Rotation3D::ImproveXYPlanes};
const NoiseSettings kNoise{NoiseType::Value,
                           1,
                           1 / 3.0,
                           FractalType::PingPong,
                           4,
                           5,
                           6,
                           7,
                           8,
                           CellularDistance::Hybrid,
                           CellularReturn::Distance2Div,
                           0.5,
                           Rotation3D::ImproveXZPlanes,
                           {1, 2, 3},
                           kWarp};
const OpenSimplexSettings kOpenSimplex{1, 2, 3, 4, 5};
const FastNoise2Settings kFastNoise2{FastNoise2Settings::Type::CellularValue,
                                     1,
                                     2,
                                     FractalType::Ridged,
                                     4,
                                     5,
                                     6,
                                     7,
                                     FastNoise2Settings::Distance::MaxAxis,
                                     FastNoise2Settings::Return::Index0Div1,
                                     0.5,
                                     2,
                                     3,
                                     true,
                                     8,
                                     9,
                                     true,
                                     10,
                                     11,
                                     12,
                                     13};

Property example_of(const PropertyType& type, int round) {
    switch (type.kind) {
        case PropertyKind::Flag: return round == 0;
        case PropertyKind::Choice: return std::string(type.choices[round % type.choices.size()]);
        case PropertyKind::Text: return "\"a\"\\\n\t// \u5C71";
        case PropertyKind::Pair: return Vec2{0.1, -1e300};
        case PropertyKind::Noise:
            return std::array<Property, 3>{kNoise, kOpenSimplex, kFastNoise2}.at(round);
        case PropertyKind::Warp: return kWarp;
        case PropertyKind::Curve: return Curve{{{0, 1}, {0.1, 2, 3, 4}}, 7, -1, 2};
        case PropertyKind::Image:
            return Image(1, 3, {0.1F, 1e-40F, std::numeric_limits<float>::max()});
        default: return round == 0 ? Property("1 + 2") : Property(0.1 + 0.2);
    }
}

Properties examples_of(const NodeType& type, int round) {
    Properties properties;
    for (const PropertyType& property : type.properties)
        properties.emplace(property.name, example_of(property, round));
    if (type.has_dynamic_inputs) properties.emplace("extra", "y");
    return properties;
}

TEST(WorldWriter, EveryNodeAndGeneratorComesBackTheSame) {
    for (int round = 0; round < 3; ++round) {
        Graph graph;
        for (const NodeType& type : node_types()) {
            const std::string name(type.name);
            graph.nodes.push_back({"my " + name, name, examples_of(type, round), Vec2{1, -2}});
        }
        graph.functions["all"].nodes = graph.nodes;
        EXPECT_TRUE(same_worlds(reloaded({graph}), {graph}));
        for (const NodeType& type : generator_types()) {
            const World world{BuiltinGenerator{std::string(type.name), examples_of(type, round)}};
            EXPECT_TRUE(same_worlds(reloaded(world), world)) << type.name;
        }
    }
}

TEST(WorldWriter, EverySettingComesBackTheSame) {
    const ScratchFolder textures;
    World world{{},
                std::numeric_limits<int>::min(),
                0.1,
                Precision::Double,
                {{"a", 1e-300}},
                Box{{1, 2, 3}, {4, 5, 6}},
                {false, 2, true, false, false, false},
                {},
                TextureMode::Single};
    world.materials.set(2, {"moss",
                            {0.1, 0.2, 0.3},
                            0.4,
                            0.6,
                            {1, 2, 3},
                            textures / "a.png",
                            textures / "b.png",
                            textures / "c.png",
                            9});
    EXPECT_TRUE(same_worlds(reloaded(world), world));
    EXPECT_TRUE(same_worlds(reloaded({}), {}));
}

TEST(WorldWriter, WritesShortNodesOnOneLineAndLeavesOutDefaults) {
    ScratchFolder folder;
    const Image image =
        load_image(folder.write("maps/h.png", png_bytes(1, 1, 8, PNG_COLOR_TYPE_GRAY, "a")));
    const Graph graph{{{"hills", "FastNoise2D", {{"noise", NoiseSettings{.period = 256}}}},
                       {"map", "Image", {{"image", image}}},
                       {"out", "OutputSDF", {{"sdf", "y - height * hills * map"}}}}};
    save_world({.generator = graph, .parameters = {{"height", 60}}}, folder / "w.json");
    EXPECT_EQ(contents_of(folder / "w.json"), R"({
  "version": 1,
  "parameters": {"height": 60},
  "generator": {
    "type": "Graph",
    "nodes": {
      "hills": {"type": "FastNoise2D", "noise": {"period": 256}},
      "map": {"type": "Image", "image": "maps/h.png"},
      "out": {"type": "OutputSDF", "sdf": "y - height * hills * map"}
    }
  }
}
)");
}

TEST(WorldWriter, RefusesWhatCouldNotBeLoadedAndKeepsTheFile) {
    ScratchFolder folder;
    const auto file = folder.write("w.json", "old");
    const auto error = [&](const World& world) {
        return error_of([&] { save_world(world, file); });
    };
    EXPECT_TRUE(
        mentions(error({Graph{{{"a", "Abs"}, {"a", "Sin"}}}}), {"w.json", "\"a\" is used twice"}));
    EXPECT_TRUE(mentions(error({Graph{{{"a", "Abz"}}}}), {"node \"a\"", "Abz"}));
    EXPECT_TRUE(mentions(error({Graph{{{"a", "Abs", {{"q", 1.0}}}}}}), {"node \"a\"", "\"q\""}));
    EXPECT_TRUE(mentions(error({.voxel_size = std::numeric_limits<double>::infinity()}),
                         {"voxel_size", "not finite"}));
    EXPECT_TRUE(mentions(error({UserGenerator{}}), {"C++"}));
    EXPECT_TRUE(mentions(error({.passes = {BlockPass{}}}), {"block passes"}));
    EXPECT_EQ(contents_of(file), "old");
}

}  // namespace
}  // namespace karst::readers
