#pragma once

#include <filesystem>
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

}  // namespace karst::godot
