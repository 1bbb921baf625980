#pragma once

#include <cstdint>
#include <vector>

#include "karst/bake.h"

namespace karst {

/// A cube on the world's lattice of tiles at one LOD.
struct TileKey {
    int lod = 0;
    Vec3l position;
};

/// The cells of one LOD from `first` up to `end`.
struct CellBox {
    Vec3l first;
    Vec3l end;
};

/// The octree of tiles that a box is cut into. Above `coarsest()` its nodes only group others.
class TileGrid {
public:
    /// Throws `Error` on a bad box or bad options.
    TileGrid(const Box& box, double voxel_size, const BakeOptions& options);

    [[nodiscard]] int finest() const { return finest_; }
    [[nodiscard]] int coarsest() const { return coarsest_; }
    /// The level of `roots()`.
    [[nodiscard]] int top() const { return top_; }
    [[nodiscard]] double cell_size(int lod) const;

    /// At most eight, since the box may lie across the lattice.
    [[nodiscard]] std::vector<TileKey> roots() const { return tiles_over(cells(top_), top_); }
    /// Those that reach into the box.
    [[nodiscard]] std::vector<TileKey> children(const TileKey& tile) const;

    /// Those that overlap the box.
    [[nodiscard]] CellBox cells(int lod) const;
    /// Those of them that are in the tile.
    [[nodiscard]] CellBox cells(const TileKey& tile) const;
    /// In the tile's cells.
    [[nodiscard]] Vec3l corner(const TileKey& tile) const { return tile.position * tile_size_; }
    /// In world units: overlaps exactly the tile's cells, whatever the rounding.
    [[nodiscard]] Box box(const TileKey& tile) const;

    /// In world units: what a viewer gets wrong by stopping at this level.
    [[nodiscard]] double geometric_error(int lod) const;

private:
    void choose_levels(std::optional<int> lod_count);
    [[nodiscard]] std::vector<TileKey> tiles_over(const CellBox& range, int lod) const;

    double voxel_size_;
    std::int64_t tile_size_;
    double error_in_cells_;
    CellBox finest_cells_;
    int finest_;
    int coarsest_ = 0;
    int top_ = 0;
};

}  // namespace karst
