#pragma once

#include <span>

#include "io/bake/tile_grid.h"
#include "voxels/generate_block.h"

// Two LODs cut the side between their tiles along different lines, and a viewer would see through
// the area between those. It is solid in one of the tiles, whose cap there covers it.

namespace karst {

struct CapRequest {
    const Field& field;
    int lod = 0;
    CellBox cells;   ///< The tile's.
    CellBox region;  ///< The whole bake's.

    /// Voxels as the meshers see them; `first` is in cells.
    [[nodiscard]] VoxelBlock voxels(const Vec3l& first, const Vec3i& size) const {
        return generate_voxels(field,
                               {first * (std::int64_t{1} << lod), size, lod, SdfDepth::Bits32},
                               Clipping::Never, lod > 0);
    }
};

// Each gives the solid parts of the tile's six sides, facing outward. Meshes are measured in cells.

/// With `surface`, the caps make a closed solid.
[[nodiscard]] Mesh smooth_caps(const CapRequest& request, std::span<const Mesh> surface);
/// The faces of cubes that the next tile's cubes hide.
[[nodiscard]] Mesh blocky_caps(const CapRequest& request);

}  // namespace karst
