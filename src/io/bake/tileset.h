#pragma once

#include <functional>
#include <optional>
#include <string>

#include "io/bake/bake_folder.h"
#include "io/bake/tile_search.h"

namespace karst {

/// The bounds of a tile's file, or none if it has no file.
using ContentFinder = std::function<std::optional<Box>(const TileKey&, bool has_finer_content)>;

/// Writes the external tilesets, and returns the text of the root one. It asks for each tile after
/// those below it, and holds a few levels of one branch in memory.
[[nodiscard]] std::string write_subtrees(const TileGrid& grid, const TileFilter& filter,
                                         const BakeFolder& folder, const ContentFinder& find);

}  // namespace karst
