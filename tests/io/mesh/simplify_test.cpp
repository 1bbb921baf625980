#include "karst/simplify.h"

#include "karst/seams.h"
#include "support/support.h"

namespace karst::testing {
namespace {

MeshFacts simplified(std::vector<Mesh> meshes, double max_error) {
    for (Mesh& mesh : meshes) simplify(mesh, max_error);
    return facts_of(meshes);
}

TEST(Simplify, KeepsASurfaceManifoldAndFreeOfSlivers) {
    for (const char* sdf : {"ball", "ball + 6 * n", "max(ball, y - 5.5)"}) {
        for (const bool has_materials : {false, true}) {
            std::vector<Node> nodes = {{"ball", "SdfSphere", {{"radius", 50.0}}},
                                       {"n", "FastNoise3D"}};
            if (has_materials)
                nodes.push_back(
                    {"index", "OutputSingleTexture", {{"index", std::string("5 + x / 25")}}});
            const std::vector<Mesh> meshes = mesh_region(Field(world_of(sdf, nodes)), cube(60));
            const MeshFacts before = facts_of(meshes);
            const MeshFacts after = simplified(meshes, 0.3);
            EXPECT_EQ(after.open_edges, 0U) << sdf;
            EXPECT_EQ(after.repeated_edges, 0U) << sdf;
            EXPECT_GE(after.least_height, kMinTriangleHeight) << sdf;
            EXPECT_LT(after.triangles, before.triangles / 2) << sdf;
            EXPECT_NEAR(after.volume, before.volume, 0.3 * before.area) << sdf;
        }
    }
}

TEST(Simplify, ThinsLevelGroundToItsBorder) {
    const MeshFacts facts = simplified(mesh_region(Field(world_of("y - 5.5")), cube(32)), 0.1);
    EXPECT_LT(facts.triangles, 4U * 160);
    EXPECT_DOUBLE_EQ(facts.area, 64 * 64);
    EXPECT_GE(facts.least_height, kMinTriangleHeight);
}

TEST(Simplify, RefusesABadErrorAndTheShaderForm) {
    Mesh mesh;
    mesh_block_with_seams(Field(world_of("y - 5")), {}, {}, kAllSides, mesh);
    EXPECT_TRUE(mentions(error_of([&] { simplify(mesh, -1); }), {"negative"}));
    EXPECT_TRUE(mentions(error_of([&] { simplify(mesh, 1); }), {"seams"}));
}

}  // namespace
}  // namespace karst::testing
