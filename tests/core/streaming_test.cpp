// How the terrain hands its work out: order, budgets, readiness, fades and failures.

#include <algorithm>
#include <atomic>
#include <cmath>
#include <thread>

#include "karst/terrain.h"
#include "support/host.h"
#include "support/latch.h"
#include "support/support.h"

namespace karst::testing {
namespace {

Field ground() {
    World world = world_of("y - height - 3 * sin(x / 9)");
    world.parameters = {{"height", 8}};
    return Field(world);
}

TerrainOptions options() { return {.lod_count = 4, .lod_distance = 40, .view_distance = 250}; }

constexpr UpdateBudget kOneStep{.work_seconds = 0};

TEST(Streaming, FlyingThenJumpingKeepsTheBudgetAndIdleMeansLoaded) {
    Terrain terrain(ground(), options());
    Host host(terrain, {.additions = 5, .removals = 3, .work_seconds = 1});
    const ViewerId viewer = terrain.add_viewer({});
    const ViewerId guest = terrain.add_viewer({{0, 0, 3000}});
    for (int frame = 0; frame < 200; ++frame) {
        if (frame == 20) terrain.remove_viewer(guest);
        terrain.move_viewer(viewer, {frame * 100.0 / 60, 0, 0});
        host.frame();
    }
    const Vec3 far{-90'000, 10, 500};
    terrain.move_viewer(viewer, far);
    EXPECT_FALSE(terrain.is_idle());
    host.settle();
    EXPECT_EQ(host.shown(), mesh_view(ground(), far, options()));
    terrain.remove_viewer(viewer);
    host.settle();
    EXPECT_TRUE(host.meshes.empty());
    EXPECT_EQ(terrain.statistics().mesh_bytes, 0U);
}

TEST(Streaming, NearGroundComesFirst) {
    for (const TerrainOptions& wide :
         {TerrainOptions{}, TerrainOptions{.lod_count = 1, .view_distance = 200}}) {
        Terrain terrain(ground(), wide);
        const Vec3 position{500, 8, 500};
        terrain.add_viewer({position});
        const RegionId underfoot = terrain.watch(cube(4, position));
        Host host(terrain, kOneStep);
        TerrainChanges first;
        while (first.added.empty()) first = host.frame();
        EXPECT_LT(length(first.added.front().mesh->origin - position), 12);
        std::vector<RegionId> ready = first.ready;
        while (ready.empty()) ready = host.frame().ready;
        EXPECT_EQ(ready, std::vector{underfoot});
        const std::size_t early = terrain.statistics().blocks;
        EXPECT_FALSE(
            terrain.is_ready(cube(4, position + Vec3{wide.lod_count > 1 ? 55.0 : 190.0, 0, 0})));
        host.settle([&] { EXPECT_TRUE(terrain.is_ready(cube(4, position))); });
        EXPECT_LT(early, terrain.statistics().blocks / 2);
        EXPECT_TRUE(terrain.is_ready(cube(36, position)));
        EXPECT_FALSE(terrain.is_ready(cube(1e9)));
    }
}

TEST(Streaming, AJumpCancelsTheWorkUnderWay) {
    Terrain terrain(ground(), options());
    const ViewerId viewer = terrain.add_viewer({});
    Host host(terrain, kOneStep);
    for (int frame = 0; frame < 5; ++frame) host.frame();
    const TerrainStatistics before = terrain.statistics();
    EXPECT_GT(before.blocks_queued, 300U);
    terrain.move_viewer(viewer, {5000, 0, 0});
    host.settle();
    EXPECT_EQ(terrain.statistics().blocks_cancelled, before.blocks_queued);
    EXPECT_EQ(terrain.statistics().blocks_built, before.blocks_built + terrain.statistics().blocks);
}

TEST(Streaming, MeshesThatNobodyNeedsAnyMoreAreNotHandedOut) {
    Terrain terrain(ground(), options());
    const ViewerId viewer = terrain.add_viewer({});
    Host host(terrain, {.additions = 2, .work_seconds = 1});
    host.settle();
    terrain.move_viewer(viewer, {5000, 0, 0});
    for (int frame = 0; frame < 5; ++frame) EXPECT_EQ(host.frame().added.size(), 2U);
    terrain.move_viewer(viewer, {-5000, 0, 0});
    while (!terrain.is_idle()) {
        for (const TerrainMesh& added : host.frame().added) ASSERT_LT(added.mesh->origin.x, 0);
    }
    host.settle();
    EXPECT_EQ(host.shown(), mesh_view(ground(), {-5000, 0, 0}, options()));
}

TEST(Streaming, GroundThatIsReadyStaysWhileItsViewerDoes) {
    int ready_frames = 0;
    for (int seed = 0; seed < 12; ++seed) {
        Random random(seed);
        Terrain terrain(ground(), {3, 20, 100});
        const ViewerId viewer = terrain.add_viewer({});
        Host host(terrain,
                  {.additions = seed % 2 == 0 ? 8U : 64U, .work_seconds = seed % 3 == 0 ? 0 : 1.0});
        host.settle();
        for (int trip = 0; trip < 6; ++trip) {
            // Away by a jump or by strides, and back before the terrain has followed.
            const int frames = 1 + random.below(6);
            for (int frame = 1; frame <= frames; ++frame) {
                terrain.move_viewer(viewer,
                                    {trip % 2 == 0 ? 1000.0 * trip + 500 : 60.0 * frame, 0, 0});
                host.frame();
            }
            terrain.move_viewer(viewer, {});
            bool was_ready = terrain.is_ready(cube(4));
            for (int frame = random.below(40); frame > 0; --frame) {
                host.frame();
                ASSERT_TRUE(terrain.is_ready(cube(4)) || !was_ready) << seed;
                was_ready = terrain.is_ready(cube(4));
                ready_frames += was_ready ? 1 : 0;
            }
        }
        host.settle();
        EXPECT_TRUE(terrain.is_ready(cube(4)));
    }
    EXPECT_GT(ready_frames, 100);
}

TEST(Streaming, AFastViewerStillGetsFullDetail) {
    Terrain terrain(Field(World{}), {});
    const ViewerId viewer = terrain.add_viewer({});
    for (int frame = 0; frame < 4; ++frame) {
        terrain.move_viewer(viewer, {40.0 * frame, 0, 0});
        terrain.update(0, {.work_seconds = 10});
    }
    EXPECT_GT(terrain.statistics().blocks, 4000U);
}

TEST(Streaming, DistancesFollowTheVoxelSizeAndCanChange) {
    World world = ground().world();
    world.voxel_size = 0.25;
    EXPECT_EQ(distances_of(Field(world), {}).lod_distance, 16);
    EXPECT_EQ(distances_of(Field(world), {}).view_distance, 2048);
    EXPECT_EQ(distances_of(Field(world), {.mesh = {.mesher = Mesher::Blocky}}).view_distance, 64);
    Terrain terrain(ground(), {4, 10, 50});
    terrain.add_viewer({});
    Host host(terrain);
    host.settle();
    terrain.set_distances({40, 250});
    host.settle();
    EXPECT_EQ(host.shown(), mesh_view(ground(), {}, options()));
}

TEST(Streaming, WorksOnAnExecutorThatRunsTasksAtOnce) {
    struct Immediate final : Executor {
        void submit(std::function<void()> task) override { task(); }
        [[nodiscard]] int concurrency() const override { return 4; }
    } executor;
    Terrain terrain(ground(), options(), &executor);
    terrain.add_viewer({});
    Host host(terrain);
    host.settle();
    EXPECT_EQ(host.shown(), mesh_view(ground(), {}, options()));
}

TEST(Streaming, ANewFieldReplacesTheOldWithNoBlankFrame) {
    Terrain terrain(ground(), options());
    terrain.add_viewer({});
    Host host(terrain, {.additions = 10});
    host.settle();
    const std::vector<Mesh> before = host.shown();
    terrain.set_field(terrain.field().with_parameter("height", 15));
    EXPECT_FALSE(terrain.is_ready(cube(1)));
    const std::vector<Mesh> after = mesh_view(terrain.field(), {}, options());
    while (!terrain.is_idle()) {
        host.frame();
        ASSERT_EQ(hash_of(host.shown()), hash_of(terrain.is_ready(cube(1)) ? after : before));
    }
    EXPECT_TRUE(terrain.is_ready(cube(1)));
}

TEST(Streaming, TheShaderFormOnlySwitchesMasks) {
    for (const SeamForm seams : {SeamForm::Resolved, SeamForm::Shader}) {
        TerrainOptions settings = options();
        settings.seams = seams;
        Terrain terrain(ground(), settings);
        const ViewerId viewer = terrain.add_viewer({});
        Host host(terrain);
        host.settle();
        terrain.move_viewer(viewer, {40, 0, 0});
        std::size_t replaced = 0, added = 0, shown = 0;
        while (!terrain.is_idle()) {
            const TerrainChanges& changes = host.frame();
            for (const TerrainMesh& mesh : changes.added) replaced += mesh.replaces ? 1 : 0;
            added += changes.added.size();
            shown += changes.shown.size();
        }
        EXPECT_EQ(replaced > 0, seams == SeamForm::Resolved);
        EXPECT_EQ(shown > added, seams == SeamForm::Shader);
    }
}

TEST(Streaming, ParentsAndChildrenFadeTogether) {
    TerrainOptions settings = options();
    settings.fade_duration = 1;
    Terrain terrain(ground(), settings);
    const ViewerId viewer = terrain.add_viewer({});
    Host host(terrain, {1000, 1000, 1});
    host.settle();
    terrain.move_viewer(viewer, {40, 0, 0});
    const std::vector<FadingMesh> first = host.frame().fading;
    const auto fading_in = std::ranges::count(first, true, &FadingMesh::fades_in);
    EXPECT_GT(fading_in, 0);
    EXPECT_LT(fading_in, std::ssize(first));
    for (const float progress : {0.375F, 0.75F, 1.0F}) {
        const TerrainChanges& changes = host.frame(0.375);
        EXPECT_EQ(std::ranges::count(changes.fading, progress, &FadingMesh::progress),
                  std::ssize(first));
        EXPECT_FALSE(terrain.is_idle());
    }
    EXPECT_EQ(std::ssize(host.frame().removed), std::ssize(first) - fading_in);
    EXPECT_TRUE(terrain.is_idle());

    terrain.set_field(terrain.field().with_parameter("height", 40));
    const TerrainChanges& swap = host.frame();
    EXPECT_FALSE(swap.shown.empty());
    EXPECT_TRUE(swap.fading.empty());
}

TEST(StreamingThreaded, AServerGetsCollidersAndNothingElse) {
    const auto pool = make_thread_pool(2);
    TerrainOptions settings;
    settings.build_collider = [main = std::this_thread::get_id()](const Mesh& mesh) {
        EXPECT_NE(std::this_thread::get_id(), main);
        return std::make_shared<Mesh>(mesh);
    };
    Terrain terrain(ground(), settings, pool.get());
    terrain.add_viewer({.view_distance = 90, .needs_visuals = false});
    Host host(terrain);
    host.settle();
    EXPECT_TRUE(terrain.is_ready(cube(50)));
    for (const auto& [id, entry] : host.meshes) {
        EXPECT_FALSE(entry.item.is_visual);
        EXPECT_EQ(entry.item.mesh->lod, 0);
        EXPECT_EQ(*std::static_pointer_cast<Mesh>(entry.item.collider), *entry.item.mesh);
    }
}

TEST(Streaming, GroundIsNotReadyForAPlayerUntilItCollides) {
    TerrainOptions settings = options();
    settings.seams = SeamForm::Shader;
    settings.build_collider = [](const Mesh& mesh) {
        return std::make_shared<bool>(mesh.seams.empty());
    };
    Terrain terrain(ground(), settings);
    terrain.add_viewer({.needs_collisions = false});
    Host host(terrain);
    host.settle();
    for (const auto& [id, entry] : host.meshes) EXPECT_EQ(entry.item.collider, nullptr);
    terrain.add_viewer({});
    EXPECT_FALSE(terrain.is_ready(cube(4)));
    host.settle();
    EXPECT_TRUE(terrain.is_ready(cube(4)));
    for (const auto& [id, entry] : host.meshes) {
        EXPECT_EQ(entry.item.collider && *std::static_pointer_cast<bool>(entry.item.collider),
                  entry.item.mesh->lod == 0);
    }
}

TEST(StreamingThreaded, UpdateDoesNotWaitForAStuckWorker) {
    const auto pool = make_thread_pool(1);
    std::atomic<bool> is_stuck = false;
    Latch release(1);
    TerrainOptions settings = options();
    settings.build_collider = [&](const Mesh&) {
        is_stuck = true;
        release.wait();
        return nullptr;
    };
    Terrain terrain(ground(), settings, pool.get());
    terrain.add_viewer({});
    Host host(terrain);
    while (!is_stuck) host.frame();
    for (int frame = 0; frame < 100; ++frame) EXPECT_TRUE(host.frame().added.empty());
    release.count_down();
    host.settle();
    EXPECT_FALSE(host.meshes.empty());
}

TEST(StreamingThreaded, AFailureReachesTheHostAndTheWorkIsRetried) {
    const auto pool = make_thread_pool(2);
    for (Executor* executor : {pool.get(), static_cast<Executor*>(nullptr)}) {
        std::atomic<int> calls = 0;
        TerrainOptions settings = options();
        settings.build_collider = [&](const Mesh&) {
            if (++calls == 5) throw Error("out of shapes");
            return nullptr;
        };
        Terrain terrain(ground(), settings, executor);
        terrain.add_viewer({});
        Host host(terrain);
        EXPECT_EQ(error_of([&] { host.settle(); }), "out of shapes");
        host.settle();
        EXPECT_EQ(host.shown(), mesh_view(ground(), {}, options()));
    }
}

TEST(StreamingThreaded, MayBeDestroyedAtAnyMoment) {
    const auto pool = make_thread_pool(3);
    for (int blocks = 0; blocks < 300; blocks += 30) {
        const auto token = std::make_shared<int>();
        {
            TerrainOptions settings = options();
            settings.build_collider = [token](const Mesh&) { return nullptr; };
            Terrain terrain(ground(), std::move(settings), pool.get());
            terrain.add_viewer({});
            do {
                terrain.update(0);
            } while (!terrain.is_idle() &&
                     static_cast<int>(terrain.statistics().blocks_built) < blocks);
        }
        EXPECT_EQ(token.use_count(), 1);
    }
}

TEST(Streaming, RefusesBadSettings) {
    const auto refusal = [](const TerrainOptions& settings, const Viewer& viewer = {}) {
        return error_of([&] { Terrain(ground(), settings).add_viewer(viewer); });
    };
    EXPECT_TRUE(mentions(refusal({.lod_count = 25}), {"LOD count"}));
    EXPECT_TRUE(mentions(refusal({.lod_distance = NAN}), {"LOD distance"}));
    EXPECT_TRUE(mentions(refusal({.lod_distance = 5000}), {"LOD distance", "blocks"}));
    EXPECT_TRUE(mentions(refusal({.lod_count = 1, .view_distance = 8192}),
                         {"view distance", "raise the LOD count"}));
    EXPECT_TRUE(mentions(refusal({.bounds = Box{}}), {"bounds"}));
    EXPECT_TRUE(mentions(refusal({.fade_duration = -1}), {"fade"}));
    EXPECT_TRUE(mentions(refusal({}, {{0, NAN, 0}}), {"viewer", "y"}));
    Terrain terrain(ground());
    EXPECT_TRUE(
        mentions(error_of([&] { terrain.remove_viewer(ViewerId{3}); }), {"no such viewer"}));
    EXPECT_TRUE(mentions(error_of([&] { terrain.update(0, {.additions = 0}); }), {"budget"}));
    EXPECT_TRUE(mentions(error_of([&] { terrain.watch(cube(-1)); }), {"inverted"}));
}

}  // namespace
}  // namespace karst::testing
