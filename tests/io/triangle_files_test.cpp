#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "io/mesh_formats/affine.h"
#include "karst/mesh_file.h"
#include "karst/world_file.h"
#include "reader_support.h"
#include "sample_solids.h"

namespace karst::readers {
namespace {

using Corners = std::vector<Vec3>;

template <class Number>
std::string packed(std::initializer_list<Number> numbers) {
    return {reinterpret_cast<const char*>(numbers.begin()), numbers.size() * sizeof(Number)};
}

Corners corners_in(const TriangleMesh& mesh) {
    Corners corners;
    for (const std::uint32_t index : mesh.indices) corners.push_back(mesh.positions.at(index));
    return corners;
}

class TriangleFiles : public ::testing::Test {
protected:
    Corners read(const char* name, std::string_view bytes) {
        return corners_in(load_triangles(folder.write(name, bytes)));
    }

    ::testing::AssertionResult refuses(const char* name, std::string_view bytes,
                                       std::string_view cause) {
        return mentions(error_of([&] { read(name, bytes); }), {name, cause});
    }

    /// A unit square with a byte for each index, after a JSON patch of "replace" or "add" pairs.
    std::string gltf(std::initializer_list<std::pair<const char*, const char*>> changes = {}) {
        folder.write("a b.bin", packed<float>({0, 0, 0, 9, 1, 0, 0, 9, 0, 1, 0, 9, 1, 1, 0, 9}) +
                                    packed<std::uint8_t>({0, 1, 2, 7}) +
                                    packed<std::uint16_t>({3, 2, 1, 0}) +
                                    packed<std::uint32_t>({1, 3, 2}) + packed<float>({NAN, 0, 0}));
        auto json = nlohmann::json::parse(R"({"asset": {"version": "2.0"},
            "buffers": [{"uri": "a%20b.bin", "byteLength": 100}],
            "bufferViews": [{"buffer": 0, "byteLength": 64, "byteStride": 16},
                            {"buffer": 0, "byteOffset": 64, "byteLength": 36}],
            "accessors": [{"bufferView": 0, "componentType": 5126, "type": "VEC3", "count": 4},
                          {"bufferView": 1, "componentType": 5121, "type": "SCALAR", "count": 3}],
            "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1}]}],
            "nodes": [{"mesh": 0}], "scenes": [{"nodes": [0]}]})");
        for (const auto& [pointer, value] : changes)
            json[nlohmann::json::json_pointer(pointer)] = nlohmann::json::parse(value);
        return json.dump();
    }

    ScratchFolder folder;
    const Vec3 o{0, 0, 0};
    const Vec3 x{1, 0, 0};
    const Vec3 y{0, 1, 0};
    const Vec3 xy{1, 1, 0};
};

TEST_F(TriangleFiles, ReadsWhatKarstWritesAndRefusesAnyPartOfIt) {
    const Field field(parse_world(R"({"generator": {"type": "Graph", "nodes": {
        "ball": {"type": "SdfSphere", "radius": 0.9}, "out": {"type": "OutputSDF", "sdf": "ball"}}}})")
                          .world);
    const std::vector<Mesh> meshes = mesh_region(field, {{-2, -2, -2}, {2, 2, 2}});
    for (const char* name : {"ball.obj", "ball.STL", "ball.glb"}) {
        save_meshes(meshes, {}, folder / name);
        const shapes::Mesh shape = load_mesh_shape(folder / name, {.resolution = 8});
        EXPECT_NEAR(shape.volume.at({}), -0.9 / std::sqrt(3.0), 0.01) << name;
        EXPECT_EQ(shape.file, folder / name);
        if (name == std::string_view("ball.obj")) continue;
        const std::string bytes = folder.read(name);
        for (std::size_t size = 0; size < bytes.size(); size += 7)
            EXPECT_TRUE(refuses(name, bytes.substr(0, size), "")) << size;
    }
}

TEST_F(TriangleFiles, ReadsObjAsToolsWriteIt) {
    EXPECT_EQ(read("a.obj",
                   "\xEF\xBB\xBF# Comment\r\nmtllib missing.mtl\r\no f\r\nv 0 0 0 1 1 1\r\n"
                   "v\t+1.0e0 0 0 # red\rv 0 \\\r\n 1 0\nvn 0 0 1\nvt 0 0\nl 1 2\n\n"
                   "f 1/1/1 2//1 3/1\nv 1 1 0\nf -1 -2 -3"),
              (Corners{o, x, y, xy, y, x}));
}

TEST_F(TriangleFiles, CutsConcavePolygonsWithinTheirOutline) {
    const std::string vertices =
        "v 3 0 0\nv 3 3 0\nv 2 3 0\nv 2 1 0\nv 1 1 0\nv 1 3 0\nv 0 3 0\nv 0 0 0\nv 1 0 0\nf";
    for (int first = 0; first < 9; ++first) {
        std::string text = vertices;
        for (int corner = 0; corner < 9; ++corner)
            text += fmt::format(" {}", (first + corner) % 9 + 1);
        const Corners corners = read("u.obj", text);
        double area = 0;
        for (std::size_t at = 0; at < corners.size(); at += 3)
            area += length(cross(corners[at + 1] - corners[at], corners[at + 2] - corners[at])) / 2;
        EXPECT_EQ(area, 7) << first;
    }
}

TEST_F(TriangleFiles, RefusesBadObj) {
    const std::string start = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";
    EXPECT_TRUE(refuses("a.obj", start, "no triangles"));
    EXPECT_TRUE(refuses("a.obj", start + "f 1 2 4\n", "line 4: there is no vertex 4"));
    EXPECT_TRUE(refuses("a.obj", start + "f 0 1 2", "no vertex 0"));
    EXPECT_TRUE(refuses("a.obj", start + "f 1 2 99999999999999999999", "no vertex 9999"));
    EXPECT_TRUE(refuses("a.obj", start + "f 1 2 3.5", "not the index"));
    EXPECT_TRUE(refuses("a.obj", start + "f 1 2", "corners, not 2"));
    EXPECT_TRUE(refuses("a.obj", "v 1 2\nv 1 2 3", "line 1: a vertex needs three numbers"));
    EXPECT_TRUE(refuses("a.obj", "v nan 0 0", "\"nan\" is not a finite number"));
    EXPECT_TRUE(refuses("a.obj", "v 0,5 0 0", "decimal points"));
    EXPECT_TRUE(refuses("a.fbx", start, "must be an .obj, .stl"));
    EXPECT_TRUE(refuses("a.glb", "version https://git-lfs.github.com/spec/v1", "Git LFS"));
}

TEST_F(TriangleFiles, TellsTextStlFromBinary) {
    const std::string facet =
        "facet normal 0 0 1\n outer loop\n  vertex 0 0 0\n  VERTEX 1 0 0\n  vertex 0 1E+000 0\n"
        " endloop\nendfacet\n";
    const std::string text = "solid a vertex\n" + facet + "endsolid a vertex\n";
    EXPECT_EQ(read("a.stl", text + text), (Corners{o, x, y, o, x, y}));
    EXPECT_TRUE(refuses("a.stl", text + "solid\n" + facet, "cut short"));
    EXPECT_TRUE(
        refuses("a.stl", "solid\nvertex 1 1 1\n" + facet, "line 8: a facet is one loop of 3"));

    const auto binary = [](std::uint32_t count, float last) {
        return fmt::format("{:80}", "solid binary") + packed({count}) +
               packed<float>({0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, last}) + "..";
    };
    EXPECT_EQ(read("a.stl", binary(1, 0)), (Corners{o, x, y}));
    EXPECT_TRUE(refuses("a.stl", binary(1, NAN), "triangle 0 is not finite"));
    EXPECT_TRUE(
        refuses("a.stl", binary(UINT32_MAX, 0), "counts 4294967295 triangles, but holds 1"));
}

TEST_F(TriangleFiles, ReadsEveryKindOfGltfPrimitive) {
    EXPECT_EQ(read("a.gltf", gltf()), (Corners{o, x, y}));
    EXPECT_EQ(read("a.gltf", gltf({{"/accessors/1/componentType", "5123"},
                                   {"/accessors/1/byteOffset", "4"}})),
              (Corners{xy, y, x}));
    EXPECT_EQ(read("a.gltf", gltf({{"/accessors/1/componentType", "5125"},
                                   {"/accessors/1/byteOffset", "12"}})),
              (Corners{x, xy, y}));
    EXPECT_EQ(read("a.gltf",
                   gltf({{"/meshes/0/primitives", R"([{"attributes": {"POSITION": 0}, "mode": 5},
        {"attributes": {"POSITION": 0}, "mode": 1}, {"attributes": {"POSITION": 0}, "mode": 6}])"}})),
              (Corners{o, x, y, x, xy, y, o, x, y, o, y, xy}));
    // The bytes 0 0 0, 255 0 0 and 0 255 0; then vertex 0 is replaced by the second of them.
    const std::string quantised =
        gltf({{"/buffers/1", R"({"uri": "data:application/octet-stream;base64,AAAA/wAAAP8A"})"},
              {"/bufferViews/0", R"({"buffer": 1, "byteLength": 9})"},
              {"/accessors/0",
               R"({"bufferView": 0, "componentType": 5121, "normalized": true, "type": "VEC3",
             "count": 3, "sparse": {"count": 1, "indices": {"bufferView": 1, "componentType": 5121},
                                    "values": {"bufferView": 0, "byteOffset": 3}}})"}});
    EXPECT_EQ(read("a.gltf", quantised), (Corners{x, x, y}));
}

TEST_F(TriangleFiles, PlacesGltfNodesOfTheDefaultScene) {
    const std::string text = gltf({{"/nodes", R"([{"mesh": 0},
        {"children": [2], "matrix": [-1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 10, 1]},
        {"mesh": 0, "scale": [2, 3, 1], "rotation": [0, 0, 1, 1], "translation": [5, 0, 0]}])"},
                                   {"/scenes/1", R"({"nodes": [1]})"},
                                   {"/scene", "1"}});
    // The mirror swaps two corners.
    EXPECT_EQ(read("a.gltf", text), (Corners{{-5, 0, 10}, {-2, 0, 10}, {-5, 2, 10}}));
}

TEST_F(TriangleFiles, RefusesBadGltf) {
    const std::vector<std::array<const char*, 3>> cases{
        {"/asset/version", R"("1.0")", "export glTF 2"},
        {"/extensionsRequired", R"(["KHR_draco_mesh_compression"])", "export without it"},
        {"/buffers/0/uri", R"("gone.bin")", "gone.bin: cannot open"},
        {"/buffers/0/uri", R"("data:;base64,?")", "not base64"},
        {"/bufferViews/1/byteLength", "37", "a buffer is cut short"},
        {"/accessors/0/count", "5", "5 elements do not fit"},
        {"/accessors/0/count", "4000000000", "\"count\" must be from 0"},
        {"/accessors/0/type", R"("VEC2")", "must be VEC3"},
        {"/accessors/0",
         R"({"bufferView": 1, "byteOffset": 24, "componentType": 5126, "type": "VEC3", "count": 1})",
         "vertex 0 is not finite"},
        {"/accessors/0",
         R"({"componentType": 5126, "type": "VEC3", "count": 30000000,
             "sparse": {"count": 1, "values": {"bufferView": 0}}})",
         "gives only 1 of its 30000000"},
        {"/accessors/1/byteOffset", "1", "index 7 is out of range"},
        {"/accessors/1/count", "2", "not whole triangles"},
        {"/meshes/0/primitives/0/mode", "0", "no triangles"},
        {"/nodes/0/mesh", "1", "there are 1 meshes"},
        {"/nodes/0/children", "[0]", "contains itself"}};
    for (const auto& [pointer, value, cause] : cases)
        EXPECT_TRUE(refuses("a.gltf", gltf({{pointer, value}}), cause));
}

}  // namespace
}  // namespace karst::readers
