#pragma once

#include <filesystem>
#include <string>

#include "io/files/file_source.h"
#include "io/values/value.h"

// The "$schema" of a world file. In memory it is a URI or a full path, and in a file a URI or a
// path from the file's folder, so that it still holds when the world is saved elsewhere.

namespace karst {

/// Empty if the world in `folder` has none. Throws `Error` if it is not text.
[[nodiscard]] std::string read_schema_link(const Value& root, const FileSource& files,
                                           const std::filesystem::path& folder);
[[nodiscard]] Value write_schema_link(const std::string& link, const std::filesystem::path& folder);

/// Empty also if the file is missing, or is not a world file.
[[nodiscard]] std::string schema_link_in(const std::filesystem::path& file);

}  // namespace karst
