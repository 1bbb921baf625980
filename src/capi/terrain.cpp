#include "karst/terrain.h"

#include <memory>

#include "capi/change_lists.h"
#include "capi/executor.h"
#include "capi/options.h"
#include "capi/structs.h"
#include "capi/world.h"

using namespace karst;
using namespace karst::capi;

struct karst_terrain {
    std::shared_ptr<Executor> threads;  ///< First, so that it outlives the terrain.
    Terrain terrain;
    ChangeLists lists;
};

namespace {

template <class Handle>
auto& terrain_of(Handle* terrain) {
    return required(terrain, "terrain").terrain;
}

}  // namespace

karst_status karst_terrain_create(const karst_world* world, const karst_terrain_options* options,
                                  karst_executor* executor, karst_terrain** terrain) {
    clear(terrain);
    return guarded(__func__, [&] {
        karst_terrain*& result = required(terrain, "terrain");
        const Field& field = required(world, "world").field;
        const std::shared_ptr<Executor> threads = threads_of(executor);
        result =
            new karst_terrain{threads, Terrain(field, terrain_options_of(options), threads.get())};
    });
}

void karst_terrain_destroy(karst_terrain* terrain) { delete terrain; }

karst_status karst_terrain_set_world(karst_terrain* terrain, const karst_world* world) {
    return guarded(__func__,
                   [&] { terrain_of(terrain).set_field(required(world, "world").field); });
}

karst_status karst_terrain_set_distances(karst_terrain* terrain, double lod_distance,
                                         double view_distance) {
    return guarded(__func__,
                   [&] { terrain_of(terrain).set_distances({lod_distance, view_distance}); });
}

karst_status karst_terrain_add_viewer(karst_terrain* terrain, const karst_viewer* viewer,
                                      uint64_t* id) {
    return guarded(__func__, [&] {
        uint64_t& result = required(id, "id");
        result = static_cast<uint64_t>(terrain_of(terrain).add_viewer(viewer_of(viewer)));
    });
}

karst_status karst_terrain_set_viewer(karst_terrain* terrain, uint64_t id,
                                      const karst_viewer* viewer) {
    return guarded(__func__,
                   [&] { terrain_of(terrain).set_viewer(ViewerId{id}, viewer_of(viewer)); });
}

karst_status karst_terrain_move_viewer(karst_terrain* terrain, uint64_t id,
                                       const karst_vec3* position) {
    return guarded(__func__, [&] {
        terrain_of(terrain).move_viewer(ViewerId{id}, from_c(required(position, "position")));
    });
}

karst_status karst_terrain_remove_viewer(karst_terrain* terrain, uint64_t id) {
    return guarded(__func__, [&] { terrain_of(terrain).remove_viewer(ViewerId{id}); });
}

karst_status karst_terrain_update(karst_terrain* terrain, double elapsed_seconds,
                                  const karst_update_budget* budget,
                                  const karst_changes** changes) {
    clear(changes);
    return guarded(__func__, [&] {
        const karst_changes*& result = required(changes, "changes");
        karst_terrain& self = required(terrain, "terrain");
        result = &self.lists.translate(self.terrain.update(elapsed_seconds, budget_of(budget)));
    });
}

karst_status karst_terrain_is_idle(const karst_terrain* terrain, karst_bool* is_idle) {
    return guarded(__func__, [&] { required(is_idle, "is_idle") = terrain_of(terrain).is_idle(); });
}

karst_status karst_terrain_is_ready(const karst_terrain* terrain, const karst_box* region,
                                    karst_bool* is_ready) {
    return guarded(__func__, [&] {
        const Box box = from_c(required(region, "region"));
        required(is_ready, "is_ready") = terrain_of(terrain).is_ready(box);
    });
}

karst_status karst_terrain_watch(karst_terrain* terrain, const karst_box* region, uint64_t* id) {
    return guarded(__func__, [&] {
        uint64_t& result = required(id, "id");
        const Box box = from_c(required(region, "region"));
        result = static_cast<uint64_t>(terrain_of(terrain).watch(box));
    });
}

karst_status karst_terrain_unwatch(karst_terrain* terrain, uint64_t id) {
    return guarded(__func__, [&] { terrain_of(terrain).unwatch(RegionId{id}); });
}

karst_status karst_terrain_get_statistics(const karst_terrain* terrain,
                                          karst_terrain_statistics* statistics, uint32_t size) {
    return guarded(__func__, [&] {
        const TerrainStatistics source = terrain_of(terrain).statistics();
        write_struct({.blocks = source.blocks,
                      .meshes = source.meshes,
                      .triangles = source.triangles,
                      .mesh_bytes = source.mesh_bytes,
                      .blocks_queued = source.blocks_queued,
                      .additions_waiting = source.additions_waiting,
                      .removals_waiting = source.removals_waiting,
                      .blocks_built = source.blocks_built,
                      .blocks_cancelled = source.blocks_cancelled},
                     statistics, size, "statistics");
    });
}
