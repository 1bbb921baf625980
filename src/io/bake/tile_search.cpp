#include "io/bake/tile_search.h"

#include <algorithm>
#include <array>

#include "base/bytes.h"
#include "field/view.h"
#include "mesh/column_mesher.h"

namespace karst {
namespace {

/// Whether coarse LODs mesh another function than the one that `Field::range` bounds.
bool changes_with_lod(const Tape& tape) {
    return std::ranges::any_of(tape.code, [](const Instruction& instruction) {
        return instruction.kernel != nullptr &&
               instruction.kernel->for_spacing(1e300) != instruction.kernel;
    });
}

}  // namespace

TileFilter::TileFilter(const Field& field, const TileGrid& grid, const MeshOptions& options)
    : field_(field), grid_(grid), is_blocky_(uses_blocky_mesher(field, options)) {
    const World& world = field.world();
    const Program& program = view_of(field).program;
    ranges_hold_ = world.optimizations.sdf_clipping && world.passes.empty() &&
                   !changes_with_lod(is_blocky_ ? program.blocky : program.sdf);
}

bool TileFilter::may_have_content(const TileKey& tile) const {
    if (!ranges_hold_) return true;
    // The coarsest cells that matter overlap the tile, and cubes also depend on their neighbours.
    const double margin = 2 * grid_.cell_size(std::min(tile.lod + kCapReach, grid_.coarsest()));
    const Box box = grown(grid_.box(tile), margin + grid_.cell_size(tile.lod) / 2);
    if (is_blocky_) {
        const Range types = field_.range(box, Output::Type);
        return types.low < 1 && types.high > 0;
    }
    const Range distances = field_.range(box);
    return distances.low <= std::numeric_limits<float>::min() && distances.high > 0;
}

std::optional<TileKey> TileCursor::next() {
    while (!pending_.empty()) {
        const TileKey tile = pending_.back();
        pending_.pop_back();
        const bool is_wanted = tile.lod <= grid_.coarsest() && is_own(tile);
        if ((!is_wanted && tile.lod == grid_.finest()) || !filter_.may_have_content(tile)) continue;
        const std::vector<TileKey> children = grid_.children(tile);
        pending_.insert(pending_.end(), children.begin(), children.end());
        if (is_wanted) return tile;
    }
    return std::nullopt;
}

// A hash, since any regular pattern would deal some terrain unevenly.
bool TileCursor::is_own(const TileKey& tile) const {
    const std::array<std::int64_t, 4> key{tile.lod, tile.position.x, tile.position.y,
                                          tile.position.z};
    const std::uint64_t hash = hash_bytes(std::as_bytes(std::span(key)));
    return static_cast<int>(hash % static_cast<std::uint64_t>(shard_.count)) == shard_.index;
}

}  // namespace karst
