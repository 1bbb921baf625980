#include "support/host.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <thread>
#include <tuple>

namespace karst::testing {

const TerrainChanges& Host::frame(double seconds) {
    const TerrainChanges& changes = terrain_.update(seconds, budget_);
    EXPECT_LE(changes.added.size(), budget_.additions);
    EXPECT_LE(changes.removed.size(), budget_.removals);
    for (const TerrainMesh& added : changes.added) {
        EXPECT_TRUE(meshes.emplace(added.id, Entry{added}).second);
        EXPECT_TRUE(!added.replaces || meshes.at(*added.replaces).is_shown);
    }
    for (const MeshId id : changes.hidden) {
        EXPECT_TRUE(meshes.at(id).is_shown);
        meshes.at(id).is_shown = false;
    }
    for (const ShownMesh& shown : changes.shown) {
        meshes.at(shown.id).is_shown = true;
        meshes.at(shown.id).mask = shown.transition_mask;
    }
    for (const MeshId id : changes.removed) {
        EXPECT_FALSE(meshes.at(id).is_shown);
        meshes.erase(id);
    }
    for (const FadingMesh& fading : changes.fading)
        EXPECT_EQ(meshes.at(fading.id).is_shown, fading.fades_in);
    return changes;
}

void Host::settle(const std::function<void()>& check) {
    while (!terrain_.is_idle() && !::testing::Test::HasFailure()) {
        const TerrainChanges& changes = frame();
        if (check && !(changes.shown.empty() && changes.hidden.empty())) check();
        std::this_thread::yield();
    }
    EXPECT_EQ(meshes.size(), terrain_.statistics().meshes);
}

std::vector<Mesh> Host::shown() const {
    std::vector<Mesh> result;
    for (const auto& [id, entry] : meshes) {
        const Mesh& mesh = *entry.item.mesh;
        if (entry.is_shown)
            result.push_back(mesh.seams.empty() ? mesh : resolve_seams(mesh, entry.mask));
    }
    std::ranges::sort(result, {}, [](const Mesh& m) {
        return std::tuple(m.lod, m.block.z, m.block.x, m.block.y);
    });
    return result;
}

}  // namespace karst::testing
