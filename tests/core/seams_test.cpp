#include "karst/seams.h"

#include <algorithm>
#include <map>
#include <set>
#include <tuple>

#include "karst/expr.h"
#include "mesh/cell_shape.h"
#include "support/support.h"

namespace karst::testing {
namespace {

constexpr int kSize = 16;

Mesh with_seams(const Field& field, const Vec3i& block, int lod = 0) {
    Mesh mesh;
    mesh_block_with_seams(field, block, {.lod = lod, .block_size = kSize}, kAllSides, mesh);
    return mesh;
}

/// The blocks around the origin, each at LOD 0 if `is_fine`, or else the same space at LOD 1.
std::vector<Mesh> patchwork(const Field& field, const std::function<bool(const Vec3i&)>& is_fine) {
    std::vector<Mesh> meshes;
    const double width = kSize;
    for (int i = 0; i < 27; ++i) {
        const Vec3i block{i % 3 - 1, i / 3 % 3 - 1, i / 9 - 1};
        if (!is_fine(block)) {
            const Box box =
                cube(width / 2, Vec3{block.x + 0.5, block.y + 0.5, block.z + 0.5} * width);
            for (Mesh& mesh : mesh_region(field, box, {.lod = 1, .block_size = kSize}))
                meshes.push_back(std::move(mesh));
            continue;
        }
        SideMask mask = 0;
        for (int side = 0; side < 6; ++side) {
            Vec3i neighbour = block;
            neighbour[side / 2] += side % 2 * 2 - 1;
            if (!is_fine(neighbour)) mask |= 1 << side;
        }
        meshes.push_back(resolve_seams(with_seams(field, block), mask));
    }
    return meshes;
}

bool is_centre(const Vec3i& block) { return block == Vec3i{}; }

/// Random samples within three voxels of block (0, 0, 0), in air.
World static_noise(int seed, bool has_zeros) {
    return voxel_world([=](int x, int y, int z) {
        if (std::min({x, y, z}) < -3 || std::max({x, y, z}) > kSize + 3) return 1.0;
        Random random(x + 100 * y + 10'000 * z + 1'000'000 * seed);
        return has_zeros ? random.below(3) - 1 : random.between(-1, 1);
    });
}

/// What the vertex shader of the manual does.
std::multiset<std::array<float, 9>> drawn_triangles(const Mesh& mesh, int mask) {
    std::multiset<std::array<float, 9>> triangles;
    for (std::size_t first = 0; first < mesh.indices.size(); first += 3) {
        std::array<Vec3f, 3> p;
        for (int i = 0; i < 3; ++i) {
            const std::uint32_t vertex = mesh.indices[first + i];
            const SeamVertex seam = mesh.seams.empty() ? SeamVertex{} : mesh.seams[vertex];
            const auto bits = static_cast<int>(seam.bits);
            const bool moves = (bits & 63 & mask) != 0 && (bits >> 8 & 63 & ~mask) == 0;
            const bool is_drawn = bits >> 16 == 0 || (bits >> 16 & mask) != 0;
            p[i] = (moves ? seam.secondary : mesh.positions[vertex]) * (is_drawn ? 1.0F : 0.0F);
        }
        if (p[0] == p[1] || p[1] == p[2] || p[2] == p[0]) continue;
        triangles.insert({p[0].x, p[0].y, p[0].z, p[1].x, p[1].y, p[1].z, p[2].x, p[2].y, p[2].z});
    }
    return triangles;
}

TEST(Seams, NoTransitionCaseHasAChordInAFace) {
    const CellShape shape = transition_shape();
    for (unsigned signs = 0; signs < 512; ++signs) {
        const std::vector<std::uint8_t> triangles = triangulate(shape, transition_signs(signs));
        std::set<std::pair<int, int>> runs;
        for (std::size_t i = 0; i < triangles.size(); ++i) {
            ASSERT_TRUE(runs.emplace(triangles[i], triangles[i - i % 3 + (i + 1) % 3]).second)
                << signs;
        }
        for (const std::pair<int, int>& run : runs) {
            const bool in_a_face =
                std::ranges::any_of(shape.faces, [&](const std::vector<int>& face) {
                    const auto has = [&](int edge) {
                        return std::ranges::count(face, shape.edges[edge][0]) +
                                   std::ranges::count(face, shape.edges[edge][1]) ==
                               2;
                    };
                    return has(run.first) && has(run.second);
                });
            ASSERT_NE(in_a_face, runs.contains({run.second, run.first})) << signs;
        }
    }
}

/// Nine patterns at a time on each side, apart from one another and from the block's edges.
TEST(Seams, AllTransitionCasesJoinOnEverySide) {
    for (int batch = 0; batch < 512; batch += 9) {
        const World world = voxel_world([batch](int x, int y, int z) {
            const Vec3i at{x, y, z};
            for (int axis = 0; axis < 3; ++axis) {
                const int u = at[(axis + 1) % 3] - 2, v = at[(axis + 2) % 3] - 2;
                if ((at[axis] != 0 && at[axis] != kSize) || u < 0 || v < 0 || u > 10 || v > 10 ||
                    u % 4 == 3 || v % 4 == 3)
                    continue;
                const int pattern = batch + u / 4 + v / 4 * 3;
                if ((pattern >> (u % 4 + v % 4 * 3) & 1) != 0) return -0.7;
            }
            return 1.0;
        });
        const MeshFacts facts = facts_of(patchwork(Field(world), is_centre));
        ASSERT_EQ(facts.open_edges, 0U) << batch;
        ASSERT_GT(facts.volume, 0) << batch;
    }
}

TEST(Seams, AllNeighbourMasksJoin) {
    for (int mask = 0; mask < 64; ++mask) {
        const Field field(static_noise(mask, mask % 2 == 0));
        const auto is_fine = [&](const Vec3i& block) {
            for (int side = 0; side < 6; ++side) {
                Vec3i neighbour;
                neighbour[side / 2] = side % 2 * 2 - 1;
                if (block == neighbour) return (mask >> side & 1) == 0;
            }
            return is_centre(block) ||
                   Random(mask * 27 + block.x + 3 * block.y + 9 * block.z).below(2) == 0;
        };
        const MeshFacts facts = facts_of(patchwork(field, is_fine));
        ASSERT_GT(facts.triangles, 10'000U);
        ASSERT_EQ(facts.open_edges, 0U) << mask;
    }
}

TEST(Seams, TheShaderFormDrawsTheResolvedForm) {
    static_assert(sizeof(SeamVertex) == 16);
    const Mesh mesh = with_seams(
        Field(world_of("n", {{"n", "FastNoise3D", {{"noise", NoiseSettings{.period = 30}}}}})),
        {1, 0, -2}, 1);
    for (int mask = 0; mask < 64; ++mask) {
        ASSERT_EQ(drawn_triangles(mesh, mask), drawn_triangles(resolve_seams(mesh, mask), 0))
            << mask;
    }
    EXPECT_GT(resolve_seams(mesh, 63).indices.size(), resolve_seams(mesh, 0).indices.size());
}

TEST(Seams, WithNoCoarserNeighbourTheMeshIsTheRegularOne) {
    const Field field(random_world(1));
    Mesh regular;
    mesh_block(field, {}, {.block_size = kSize}, regular);
    EXPECT_EQ(resolve_seams(with_seams(field, {}), 0), regular);
    EXPECT_TRUE(mentions(error_of([&] { (void)resolve_seams(regular, 1); }), {"no seams"}));
}

TEST(Seams, SecondaryPositionsFollowTheFormula) {
    const Mesh mesh = with_seams(Field(world_of("y - 21")), {}, 1);
    for (std::size_t i = 0; i < mesh.positions.size(); ++i) {
        const Vec3f& p = mesh.positions[i];
        const SeamVertex& seam = mesh.seams[i];
        if (seam.transition_side() != 0 && seam.cell_sides() == 0) {
            EXPECT_EQ(seam.secondary, p);
            continue;
        }
        const int sides =
            (p.x == 0 ? 1 : 0) | (p.x == 32 ? 2 : 0) | (p.z == 0 ? 16 : 0) | (p.z == 32 ? 32 : 0);
        EXPECT_EQ(seam.cell_sides(), sides);
        EXPECT_EQ(seam.vertex_sides(), sides);
        EXPECT_EQ(seam.secondary,
                  (Vec3f{std::clamp(p.x, 0.5F, 31.5F), 21, std::clamp(p.z, 0.5F, 31.5F)}));
    }
}

TEST(Seams, NormalsAndMaterialsContinue) {
    using namespace expr;
    const Expr rock = clamp(y / 16, 0, 1);
    World world = world_of(make_graph({.sdf = y - 8 - 9 * noise3d(x, y, z, {.period = 20}),
                                       .weights = {{1, rock}, {7, 1 - rock}}}));
    for (const bool has_pass : {false, true}) {
        if (has_pass) world.passes = {[](VoxelBlock&) {}};
        std::map<std::tuple<double, double, double>, std::tuple<Vec3f, MaterialBlend, int>> seen;
        int shared_between_lods = 0;
        for (const Mesh& mesh : patchwork(Field(world), is_centre)) {
            for (std::size_t i = 0; i < mesh.positions.size(); ++i) {
                const Vec3 p = mesh.world_position(i);
                const auto& [normal, material, lod] =
                    seen.try_emplace({p.x, p.y, p.z}, mesh.normals[i], mesh.materials[i], mesh.lod)
                        .first->second;
                ASSERT_EQ(normal, mesh.normals[i]);
                ASSERT_EQ(material, mesh.materials[i]);
                shared_between_lods += lod != mesh.lod;
            }
        }
        EXPECT_GE(shared_between_lods, 32);
    }
}

TEST(Seams, AHugeNoisySphereKeepsItsVerticesInTheirCells) {
    const Field field(world_of("ball + 900 * n",
                               {{"ball", "SdfSphere", {{"radius", 20'000.0}}},
                                {"n", "FastNoise3D", {{"noise", NoiseSettings{.period = 3000}}}}}));
    for (int lod = 8; lod < 12; ++lod) {
        const Vec3i block{0, 20'000 / (kSize << lod), 0};
        const Mesh mesh = with_seams(field, block, lod);
        ASSERT_FALSE(mesh.positions.empty());
        for (std::size_t i = 0; i < mesh.positions.size(); ++i) {
            const Vec3f& moved = mesh.seams[i].secondary;
            ASSERT_LE(length(to_double(moved - mesh.positions[i])), 0.44 * mesh.cell_size);
            ASSERT_GE(std::min({moved.x, moved.y, moved.z}), 0);
            ASSERT_LE(std::max({moved.x, moved.y, moved.z}), kSize * mesh.cell_size);
        }
    }
}

}  // namespace
}  // namespace karst::testing
