#include "karst/mesh_file.h"

#include <fmt/core.h>
#include <gmock/gmock.h>
#include <tiny_gltf.h>

#include <cmath>
#include <map>
#include <numbers>

#include "io/mesh/read_back.h"
#include "karst/error.h"
#include "karst/simplify.h"
#include "karst/world_file.h"
#include "scratch_folder.h"

namespace karst {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

constexpr std::array kFiles{"out.glb", "out.obj", "out.ply", "out.stl"};

std::filesystem::path fixture(const char* name) {
    return std::filesystem::path(KARST_SOURCE_DIR) / "tests/io/mesh/data" / name;
}

double distance(const Vec3& a, const Vec3& b) {
    return std::hypot(a.x - b.x, a.y - b.y, a.z - b.z);
}

/// A ball of 10 voxels' radius across the corner of eight blocks.
std::vector<Mesh> ball(double x, double voxel) {
    const Field field(
        parse_world(
            fmt::format(
                R"({{"precision": "double", "voxel_size": {}, "generator": {{"type": "Graph", "nodes": {{
            "ball": {{"type": "SdfSphere", "x": "x - {}", "radius": {}}},
            "out": {{"type": "OutputSDF", "sdf": "ball"}}}}}}}})",
                voxel, x, 10 * voxel))
            .world);
    const Vec3 half = Vec3{12, 12, 12} * voxel;
    return mesh_region(field, {Vec3{x, 0, 0} - half, Vec3{x, 0, 0} + half});
}

/// Two level triangles that share their first and third vertices.
Mesh square() {
    return {.positions = {{0, 0, 0}, {0, 0, 4}, {4, 0, 4}, {4, 0, 0}},
            .normals = std::vector<Vec3f>(4, {0, 1, 0}),
            .indices = {0, 1, 2, 0, 2, 3}};
}

/// Mostly red on the first triangle and blue on the second.
Mesh blended_square() {
    Mesh mesh = square();
    for (const int red : {102, 255, 153, 0}) {
        mesh.materials.push_back(
            {{0, 1, 2, 3},
             {0, static_cast<std::uint8_t>(red), static_cast<std::uint8_t>(255 - red), 0}});
    }
    return mesh;
}

class MeshFile : public testing::Test {
protected:
    MeshFile() {
        materials.add({.name = "red clay", .base_color = {1, 0, 0}, .roughness = 0.25});
        materials.add(
            {.name = "blue", .base_color = {0, 0, 1}, .metallic = 1, .emissive = {0, 1, 4}});
    }

    std::vector<Triangle> round_trip(const std::vector<Mesh>& meshes, const char* name) {
        warnings = save_meshes(meshes, materials, folder / name);
        return read_back(folder / name);
    }

    tinygltf::Model read_gltf() {
        tinygltf::Model model;
        std::string error;
        EXPECT_TRUE(tinygltf::TinyGLTF().LoadBinaryFromFile(&model, &error, nullptr,
                                                            (folder / "out.glb").string()))
            << error;
        return model;
    }

    ScratchFolder folder;
    MaterialRegistry materials;
    std::vector<std::string> warnings;
};

TEST_F(MeshFile, AMeshWithoutMaterialsAmongPaintedOnesHasMaterialZero) {
    const auto beside = [](Mesh mesh, int block) {
        mesh.block.x = block;
        mesh.origin.x = 32 * block;
        simplify(mesh, 0.1);
        return mesh;
    };
    Mesh spelt_out = square();
    spelt_out.materials.resize(4);
    for (const char* name : kFiles) {
        const auto bytes_with = [&](const Mesh& plain) {
            round_trip({beside(plain, 0), beside(blended_square(), 1), beside(plain, 2)}, name);
            return folder.read(name);
        };
        EXPECT_EQ(bytes_with(square()), bytes_with(spelt_out)) << name;
    }
    std::map<std::string, int> counts;
    for (const Triangle& triangle : read_back(folder / "out.glb")) ++counts[triangle.material];
    EXPECT_EQ(counts,
              (std::map<std::string, int>{{"material_0", 4}, {"red clay", 1}, {"blue", 1}}));
}

TEST_F(MeshFile, EveryFormatHoldsAClosedBallFacingOutwards) {
    for (const double voxel : {1.0, 0.1}) {
        const std::vector<Mesh> meshes = ball(0, voxel);
        ASSERT_EQ(meshes.size(), 8);
        for (const char* file : kFiles) {
            SCOPED_TRACE(file);
            const std::vector<Triangle> triangles = round_trip(meshes, file);
            EXPECT_EQ(open_edge_ends(triangles).size(), 0);
            EXPECT_NEAR(enclosed_volume(triangles) / std::pow(10 * voxel, 3),
                        4 * std::numbers::pi / 3, 0.04);
            EXPECT_TRUE(warnings.empty());
            for (const Triangle& triangle : triangles) {
                const Corner& corner = triangle.corners[1];
                ASSERT_NEAR(distance(corner.normal, {}), 1, 1e-5);
                // An .stl has face normals, which may lean far on a tiny triangle.
                const double tolerance = std::string_view(file) == "out.stl" ? 1.4 : 0.02;
                ASSERT_LT(distance(corner.normal, corner.position * (0.1 / voxel)), tolerance);
            }
        }
    }
}

TEST_F(MeshFile, KeepsPrecisionFarFromTheOrigin) {
    const std::vector<Mesh> meshes = ball(2'400'000, 0.1);
    for (const auto& [file, tolerance] :
         {std::pair{"out.obj", 0.0}, {"out.ply", 0.0}, {"out.glb", 1e-6}}) {
        SCOPED_TRACE(file);
        const std::vector<Triangle> triangles = round_trip(meshes, file);
        EXPECT_EQ(open_edge_ends(triangles).size(), 0);
        EXPECT_TRUE(warnings.empty());
        std::size_t at = 0;
        for (const Mesh& mesh : meshes) {
            for (const std::uint32_t vertex : mesh.indices) {
                const Vec3& written = triangles.at(at / 3).corners[at % 3].position;
                ASSERT_LE(distance(written, mesh.world_position(vertex)), tolerance);
                ++at;
            }
        }
        EXPECT_EQ(at, 3 * triangles.size());
    }
    round_trip(meshes, "out.stl");
    EXPECT_THAT(warnings, ElementsAre(HasSubstr("up to 1.4 of a cell")));
}

TEST_F(MeshFile, WritesAValidFileWithNoTriangles) {
    for (const char* file : kFiles) EXPECT_EQ(round_trip({Mesh{}}, file).size(), 0) << file;
}

TEST_F(MeshFile, GlbBlendsColoursAndCarriesRawWeights) {
    const std::vector<Triangle> triangles = round_trip({blended_square()}, "out.glb");
    ASSERT_EQ(triangles.size(), 2);
    EXPECT_EQ(triangles[0].material, "red clay");
    EXPECT_EQ(triangles[1].material, "blue");
    for (const Triangle& triangle : triangles) {
        const Corner& shared = triangle.corners[0];
        EXPECT_LT(distance(shared.color, {0.4, 0, 0.6}), 1e-4);
        EXPECT_THAT(shared.material_indices, ElementsAre(0, 1, 2, 3));
        EXPECT_THAT(shared.material_weights, ElementsAre(0, 102, 153, 0));
    }
    EXPECT_LT(distance(triangles[0].corners[1].color, {1, 0, 0}), 1e-4);

    const tinygltf::Model model = read_gltf();
    EXPECT_EQ(model.materials.at(0).pbrMetallicRoughness.roughnessFactor, 0.25);
    EXPECT_EQ(model.materials.at(0).pbrMetallicRoughness.metallicFactor, 0);
    const tinygltf::Material& blue = model.materials.at(1);
    EXPECT_EQ(blue.pbrMetallicRoughness.metallicFactor, 1);
    EXPECT_THAT(blue.emissiveFactor, ElementsAre(0, 0.25, 1));
    const tinygltf::Value& extension = blue.extensions.at("KHR_materials_emissive_strength");
    EXPECT_EQ(extension.Get("emissiveStrength").GetNumberAsDouble(), 4);
}

TEST_F(MeshFile, ObjNamesMaterialsAndPlyHasSrgbColours) {
    const std::vector<Triangle> named = round_trip({blended_square()}, "out.obj");
    EXPECT_EQ(named.at(0).material, "red_clay");
    EXPECT_EQ(named.at(1).material, "blue");
    const std::vector<Triangle> coloured = round_trip({blended_square()}, "out.ply");
    EXPECT_EQ(coloured.at(0).corners[0].color, (Vec3{170, 0, 203}));
    EXPECT_EQ(coloured.at(0).corners[1].color, (Vec3{255, 0, 0}));
}

TEST_F(MeshFile, NamesStayText) {
    struct Name {
        std::string given;
        std::string in_obj;
        std::string in_glb = given;
    };
    const std::vector<Name> names{
        {"a\nv 9 9 9\r\nf 1 1 1", "a_v_9_9_9__f_1_1_1"},
        {R"(b"},{"name":"c)", R"(b"},{"name":"c)"},
        {"# d \\", "__d__"},
        {"gr\u00FCn\u5CA9\U0001FAA8", "gr\u00FCn\u5CA9\U0001FAA8"},
        {"e\u2028f\xC2\x85g\u00A0h\x7F", "e_f_g_h_"},
        {std::string("i\0j", 3), "i_j"},
        {"i j", "i_j_7"},
        {"k\xFFl\xC3", "k_l_", "k\uFFFDl\uFFFD"},
    };
    materials = {};
#ifdef _WIN32  // It allows neither quotes nor line breaks in a name.
    const std::filesystem::path texture = folder / "'a' #1 \u00FC.png";
#else
    const std::filesystem::path texture = folder / "\"a\" #1\n\u00FC.png";
#endif
    std::filesystem::copy_file(fixture("checker.png"), texture);
    std::vector<Mesh> meshes(names.size(), square());
    for (std::size_t i = 0; i < names.size(); ++i) {
        const std::size_t type =
            materials.add({.name = names[i].given, .base_color_texture = texture});
        meshes[i].types.assign(4, static_cast<std::uint16_t>(type));
    }
    const std::vector<Triangle> obj = round_trip(meshes, "out.obj");
    const std::vector<Triangle> glb = round_trip(meshes, "out.glb");
    ASSERT_EQ(obj.size(), 2 * names.size());
    ASSERT_EQ(glb.size(), 2 * names.size());
    for (std::size_t i = 0; i < names.size(); ++i) {
        EXPECT_EQ(obj[2 * i].material, names[i].in_obj);
        EXPECT_EQ(glb[2 * i].material, names[i].in_glb);
    }
    EXPECT_EQ(read_gltf().images.size(), 1);
}

TEST_F(MeshFile, GlbTellsUndefinedBlockTypesApartAndDarkensCorners) {
    materials = {};
    std::vector<Mesh> meshes;
    for (const std::uint16_t type : {1, 2, 3, 4, 5, 6, 7, 8, 40000}) {
        meshes.push_back(square());
        meshes.back().types.assign(4, type);
        meshes.back().occlusion = {0, 1, 3, 2};
    }
    const std::vector<Triangle> triangles = round_trip(meshes, "out.glb");
    ASSERT_EQ(triangles.size(), 18);
    EXPECT_EQ(triangles.back().material, "material_40000");
    EXPECT_EQ(triangles.back().corners[0].type, 40000);
    for (std::size_t a = 0; a < 16; a += 2) {
        const auto& [open, edge, corner] = triangles[a].corners;
        EXPECT_EQ(corner.occlusion, 3);
        EXPECT_GT(open.color.y, edge.color.y);
        EXPECT_GT(edge.color.y, corner.color.y);
        for (std::size_t b = 0; b < a; b += 2) {
            EXPECT_GT(distance(open.color, triangles[b].corners[0].color), 0.1) << a << " " << b;
        }
    }
}

TEST_F(MeshFile, GlbEmbedsEachTextureOnceAndProjectsIt) {
    materials.set(0, {.base_color_texture = fixture("checker.png"),
                      .normal_texture = fixture("level.jpg"),
                      .occlusion_texture = fixture("checker.png"),
                      .texture_size = 2});
    const std::vector<Triangle> triangles = round_trip(ball(0, 1), "out.glb");
    EXPECT_EQ(open_edge_ends(triangles).size(), 0);
    for (const Triangle& triangle : triangles) {
        // Projected along the nearest axis, an area shrinks by at most the root of 3.
        const auto& [a, b, c] = triangle.corners;
        const Vec3 u = b.position - a.position;
        const Vec3 v = c.position - a.position;
        const double area =
            std::hypot(u.y * v.z - u.z * v.y, u.z * v.x - u.x * v.z, u.x * v.y - u.y * v.x);
        const double unmirrored =
            4 * ((b.uv.y - a.uv.y) * (c.uv.x - a.uv.x) - (b.uv.x - a.uv.x) * (c.uv.y - a.uv.y));
        ASSERT_GT(unmirrored, area * 0.57);
        ASSERT_LT(unmirrored, area * 1.01);
    }
    const tinygltf::Model model = read_gltf();
    ASSERT_EQ(model.images.size(), 2);
    const auto width_of = [&](int texture) {
        return model.images.at(model.textures.at(texture).source).width;
    };
    const tinygltf::Material& material = model.materials.at(0);
    EXPECT_EQ(width_of(material.pbrMetallicRoughness.baseColorTexture.index), 4);
    EXPECT_EQ(width_of(material.normalTexture.index), 8);
    EXPECT_EQ(width_of(material.occlusionTexture.index), 4);
}

TEST_F(MeshFile, AFailureKeepsTheOldFileAndLeavesNoOther) {
    folder.write("out.glb", "old");
    for (const auto& [texture, cause] :
         {std::pair{"absent.png", "absent.png"}, {"textured.json", "not a PNG or JPEG"}}) {
        materials.set(0, {.base_color_texture = fixture(texture)});
        EXPECT_THAT([&] { round_trip({square()}, "out.glb"); },
                    ThrowsMessage<Error>(HasSubstr(cause)));
        EXPECT_EQ(folder.read("out.glb"), "old");
        EXPECT_EQ(folder.file_count(), 1);
    }
}

TEST_F(MeshFile, RefusesMeshesWhoseArraysDoNotFit) {
    std::vector<Mesh> broken(5, square());
    broken[0].indices.back() = 4;
    broken[1].indices.pop_back();
    broken[2].normals.pop_back();
    broken[3].types = {1};
    broken[4].positions[0].x = NAN;
    for (const Mesh& mesh : broken) {
        EXPECT_THROW(save_meshes({&mesh, 1}, materials, folder / "out.ply"), Error);
    }
    EXPECT_EQ(folder.file_count(), 0);
}

TEST(MeshFormatOf, GoesByTheExtensionInAnyCase) {
    EXPECT_EQ(mesh_format_of("a.b/Terrain.GLB"), MeshFormat::Glb);
    EXPECT_THAT([] { return mesh_format_of("terrain.gltf"); },
                ThrowsMessage<Error>(HasSubstr(".glb, .obj, .ply or .stl")));
}

}  // namespace
}  // namespace karst
