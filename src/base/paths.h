#pragma once

#include <cstdlib>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <system_error>

namespace karst {

/// On Windows `path::string` gives the system's code page instead, or throws.
[[nodiscard]] inline std::string utf8_of(const std::filesystem::path& path) {
    const std::u8string text = path.u8string();
    return {text.begin(), text.end()};
}

/// On Windows a path made from `char` would be read in a code page, or with MinGW byte by byte.
[[nodiscard]] inline std::filesystem::path path_of_utf8(std::string_view text) {
    return std::u8string(text.begin(), text.end());
}

/// The path from the root, with links followed as far as it exists. Empty on an error.
[[nodiscard]] inline std::filesystem::path real_path(const std::filesystem::path& path,
                                                     std::error_code& error) {
#if defined(_WIN32) && defined(__GLIBCXX__)
    // MinGW's own functions follow no links, and take a network share for a folder of this drive.
    const std::unique_ptr<wchar_t, void (*)(void*)> full(_wfullpath(nullptr, path.c_str(), 0),
                                                         std::free);
    error =
        full && !path.empty() ? std::error_code() : make_error_code(std::errc::invalid_argument);
    return error ? L"" : full.get();
#else
    const std::filesystem::path absolute = std::filesystem::absolute(path, error);
    return error ? absolute : std::filesystem::weakly_canonical(absolute, error);
#endif
}

/// The same, but it throws `std::filesystem::filesystem_error`.
[[nodiscard]] inline std::filesystem::path real_path(const std::filesystem::path& path) {
    std::error_code error;
    std::filesystem::path real = real_path(path, error);
    if (error) throw std::filesystem::filesystem_error("cannot follow the path", path, error);
    return real;
}

}  // namespace karst
