#pragma once

#include <optional>
#include <vector>

#include "io/bake/tile_grid.h"

namespace karst {

/// A solid tile gets caps if the surface passes through it at an LOD up to this much coarser.
inline constexpr int kCapReach = 2;

/// Rules out empty space by range analysis. That saves time, and never changes a file.
class TileFilter {
public:
    TileFilter(const Field& field, const TileGrid& grid, const MeshOptions& options);

    /// False only if neither the tile nor any below it has a triangle.
    [[nodiscard]] bool may_have_content(const TileKey& tile) const;

private:
    const Field& field_;
    const TileGrid& grid_;
    bool is_blocky_;
    bool ranges_hold_;
};

/// Goes through the tiles of one shard that pass the filter, depth first.
class TileCursor {
public:
    TileCursor(const TileGrid& grid, const TileFilter& filter, const Shard& shard)
        : grid_(grid), filter_(filter), shard_(shard), pending_(grid.roots()) {}

    [[nodiscard]] std::optional<TileKey> next();

private:
    [[nodiscard]] bool is_own(const TileKey& tile) const;

    const TileGrid& grid_;
    const TileFilter& filter_;
    Shard shard_;
    std::vector<TileKey> pending_;
};

}  // namespace karst
