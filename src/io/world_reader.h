#pragma once

#include <filesystem>
#include <string_view>

#include "karst/world_file.h"

namespace karst {

/// `parse_world`, with its warnings.
[[nodiscard]] LoadedWorld read_world(std::string_view json, const std::filesystem::path& folder);

}  // namespace karst
