#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "karst/mesh.h"

// A mesh, cut into cells and flattened along an axis in each. The GPU reads these records as they
// are, in shaders/detail_bake.comp.

namespace karst {

/// The lookup texture has 14 bits for a tile's number, and tile 0 is blank.
inline constexpr std::size_t kMostTiles = (1 << 14) - 1;

/// For each axis of projection, those of a tile's u and v.
inline constexpr std::array<std::array<int, 2>, 3> kTileAxes{{{2, 1}, {0, 2}, {0, 1}}};

/// A corner of a triangle in a tile, over which u and v run from 0 to 1.
struct FacetCorner {
    float per_u;  ///< Its barycentric weight is `per_u * u + per_v * v + at_zero`.
    float per_v;
    float at_zero;
    float height;  ///< Its distance from the opposite edge.
    Vec3f normal;
    float depth;  ///< Along the tile's axis, from 0 to 1 through the cell.
};

using Facet = std::array<FacetCorner, 3>;

struct Tile {
    Vec3i cell;
    std::int32_t axis;
    std::uint32_t first_facet;
    std::uint32_t facet_count;  ///< At least 1.
};

struct Tiling {
    std::vector<Tile> tiles;  ///< By z, then y, then x; at most `kMostTiles`.
    std::vector<Facet> facets;
};

/// `mesh` is plain triangles within its block. They may span cells, as those of seams do.
[[nodiscard]] Tiling tile_mesh(const Mesh& mesh, int block_size);

}  // namespace karst
