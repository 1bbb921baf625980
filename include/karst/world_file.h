#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "karst/world.h"

namespace karst {

struct LoadOptions {
    /// Which generator to take from a Godot scene that holds several: the name or path of its
    /// terrain node, or its resource id.
    std::string generator;
};

struct LoadedWorld {
    World world;
    std::vector<std::string> warnings;  ///< What an import could not carry over, ready to show.
    std::string schema;  ///< The file's `"$schema"`, as a URI or a full path; or empty.
};

struct WorldFileOptions {
    /// Written as `"$schema"`: a URI, or a path, which is made relative to the file. If empty, that
    /// of the file being replaced is kept.
    std::string schema;
};

/// Reads a world file, or imports a Voxel Tools generator from a Godot `.tres` or `.tscn`.
/// Throws `Error`, naming the file. Names in expressions, cycles and the ranges of settings are
/// checked later, when a `Field` is made.
[[nodiscard]] LoadedWorld load_world(const std::filesystem::path& file,
                                     const LoadOptions& options = {});

/// Reads the text of a world file. Relative paths in it start from `folder`. Throws `Error`.
[[nodiscard]] LoadedWorld parse_world(std::string_view json,
                                      const std::filesystem::path& folder = {});

/// Writes a world file from which `load_world` gives the same world. An image is saved as a path
/// relative to `file`, or inline if it came from no file. Throws `Error`, leaving `file` as it was.
void save_world(const World& world, const std::filesystem::path& file,
                const WorldFileOptions& options = {});

/// The JSON Schema (draft 7) of world files, for completion and checks in editors.
[[nodiscard]] std::string world_schema();

}  // namespace karst
