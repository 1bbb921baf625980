#pragma once

#include <vector>

#include "io/bake/tile_grid.h"

namespace karst {

/// Measured in the tile's cells, in which every coordinate is exact.
struct TileMeshes {
    std::vector<Mesh> surface;
    std::vector<Mesh> caps;  ///< One or none.

    [[nodiscard]] bool empty() const { return surface.empty() && caps.empty(); }
};

/// A tile has caps if the surface passes through it at its own LOD, at a slightly coarser one, or,
/// as `has_finer_content` tells, at a finer one.
[[nodiscard]] TileMeshes mesh_tile(const Field& field, const TileGrid& grid, const TileKey& tile,
                                   const BakeOptions& options, const JobOptions& job,
                                   bool has_finer_content);

}  // namespace karst
