#include <cmath>
#include <numbers>

#include "mesh/cell_shape.h"
#include "mesh/crossing.h"
#include "support/support.h"

namespace karst::testing {
namespace {

void expect_closed(const MeshFacts& facts) {
    EXPECT_GT(facts.triangles, 0U);
    EXPECT_EQ(facts.open_edges, 0U);
    EXPECT_EQ(facts.repeated_edges, 0U);
    EXPECT_GE(facts.least_height, kMinTriangleHeight);
}

/// Every pattern of two cells that share a face, each pair in air of its own.
TEST(SmoothMesh, AllCellCasesJoinAllTheirNeighbours) {
    for (int axis = 0; axis < 3; ++axis) {
        const World world = voxel_world([axis](int x, int y, int z) {
            const Vec3i within{x & 3, y & 3, z & 3};
            const int along = within[axis], u = within[(axis + 1) % 3], v = within[(axis + 2) % 3];
            if (std::min({x, y, z}) < 0 || std::max({x, y, z}) > 63 || along > 2 || u > 1 || v > 1)
                return 1.0;
            const int pattern = x / 4 + y / 4 * 16 + z / 4 * 256;
            return (pattern >> (4 * along + 2 * u + v) & 1) != 0 ? -1.0 : 1.0;
        });
        const MeshFacts facts = facts_of(mesh_region(Field(world), {{-1, -1, -1}, {64, 64, 64}}));
        expect_closed(facts);
        EXPECT_GT(facts.volume, 0);
    }
}

TEST(SmoothMesh, ABlockMayHaveMoreVerticesThanSixteenBitsCount) {
    const World checkers = voxel_world([](int x, int y, int z) {
        const bool is_inside = std::min({x, y, z}) > 0 && std::max({x, y, z}) < 32;
        return is_inside && (x + y + z) % 2 == 1 ? -1.0 : 1.0;
    });
    constexpr std::size_t kSolid = (31 * 31 * 31 + 1) / 2;
    for (const Simd simd : available_simd()) {
        const auto meshes = mesh_region(Field(checkers, simd), {{0, 0, 0}, {32, 32, 32}});
        ASSERT_EQ(meshes.size(), 1U);
        EXPECT_EQ(meshes[0].positions.size(), 6 * kSolid);
        EXPECT_EQ(std::ranges::max(meshes[0].indices), 6 * kSolid - 1);
        expect_closed(facts_of(meshes));
    }
}

/// A triangle is thinnest with its vertices at the ends of their range, or close to that.
TEST(SmoothMesh, NoCaseMakesASliver) {
    const CellShape shape = cube_shape();
    double least = 1;
    for (unsigned signs = 0; signs < 256; ++signs) {
        const std::vector<std::uint8_t> edges = triangulate(shape, signs);
        Mesh mesh;
        for (int choice = 0; choice < 125; ++choice) {
            for (std::size_t i = 0; i < edges.size(); ++i) {
                const float options[] = {kCornerClearance, 2 * kCornerClearance, 0.5F,
                                         1 - 2 * kCornerClearance, 1 - kCornerClearance};
                const float t = options[choice / (i % 3 == 0 ? 1 : i % 3 == 1 ? 5 : 25) % 5];
                Vec3f position;
                for (int axis = 0; axis < 3; ++axis) {
                    position[axis] = std::lerp(
                        static_cast<float>(shape.corners[shape.edges[edges[i]][0]][axis]),
                        static_cast<float>(shape.corners[shape.edges[edges[i]][1]][axis]), t);
                }
                mesh.indices.push_back(static_cast<std::uint32_t>(mesh.positions.size()));
                mesh.positions.push_back(position);
            }
        }
        least = std::min(least, facts_of({&mesh, 1}).least_height);
    }
    EXPECT_GE(least, kMinTriangleHeight);
}

TEST(SmoothMesh, CornersOnTheSurfaceMakeNoSlivers) {
    for (const double corner : {1e-7, 1e-44}) {
        const World world = voxel_world(
            [=](int x, int y, int z) { return x == 0 && y == 0 && z == 0 ? corner : -1; });
        expect_closed(facts_of(mesh_region(Field(world), cube(2))));
    }
    const World zero =
        voxel_world([](int x, int y, int z) { return x == 0 && y == 0 && z == 0 ? 0 : -1; });
    EXPECT_TRUE(mesh_region(Field(zero), cube(2)).empty());
    EXPECT_GE(facts_of(mesh_region(Field(world_of("x + y + z")), cube(8))).least_height,
              kMinTriangleHeight);
}

TEST(SmoothMesh, APlaneThroughTheSamplesAppearsOnce) {
    for (const char* plane : {"y", "-y", "y - 16", "x", "16 - z"}) {
        const MeshFacts facts =
            facts_of(mesh_region(Field(world_of(plane)), cube(32), {.block_size = 16}));
        EXPECT_EQ(facts.triangles, 2U * 64 * 64) << plane;
        EXPECT_DOUBLE_EQ(facts.area, 64 * 64) << plane;
    }
}

TEST(SmoothMesh, ZerosAndExtremesStayClosed) {
    expect_closed(facts_of(mesh_region(Field(world_of("sqrt(x*x + y*y + z*z) - 5")), cube(8))));
    for (const double scale : {1.0, 3e38, 1e-44}) {
        const World world = voxel_world([scale](int x, int y, int z) {
            if (std::max({std::abs(x), std::abs(y), std::abs(z)}) > 9) return scale;
            return scale * (Random(x + 100 * y + 10'000 * z).below(3) - 1);
        });
        const std::vector<Mesh> meshes = mesh_region(Field(world), cube(11));
        expect_closed(facts_of(meshes));
        for (const Vec3f& normal : meshes.at(0).normals)
            ASSERT_NEAR(length(to_double(normal)), 1, 1e-6);
    }
}

TEST(SmoothMesh, DoublesBeyondTheRangeOfFloatKeepTheirSide) {
    for (const char* sdf : {"(y - 0.5) * 1e-100", "(y - 0.5) * 1e100"}) {
        for (const Simd simd : available_simd()) {
            World world = world_of(sdf);
            world.precision = Precision::Double;
            const MeshFacts facts = facts_of(mesh_region(Field(world, simd), cube(8)));
            EXPECT_DOUBLE_EQ(facts.area, 16 * 16) << sdf << " on " << name_of(simd);
        }
    }
}

TEST(SmoothMesh, ASphereIsRightAtAnyScale) {
    for (const double voxel_size : {1.0, 0.1, 3.7}) {
        for (const MeshOptions& options :
             {MeshOptions{}, MeshOptions{.lod = 3, .block_size = 16}}) {
            const double radius = 20.3 * voxel_size * (1 << options.lod);
            World world = world_of("n", {{"n", "SdfSphere", {{"radius", radius}}}});
            world.voxel_size = voxel_size;
            const std::vector<Mesh> meshes = mesh_region(Field(world), cube(1.2 * radius), options);
            const MeshFacts facts = facts_of(meshes);
            expect_closed(facts);
            EXPECT_NEAR(facts.volume / (radius * radius * radius), 4 * std::numbers::pi / 3, 0.01);
            for (const Mesh& mesh : meshes) {
                for (std::size_t i = 0; i < mesh.positions.size(); ++i) {
                    const Vec3 position = mesh.world_position(i);
                    ASSERT_NEAR(length(position), radius, 0.01 * mesh.cell_size);
                    ASSERT_LT(length(position - mesh.origin - to_double(mesh.positions[i])),
                              1e-5 * mesh.cell_size);
                    ASSERT_LT(length(position * (1 / radius) - to_double(mesh.normals[i])), 0.002);
                }
            }
        }
    }
}

TEST(SmoothMesh, ABoxTakesExactlyTheCellsThatItOverlaps) {
    World world = world_of("y - 0.05");
    world.voxel_size = 0.1;
    EXPECT_EQ(facts_of(mesh_region(Field(world), {{-0.3, -1, 0.7}, {0.3, 1, 3.55}})).triangles,
              2U * 6 * 29);
}

TEST(SmoothMesh, OneBlockEqualsItsPartOfARegion) {
    const Field field(random_world(5));
    Mesh reused;
    for (const Mesh& expected : mesh_region(field, cube(32))) {
        mesh_block(field, expected.block, {}, reused);
        EXPECT_EQ(reused, expected);
    }
    mesh_block(field, {0, 9, 0}, {}, reused);
    EXPECT_TRUE(reused.indices.empty() && reused.positions.empty());
}

TEST(SmoothMesh, FlatShadingKeepsTheShape) {
    const Field field(world_of("abs(x) + abs(y) + abs(z) - 5.5"));
    const std::vector<Mesh> meshes = mesh_region(field, cube(8), {.flat_shading = true});
    expect_closed(facts_of(meshes));
    EXPECT_EQ(facts_of(meshes).volume, facts_of(mesh_region(field, cube(8))).volume);
    const Mesh& octant = meshes.back();
    EXPECT_EQ(octant.positions.size(), octant.indices.size());
    for (const Vec3f& normal : octant.normals)
        ASSERT_LT(length(to_double(normal) * std::numbers::sqrt3 - Vec3{1, 1, 1}), 1e-5);
}

TEST(SmoothMesh, RefusesBadRequests) {
    const Field field(world_of("y"));
    const auto refusal = [&](const Box& box, const MeshOptions& options = {}) {
        return error_of([&] { (void)mesh_region(field, box, options); });
    };
    EXPECT_TRUE(mentions(refusal(cube(0)), {"empty"}));
    EXPECT_TRUE(mentions(refusal(cube(NAN)), {"finite"}));
    EXPECT_TRUE(mentions(refusal(cube(1e6)), {"blocks", "LOD"}));
    EXPECT_TRUE(mentions(refusal(cube(1, {1e12, 0, 0})), {"within"}));
    EXPECT_TRUE(mentions(refusal(cube(1), {.lod = 24}), {"LOD"}));
    EXPECT_TRUE(mentions(refusal(cube(1), {.block_size = 8}), {"16 or 32"}));
}

}  // namespace
}  // namespace karst::testing
