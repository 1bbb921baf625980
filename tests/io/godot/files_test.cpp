#include <png.h>

#include "import_support.h"

namespace karst::readers {
namespace {

namespace fs = std::filesystem;

fs::path fixture(std::string_view name) {
    return fs::path(KARST_SOURCE_DIR) / "tests/io/godot/fixtures" / name;
}

std::string noise_file(int seed, const std::string& uid) {
    return "[gd_resource type=\"ZN_FastNoiseLite\" format=3 uid=\"" + uid +
           "\"]\n[resource]\nseed = " + std::to_string(seed);
}

std::string user_of(const std::string& type, const std::string& key,
                    const std::string& attributes) {
    return resource(type, key + " = ExtResource(\"1\")",
                    "[ext_resource " + attributes + " id=\"1\"]");
}

std::string noise_user(const std::string& attributes) {
    return user_of("VoxelGeneratorNoise2D", "noise", attributes);
}

int seed_of(const Imported& imported) {
    return std::get<NoiseSettings>(
               std::get<BuiltinGenerator>(imported.world.generator).properties.at("noise"))
        .seed;
}

TEST(GodotScene, ImportsTheChosenTerrain) {
    for (const char* choice : {"Terrain", "Land/Terrain", "1_mesa"}) {
        const Imported mesa = import_file(fixture("level.tscn"), choice);
        EXPECT_EQ(mesa.at({27, 30, 36}), 6);
        EXPECT_EQ(mesa.world.bounds, (Box{{-128, -16, -128}, {128, 64, 128}}));
        EXPECT_TRUE(mesa.graph().functions.contains("terraces"));
        EXPECT_EQ(mesa.world.modifiers, std::vector{Shape{shapes::Sphere{6}}});
        EXPECT_TRUE(mentions(mesa.warnings, {"terrain \"Terrain\": material\n"}));
    }
    const Imported sea = import_file(fixture("level.tscn"), "Sea");
    EXPECT_EQ(sea.at({}), 4);
    EXPECT_EQ(sea.warnings, "");
}

TEST(GodotScene, ListsTheGeneratorsWhenTheChoiceIsOpen) {
    for (const char* choice : {"", "Sky"}) {
        EXPECT_TRUE(
            mentions(error_of([&] { import_file(fixture("level.tscn"), choice); }),
                     {"level.tscn",
                      R"x("Land/Terrain" (VoxelGeneratorGraph), "Sea" (VoxelGeneratorFlat))x"}));
    }
    EXPECT_TRUE(mentions(import_error("[gd_scene format=3]\n[ext_resource type=\"PackedScene\" "
                                      "path=\"res://land.tscn\" id=\"1\"]"),
                         {"no Voxel Tools generator", "res://land.tscn"}));
}

TEST(GodotScene, OneGeneratorNeedsNoChoice) {
    const std::string scene =
        "[gd_scene format=2]\n" + sub_resource("VoxelGeneratorFlat", 1, "height = 2.0");
    const std::string terrain =
        "[node name=\"A\" type=\"VoxelTerrain\"]\nstream = SubResource( 1 )\n";
    EXPECT_EQ(import_text(scene).at({}), -2);
    EXPECT_EQ(import_text(scene + terrain + terrain).at({}), -2);
    const Imported wide = import_text(scene + terrain + "bounds = AABB( 0, 0, 0, 1e+06, 64, 64 )");
    EXPECT_FALSE(wide.world.bounds);
    EXPECT_TRUE(mentions(wide.warnings, {"terrain \"A\": bounds"}));
}

TEST(GodotFiles, TheUidOutranksThePath) {
    ScratchFolder folder;
    folder.write("project.godot", "");
    folder.write("noise.tres", noise_file(1, "uid://one"));
    folder.write("moved/noise.tres", noise_file(2, "uid://two"));
    folder.write(".godot/noise.tres", noise_file(3, "uid://three"));
    const auto seed = [&](const std::string& attributes) {
        return seed_of(import_file(folder.write("terrain/a.tres", noise_user(attributes))));
    };
    EXPECT_EQ(seed(R"(path="res://noise.tres")"), 1);
    EXPECT_EQ(seed(R"(path="../moved/noise.tres")"), 2);
    EXPECT_EQ(seed(R"(path="res://noise.tres" uid="uid://two")"), 2);
    EXPECT_EQ(seed(R"(path="res://noise.tres" uid="uid://three")"), 1);
    std::string utf16 = "\xFF\xFE";
    for (const char c : noise_file(5, "uid://five")) utf16 += {c, '\0'};
    folder.write("wide.tres", utf16);
    EXPECT_EQ(seed(R"(path="res://noise.tres" uid="uid://five")"), 5);
    EXPECT_TRUE(mentions(error_of([&] { seed(R"(path="res://gone.tres" uid="uid://four")"); }),
                         {"a.tres", "res://gone.tres", "uid://four"}));
}

TEST(GodotFiles, WithoutAProjectTheFoldersAboveAreSearched) {
    ScratchFolder folder;
    folder.write("noises/hills.tres", noise_file(1, "uid://one"));
    folder.write("a/b/dunes.tres", noise_file(2, "uid://two"));
    EXPECT_EQ(seed_of(import_file(
                  folder.write("a/b/a.tres", noise_user(R"(path="res://noises/hills.tres")")))),
              1);
    const Imported guessed =
        import_file(folder.write("a/b/a.tres", noise_user(R"(path="res://noises/dunes.tres")")));
    EXPECT_EQ(seed_of(guessed), 2);
    EXPECT_TRUE(mentions(guessed.warnings, {"a/b/dunes.tres stands in"}));
}

TEST(GodotFiles, AMovedImageIsFoundByItsImportFile) {
    ScratchFolder folder;
    folder.write("project.godot", "");
    folder.write("maps/h.png", png_bytes(1, 1, 16, PNG_COLOR_TYPE_GRAY, "\xFF\xFE"));
    folder.write("maps/h.png.import", "[remap]\n\nimporter=\"image\"\nuid=\"uid://map\"\n");
    const Imported imported =
        import_file(folder.write("a.tres", user_of("VoxelGeneratorImage", "image",
                                                   R"(path="res://h.png" uid="uid://map")")));
    EXPECT_NEAR(imported.at({}), 50 - 200.0 * 65534 / 65535, 1e-4);
    EXPECT_TRUE(mentions(imported.warnings, {"16 bits"}));
}

TEST(GodotFiles, AnErrorInAnotherFileNamesBoth) {
    ScratchFolder folder;
    folder.write("noise.tres", noise_file(1, "uid://one") + "\nperiod = \"wide\"");
    const auto file = folder.write("a.tres", noise_user(R"(path="noise.tres")"));
    EXPECT_TRUE(mentions(error_of([&] { import_file(file); }),
                         {"a.tres: ", "noise.tres: line 4: \"period\" must be a number"}));
}

TEST(GodotSyntax, AnErrorGivesLineAndColumn) {
    const auto error = [](const std::string& properties) {
        return import_error(resource("VoxelGeneratorFlat", properties));
    };
    EXPECT_TRUE(mentions(error("a = [1 2]"), {"a.tres: line 4, column 8", "expected ',' or ']'"}));
    EXPECT_TRUE(mentions(error("a = \"b"), {"line 4, column 5", "never closed"}));
    EXPECT_TRUE(mentions(error("a = PackedByteArray(256)"), {"256 is not a byte"}));
    EXPECT_TRUE(mentions(error("<<<<<<< HEAD"), {"merge conflict"}));
    EXPECT_TRUE(mentions(error("a = " + std::string(100'000, '[')), {"nested more than 64 deep"}));
    EXPECT_TRUE(mentions(import_error("RSRC\1\2"), {"binary", ".tres"}));
    EXPECT_TRUE(mentions(import_error("[gd_resource format=5]"), {"format 5"}));
}

TEST(GodotSyntax, ReadsEscapesAndWindowsText) {
    const std::string text = "\xEF\xBB\xBF; saved on Windows\r\n[gd_scene format=3]\r\n" +
                             sub_resource("VoxelGeneratorFlat", 1, "height = 2.0\r") +
                             R"([node name="\u00e9\ud83d\uddfb\U01F5FB\"\t" type="VoxelTerrain"])"
                             "\r\ngenerator = SubResource(1)\r\n";
    EXPECT_EQ(import_text(text, "\u00E9\U0001F5FB\U0001F5FB\"\t").at({}), -2);
}

TEST(GodotSyntax, EveryTruncatedGraphIsRefused) {
    ScratchFolder folder;
    folder.write("terraces.tres", contents_of(fixture("parts/terraces.tres")));
    const std::string whole = contents_of(fixture("terrain/mesa.tres"));
    const auto error = [&](std::size_t size) {
        return error_of(
            [&] { (void)load_world(folder.write("mesa.tres", whole.substr(0, size))); });
    };
    const std::size_t end = whole.rfind('}') + 1;
    EXPECT_EQ(error(end), "");
    for (std::size_t size = 0; size < end; ++size) EXPECT_NE(error(size), "") << size;
}

}  // namespace
}  // namespace karst::readers
