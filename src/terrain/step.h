#pragma once

#include <memory>
#include <vector>

#include "terrain/layout.h"

namespace karst {

/// What the host wants to see.
struct Demand {
    Field field;
    std::vector<Viewer> viewers;
    std::uint64_t revision = 0;  ///< Rises with each change.
    /// Rises with each change that makes the work under way useless: a new field, a jump, a viewer
    /// that comes or goes.
    std::uint64_t upheavals = 0;
};

/// One closed state of the terrain.
struct Scene {
    Field field;
    TreeShape shape;
    Layout layout;
    std::size_t meshes = 0;
    std::size_t triangles = 0;
    std::size_t mesh_bytes = 0;
};

/// The way from one scene to the next.
struct Step {
    struct Switch {
        MeshId id;
        SideMask transition_mask;
        bool is_new;                     ///< Else only its mask changes.
        std::optional<MeshId> replaces;  ///< Its predecessor, of the same block.
    };

    struct Retired {
        MeshId id;
        bool is_replaced;
    };

    std::vector<TerrainMesh> added;  ///< The nearest first.
    std::vector<Switch> shown;
    std::vector<Retired> hidden;
    std::shared_ptr<const Scene> scene;
    /// The revision of the demand that the scene meets in full, or 0 if more steps are to come.
    std::uint64_t fulfils = 0;
};

}  // namespace karst
