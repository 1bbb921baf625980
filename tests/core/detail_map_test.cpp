#include "karst/detail_map.h"

#include <array>
#include <cmath>
#include <map>
#include <numbers>

#include "karst/queries.h"
#include "karst/sculptor.h"
#include "karst/simd.h"
#include "support/detail_support.h"

namespace karst::testing {
namespace {

struct MeanAngles {
    double of_mesh = 0;
    double of_map = 0;
};

MeanAngles mean_angles(const Field& field, const std::vector<Mesh>& meshes,
                       const DetailOptions& options,
                       const std::function<Vec3(const SurfacePoint&)>& true_normal) {
    MeanAngles sums;
    double area = 0;
    for (const Mesh& mesh : meshes) {
        const DetailMap map = make_detail_map(field, mesh, 16, options);
        for (const SurfacePoint& point : points_on(mesh)) {
            const Vec3 truth = true_normal(point);
            sums.of_mesh += point.area * degrees_between(point.normal, truth);
            sums.of_map += point.area * degrees_between(normal_in(map, point), truth);
            area += point.area;
        }
    }
    return {sums.of_mesh / area, sums.of_map / area};
}

Field tilted_ball() { return Field(world_of("sqrt((x-3)^2 + (y-5)^2 + (z+2)^2) - 40.3")); }

TEST(DetailMap, AtLeastHalvesTheAngleToTheTrueNormalOnHillsAtLod4) {
    const Field field = detail_hills();
    const auto meshes = mesh_region(field, {{0, -256, 0}, {256, 256, 256}}, {4, 16});
    const auto below = [&](const SurfacePoint& point) { return normal_at(field, point.world); };
    const auto along_normal = [&](const SurfacePoint& point) {
        return required(raycast(field, {point.world + point.normal * 12, point.normal * -1}))
            .normal;
    };
    for (const NormalEncoding encoding : {NormalEncoding::Xyz, NormalEncoding::Octahedral}) {
        for (const MeanAngles& mean :
             {mean_angles(field, meshes, {.encoding = encoding}, below),
              mean_angles(field, meshes, {.encoding = encoding}, along_normal)}) {
            EXPECT_GT(mean.of_mesh, 10);
            EXPECT_LT(mean.of_map, mean.of_mesh / 2);
        }
    }
}

// A ball has tiles along all axes, and crosses the fold of the octahedral encoding.
TEST(DetailMap, EveryPointOfABallHasItsNormalAlsoInSeams) {
    const Field field = tilted_ball();
    for (const NormalEncoding encoding : {NormalEncoding::Xyz, NormalEncoding::Octahedral}) {
        for (int corner = 0; corner < 8; ++corner) {
            const Vec3i block{-(corner & 1), -(corner >> 1 & 1), -(corner >> 2)};
            const auto mask = static_cast<SideMask>((corner * 9 + 1) & kAllSides);
            const int size = corner == 7 ? 32 : 16;
            Mesh mesh;
            mesh_block_with_seams(field, block, {2, size}, kAllSides, mesh);
            const DetailMap map = make_detail_map(field, mesh, size, {.encoding = encoding}, mask);
            for (const SurfacePoint& point : points_on(resolve_seams(mesh, mask))) {
                if (point.area < 1e-3) continue;
                ASSERT_TRUE(map.normal_at(point.local));
                ASSERT_LT(degrees_between(normal_in(map, point), point.world - Vec3{3, 5, -2}), 2);
            }
        }
    }
}

TEST(DetailMap, TilesAgreeWhereCellsAndBlocksMeet) {
    const Field field(world_of("sqrt(x*x + y*y + z*z) - 70.3 + 2*sin(x/3)*sin(y/3)*sin(z/3)"));
    const auto meshes = mesh_region(field, cube(80), {3, 16});
    double across = 0;
    double count = 0;
    // Each edge is seen from just within both of its triangles.
    std::map<std::array<double, 3>, Vec3> seen;
    for (const Mesh& mesh : meshes) {
        const DetailMap map = make_detail_map(field, mesh, 16, {.min_tile_size = 8});
        for (std::size_t i = 0; i < mesh.indices.size(); ++i) {
            const auto corner = [&](std::size_t n) {
                return mesh.indices[i / 3 * 3 + (i + n) % 3];
            };
            const Vec3 middle = mesh.world_position(corner(0)) + mesh.world_position(corner(1));
            const Vec3f inside = (mesh.positions[corner(0)] + mesh.positions[corner(1)]) * 0.499F +
                                 mesh.positions[corner(2)] * 0.002F;
            const Vec3 normal = to_double(required(map.normal_at(inside)));
            const auto [other, is_new] = seen.insert({{middle.x, middle.y, middle.z}, normal});
            if (is_new) continue;
            across = std::max(across, degrees_between(normal, other->second));
            ++count;
        }
    }
    EXPECT_GT(count, 3000);
    EXPECT_LT(across, 4);
}

TEST(DetailMap, HasTheLayoutThatShadersExpect) {
    // The wall's normal leans with y alone, and y is a tile's v when x is its axis.
    const Field field(world_of("x - 9 + 0.1*sin(y)"));
    Mesh mesh;
    mesh_block(field, {}, {2, 16}, mesh);
    const DetailMap map = make_detail_map(field, mesh, 16, {.min_tile_size = 16});
    ASSERT_EQ(map.tile_count, 257);
    ASSERT_EQ(map.lookup.bytes.size(), 64U * 64 * 2);
    const auto entry = [&](int x, int y, int z) {
        const std::size_t at = 2 * static_cast<std::size_t>(x + 16 * y + 256 * z);
        return map.lookup.bytes[at] | map.lookup.bytes[at + 1] << 8;
    };
    EXPECT_EQ(entry(9, 0, 0), 3 << 14);
    const int tile = entry(2, 5, 7);
    ASSERT_EQ(tile >> 14, 0);
    const int columns = map.atlas.width / 16;
    for (int v = 0; v < 16; ++v) {
        const int texel = tile % columns * 16 + 3 + (tile / columns * 16 + v) * map.atlas.width;
        EXPECT_NEAR(map.atlas.bytes[4 * texel + 1] / 127.5 - 1, 0.1 * std::cos(20 + v * 4 / 15.0),
                    0.008);
    }
    EXPECT_FALSE(map.normal_at({40, 1, 1}));
    EXPECT_FALSE(map.normal_at({9, -3, 1}));
    EXPECT_FALSE(map.normal_at({9, NAN, 1}));
    EXPECT_FALSE(DetailMap{}.normal_at({}));
}

TEST(DetailMap, TilesDoubleWithEachLod) {
    const Field field(world_of("y - 0.3"));
    std::vector<int> sizes;
    for (int lod = 0; lod < 7; ++lod) {
        Mesh mesh;
        mesh_block(field, {}, {lod, 16}, mesh);
        mesh.indices.resize(3);
        sizes.push_back(make_detail_map(field, mesh, 16).tile_size);
    }
    EXPECT_EQ(sizes, (std::vector{4, 4, 4, 8, 16, 16, 16}));
}

TEST(DetailMap, ShowsEditsThatTheMeshMissesAlsoOverAnOverride) {
    Sculptor sculptor(Field(world_of("y - 8")));
    Mesh mesh;
    mesh_block(sculptor.field(), {}, {4, 16}, mesh);
    sculptor.dig_sphere({40, 11, 40}, 6);
    sculptor.brush(brushes::Grow{{104, 8, 104}, 6, 2});
    const Field field = sculptor.field();
    DetailOptions options;
    DetailMap map = make_detail_map(field, mesh, 16, options);
    for (const float x : {37.F, 42.F, 101.F, 107.F}) {
        const float z = x < 50 ? 40 : 104;
        const Vec3 truth = required(raycast(field, {{x, 20, z}, {0, -1, 0}})).normal;
        EXPECT_GT(degrees_between(truth, {0, 1, 0}), 12) << x;
        EXPECT_LT(degrees_between(to_double(required(map.normal_at({x, 8, z}))), truth), 5) << x;
    }

    options.override_generator = Field(world_of("y - 8 - 0.5*sin(z)"));
    options.override_first_lod = 5;
    EXPECT_EQ(make_detail_map(field, mesh, 16, options), map);
    options.override_first_lod = 4;
    map = make_detail_map(field, mesh, 16, options);
    EXPECT_GT(required(map.normal_at({37, 8, 40})).x, 0.4);
    EXPECT_LT(required(map.normal_at({200, 8, static_cast<float>(64 * std::numbers::pi)})).z, -0.3);
}

TEST(DetailMap, FindsTheSurfaceOfAFieldThatSaturates) {
    const Field field(world_of("clamp(y - 8 - 3*sin(x/3), -1, 1)"));
    const Field smooth(world_of("y - 8 - 3*sin(x/3)"));
    const MeanAngles mean =
        mean_angles(field, mesh_region(field, {{}, {256, 256, 256}}, {4, 16}), {},
                    [&](const SurfacePoint& point) { return normal_at(smooth, point.world); });
    EXPECT_LT(mean.of_map, mean.of_mesh / 4);
}

TEST(DetailMap, KeepsWithinTheDeviationAndSurvivesLevelFields) {
    const Field field = detail_hills();
    const auto meshes = mesh_region(field, {{0, -256, 0}, {128, 256, 128}}, {3, 16});
    const auto deviation = [&](const Field& source, double most) {
        return mean_angles(source, meshes, {.max_deviation = most}, &SurfacePoint::normal).of_map;
    };
    EXPECT_GT(deviation(field, 180), 10);
    EXPECT_NEAR(deviation(field, 5), 4.5, 0.6);
    EXPECT_LT(deviation(field, 0), 1);
    for (const char* const sdf : {"1", "0", "y * 1e-30"})
        EXPECT_LT(deviation(Field(world_of(sdf)), 60), 1) << sdf;
}

TEST(DetailMap, IsTheSameOnEverySimdTargetAndWithoutOptimizations) {
    for (int seed = 0; seed < 6; ++seed) {
        World world = random_world(seed);
        world.precision = seed % 2 == 0 ? Precision::Single : Precision::Double;
        const Field field(world);
        for (const Mesh& mesh : mesh_region(field, {{0, -16, 0}, {16, 16, 16}}, {1, 16})) {
            const DetailMap map = make_detail_map(field, mesh, 16);
            EXPECT_TRUE(make_detail_map(Field(plain(world)), mesh, 16) == map) << seed;
            for (const Simd simd : available_simd())
                EXPECT_TRUE(make_detail_map(Field(world, simd), mesh, 16) == map) << seed;
        }
    }
}

TEST(DetailMap, CellsBeyondTheLookupsRangeKeepTheMeshsNormals) {
    const Field field(world_of("sin(y * 3.14159265 + 1.5)"));
    Mesh mesh;
    mesh_block(field, {}, {0, 32}, mesh);
    const DetailMap map = make_detail_map(field, mesh, 32, {.min_tile_size = 2});
    EXPECT_EQ(map.tile_count, 1 << 14);
    EXPECT_TRUE(map.normal_at({3, 3.5, 3}));
    EXPECT_FALSE(map.normal_at({3, 3.5, 30}));
}

TEST(DetailMap, RefusesBadInput) {
    const Field field = tilted_ball();
    Mesh good;
    mesh_block(field, {}, {1, 32}, good);
    const auto refusal = [&](const DetailOptions& options, int size = 32,
                             const std::function<void(Mesh&)>& spoil = {}) {
        Mesh mesh = good;
        if (spoil) spoil(mesh);
        return error_of([&] { static_cast<void>(make_detail_map(field, mesh, size, options)); });
    };
    World fine = world_of("y");
    fine.voxel_size = 0.5;
    EXPECT_TRUE(mentions(refusal({.first_lod = -1}), {"LOD"}));
    EXPECT_TRUE(mentions(refusal({.min_tile_size = 1}), {"tile sizes"}));
    EXPECT_TRUE(mentions(refusal({.max_tile_size = 3}), {"tile sizes"}));
    EXPECT_TRUE(mentions(refusal({.max_tile_size = 33}), {"tile sizes"}));
    EXPECT_TRUE(mentions(refusal({.max_deviation = NAN}), {"deviation"}));
    EXPECT_TRUE(mentions(refusal({.override_generator = Field(fine)}), {"voxel size"}));
    EXPECT_TRUE(mentions(refusal({}, 20), {"16 or 32"}));
    EXPECT_TRUE(mentions(refusal({}, 16), {"larger than a block"}));
    EXPECT_TRUE(mentions(refusal({}, 32, [](Mesh& m) { m.positions[0].x = NAN; }), {"block"}));
    EXPECT_TRUE(mentions(refusal({}, 32, [](Mesh& m) { m.normals[0].x = NAN; }), {"unit"}));
    EXPECT_TRUE(mentions(refusal({}, 32, [](Mesh& m) { m.indices[0] = ~0U; }), {"triangles"}));
    EXPECT_TRUE(mentions(refusal({}, 32, [](Mesh& m) { m.cell_size = 0; }), {"cell size"}));
    EXPECT_TRUE(mentions(refusal({}, 32, [](Mesh& m) { m.types = {1}; }), {"blocky"}));
    EXPECT_EQ(make_detail_map(field, {}, 16).tile_count, 1);
}

}  // namespace
}  // namespace karst::testing
