#pragma once

#include <cstdint>
#include <optional>

#include "io/bake/bake_folder.h"
#include "io/bake/identity.h"
#include "io/bake/tile_mesher.h"
#include "io/mesh_formats/write/writers.h"

namespace karst {

/// What a tile's file says of itself, so that a bake needs no other record of its progress.
struct TileSummary {
    Box bounds;                   ///< In world units.
    std::uint64_t triangles = 0;  ///< Caps aside.
    std::uint64_t bytes = 0;
};

/// The .glb files of a bake. Safe to call from many threads.
class TileFiles {
public:
    /// Writes the textures.
    TileFiles(const BakeFolder& folder, const TileGrid& grid, const MaterialRegistry& materials,
              const SharedTextures& textures);

    TileSummary write(const TileKey& tile, const TileMeshes& meshes) const;
    /// None unless the file is there, whole, and this very tile of this bake.
    [[nodiscard]] std::optional<TileSummary> find(const TileKey& tile) const;

private:
    [[nodiscard]] std::string label_of(const TileKey& tile) const;

    const BakeFolder& folder_;
    const TileGrid& grid_;
    Palette palette_;
    TextureAddresses addresses_;
};

}  // namespace karst
