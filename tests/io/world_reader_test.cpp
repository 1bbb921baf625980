#include <png.h>

#include "karst/error.h"
#include "karst/field.h"
#include "karst/world_file.h"
#include "reader_support.h"

namespace karst::readers {
namespace {

std::string world_error(std::string_view json) {
    return error_of([&] { (void)parse_world(json); });
}

std::string graph_of(const std::string& node) {
    return R"({"generator": {"type": "Graph", "nodes": {"hills": )" + node + "}}}";
}

Property property_of(const std::string& node, const std::string& name) {
    return std::get<Graph>(parse_world(graph_of(node)).world.generator)
        .nodes.at(0)
        .properties.at(name);
}

TEST(WorldReader, ReadsEverySetting) {
    const World world = parse_world(R"({
        // Comments and a comma after the last item are allowed.
        "version": 1, "seed": -7, "voxel_size": 0.5, "precision": "double", /* "seed": 8, */
        "parameters": {"height": 60}, "bounds": [-1, -2, -3, 4, 5, 6], "texture_mode": "Single",
        "optimizations": {"pruning": false, "sdf_clip_threshold": 3}, "modifiers": [],
        "materials": [{"name": "a // b"}, null, {"base_color": [1, 0.5, 0], "roughness": 0.9},],
        "generator": {"type": "Flat", "height": "height / 4"},
    })")
                            .world;
    World expected{.generator = BuiltinGenerator{"Flat", {{"height", "height / 4"}}},
                   .seed = -7,
                   .voxel_size = 0.5,
                   .precision = Precision::Double,
                   .parameters = {{"height", 60}},
                   .bounds = Box{{-1, -2, -3}, {4, 5, 6}},
                   .optimizations = {.sdf_clip_threshold = 3, .pruning = false},
                   .texture_mode = TextureMode::Single};
    expected.materials.set(0, {.name = "a // b"});
    expected.materials.set(2, {.base_color = {1, 0.5, 0}, .roughness = 0.9});
    EXPECT_TRUE(same_worlds(world, expected));
    EXPECT_EQ(Field(world).sample({0, 20, 0}), 5);
}

TEST(WorldReader, ReadsFunctions) {
    const World world = parse_world(R"json({"generator": {"type": "Graph",
        "nodes": {"ball": {"type": "Function", "function": "ball", "size": 2, "y": "y - 1"},
                  "out": {"type": "OutputSDF", "sdf": "ball.distance"}},
        "functions": {"ball": {"nodes": {
            "size": {"type": "CustomInput"},
            "unit": {"type": "Normalize3D"},
            "distance": {"type": "CustomOutput", "value": "unit.len - size"}}}}}})json")
                            .world;
    EXPECT_EQ(Field(world).sample({3, 5, 0}), 3);
}

TEST(WorldReader, ANoiseObjectsTypeSelectsItsSettings) {
    const auto noise = [](const std::string& type, const std::string& object) {
        return property_of(R"({"type": ")" + type + R"(", "noise": )" + object + "}", "noise");
    };
    EXPECT_EQ(
        noise("Noise2D",
              R"({"noise_type": "perlin", "frequency": 0.25, "warp_noise": {"seed": 3}})"),
        Property(NoiseSettings{
            .noise_type = NoiseType::Perlin, .period = 4, .warp_noise = WarpSettings{.seed = 3}}));
    EXPECT_EQ(noise("Noise2D", R"({"type": "OpenSimplexNoise", "octaves": 5})"),
              Property(OpenSimplexSettings{.octaves = 5}));
    EXPECT_EQ(noise("Noise2D", R"({"type": "FastNoise2"})"), Property(FastNoise2Settings{}));
    EXPECT_EQ(noise("FastNoise2_3D", "{}"), Property(FastNoise2Settings{}));
    EXPECT_EQ(noise("FastNoiseGradient2D", R"({"amplitude": 4})"),
              Property(WarpSettings{.amplitude = 4}));
}

TEST(WorldReader, TextInMemoryGivesItsWarningsToo) {
    const LoadedWorld loaded = parse_world(R"({"generator": {"type": "Flat"},
        "modifiers": [{"shape": "Box", "operation": "Union", "smoothness": 3}]})");
    ASSERT_EQ(loaded.warnings.size(), 1U);
    EXPECT_TRUE(mentions(loaded.warnings[0], {"modifiers[0]", "line 2", "smoothness"}));
}

TEST(WorldReader, TheInputOfOutputTypeIsCalledValue) {
    const Field field(parse_world(graph_of(R"({"type": "OutputType", "value": "x"})")).world);
    EXPECT_EQ(field.sample({3, 0, 0}, Output::Type), 3);
    EXPECT_TRUE(
        mentions(world_error(graph_of(R"({"type": "OutputType", "type": 1})")), {"is \"value\""}));
    EXPECT_TRUE(
        mentions(world_error(graph_of(R"({"type": "OutputType", "type_": 1})")), {"value"}));
}

TEST(WorldReader, ReadsCurvesAndInlineImages) {
    EXPECT_EQ(
        property_of(
            R"({"type": "Curve", "curve": [[0, 1], [0.5, 2, 3, 4], {"x": 1, "y": 5, "left_slope": 6}]})",
            "curve"),
        Property(Curve{{{0, 1}, {0.5, 2, 3, 4}, {1, 5, 6}}}));
    EXPECT_EQ(property_of(
                  R"({"type": "Image2D", "image": {"width": 2, "height": 1, "pixels": [0.1, 7]}})",
                  "image"),
              Property(Image(2, 1, {0.1F, 7})));
}

TEST(WorldReader, PathsStartFromTheFilesFolder) {
    ScratchFolder folder;
    folder.write("maps/h.png", png_bytes(1, 1, 8, PNG_COLOR_TYPE_GRAY, "\xFF"));
    const auto file = folder.write(
        "worlds/w.json", R"({"generator": {"type": "Image", "image": "..\\maps\\h.png"}})");
    EXPECT_EQ(Field(load_world(file).world).sample({0, 0, 0}), -150);
    std::filesystem::remove(folder / "maps/h.png");
    EXPECT_TRUE(mentions(error_of([&] { (void)load_world(file); }),
                         {"w.json", "maps/h.png", "cannot open"}));
}

TEST(WorldReader, AnErrorNamesTheFileTheNodeAndTheLine) {
    ScratchFolder folder;
    const auto file = folder.write("w.json", graph_of("\n{\"type\": \"FastNoize2D\"}"));
    try {
        (void)load_world(file);
        FAIL();
    } catch (const Error& error) {
        EXPECT_EQ(
            error.what(),
            file.generic_string() +
                R"(: node "hills": line 2: unknown node type "FastNoize2D"; did you mean "FastNoise2D"?)");
        EXPECT_EQ(error.node(), "hills");
    }
}

TEST(WorldReader, SuggestsTheNearMiss) {
    const auto suggests = [](const std::string& json, const std::string& name) {
        return mentions(world_error(json), {"did you mean \"" + name + "\"?"});
    };
    EXPECT_TRUE(suggests(R"({"voxelsize": 1})", "voxel_size"));
    EXPECT_TRUE(suggests(R"({"precision": "duoble"})", "double"));
    EXPECT_TRUE(suggests(R"({"generator": {"type": "Wave"}})", "Waves"));
    EXPECT_TRUE(suggests(R"({"materials": [{"base_colour": [0, 0, 0]}]})", "base_color"));
    EXPECT_TRUE(suggests(graph_of(R"({"tpye": "Add"})"), "type"));
    EXPECT_TRUE(suggests(graph_of(R"({"type": "SdfSphere", "raduis": 1})"), "radius"));
    EXPECT_TRUE(suggests(graph_of(R"({"type": "Image", "filter": "Linear"})"), "Bilinear"));
    EXPECT_TRUE(
        suggests(graph_of(R"({"type": "Noise2D", "noise": {"octaves": 1}})"), "fractal_octaves"));
}

TEST(WorldReader, RefusesWhatItCannotHonour) {
    EXPECT_TRUE(
        mentions(world_error(R"({"rivers": 1, "version": 2})"), {"version 2 needs a newer Karst"}));
    EXPECT_TRUE(
        mentions(world_error(R"({"modifiers": [{}]})"), {"modifiers[0]", "\"shape\" is missing"}));
    EXPECT_TRUE(
        mentions(world_error(R"({"seed": 1.5})"), {"\"seed\" must be a whole number, not 1.5"}));
    EXPECT_TRUE(mentions(world_error(R"({"seed": 3e9})"), {"2147483647"}));
    EXPECT_TRUE(
        mentions(world_error(R"({"materials": [{"metallic": 2}]})"), {"material 0", "metallic"}));
    EXPECT_TRUE(mentions(
        world_error(graph_of(R"({"type": "Noise2D", "noise": {"period": 1, "frequency": 1}})")),
        {"not both"}));
    EXPECT_TRUE(mentions(
        world_error(
            graph_of(R"({"type": "Image", "image": {"width": 2, "height": 2, "pixels": [1]}})")),
        {"hills", "2 x 2"}));
}

TEST(WorldReader, ADuplicateKeyNamesItsNodeAndBothLines) {
    EXPECT_TRUE(mentions(world_error(graph_of("{\"type\": \"Abs\",\n\"x\": 1,\n\"x\": 2}")),
                         {"\"nodes\" > \"hills\"", "line 3: duplicate key \"x\"", "line 2"}));
    EXPECT_TRUE(mentions(world_error(graph_of(R"({"type": "Abs"}, "hills": {"type": "Sin"})")),
                         {"duplicate key \"hills\""}));
}

TEST(WorldReader, ASyntaxErrorGivesLineAndColumn) {
    EXPECT_TRUE(mentions(world_error("{\n  \"seed\" 1}"), {"line 2, column 10", "syntax error"}));
    EXPECT_TRUE(mentions(world_error("{/* \u5C71 */ \"\u5C71\": ?}"), {"line 1, column 15"}));
    EXPECT_TRUE(mentions(world_error("{\"seed\": 1\n\"version\": 1}"), {"line 2", "comma"}));
    EXPECT_TRUE(mentions(world_error(R"({"seed": NaN})"), {"column 10", "finite number"}));
    EXPECT_TRUE(mentions(world_error("{seed: 1}"), {"line 1, column 2", "double quotes"}));
    EXPECT_TRUE(mentions(world_error("{}\n /* "), {"line 2, column 2", "never closed"}));
}

TEST(WorldReader, RefusesEveryTruncationAndDeepNesting) {
    const std::string whole =
        graph_of(R"({"type": "Curve", /* c */ "curve": [[0, 1e1]], "x": "\u0079"})");
    ASSERT_EQ(world_error(whole), "");
    for (std::size_t size = 0; size < whole.size(); ++size) {
        EXPECT_NE(world_error(whole.substr(0, size)), "") << size;
    }
    EXPECT_TRUE(mentions(world_error(std::string(100'000, '[')), {"nested more than 64 deep"}));
}

TEST(WorldReader, RefusesAHugeFileWithoutReadingIt) {
    ScratchFolder folder;
    const auto file = folder.write("w.json", "{}");
    std::filesystem::resize_file(file, (std::uintmax_t{128} << 20) + 1);
    EXPECT_TRUE(mentions(error_of([&] { (void)load_world(file); }), {"w.json", "128 MiB"}));
}

}  // namespace
}  // namespace karst::readers
