#pragma once

#include <memory>
#include <vector>

#include "terrain/block_list.h"
#include "terrain/demand.h"

namespace karst {

/// One closed state of the terrain.
struct Scene {
    Field field;
    TreeShape shape;
    std::shared_ptr<const Layout> layout;
    BlockList blocks;

    struct Totals {
        std::size_t meshes = 0;
        std::size_t triangles = 0;
        std::size_t bytes = 0;

        void operator+=(const Totals& more) {
            *this = {meshes + more.meshes, triangles + more.triangles, bytes + more.bytes};
        }
        void operator-=(const Totals& less) {
            *this = {meshes - less.meshes, triangles - less.triangles, bytes - less.bytes};
        }
    } totals;
};

/// The way from one scene to the next.
struct Step {
    struct Switch {
        MeshId id;
        SideMask transition_mask;
        bool is_new;                     ///< Else only its mask changes.
        std::optional<MeshId> replaces;  ///< Its predecessor, of the same block.
        bool is_in_place = false;        ///< Its block was there before, with a surface or without.
    };

    struct Retired {
        MeshId id;
        bool is_in_place;  ///< Its block stays.
    };

    std::vector<TerrainMesh> added;  ///< The nearest first.
    std::vector<Switch> shown;
    std::vector<Retired> hidden;
    std::shared_ptr<const Scene> scene;
    DemandPtr demand;
    /// The revision of the demand that the scene meets in full, or 0 if more steps are to come.
    std::uint64_t fulfils = 0;
};

}  // namespace karst
