#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <string_view>

#include "io/bake/tile_grid.h"

namespace karst {

/// An image that tiles share.
struct SharedTexture {
    std::string name;  ///< A hash of its bytes, and an extension.
    std::string bytes;
};

using SharedTextures = std::map<std::filesystem::path, SharedTexture>;

/// Throws `Error` if one cannot be read.
[[nodiscard]] SharedTextures read_textures(const MaterialRegistry& materials);

/// Lines of `name: value` for all that decides the bytes of a bake, and for nothing else.
[[nodiscard]] std::string identity_of(const Field& field, const TileGrid& grid,
                                      const BakeOptions& options, const SharedTextures& textures);

/// The names of the lines that differ, as in "seed and box".
[[nodiscard]] std::string identity_difference(std::string_view stored, std::string_view wanted);

/// 16 hexadecimal digits.
[[nodiscard]] std::string digest_of(std::string_view bytes);

}  // namespace karst
