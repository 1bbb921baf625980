#pragma once

#include <map>
#include <vector>

#include "karst/terrain.h"

namespace karst::testing {

/// Applies a terrain's changes as a game would, and fails the test if they break the rules.
class Host {
public:
    explicit Host(Terrain& terrain, const UpdateBudget& budget = {})
        : terrain_(terrain), budget_(budget) {}

    const TerrainChanges& frame(double seconds = 1.0 / 60);

    /// Runs frames until the terrain is idle; `check` follows each that changes what is shown.
    void settle(const std::function<void()>& check = {});

    /// The meshes that are switched on, with their seams resolved, in the order of `mesh_view`.
    [[nodiscard]] std::vector<Mesh> shown() const;

    struct Entry {
        TerrainMesh item;
        bool is_shown = false;
        SideMask mask = 0;
    };
    std::map<MeshId, Entry> meshes;

private:
    Terrain& terrain_;
    UpdateBudget budget_;
};

}  // namespace karst::testing
