#pragma once

#include <filesystem>
#include <string>

namespace karst {

/// On Windows `path::string` gives the system's code page instead, or throws.
[[nodiscard]] inline std::string utf8_of(const std::filesystem::path& path) {
    const std::u8string text = path.u8string();
    return {text.begin(), text.end()};
}

}  // namespace karst
