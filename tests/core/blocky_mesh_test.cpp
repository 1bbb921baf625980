#include <cmath>
#include <map>

#include "karst/expr.h"
#include "support/support.h"

namespace karst::testing {
namespace {

Field blocks(const expr::Expr& type) { return Field(world_of(expr::make_graph({.type = type}))); }

std::map<int, double> area_by_type(const std::vector<Mesh>& meshes) {
    std::map<int, double> areas;
    for (const Mesh& mesh : meshes) {
        for (std::size_t first = 0; first < mesh.indices.size(); first += 3) {
            Mesh one;
            for (std::uint32_t i = 0; i < 3; ++i) {
                one.positions.push_back(mesh.positions[mesh.indices[first + i]]);
                one.indices.push_back(i);
            }
            areas[mesh.types[mesh.indices[first]]] += facts_of({&one, 1}).area;
        }
    }
    return areas;
}

TEST(BlockyMesh, OneVoxelIsOneCube) {
    using namespace expr;
    const std::vector<Mesh> meshes =
        mesh_region(blocks(select(7, 0, expr::length(x + 1, y, z), 0.5)), cube(4));
    ASSERT_EQ(meshes.size(), 1U);
    const Mesh& mesh = meshes[0];
    EXPECT_EQ(mesh.indices.size(), 36U);
    EXPECT_DOUBLE_EQ(facts_of(meshes).volume, 1);
    for (std::size_t i = 0; i < mesh.positions.size(); ++i) {
        EXPECT_EQ(mesh.types[i], 7);
        EXPECT_EQ(mesh.occlusion[i], 0);
        EXPECT_DOUBLE_EQ(length(mesh.world_position(i) - Vec3{-0.5, 0.5, 0.5} -
                                to_double(mesh.normals[i]) * 0.5),
                         std::sqrt(0.5));
    }
}

TEST(BlockyMesh, MergingKeepsTheShapeClosedWithFewerTriangles) {
    using namespace expr;
    const Expr inside = max(expr::length(x, y, z) - 19, y - 25 * noise3d(x, y, z, {.period = 30}));
    const Field field = blocks(select(select(1, 300, y, -6), 0, inside));
    int solid = 0;
    for (int i = 0; i < 40 * 40 * 40; ++i) {
        const Vec3i voxel{i % 40, i / 40 % 40, i / 1600};
        solid += field.sample({voxel.x - 20.0, voxel.y - 20.0, voxel.z - 20.0}, Output::Type) > 0;
    }
    const std::vector<Mesh> single = mesh_region(field, cube(21), {.merge_faces = false});
    EXPECT_EQ(facts_of(single).triangles, 2 * facts_of(single).area);
    for (const MeshOptions& options :
         {MeshOptions{.block_size = 16}, MeshOptions{.ambient_occlusion = false}}) {
        const std::vector<Mesh> merged = mesh_region(field, cube(21), options);
        const MeshFacts facts = facts_of(merged);
        EXPECT_EQ(facts.open_edges, 0U);
        EXPECT_NEAR(facts.volume, solid, 1e-6);
        EXPECT_GT(facts.least_height, 0.01);
        EXPECT_LT(facts.triangles, facts_of(single).triangles);
        EXPECT_EQ(area_by_type(merged), area_by_type(single));
        EXPECT_EQ(merged, mesh_region(Field(plain(field.world())), cube(21), options));
    }
}

TEST(BlockyMesh, LevelGroundIsOneQuadForEachBlock) {
    using namespace expr;
    const Field field = blocks(select(1, 0, y));
    EXPECT_EQ(facts_of(mesh_region(field, cube(32), {.avoid_t_junctions = false})).triangles,
              4U * 2);
    EXPECT_EQ(facts_of(mesh_region(field, cube(32))).triangles, 4U * (4 * 32 - 2));
}

TEST(BlockyMesh, CornersDarkenAcrossBlockBorders) {
    using namespace expr;
    // A floor and two walls that meet at the origin.
    for (const Mesh& mesh : mesh_region(blocks(select(1, 0, min(y, min(x, z)))), cube(6))) {
        for (std::size_t i = 0; i < mesh.positions.size(); ++i) {
            const Vec3 p = mesh.world_position(i);
            const int touching = (p.x == 0) + (p.y == 0) + (p.z == 0);
            EXPECT_EQ(mesh.occlusion[i], touching == 1 ? 0 : touching);
        }
    }
}

TEST(BlockyMesh, IsChosenByTheChannelsOrOnRequest) {
    using namespace expr;
    const Field both(world_of(make_graph({.sdf = y, .type = select(4, 0, y)})));
    EXPECT_TRUE(mesh_region(both, cube(4)).at(0).types.empty());
    EXPECT_EQ(mesh_region(both, cube(4), {.mesher = Mesher::Blocky}).at(0).types.at(0), 4);
    EXPECT_EQ(
        mesh_region(Field(world_of("y")), cube(4), {.mesher = Mesher::Blocky}).at(0).types.at(0),
        1);
    EXPECT_TRUE(mesh_region(blocks(select(4, 0, y)), cube(4), {.mesher = Mesher::Smooth})
                    .at(0)
                    .types.empty());
}

}  // namespace
}  // namespace karst::testing
