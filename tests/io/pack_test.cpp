// Worlds whose files come from `LoadOptions::read_file`, and the list of a world's files.

#include <gmock/gmock.h>

#include <array>
#include <bit>
#include <map>

#include "io/files/file_limits.h"
#include "io/files/text_file.h"
#include "karst/field.h"
#include "karst/world_file.h"
#include "reader_support.h"

namespace karst::readers {
namespace {

using ::testing::Contains;
using ::testing::ElementsAre;

class Pack : public ::testing::Test {
protected:
    std::map<std::string, std::string> packed;
    std::vector<std::string> asked;

    LoadedWorld load(const std::filesystem::path& file) {
        return load_world(file, {.read_file = [&](const std::filesystem::path& name) {
                              asked.push_back(path_text(name));
                              const auto found = packed.find(asked.back());
                              return found == packed.end() ? std::nullopt
                                                           : std::optional(found->second);
                          }});
    }

    /// A world with every kind of file that a world file can name.
    void pack_valley() {
        packed["/worlds/valley.json"] = R"({
            "$schema": "../world.schema.json",
            "materials": [{"base_color_texture": "../art/grass.png"}],
            "generator": {"type": "Graph", "nodes": {
                "a": {"type": "Image", "image": "../art/./höhe.png"},
                "b": {"type": "Image", "image": "/art/fine.r8"},
                "c": {"type": "Image", "image": {"file": "..\\art\\fine.r8", "width": 4, "height": 1}},
                "out": {"type": "OutputSDF", "sdf": "y - 9 * a - 3 * b - c"}}},
            "modifiers": [
                {"shape": "Mesh", "file": "rocks/a.gltf", "resolution": 8, "position": [0, 20, 0]},
                {"shape": "Mesh", "file": "rocks/b.obj", "resolution": 8}]})";
        packed["/art/höhe.png"] = png_bytes(2, 2, 8, 0, "\x10\x40\x80\xF0");
        packed["/art/fine.r8"] = "\x01\x02\x70\x04";
        packed["/worlds/rocks/a.gltf"] = R"({"asset": {"version": "2.0"},
            "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}],
            "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1}]}],
            "accessors": [{"bufferView": 0, "componentType": 5126, "count": 4, "type": "VEC3"},
                          {"bufferView": 1, "componentType": 5121, "count": 12, "type": "SCALAR"}],
            "bufferViews": [{"buffer": 0, "byteLength": 48},
                            {"buffer": 0, "byteOffset": 48, "byteLength": 12}],
            "buffers": [{"uri": "../a.bin", "byteLength": 60}]})";
        const auto corners = std::bit_cast<std::array<char, 48>>(
            std::array<float, 12>{0, 0, 0, 8, 0, 0, 0, 8, 0, 0, 0, 8});
        packed["/worlds/a.bin"] = std::string(corners.begin(), corners.end()) +
                                  std::string{0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3};
        packed["/worlds/rocks/b.obj"] =
            "v 0 0 0\nv 4 0 0\nv 0 4 0\nv 0 0 4\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n";
    }

    /// A scene, its graph, and the graph's function, which has moved since the graph was saved.
    void pack_level() {
        for (const char* name :
             {"project.godot", "level.tscn", "terrain/mesa.tres", "parts/terraces.tres"})
            packed[std::string("/") + name] = contents_of(fixtures / name);
    }

    const std::filesystem::path fixtures =
        std::filesystem::canonical(KARST_SOURCE_DIR "/tests/io/godot/fixtures");
};

std::vector<std::string> file_names(const LoadedWorld& loaded) {
    std::vector<std::string> names(loaded.files.size());
    std::ranges::transform(loaded.files, names.begin(), path_text);
    return names;
}

TEST_F(Pack, GivesEveryFileOfAWorld) {
    pack_valley();
    const LoadedWorld loaded = load("/worlds/../worlds/valley.json");
    EXPECT_THAT(file_names(loaded),
                ElementsAre("/worlds/valley.json", "/art/höhe.png", "/art/fine.r8",
                            "/worlds/rocks/a.gltf", "/worlds/a.bin", "/worlds/rocks/b.obj"));
    EXPECT_EQ(path_text(loaded.world.materials[0].base_color_texture), "/art/grass.png");
    EXPECT_EQ(loaded.schema, "/world.schema.json");
    for (const std::string& name : asked) EXPECT_TRUE(packed.contains(name)) << name;
}

TEST_F(Pack, GivesTheWorldAndTheListThatTheDiskDoes) {
    pack_valley();
    std::string& world = packed["/worlds/valley.json"];
    world.insert(world.find("\"/art") + 1, "..");
    ScratchFolder folder;
    const auto on_disk = [&](const std::string& name) {
        return folder.path() / path_from_text(name.substr(1));
    };
    for (const auto& [name, bytes] : packed) {
        std::filesystem::create_directories(on_disk(name).parent_path());
        std::ofstream(on_disk(name), std::ios::binary) << bytes;
    }
    const LoadedWorld from_disk = load_world(on_disk("/worlds/valley.json"));
    const LoadedWorld from_pack = load("/worlds/valley.json");
    ASSERT_EQ(from_disk.files.size(), from_pack.files.size());
    for (std::size_t i = 0; i < from_disk.files.size(); ++i)
        EXPECT_EQ(from_disk.files[i], on_disk(path_text(from_pack.files[i])));
    for (const Vec3& point : {Vec3{0, 3, 1}, Vec3{1, 21, 1}, Vec3{1, 1, 1}})
        EXPECT_EQ(Field(from_pack.world).sample(point), Field(from_disk.world).sample(point));
}

TEST_F(Pack, NeverFallsBackOnTheDisk) {
    ScratchFolder folder;
    const std::string text = R"({"generator": {"type": "Image", "image": "a.r8"}})";
    const std::filesystem::path file = folder.write("a.json", text);
    folder.write("a.r8", "1234");
    EXPECT_TRUE(mentions(error_of([&] { load(file); }), {"a.json", "no such file"}));
    packed[path_text(file)] = text;
    EXPECT_TRUE(mentions(error_of([&] { load(file); }), {"a.json", "a.r8", "no such file"}));
}

TEST_F(Pack, KeepsRelativePathsRelative) {
    packed["a.json"] = R"({"generator": {"type": "Image", "image": "./art/a.r8"}})";
    packed["art/a.r8"] = "1234";
    EXPECT_THAT(file_names(load("a.json")), ElementsAre("a.json", "art/a.r8"));
}

TEST_F(Pack, KeepsTheSizeLimits) {
    packed["/a.json"] = std::string(kMostTextBytes, ' ') + "{}";
    EXPECT_TRUE(mentions(error_of([&] { load("/a.json"); }), {"/a.json", "larger than the limit"}));
}

TEST_F(Pack, FindsGodotResourcesByPathAlone) {
    pack_level();
    const auto load_terrain = [&] { return load("/terrain/mesa.tres"); };
    const std::string error = error_of(load_terrain);
    EXPECT_TRUE(mentions(error, {"res://before_the_move/terraces.tres", "in the project at /"}));
    EXPECT_EQ(error.find("uid://"), std::string::npos);

    packed["/before_the_move/terraces.tres"] = packed["/parts/terraces.tres"];
    asked.clear();
    const LoadedWorld loaded = load_terrain();
    EXPECT_THAT(file_names(loaded),
                ElementsAre("/terrain/mesa.tres", "/before_the_move/terraces.tres"));
    EXPECT_THAT(asked, Contains("/before_the_move/terraces.tres").Times(1));
    EXPECT_TRUE(same_worlds(loaded.world, load_world(fixtures / "terrain/mesa.tres").world));
}

TEST_F(Pack, TheDiskListsAScenesResourcesButNotItsProject) {
    EXPECT_THAT(load_world(fixtures / "level.tscn", {"Terrain"}).files,
                ElementsAre(fixtures / "level.tscn", fixtures / "terrain/mesa.tres",
                            fixtures / "parts/terraces.tres"));
}

}  // namespace
}  // namespace karst::readers
