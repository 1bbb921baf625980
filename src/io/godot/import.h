#pragma once

#include <filesystem>
#include <optional>
#include <string_view>

#include "io/files/file_source.h"
#include "karst/world_file.h"

namespace karst::godot {

/// Whether the name or the text of a file is that of a Godot resource or scene.
[[nodiscard]] bool is_resource(const std::filesystem::path& file, std::string_view text);

/// Imports the generator of a resource or scene with that text; `generator` is as in `LoadOptions`.
/// Throws `Error`, leaving naming `file` to the caller.
[[nodiscard]] LoadedWorld import_world(FileSource& files, const std::filesystem::path& file,
                                       std::string_view text, std::string_view generator);

struct SavedTerrain {
    LoadedWorld loaded;
    std::filesystem::path save;
};

/// Imports the terrain of a scene on the disk as a world that can hold its save, and finds that
/// save, unless `save` is given in its place. Throws `Error`, naming the scene.
[[nodiscard]] SavedTerrain import_saved_terrain(const std::filesystem::path& scene,
                                                std::string_view generator,
                                                const std::optional<std::filesystem::path>& save);

}  // namespace karst::godot
