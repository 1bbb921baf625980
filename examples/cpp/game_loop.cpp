// What a game does each frame: it waits for the ground, spawns the player, and walks on.

#include <karst/eroded_terrain.h>
#include <karst/terrain.h>

#include <chrono>
#include <cstdio>
#include <exception>
#include <map>
#include <thread>

namespace {

/// Stands for the engine's meshes and colliders.
class Scene {
public:
    void apply(const karst::TerrainChanges& changes) {
        for (const karst::TerrainMesh& added : changes.added)
            objects_[added.id] = {added.mesh, false};
        for (const karst::MeshId id : changes.hidden) objects_.at(id).is_on = false;
        for (const karst::ShownMesh& shown : changes.shown) objects_.at(shown.id).is_on = true;
        for (const karst::MeshId id : changes.removed) objects_.erase(id);
    }

    [[nodiscard]] std::size_t triangles_drawn() const {
        std::size_t count = 0;
        for (const auto& [id, object] : objects_)
            count += object.is_on ? object.mesh->indices.size() / 3 : 0;
        return count;
    }

private:
    struct Object {
        std::shared_ptr<const karst::Mesh> mesh;
        bool is_on = false;
    };
    std::map<karst::MeshId, Object> objects_;
};

}  // namespace

int main() try {
    const karst::ErodedTerrain land;
    const auto threads = karst::make_thread_pool();
    karst::Terrain terrain(land.field(), {.view_distance = 2000}, threads.get());

    karst::Vec3 player{0, land.height_at(0, 0), 0};
    const karst::ViewerId viewer = terrain.add_viewer({.position = player});
    Scene scene;
    while (player.x < 100) {
        scene.apply(terrain.update(1.0 / 60));
        // The player waits rather than fall through ground that is not there yet.
        if (terrain.is_ready({player - karst::Vec3{4, 4, 4}, player + karst::Vec3{4, 4, 4}})) {
            player = {player.x + 1, land.height_at(player.x + 1, 0), 0};
            terrain.move_viewer(viewer, player);
        }
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
    std::printf("%zu triangles in view\n", scene.triangles_drawn());
    return scene.triangles_drawn() > 0 ? 0 : 1;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
