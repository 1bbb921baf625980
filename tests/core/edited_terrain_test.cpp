#include "support/host.h"
#include "support/random_edits.h"

namespace karst::testing {
namespace {

Field small_planet() { return Field(world_of("sqrt(x*x + y*y + z*z) - 30.3")); }

TerrainOptions planet_options() {
    return {.lod_count = 3, .lod_distance = 12, .view_distance = 200};
}

void dig_every_frame(Executor* executor) {
    Sculptor sculptor(small_planet());
    Terrain terrain(sculptor.field(), planet_options(), executor);
    const Vec3 viewer{0, 32, 0};
    terrain.add_viewer({viewer});
    Host host(terrain, {.work_seconds = 1});
    host.settle();
    const auto check = [&] { ASSERT_EQ(facts_of(host.shown()).open_edges, 0U); };
    for (int frame = 0; frame < 300 && !::testing::Test::HasFailure(); ++frame) {
        const double along = frame * 0.2 - 30;
        sculptor.dig_sphere({along, 16 + frame % 2 * 12.0, along / 2 * (frame % 3 - 1)}, 3.5);
        terrain.set_field(sculptor.field());
        if (!host.frame().shown.empty()) check();
        ASSERT_LE(terrain.statistics().blocks_queued, terrain.statistics().blocks);
        ASSERT_LE(host.meshes.size(), 3 * terrain.statistics().meshes);
    }
    host.settle(check);
    EXPECT_EQ(host.shown(), mesh_view(sculptor.field(), viewer, planet_options()));
}

TEST(EditedTerrain, DiggingEveryFrameStaysClosedAndEndsAsAFreshBuild) { dig_every_frame(nullptr); }

TEST(EditedTerrainWithThreads, DiggingEveryFrameStaysClosedAndEndsAsAFreshBuild) {
    dig_every_frame(make_thread_pool(2).get());
}

TEST(EditedTerrain, OneThatForgetsMeshesHandsOutTheSameAndHoldsNone) {
    for (const SeamForm seams : {SeamForm::Resolved, SeamForm::Shader}) {
        TerrainOptions options = planet_options();
        options.seams = seams;
        options.build_collider = [](const Mesh&) { return std::make_shared<int>(); };
        Sculptor sculptor(small_planet());
        Terrain keeping(sculptor.field(), options);
        options.forgets_meshes = true;
        Terrain forgetting(sculptor.field(), options);
        Host keeper(keeping), forgetter(forgetting);
        const ViewerId ids[] = {keeping.add_viewer({}), forgetting.add_viewer({})};
        for (int step = 0; step < 12; ++step) {
            const Viewer viewer{.position = {5.0 * step - 30, 25, 0},
                                .needs_collisions = step % 3 != 0};
            sculptor.dig(viewer.position, 3);
            for (int i = 0; Terrain* const terrain : {&keeping, &forgetting}) {
                terrain->set_viewer(ids[i++], viewer);
                terrain->set_field(sculptor.field());
            }
            keeper.settle();
            forgetter.settle();
            ASSERT_EQ(forgetter.shown(), keeper.shown());
            // Equal ids show that it replaced no mesh that had stayed the same.
            ASSERT_EQ(forgetter.meshes.rbegin()->first, keeper.meshes.rbegin()->first);
        }
        forgetter.frame();
        for (const auto& [id, entry] : forgetter.meshes) EXPECT_EQ(entry.item.mesh.use_count(), 1);
        EXPECT_EQ(forgetting.statistics().triangles, keeping.statistics().triangles);
        EXPECT_EQ(forgetting.statistics().mesh_bytes, 0U);
        EXPECT_THROW(forgetting.set_detail(DetailOptions()), Error);
    }
}

TEST(EditedTerrain, AnyEditEndsAsAFreshBuild) {
    for (int seed = 0; seed < 4; ++seed) {
        TerrainOptions options{.lod_count = 3, .lod_distance = 8, .view_distance = 50};
        if (seed == 1) options.seams = SeamForm::Shader;
        if (seed == 2)
            options = {.lod_count = 1, .view_distance = 24, .mesh{0, 16, Mesher::Blocky}};
        // The steep field lets a shape change vertices far from it.
        Sculptor sculptor(Field(world_of(seed == 3 ? "9 * y + x" : "y - 3 * sin(x / 7)")));
        Terrain terrain(sculptor.field(), options);
        terrain.add_viewer({});
        Host host(terrain);
        Random random(seed);
        for (int step = 0; step < 25; ++step) {
            sculpt_at_random(sculptor, random, 1 + step % 2, {{-45, -12, -45}, {45, 12, 45}}, 9);
            if (step % 5 == 3) sculptor.undo(2);
            if (step % 6 == 5) sculptor.remove(sculptor.shapes().front());
            terrain.set_field(sculptor.field());
            host.settle();
            Terrain fresh(sculptor.field(), options);
            fresh.add_viewer({});
            Host fresh_host(fresh);
            fresh_host.settle();
            ASSERT_EQ(host.shown(), fresh_host.shown()) << seed << " " << step;
        }
    }
}

TEST(EditedTerrain, RemeshesOnlyWhatAShapeTouchesAtEveryLod) {
    Sculptor sculptor(Field(world_of("y - 8")));
    Terrain terrain(sculptor.field(), {.lod_count = 4, .lod_distance = 40, .fade_duration = 1});
    terrain.add_viewer({});
    Host host(terrain, {.work_seconds = 1});
    host.settle();
    const auto blocks_rebuilt = [&] {
        const std::uint64_t before = terrain.statistics().blocks_built;
        terrain.set_field(sculptor.field());
        while (!terrain.is_idle()) EXPECT_TRUE(host.frame().fading.empty());
        host.frame();
        return terrain.statistics().blocks_built - before;
    };
    const ShapeId id = sculptor.dig_sphere({8, 8, 8}, 3);
    EXPECT_EQ(blocks_rebuilt(), 1U);
    sculptor.modify(id, {shapes::Sphere{3}, {8, 40, 8}});
    EXPECT_EQ(blocks_rebuilt(), 2U);
    sculptor.dig_sphere({700, 8, 700}, 10);
    EXPECT_LE(blocks_rebuilt(), 2U);
}

TEST(EditedTerrain, OnlyTheEditedRegionStopsBeingReady) {
    Sculptor sculptor(Field(world_of("y - 8")));
    Terrain terrain(sculptor.field(), {.lod_count = 2, .view_distance = 100});
    terrain.add_viewer({});
    Host host(terrain);
    host.settle();
    sculptor.add_sphere({}, 12);
    terrain.set_field(sculptor.field());
    EXPECT_FALSE(terrain.is_ready(cube(2, {0, 10, 0})));
    EXPECT_TRUE(terrain.is_ready(cube(2, {30, 10, 0})));
    host.settle();
    EXPECT_TRUE(terrain.is_ready(cube(2, {0, 10, 0})));
}

}  // namespace
}  // namespace karst::testing
