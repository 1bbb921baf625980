#include <fmt/core.h>

#include "import_support.h"
#include "io/mesh_formats/affine.h"

namespace karst::readers {
namespace {

/// A scene whose root is a terrain with no generator.
std::string scene_with(const std::string& nodes, const std::string& resources = {}) {
    return "[gd_scene format=3]\n" + resources +
           "\n[node name=\"Land\" type=\"VoxelLodTerrain\"]\n" + nodes;
}

std::string scene_node(std::string_view name, std::string_view type, std::string_view parent,
                       std::string_view properties = {}) {
    return fmt::format("[node name=\"{}\" type=\"{}\" parent=\"{}\"]\n{}\n", name, type, parent,
                       properties);
}

/// The plane x + 2y + 3z = 0 on 4 x 6 x 8 samples, with y running fastest, then x.
std::string slope_sdf() {
    std::string samples;
    for (int index = 0; index < 4 * 6 * 8; ++index) {
        const int sum = (index / 6 % 4 - 2) + 2 * (index % 6 - 3) + 3 * (index / 24 - 4);
        samples += fmt::format("{}{}", index == 0 ? "" : ", ", 0.5 * sum);
    }
    return sub_resource("VoxelMeshSDF", 1,
                        R"(_data = {"max_pos": Vector3(1, 1.5, 2), "min_pos": Vector3(-1, -1.5, -2),
                        "res": Vector3i(4, 6, 8), "v": 0, "sdf_f32": PackedFloat32Array()" +
                            samples + ")}");
}

double mesh_distance(const Shape& shape, const Vec3& point) {
    const Vec3 local = Affine::of_rotation(shape.rotation).inverse()(point - shape.position);
    return std::get<shapes::Mesh>(shape.primitive).volume.at(local * (1 / shape.scale)) *
           shape.scale;
}

TEST(GodotModifiers, SpheresAreImportedInOrder) {
    const Imported imported = import_text(
        scene_with(scene_node("Hill", "VoxelModifierSphere", ".", "visible = false") +
                   scene_node("Pit", "VoxelModifierSphere", ".",
                              "transform = Transform3D(0, 0, 1, 0, 1, 0, -1, 0, 0, 4, -5.5, 6)\n"
                              "operation = 1\nsmoothness = 2.5\nradius = 7.0")));
    const std::vector<Shape> expected{
        {shapes::Sphere{10}},
        {shapes::Sphere{7}, {4, -5.5, 6}, {}, 1, Operation::Subtraction, 2.5}};
    EXPECT_EQ(imported.world.modifiers, expected);
    EXPECT_TRUE(std::holds_alternative<std::monostate>(imported.world.generator));
    EXPECT_EQ(imported.warnings, "");
}

TEST(GodotModifiers, AMeshKeepsItsSamplesUnderAnyTransform) {
    const std::vector<std::pair<std::string, Affine>> transforms{
        {"1, 0, 0, 0, 1, 0, 0, 0, 1", {}},
        {"0, 0, 3, 0, 3, 0, -3, 0, 0", {{{{0, 0, -3}, {0, 3, 0}, {3, 0, 0}}}}},
        {"-2, 0, 0, 0, 0, 2, 0, 2, 0", {{{{-2, 0, 0}, {0, 0, 2}, {0, 2, 0}}}}},
        {"0, 2, 0, 4, 0, 0, 0, 0, 3", {{{{0, 4, 0}, {2, 0, 0}, {0, 0, 3}}}}}};
    for (const auto& [basis, map] : transforms) {
        const Imported imported = import_text(scene_with(
            scene_node("Rock", "VoxelModifierMesh", ".",
                       "mesh_sdf = SubResource(1)\nisolevel = 0.25\ntransform = Transform3D(" +
                           basis + ", 10, 20, 30)"),
            slope_sdf()));
        ASSERT_EQ(imported.world.modifiers.size(), 1);
        EXPECT_EQ(imported.warnings, "");
        for (const Vec3& local : {Vec3{0.1, 0.2, 0.3}, Vec3{-0.5, 0.4, -0.9}}) {
            EXPECT_NEAR(mesh_distance(imported.world.modifiers[0], map(local) + Vec3{10, 20, 30}),
                        dot(local, {1, 2, 3}) * length(map.axes[0]) - 0.25, 1e-4)
                << basis;
        }
    }
}

TEST(GodotModifiers, WhatIsLeftOutIsNamed) {
    const Imported imported = import_text(
        scene_with(scene_node("Egg", "VoxelModifierSphere", ".",
                              "transform = Transform3D(1, 0, 0, 0, 2, 0, 0, 0, 1, 0, 0, 0)") +
                       scene_node("Group", "Node3D", ".") +
                       scene_node("Deep", "VoxelModifierSphere", "Group") +
                       scene_node("Bare", "VoxelModifierMesh", ".") +
                       scene_node("Raw", "VoxelModifierMesh", ".", "mesh_sdf = SubResource(1)") +
                       scene_node("Packed", "VoxelModifierMesh", ".", "mesh_sdf = ExtResource(2)") +
                       "[node name=\"Cave\" parent=\".\" instance=ExtResource(3)]\n",
                   "[ext_resource type=\"VoxelMeshSDF\" path=\"res://rock.res\" id=2]\n" +
                       sub_resource("VoxelMeshSDF", 1, "_data = {}")));
    EXPECT_EQ(imported.world.modifiers, std::vector{Shape{shapes::Sphere{10}}});
    EXPECT_TRUE(mentions(imported.warnings,
                         {"\"Egg\": its scale is left out", "\"Deep\" (it acts only as a child",
                          "\"Bare\": not imported: it has no mesh_sdf",
                          "\"Raw\": not imported: its mesh_sdf is not baked",
                          "\"res://rock.res\" is binary", "the instanced scene \"Cave\""}));
}

TEST(GodotModifiers, DamagedSamplesAreRefused) {
    std::string sdf = slope_sdf();
    sdf.replace(sdf.find("4, 6, 8"), 1, "5");
    EXPECT_TRUE(mentions(
        import_error(scene_with(
            scene_node("Rock", "VoxelModifierMesh", ".", "mesh_sdf = SubResource(1)"), sdf)),
        {"modifier \"Rock\"", "5 x 6 x 8 cannot have 192 samples"}));
}

TEST(GodotModifiers, TerrainsThatShareAGeneratorDifferByTheirModifiers) {
    const std::string scene =
        "[gd_scene format=3]\n" + sub_resource("VoxelGeneratorFlat", 1) +
        "[node name=\"Root\" type=\"Node\"]\n" +
        scene_node("A", "VoxelLodTerrain", ".", "generator = SubResource(1)") +
        scene_node("AB", "VoxelLodTerrain", ".", "generator = SubResource(1)") +
        scene_node("Hill", "VoxelModifierSphere", "AB");
    EXPECT_TRUE(mentions(import_error(scene), {"choose one of"}));
    EXPECT_EQ(import_text(scene, "A").world.modifiers.size(), 0);
    EXPECT_EQ(import_text(scene, "A").warnings, "");
    EXPECT_EQ(import_text(scene, "AB").world.modifiers.size(), 1);
}

}  // namespace
}  // namespace karst::readers
