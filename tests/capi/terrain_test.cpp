// Streaming terrain through the C API, and the lifetimes of handles.

#include "karst/terrain.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <functional>
#include <map>
#include <set>
#include <thread>

#include "c_support.h"
#include "karst/sculptor.h"

namespace karst::testing {
namespace {

/// Colliders that are just the index count of their mesh.
struct Colliders {
    std::atomic<int> alive = 0;
    std::atomic<int> discarded = 0;
    std::atomic<bool> is_failing = false;

    static karst_status build(void* user, const karst_mesh* mesh, void** collider) {
        Colliders& self = *static_cast<Colliders*>(user);
        if (self.is_failing) return KARST_OUT_OF_MEMORY;
        ++self.alive;
        *collider = new uint32_t(mesh->index_count);
        return KARST_OK;
    }
    static void discard(void* user, void* collider) {
        ++static_cast<Colliders*>(user)->discarded;
        static_cast<Colliders*>(user)->free(collider);
    }
    void free(void* collider) {
        --alive;
        delete static_cast<uint32_t*>(collider);
    }
};

template <class Id>
std::vector<uint64_t> numbers_of(const std::vector<Id>& ids) {
    return copied<uint64_t>(ids.data(), ids.size());
}

void expect_same_meshes(const karst_changes& changes, const TerrainChanges& expected) {
    ASSERT_EQ(changes.added_count, expected.added.size());
    for (uint32_t i = 0; i < changes.added_count; ++i) {
        const karst_added_mesh& added = changes.added[i];
        const TerrainMesh& same = expected.added[i];
        EXPECT_EQ(MeshId{added.id}, same.id);
        EXPECT_EQ(MeshId{added.replaces}, same.replaces.value_or(MeshId{}));
        EXPECT_EQ(added.is_visual != 0, same.is_visual);
        EXPECT_EQ(added.collider != nullptr, same.collider != nullptr);
        EXPECT_TRUE(mesh_of(*added.mesh) == *same.mesh);
    }
}

void expect_same_switches(const karst_changes& changes, const TerrainChanges& expected) {
    EXPECT_EQ(copied<uint64_t>(changes.hidden, changes.hidden_count), numbers_of(expected.hidden));
    EXPECT_EQ(copied<uint64_t>(changes.removed, changes.removed_count),
              numbers_of(expected.removed));
    EXPECT_EQ(copied<uint64_t>(changes.ready, changes.ready_count), numbers_of(expected.ready));
    EXPECT_TRUE(std::ranges::equal(
        std::span(changes.shown, changes.shown_count), expected.shown, [](auto a, auto b) {
            return MeshId{a.id} == b.id && a.transition_mask == b.transition_mask;
        }));
    EXPECT_TRUE(std::ranges::equal(
        std::span(changes.fading, changes.fading_count), expected.fading, [](auto a, auto b) {
            return MeshId{a.id} == b.id && a.progress == b.progress && a.fades_in == b.fades_in;
        }));
}

class CApiTerrain : public CApi {
protected:
    CApiTerrain() {
        options.lod_count = 3;
        options.lod_distance = 10;
        options.view_distance = 60;
        options.build_collider = Colliders::build;
        options.discard_collider = Colliders::discard;
        options.user = &colliders;
        budget.work_seconds = 1e9;
    }

    void start(karst_executor* executor = nullptr) {
        ASSERT_OK(karst_terrain_create(world, &options, executor, terrain.out()));
        ASSERT_OK(karst_terrain_add_viewer(terrain, &viewer, &player));
    }

    /// Does what a host does, and tells whether there is more to come.
    bool play_frame() {
        const karst_status status = karst_terrain_update(terrain, 0.1, &budget, &changes);
        EXPECT_OK(status);
        if (status != KARST_OK) return false;
        for (const karst_added_mesh& added : std::span(changes->added, changes->added_count)) {
            held[added.id] = mesh_of(*added.mesh);
            if (added.collider != nullptr) colliders.free(added.collider);
            colliders_taken += added.collider != nullptr;
        }
        for (uint32_t i = 0; i < changes->removed_count; ++i) held.erase(changes->removed[i]);
        karst_bool is_idle = 0;
        EXPECT_OK(karst_terrain_is_idle(terrain, &is_idle));
        return is_idle == 0;
    }

    void expect_whole_view() {
        const auto expected = mesh_view(field, {}, {3, 10, 60});
        EXPECT_EQ(held.size(), expected.size());
        for (const auto& [id, mesh] : held) EXPECT_EQ(std::ranges::count(expected, mesh), 1);
    }

    /// Both terrains do all their work in each update, so they must agree frame by frame.
    void settle_beside(Terrain& expected) {
        int frames = 0;
        for (bool is_busy = true; is_busy && !HasFailure(); ++frames) {
            is_busy = play_frame();
            const TerrainChanges& same =
                expected.update(0.1, {budget.additions, budget.removals, 1e9});
            expect_same_meshes(*changes, same);
            expect_same_switches(*changes, same);
            ready.insert(changes->ready, changes->ready + changes->ready_count);
            karst_terrain_statistics s;
            ASSERT_OK(karst_terrain_get_statistics(terrain, &s, sizeof s));
            const TerrainStatistics e = expected.statistics();
            EXPECT_EQ(
                (std::array{s.blocks, s.meshes, s.triangles, s.mesh_bytes, s.blocks_built,
                            s.additions_waiting, s.removals_waiting}),
                (std::array<uint64_t, 7>{e.blocks, e.meshes, e.triangles, e.mesh_bytes,
                                         e.blocks_built, e.additions_waiting, e.removals_waiting}));
        }
        EXPECT_TRUE(expected.is_idle());
        EXPECT_GT(frames, 1);
    }

    Colliders colliders;
    int colliders_taken = 0;
    karst_terrain_options options = defaults(karst_terrain_options_defaults);
    karst_viewer viewer = defaults(karst_viewer_defaults);
    karst_update_budget budget = defaults(karst_update_budget_defaults);
    CTerrain terrain;
    uint64_t player = 0;
    const karst_changes* changes = nullptr;
    std::map<uint64_t, Mesh> held;
    std::set<uint64_t> ready;
};

TEST_F(CApiTerrain, GivesTheChangesThatCppDoesInEachFrame) {
    const karst_box bounds{{-50, -20, -30}, {90, 20, 30}};
    options.bounds = &bounds;
    options.seams = KARST_SEAMS_SHADER;
    options.fade_duration = 0.25;
    options.collision_lod_count = 2;
    budget.additions = 5;
    budget.removals = 3;
    start();
    Terrain expected(field, {3,
                             10,
                             60,
                             Box{vec(bounds.min), vec(bounds.max)},
                             {.block_size = 16},
                             SeamForm::Shader,
                             0.25,
                             [](auto&) { return std::make_shared<int>(); },
                             2});
    ASSERT_EQ(ViewerId{player}, expected.add_viewer({}));
    settle_beside(expected);

    const karst_vec3 there{40, 0, 3};
    ASSERT_OK(karst_terrain_move_viewer(terrain, player, &there));
    expected.move_viewer(ViewerId{player}, vec(there));
    settle_beside(expected);

    CSculptor sculptor;
    ASSERT_OK(karst_sculptor_create(world, sculptor.out()));
    ASSERT_OK(karst_sculptor_apply_json(sculptor, R"({"shape": "Sphere", "radius": 25})", nullptr,
                                        nullptr));
    ASSERT_OK(karst_sculptor_snapshot(sculptor, world.out()));
    ASSERT_OK(karst_terrain_set_world(terrain, world));
    Sculptor same(field);
    same.add_sphere({}, 25);
    expected.set_field(same.field());
    settle_beside(expected);

    ASSERT_OK(karst_terrain_set_distances(terrain, 25, 50));
    expected.set_distances({25, 50});
    settle_beside(expected);

    viewer.needs_visuals = false;
    viewer.view_distance = 15;
    ASSERT_OK(karst_terrain_set_viewer(terrain, player, &viewer));
    expected.set_viewer(ViewerId{player}, {{}, 15, false});
    settle_beside(expected);

    ASSERT_OK(karst_terrain_remove_viewer(terrain, player));
    expected.remove_viewer(ViewerId{player});
    settle_beside(expected);
    EXPECT_TRUE(held.empty());
    EXPECT_EQ(colliders.alive, 0);
}

TEST_F(CApiTerrain, ReportsWhenARegionIsReady) {
    start();
    const karst_box region{{-2, -2, -2}, {2, 2, 2}};
    uint64_t watched = 0, forgotten = 0;
    ASSERT_OK(karst_terrain_watch(terrain, &region, &watched));
    ASSERT_OK(karst_terrain_watch(terrain, &region, &forgotten));
    ASSERT_OK(karst_terrain_unwatch(terrain, forgotten));
    karst_bool is_ready = 1;
    ASSERT_OK(karst_terrain_is_ready(terrain, &region, &is_ready));
    EXPECT_FALSE(is_ready);

    for (bool is_busy = true; is_busy;) {
        is_busy = play_frame();
        ready.insert(changes->ready, changes->ready + changes->ready_count);
    }
    EXPECT_EQ(ready, std::set{watched});
    ASSERT_OK(karst_terrain_is_ready(terrain, &region, &is_ready));
    EXPECT_TRUE(is_ready);
}

TEST_F(CApiTerrain, ForgetsMeshesWhenTold) {
    options.forgets_meshes = 1;
    start();
    while (play_frame()) std::this_thread::yield();
    expect_whole_view();
    karst_terrain_statistics statistics{};
    ASSERT_OK(karst_terrain_get_statistics(terrain, &statistics, sizeof statistics));
    EXPECT_GT(statistics.triangles, 0U);
    EXPECT_EQ(statistics.mesh_bytes, 0U);
}

TEST_F(CApiTerrain, RunsOnAPoolWhoseHandleIsGone) {
    CExecutor pool;
    ASSERT_OK(karst_executor_create_pool(2, pool.out()));
    start(pool);
    pool.reset();
    while (play_frame()) std::this_thread::yield();
    expect_whole_view();
    EXPECT_GT(colliders_taken, 0);
}

TEST_F(CApiTerrain, RunsOnTheHostsJobSystem) {
    using Queue = std::vector<karst_task*>;
    Queue queue;
    const karst_submit_fn submit = [](void* user, karst_task* task) {
        static_cast<Queue*>(user)->push_back(task);
    };
    const auto run_queued = [&] {
        std::ranges::for_each(std::exchange(queue, {}), karst_task_run);
    };
    CExecutor jobs;
    EXPECT_TRUE(fails(karst_executor_create_custom(submit, &queue, 0, jobs.out()), KARST_FAILED,
                      {"concurrency"}));
    ASSERT_OK(karst_executor_create_custom(submit, &queue, 4, jobs.out()));
    options.max_workers = 2;
    start(jobs);
    for (int frame = 0; frame < 3; ++frame) play_frame();
    EXPECT_TRUE(held.empty());
    for (; play_frame(); run_queued()) EXPECT_LE(queue.size(), 2U);
    expect_whole_view();

    // Tasks may outlive all that they were for.
    ASSERT_OK(karst_terrain_set_distances(terrain, 30, 90));
    play_frame();
    karst_job_options job = defaults(karst_job_options_defaults);
    job.executor = jobs;
    CMeshes meshes;
    ASSERT_OK(karst_mesh_region(world, nullptr, nullptr, &job, meshes.out()));
    EXPECT_GT(queue.size(), 1U);
    terrain.reset();
    jobs.reset();
    world.reset();
    run_queued();
    EXPECT_TRUE(queue.empty());
    EXPECT_EQ(colliders.alive, 0);
}

TEST_F(CApiTerrain, EachColliderIsHandedOutOrDiscarded) {
    budget.additions = 1;
    start();
    play_frame();
    ASSERT_NE(changes->added[0].collider, nullptr);
    const int waiting = colliders.alive;
    EXPECT_GT(waiting, 0);
    terrain.reset();
    EXPECT_EQ(colliders.discarded, waiting);
    EXPECT_EQ(colliders.alive, 0);
}

TEST_F(CApiTerrain, AFailedUpdateLosesNothing) {
    colliders.is_failing = true;
    start();
    EXPECT_TRUE(fails(karst_terrain_update(terrain, 0, &budget, &changes), KARST_FAILED,
                      {"build_collider returned 3"}));
    EXPECT_EQ(changes, nullptr);
    colliders.is_failing = false;
    EXPECT_TRUE(
        fails(karst_terrain_update(terrain, -1, &budget, &changes), KARST_FAILED, {"time"}));
    while (play_frame()) {
    }
    expect_whole_view();

    options.seams = 2;
    EXPECT_TRUE(fails(karst_terrain_create(world, &options, nullptr, terrain.out()),
                      KARST_INVALID_CALL, {"seams"}));
}

TEST_F(CApiTerrain, HandlesMayBeDestroyedInAnyOrder) {
    karst_save_options paging = defaults(karst_save_options_defaults);
    paging.voxel_budget = 0;  // So the terrain reads the save after its sculptor is gone.
    const std::string save = path("a.karst");
    CSculptor sculptor;
    ASSERT_OK(karst_sculptor_open(world, save.c_str(), nullptr, sculptor.out()));
    ASSERT_OK(
        karst_sculptor_apply_json(sculptor, R"({"brush": "Grow", "radius": 5})", nullptr, nullptr));
    Sculptor same(field);
    same.brush(brushes::Grow{.radius = 5});
    field = same.field();

    std::array order{0, 1, 2, 3};
    do {
        CExecutor pool;
        ASSERT_OK(karst_executor_create_pool(2, pool.out()));
        ASSERT_OK(karst_sculptor_open(parsed(kHills), save.c_str(), &paging, sculptor.out()));
        ASSERT_OK(karst_sculptor_snapshot(sculptor, world.out()));
        held.clear();
        start(pool);
        play_frame();
        const std::array<std::function<void()>, 4> destroy{
            [&] { terrain.reset(); }, [&] { pool.reset(); }, [&] { sculptor.reset(); },
            [&] { world.reset(); }};
        for (int i = 0; i < 3; ++i) destroy[order[i]]();
        if (terrain != nullptr) {
            while (play_frame()) std::this_thread::yield();
            expect_whole_view();
        }
        destroy[order[3]]();
        EXPECT_EQ(colliders.alive, 0);
    } while (std::ranges::next_permutation(order).found);
}

}  // namespace
}  // namespace karst::testing
