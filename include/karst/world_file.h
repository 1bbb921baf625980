#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "karst/world.h"

namespace karst {

struct LoadOptions {
    /// Which generator to take from a Godot scene that holds several: the name or path of its
    /// terrain node, or its resource id.
    std::string generator;

    /// For files that are not on a disk, such as those of a game's pack. If set, it gives the bytes
    /// of every file that `load_world` needs, or nothing for a missing one, and the disk is never
    /// touched. Paths are then joined and normalised only lexically, and Godot's uids are not
    /// looked up. It is called on the loading thread, and what it throws ends the load.
    std::function<std::optional<std::string>(const std::filesystem::path& file)> read_file{};
};

struct LoadedWorld {
    World world;
    std::vector<std::string> warnings;  ///< What an import could not carry over, ready to show.
    std::string schema;  ///< The file's `"$schema"`, as a URI or a full path; or empty.

    /// Every file whose content went into the world, each once and the world's own file first: full
    /// paths, or those that `read_file` was given. Materials' textures are not read, so not listed.
    std::vector<std::filesystem::path> files{};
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
