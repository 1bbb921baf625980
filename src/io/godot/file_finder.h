#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "io/files/file_source.h"

namespace karst::godot {

/// Finds the files that `ext_resource` sections name.
class FileFinder {
public:
    /// The project is the nearest folder above `file` that has a `project.godot`, if any does.
    /// `files` must outlive the finder.
    FileFinder(FileSource& files, const std::filesystem::path& file);

    struct Found {
        std::filesystem::path file;
        bool is_guess = false;  ///< Only its name matches.
    };

    /// The file with that uid; else the one at `path`; else, without a project, one of that name
    /// beside `referrer`. `uid` may be empty, and counts only on the disk, where folders can be
    /// listed. Throws `Error`, saying where it looked.
    [[nodiscard]] Found find(std::string_view path, std::string uid,
                             const std::filesystem::path& referrer);

private:
    [[nodiscard]] std::filesystem::path at_path(std::string_view path,
                                                const std::filesystem::path& referrer) const;
    [[nodiscard]] std::filesystem::path with_uid(const std::string& uid);

    FileSource& files_;
    std::filesystem::path folder_;  ///< The project's, or else that of the first file.
    bool has_project_ = false;
    std::optional<std::map<std::string, std::filesystem::path>> uids_;  ///< Made on first use.
};

}  // namespace karst::godot
