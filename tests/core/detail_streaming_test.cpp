#include <atomic>
#include <set>
#include <thread>

#include "detail/plan.h"
#include "karst/sculptor.h"
#include "support/detail_support.h"
#include "support/host.h"
#include "support/latch.h"

namespace karst::testing {
namespace {

Field rippled(const char* sdf = "y - 5 - sin(x/3) - sin(z/5)") { return Field(world_of(sdf)); }

TerrainOptions detailed() {
    return {.lod_count = 3,
            .lod_distance = 10,
            .view_distance = 70,
            .detail = DetailOptions{.first_lod = 1, .min_tile_size = 2, .max_tile_size = 4}};
}

/// A `Host` that also keeps the maps.
class MapHost {
public:
    explicit MapHost(Terrain& terrain, const UpdateBudget& budget = {})
        : host(terrain, budget), terrain_(terrain), budget_(budget) {}

    const TerrainChanges& frame() {
        const TerrainChanges& changes = host.frame();
        for (const MeshId id : changes.removed) bindings.erase(id);
        EXPECT_LE(changes.added_maps.size(), budget_.detail_maps);
        EXPECT_LE(changes.removed_maps.size(), budget_.removals);
        for (const auto& [id, map] : changes.added_maps) EXPECT_TRUE(maps.emplace(id, map).second);
        for (const DetailBinding& binding : changes.mapped) {
            EXPECT_TRUE(host.meshes.contains(binding.mesh));
            bindings[binding.mesh] = binding;
            if (binding.map == DetailMapId{}) bindings.erase(binding.mesh);
        }
        for (const DetailMapId id : changes.removed_maps) EXPECT_EQ(maps.erase(id), 1U);
        for (const auto& [mesh, binding] : bindings) EXPECT_TRUE(maps.contains(binding.map));
        added_maps += changes.added_maps.size();
        return changes;
    }

    void settle() {
        for (; !terrain_.is_idle() && !::testing::Test::HasFailure(); std::this_thread::yield())
            frame();
    }

    /// Each mesh has just the map that would be made for it now.
    void expect_settles_on(const DetailOptions& options) {
        settle();
        std::size_t wanted = 0;
        for (const auto& [id, entry] : host.meshes) {
            const Mesh& mesh = *entry.item.mesh;
            ASSERT_EQ(bindings.contains(id), mesh.lod >= options.first_lod);
            if (mesh.lod < options.first_lod) continue;
            ++wanted;
            const DetailBinding& binding = bindings.at(id);
            EXPECT_EQ(binding.fade, 1);
            EXPECT_EQ(binding.scale, 1);
            ASSERT_TRUE(*maps.at(binding.map) ==
                        make_detail_map(terrain_.field(), mesh, 16, options, entry.mask));
        }
        EXPECT_GT(wanted, 5U);
        EXPECT_EQ(maps.size(), wanted);
        EXPECT_EQ(terrain_.statistics().detail_maps, wanted);
    }

    Host host;
    std::map<DetailMapId, std::shared_ptr<const DetailMap>> maps;
    std::map<MeshId, DetailBinding> bindings;
    std::size_t added_maps = 0;

private:
    Terrain& terrain_;
    UpdateBudget budget_;
};

void fly_and_dig(Executor* executor, SeamForm seams) {
    TerrainOptions options = detailed();
    options.seams = seams;
    options.fade_duration = 0.05;
    Sculptor sculptor(rippled());
    Terrain terrain(sculptor.field(), options, executor);
    const ViewerId viewer = terrain.add_viewer({});
    MapHost game(terrain, {.removals = 3, .detail_maps = 2});
    game.expect_settles_on(required(options.detail));
    Random random(1);
    for (int frame = 1; frame <= 36; ++frame) {
        terrain.move_viewer(viewer, {frame * 2.5, 0, -frame * 0.8});
        sculptor.dig_sphere(random.in({{-20, 3, -70}, {140, 8, 40}}), random.between(0.7, 3));
        if (frame % 7 == 0) sculptor.undo(3);
        terrain.set_field(sculptor.field());
        game.frame();
        if (frame % 18 == 0) game.expect_settles_on(required(options.detail));
    }
    terrain.remove_viewer(viewer);
    game.settle();
    EXPECT_TRUE(game.maps.empty());
    EXPECT_EQ(terrain.statistics().detail_bytes, 0U);
}

TEST(DetailStreaming, FlyingAndDiggingEndsWithFreshMaps) {
    fly_and_dig(nullptr, SeamForm::Resolved);
    fly_and_dig(nullptr, SeamForm::Shader);
}

TEST(DetailStreamingWithThreads, FlyingAndDiggingEndsWithFreshMaps) {
    fly_and_dig(make_thread_pool(3).get(), SeamForm::Resolved);
}

TEST(DetailStreaming, ASmallEditRedoesOnlyTheMapThatShowsIt) {
    Sculptor sculptor(rippled("y - 6"));
    Terrain terrain(sculptor.field(), detailed());
    terrain.add_viewer({});
    MapHost game(terrain);
    game.settle();
    const std::size_t before = game.added_maps;
    sculptor.dig_sphere({-89.3, 6, 33.3}, 0.6);
    terrain.set_field(sculptor.field());
    game.expect_settles_on(required(detailed().detail));
    EXPECT_EQ(game.added_maps, before + 1);
}

TEST(DetailStreaming, AMeshBorrowsItsAncestorsMapAndTheDetailNeverDips) {
    TerrainOptions options = detailed();
    options.fade_duration = 0.1;
    Terrain terrain(rippled(), options);
    const ViewerId viewer = terrain.add_viewer({});
    MapHost game(terrain, {.work_seconds = 0, .detail_maps = 1});
    std::map<MeshId, float> fades;
    std::set<float> steps;
    int borrowed = 0;
    for (const Vec3& position : {Vec3{}, Vec3{-60, 0, -50}}) {
        terrain.move_viewer(viewer, position);
        while (!terrain.is_idle()) {
            for (const DetailBinding& binding : game.frame().mapped) {
                ASSERT_GE(binding.fade, std::exchange(fades[binding.mesh], binding.fade));
                steps.insert(binding.fade);
                const Mesh& mesh = *game.host.meshes.at(binding.mesh).item.mesh;
                const DetailMap& map = *game.maps.at(binding.map);
                const Vec3 map_origin =
                    Vec3{1.0 * map.block.x, 1.0 * map.block.y, 1.0 * map.block.z} * 16;
                ASSERT_EQ((map_origin + to_double(binding.offset)) * map.cell_size, mesh.origin);
                ASSERT_EQ(binding.scale * map.cell_size, mesh.cell_size);
                borrowed += binding.scale < 1 && binding.fade == 1 ? 1 : 0;
            }
        }
    }
    EXPECT_GT(borrowed, 3);
    EXPECT_GE(steps.size(), 6U);
}

TEST(DetailStreaming, MeshesComeInTheSameFramesWithMapsAsWithout) {
    const auto frames_with_switches = [](const TerrainOptions& options) {
        Sculptor sculptor(rippled());
        Terrain terrain(sculptor.field(), options);
        terrain.add_viewer({});
        std::vector<int> frames;
        for (int frame = 0; frame < 400; ++frame) {
            if (frame >= 100 && frame % 10 == 0) {
                sculptor.dig_sphere({frame / 10.0, 5, 0}, 3);
                terrain.set_field(sculptor.field());
            }
            if (!terrain.update(0, {.work_seconds = 0}).shown.empty()) frames.push_back(frame);
        }
        EXPECT_EQ(terrain.statistics().detail_maps > 0, options.detail.has_value());
        return frames;
    };
    TerrainOptions without = detailed();
    without.detail.reset();
    const std::vector<int> frames = frames_with_switches(without);
    EXPECT_GT(frames.size(), 20U);
    EXPECT_EQ(frames_with_switches(detailed()), frames);
}

TEST(DetailStreaming, OptionsAndGeneratorsChangeOnTheFly) {
    TerrainOptions options = detailed();
    const DetailOptions detail = required(std::exchange(options.detail, std::nullopt));
    Terrain terrain(rippled(), options);
    terrain.add_viewer({});
    MapHost game(terrain);
    game.settle();
    EXPECT_EQ(game.added_maps, 0U);
    const std::uint64_t built = terrain.statistics().blocks_built;
    terrain.set_detail(detail);
    game.expect_settles_on(detail);
    DetailOptions other = detail;
    other.encoding = NormalEncoding::Octahedral;
    other.override_generator = rippled("y - 5");
    terrain.set_detail(other);
    game.expect_settles_on(other);
    EXPECT_EQ(terrain.statistics().blocks_built, built);

    World fine = world_of("y");
    fine.voxel_size = 0.5;
    EXPECT_TRUE(mentions(error_of([&] { terrain.set_field(Field(fine)); }), {"voxel size"}));
    EXPECT_TRUE(mentions(error_of([&] { terrain.set_detail({{.min_tile_size = 0}}); }), {"tile"}));
    EXPECT_TRUE(mentions(error_of([&] { terrain.update(0, {.detail_maps = 0}); }), {"budget"}));

    terrain.set_detail(detail);
    game.frame();
    terrain.set_field(rippled("y - 3 - sin(z/2)"));
    game.expect_settles_on(detail);
    terrain.set_detail(std::nullopt);
    game.settle();
    EXPECT_TRUE(game.maps.empty() && game.bindings.empty());
}

/// Blocks in its first call and then fails; later it leaves the work to the CPU.
struct StuckBackend final : DetailBackend {
    std::optional<float> compute(const DetailPlan&, std::span<std::uint32_t>) override {
        if (calls++ > 0) return std::nullopt;
        released.wait();
        throw Error("device lost");
    }
    std::atomic<int> calls = 0;
    Latch released{1};
};

TEST(DetailStreamingWithThreads, AStuckBackendDelaysNoEditAndItsFailureIsRetried) {
    const auto pool = make_thread_pool(2);
    const auto backend = std::make_shared<StuckBackend>();
    TerrainOptions options = detailed();
    DetailOptions detail = required(options.detail);
    detail.backend = backend;
    options.detail = detail;
    Sculptor sculptor(rippled());
    Terrain terrain(sculptor.field(), options, pool.get());
    terrain.add_viewer({});
    MapHost game(terrain);
    for (; backend->calls == 0; std::this_thread::yield()) game.frame();
    sculptor.dig_sphere({0, 5, 0}, 3);
    terrain.set_field(sculptor.field());
    while (game.frame().shown.empty()) std::this_thread::yield();
    backend->released.count_down();
    EXPECT_EQ(error_of([&] { game.settle(); }), "device lost");
    game.expect_settles_on(required(detailed().detail));
}

}  // namespace
}  // namespace karst::testing
