// What the terrain shows: closed states, levels of detail, and precision far from the origin.

#include "karst/terrain.h"

#include <algorithm>
#include <cmath>

#include "support/host.h"
#include "support/support.h"

namespace karst::testing {
namespace {

using namespace std::string_literals;

Field asteroid(double radius = 38) {
    World world = world_of("ball + 0.3 * radius * n",
                           {{"ball", "SdfSphere", {{"radius", "radius"s}}},
                            {"n", "FastNoise3D", {{"noise", NoiseSettings{.period = radius}}}}});
    world.parameters = {{"radius", radius}};
    return Field(world);
}

TerrainOptions small(SeamForm seams = SeamForm::Resolved) {
    return {.lod_count = 4, .lod_distance = 6, .view_distance = 500, .seams = seams};
}

void expect_closed(const Host& host) {
    const MeshFacts facts = facts_of(host.shown());
    EXPECT_EQ(facts.open_edges, 0U);
    EXPECT_GT(facts.volume, 100'000);
}

/// Viewers walk, jump, come and go, and the world changes, faster than the terrain can follow.
void wander(std::uint64_t seed, SeamForm seams, Executor* executor) {
    Random random(seed);
    TerrainOptions options = small(seams);
    options.fade_duration = seed % 2 == 0 ? 0.1 : 0;
    Terrain terrain(asteroid(), options, executor);
    Host host(terrain,
              {.additions = 1 + seed * 7, .removals = 9, .work_seconds = seed % 2 == 0 ? 0 : 1.0});
    Vec3 position;
    const ViewerId walker = terrain.add_viewer({position});
    std::vector<ViewerId> guests;
    for (int states = 0; states < 12 && !::testing::Test::HasFailure();) {
        const int event = random.below(30);
        position = event == 0 || length(position) > 90 ? random.in(cube(50))
                                                       : position + random.in(cube(4));
        terrain.move_viewer(walker, position);
        if (event == 1 && guests.size() < 2)
            guests.push_back(terrain.add_viewer({random.in(cube(90))}));
        if (event == 2) terrain.set_field(terrain.field().with_seed(random.below(99)));
        if (event == 3 && !guests.empty()) {
            terrain.remove_viewer(guests.back());
            guests.pop_back();
        }
        const TerrainChanges& changes = host.frame();
        if (changes.shown.empty() && changes.hidden.empty()) continue;
        expect_closed(host);
        ++states;
    }
    host.settle([&] { expect_closed(host); });
}

TEST(Terrain, EveryPublishedStateIsClosed) {
    for (int seed = 0; seed < 4; ++seed)
        wander(seed, seed < 2 ? SeamForm::Resolved : SeamForm::Shader, nullptr);
}

TEST(TerrainThreaded, EveryPublishedStateIsClosed) {
    const auto pool = make_thread_pool(3);
    wander(4, SeamForm::Resolved, pool.get());
    wander(5, SeamForm::Shader, pool.get());
}

TEST(Terrain, BothFormsSettleOnTheViewFromThere) {
    const Field field = asteroid();
    const Vec3 viewer{30, 20, -5};
    for (const SeamForm seams : {SeamForm::Resolved, SeamForm::Shader}) {
        Terrain terrain(field, small(seams));
        terrain.add_viewer({viewer});
        Host host(terrain);
        host.settle();
        EXPECT_EQ(host.shown(), mesh_view(field, viewer, small()));
        EXPECT_EQ(terrain.statistics().meshes, host.shown().size());
    }
    EXPECT_EQ(mesh_view(Field(plain(field.world())), viewer, {4, 6, 90}),
              mesh_view(field, viewer, {4, 6, 90}));
}

TEST(Terrain, StaysClosedWithOtherMeshOptions) {
    TerrainOptions options = small();
    options.mesh = {.block_size = 32, .flat_shading = true};
    World world = asteroid(90).world();
    world.voxel_size = 0.7;
    auto& nodes = std::get<Graph>(world.generator).nodes;
    nodes.push_back({"index", "OutputSingleTexture", {{"index", "8 + x / 5"s}}});
    nodes.push_back({"worn", "ErodedTerrain"});
    nodes.at(2).properties["sdf"] = "ball + worn"s;
    const std::vector<Mesh> meshes = mesh_view(Field(world), {0, 90, 0}, options);
    EXPECT_EQ(facts_of(meshes).open_edges, 0U);
    EXPECT_GT(meshes.back().lod, 1);
}

TEST(Terrain, LevelsTileTheViewAndNeighboursDifferByOne) {
    Terrain terrain(Field(World{}), {.lod_count = 6, .lod_distance = 3, .view_distance = 300});
    const Vec3 viewer{1, -2, 130};
    terrain.add_viewer({viewer});
    terrain.add_viewer({{-100, 70, 0}, 40});
    Host(terrain).settle();
    const std::vector<OctreeBox> boxes = terrain.octree_boxes();
    for (const OctreeBox& a : boxes) {
        for (const OctreeBox& b : boxes) {
            double gap = -1e9;
            for (int axis = 0; axis < 3; ++axis)
                gap = std::max(
                    {gap, a.box.min[axis] - b.box.max[axis], b.box.min[axis] - a.box.max[axis]});
            ASSERT_TRUE(gap > 0 || &a == &b || (gap == 0 && std::abs(a.lod - b.lod) <= 1));
        }
    }
    Random random(1);
    for (int i = 0; i < 1000; ++i) {
        const Vec3 p = random.in(cube(i < 100 ? 1.7 : 170, viewer));
        const auto holder = std::ranges::find_if(boxes, [&](const OctreeBox& b) {
            return p.x >= b.box.min.x && p.y >= b.box.min.y && p.z >= b.box.min.z &&
                   p.x < b.box.max.x && p.y < b.box.max.y && p.z < b.box.max.z;
        });
        ASSERT_NE(holder, boxes.end());
        ASSERT_TRUE(holder->lod == 0 || length(p - viewer) > 3 * (1 << (holder->lod - 1)));
    }
}

TEST(Terrain, SwayingOnABorderRebuildsNothing) {
    Terrain terrain(Field(world_of("y")),
                    {.lod_count = 3, .lod_distance = 32, .view_distance = 128});
    const ViewerId viewer = terrain.add_viewer({{-1.5, 3, 3}});
    Host host(terrain);
    std::vector<std::uint64_t> built;
    for (int sway = 0; sway < 5; ++sway) {
        terrain.move_viewer(viewer, {sway % 2 == 0 ? -1.5 : 1.5, 3, 3});
        host.settle();
        built.push_back(terrain.statistics().blocks_built);
    }
    EXPECT_GT(built[1], built[0]);
    EXPECT_EQ(built[4], built[1]);
}

TEST(Terrain, KeepsToItsBoundsAndViewDistances) {
    const Field field(world_of("y - 0.5"));
    const Box bounds{{-64, -64, 0}, {128, 64, 64}};
    EXPECT_DOUBLE_EQ(
        facts_of(mesh_view(field, {}, {.lod_count = 3, .lod_distance = 10, .bounds = bounds})).area,
        192 * 64);
    for (const Mesh& mesh : mesh_view(field, {}, {.lod_count = 1, .view_distance = 40})) {
        EXPECT_LT(length(mesh.origin + Vec3{8, 0, 8}), 40 + 12);
    }
    const Field blocky(world_of(BuiltinGenerator{"Flat", {{"channel", "Type"s}}}));
    EXPECT_EQ(mesh_view(blocky, {}, {.view_distance = 100}).back().lod, 0);
    EXPECT_EQ(
        mesh_view(field, {}, {.lod_count = 24, .lod_distance = 1, .view_distance = 1e9}).back().lod,
        23);
}

TEST(Terrain, AHugeNoisySphereIsClosedFromLod0To12) {
    const Field field(world_of("ball + 900 * n",
                               {{"ball", "SdfSphere", {{"radius", 20'000.0}}},
                                {"n", "FastNoise3D", {{"noise", NoiseSettings{.period = 3000}}}}}));
    const Vec3 viewer{0, 20'000 - field.sample({0, 20'000, 0}), 0};
    for (const double height : {0.0, 4000.0, 40'000.0, 100'000.0}) {
        const auto meshes = mesh_view(field, viewer + Vec3{0, height, 0},
                                      {.lod_count = 13, .lod_distance = 8, .view_distance = 2e5});
        EXPECT_EQ(facts_of(meshes).open_edges, 0U) << height;
        EXPECT_GE(meshes.back().lod, 10);
    }
}

TEST(DoublePrecision, KeepsAPlanetsVerticesOnItsSurface) {
    constexpr double kRadius = 24'000'000;
    World world = world_of("n", {{"n", "SdfSphere", {{"radius", kRadius}}}});
    const Vec3 direction{-6'455'808, 2408, 1'920'960};
    const auto worst_error = [&] {
        double worst = 0;
        const auto meshes =
            mesh_view(Field(world), direction * (kRadius / length(direction)), {3, 16, 100});
        EXPECT_FALSE(meshes.empty());
        for (const Mesh& mesh : meshes) {
            for (const Vec3f& p : mesh.positions)
                worst = std::max(worst, std::abs(length(mesh.origin + to_double(p)) - kRadius));
        }
        return worst;
    };
    EXPECT_GT(worst_error(), 0.5);
    world.precision = Precision::Double;
    EXPECT_LT(worst_error(), 0.05);
}

TEST(DoublePrecision, KeepsNoiseSmoothFarAway) {
    World world = world_of("n", {{"n", "FastNoise3D"}});
    const auto roughness = [&](double x) {
        const Field field(world);
        double sum = 0;
        for (int i = 0; i < 400; ++i) {
            const auto at = [&](int step) { return field.sample({x + (i + step) * 0.5, 7, x}); };
            sum += std::abs(at(0) - 2 * at(1) + at(2));
            EXPECT_LE(std::abs(at(0)), 1);
        }
        return sum;
    };
    const double at_origin = roughness(0);
    EXPECT_GT(roughness(2.4e7), 5 * at_origin);
    EXPECT_LT(roughness(3e10), 1e3);
    world.precision = Precision::Double;
    EXPECT_LT(roughness(2.4e7), 1.5 * at_origin);
    EXPECT_LT(roughness(3e10), 1.5 * at_origin);
}

}  // namespace
}  // namespace karst::testing
