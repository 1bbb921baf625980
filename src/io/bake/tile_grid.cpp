#include "io/bake/tile_grid.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "base/box_math.h"
#include "base/lattice.h"
#include "mesh/column_mesher.h"

namespace karst {
namespace {

constexpr int kHighestLod = 23;
constexpr double kMostTiles = 1e9;
/// Within it, a double holds every step of the lattice that vertices lie on.
constexpr double kFarthestCell = 1.6e10;

void check_bake_options(const BakeOptions& options) {
    check_options(options.mesh);
    const int size = options.tile_size;
    // A float holds 2^24 steps of that lattice, which is 256 cells.
    if (size < 32 || size > 256 || !std::has_single_bit(static_cast<unsigned>(size)))
        throw Error(fmt::format("the tile size must be 32, 64, 128 or 256, not {}", size));
    const int most = kHighestLod + 1 - options.mesh.lod;
    if (const int count = options.lod_count.value_or(1); count < 1 || count > most) {
        throw Error(fmt::format("from LOD {} there can be 1 to {} levels, not {}", options.mesh.lod,
                                most, count));
    }
    if (const double error = options.max_error.value_or(0); !(error >= 0 && error <= size)) {
        throw Error(fmt::format("the simplification error must be from 0 to {} cells, not {}", size,
                                error));
    }
    if (const auto [index, count] = options.shard; index < 0 || index >= count)
        throw Error(fmt::format("there is no shard {} among {}", index, count));
}

/// Those that `mesh_region` takes.
CellBox cells_overlapping(const Box& box, double cell_size) {
    if (!is_finite(box.min) || !is_finite(box.max)) throw Error("the box must be finite");
    CellBox cells;
    for (int axis = 0; axis < 3; ++axis) {
        if (box.min[axis] >= box.max[axis]) {
            throw Error(fmt::format("the box is empty: {} runs from {} to {}", "xyz"[axis],
                                    box.min[axis], box.max[axis]));
        }
        const double low = box.min[axis] / cell_size;
        const double high = box.max[axis] / cell_size;
        const double reach = std::max(-low, high);
        if (reach > kFarthestCell) {
            throw Error(fmt::format("the box must lie within {:g} of the origin",
                                    kFarthestCell * cell_size));
        }
        cells.first[axis] = static_cast<std::int64_t>(std::floor(low + reach * 1e-15));
        cells.end[axis] = std::max(cells.first[axis] + 1,
                                   static_cast<std::int64_t>(std::ceil(high - reach * 1e-15)));
    }
    return cells;
}

/// The cells, `2^levels` times as wide, that overlap these.
CellBox coarser(CellBox cells, int levels) {
    for (int axis = 0; axis < 3; ++axis) {
        cells.first[axis] >>= levels;
        cells.end[axis] = ((cells.end[axis] - 1) >> levels) + 1;
    }
    return cells;
}

CellBox common_cells(CellBox a, const CellBox& b) {
    for (int axis = 0; axis < 3; ++axis) {
        a.first[axis] = std::max(a.first[axis], b.first[axis]);
        a.end[axis] = std::min(a.end[axis], b.end[axis]);
    }
    return a;
}

int log2_of(std::int64_t power) { return std::countr_zero(static_cast<std::uint64_t>(power)); }

}  // namespace

TileGrid::TileGrid(const Box& box, double voxel_size, const BakeOptions& options)
    : voxel_size_(voxel_size),
      tile_size_(options.tile_size),
      error_in_cells_(1 + options.max_error.value_or(0)),
      finest_(options.mesh.lod) {
    check_bake_options(options);
    finest_cells_ = cells_overlapping(box, cell_size(finest_));
    const CellBox tiles = coarser(finest_cells_, log2_of(tile_size_));
    const Vec3 counts = position_of(tiles.end - tiles.first, 1);
    if (const double count = counts.x * counts.y * counts.z; count > kMostTiles) {
        throw Error(fmt::format(
            "the box holds {:.3g} tiles, and the limit is {:g}; use a smaller box or a higher LOD",
            count, kMostTiles));
    }
    choose_levels(options.lod_count);
}

void TileGrid::choose_levels(std::optional<int> lod_count) {
    const Vec3l sides = finest_cells_.end - finest_cells_.first;
    top_ = finest_;
    while (tile_size_ << (top_ - finest_) < std::max({sides.x, sides.y, sides.z})) ++top_;
    coarsest_ = lod_count ? finest_ + *lod_count - 1 : std::min(top_, kHighestLod);
    top_ = std::max(top_, coarsest_);
}

double TileGrid::cell_size(int lod) const { return std::ldexp(voxel_size_, lod); }

std::vector<TileKey> TileGrid::children(const TileKey& tile) const {
    if (tile.lod == finest_) return {};
    const CellBox own = cells(tile);
    return tiles_over(common_cells({own.first * 2, own.end * 2}, cells(tile.lod - 1)),
                      tile.lod - 1);
}

CellBox TileGrid::cells(int lod) const { return coarser(finest_cells_, lod - finest_); }

CellBox TileGrid::cells(const TileKey& tile) const {
    const Vec3l first = corner(tile);
    return common_cells({first, first + Vec3l{1, 1, 1} * tile_size_}, cells(tile.lod));
}

Box TileGrid::box(const TileKey& tile) const {
    const CellBox own = cells(tile);
    const double cell = cell_size(tile.lod);
    return grown({position_of(own.first, cell), position_of(own.end, cell)}, -cell / 4);
}

// A level without meshes leaves out all that its tiles hold.
double TileGrid::geometric_error(int lod) const {
    const double scale = lod > coarsest_ ? static_cast<double>(tile_size_) : 1;
    return cell_size(lod) * error_in_cells_ * scale;
}

std::vector<TileKey> TileGrid::tiles_over(const CellBox& range, int lod) const {
    const auto [first, end] = coarser(range, log2_of(tile_size_));
    std::vector<TileKey> tiles;
    tiles.reserve(8);
    for (std::int64_t x = first.x; x < end.x; ++x) {
        for (std::int64_t z = first.z; z < end.z; ++z) {
            for (std::int64_t y = first.y; y < end.y; ++y) tiles.push_back({lod, {x, y, z}});
        }
    }
    return tiles;
}

}  // namespace karst
