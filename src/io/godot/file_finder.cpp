#include "io/godot/file_finder.h"

#include <fmt/core.h>

#include <fstream>

#include "io/files/text_file.h"
#include "io/values/value.h"

namespace karst::godot {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kProjectPrefix = "res://";

bool is_file(const fs::path& file) {
    std::error_code error;
    return fs::is_regular_file(file, error);
}

/// The nearest of `folder` and the folders above it that holds `relative`.
std::optional<fs::path> folder_holding(FileSource& files, const fs::path& relative,
                                       fs::path folder) {
    while (!files.has(folder / relative)) {
        if (!folder.has_relative_path()) return std::nullopt;
        folder = folder.parent_path();
    }
    return folder;
}

/// The uid of a text resource is in its first line; that of an image, in the `.import` beside it.
std::string uid_of(fs::path file) {
    constexpr std::string_view kMark = "uid=\"";
    const bool is_text = extension_of(file) == ".tres";
    if (!is_text) file += ".import";
    if (!is_file(file)) return {};
    std::string head(1024, '\0');
    std::ifstream(file, std::ios::binary).read(head.data(), std::ssize(head));
    std::erase(head, '\0');  // What is left of UTF-16 is enough, since a uid is ASCII.
    if (is_text) head = head.substr(0, head.find(']'));
    const std::size_t mark = head.find(kMark);
    if (mark == std::string::npos) return {};
    const std::size_t start = mark + kMark.size();
    return head.substr(start, head.find('"', start) - start);
}

/// Like Godot, leaves out hidden folders and those with a `.gdignore`.
std::map<std::string, fs::path> index_uids(const fs::path& folder) {
    constexpr int kMostFiles = 200'000;
    std::map<std::string, fs::path> uids;
    std::error_code error;
    fs::recursive_directory_iterator entry(folder, fs::directory_options::skip_permission_denied,
                                           error);
    for (int seen = 0; entry != fs::end(entry) && seen < kMostFiles;
         entry.increment(error), ++seen) {
        fs::path file = entry->path();
        if (entry->is_directory(error)) {
            const bool is_hidden = path_text(file.filename()).starts_with('.');
            if (is_hidden || is_file(file / ".gdignore")) entry.disable_recursion_pending();
            continue;
        }
        const std::string extension = extension_of(file);
        if (extension != ".tres" && extension != ".import") continue;
        if (extension == ".import") file.replace_extension();
        // Copies share a uid. The order of a folder's entries must not decide between them.
        const auto [known, is_new] = uids.emplace(uid_of(file), file);
        if (!is_new && file < known->second) known->second = file;
    }
    return uids;
}

}  // namespace

FileFinder::FileFinder(FileSource& files, const fs::path& file)
    : files_(files), folder_(files.name_of(file).parent_path()) {
    const std::optional<fs::path> project = folder_holding(files, "project.godot", folder_);
    has_project_ = project.has_value();
    if (project) folder_ = *project;
}

FileFinder::Found FileFinder::find(std::string_view path, std::string uid,
                                   const fs::path& referrer) {
    if (!files_.is_disk()) uid.clear();
    const fs::path named = at_path(path, referrer);
    if (!uid.empty() && (!is_file(named) || uid_of(named) != uid)) {
        if (const fs::path moved = with_uid(uid); is_file(moved)) return {moved};
    }
    if (files_.has(named)) return {named};
    const fs::path beside = files_.name_of(referrer).parent_path() / named.filename();
    if (!has_project_ && files_.has(beside)) return {beside, true};
    throw Error(fmt::format(
        "cannot find {}{} {} {}", in_quotes(path), uid.empty() ? "" : " or " + in_quotes(uid),
        has_project_ ? "in the project at" : "and there is no project.godot in or above",
        path_text(folder_)));
}

fs::path FileFinder::at_path(std::string_view path, const fs::path& referrer) const {
    const fs::path folder = files_.name_of(referrer).parent_path();
    if (!path.starts_with(kProjectPrefix)) return files_.name_of(folder / path_from_text(path));
    const fs::path relative = path_from_text(path.substr(kProjectPrefix.size())).relative_path();
    const fs::path root =
        has_project_ ? folder_ : folder_holding(files_, relative, folder).value_or(folder_);
    return files_.name_of(root / relative);
}

fs::path FileFinder::with_uid(const std::string& uid) {
    if (!uids_) uids_ = index_uids(folder_);
    const auto found = uids_->find(uid);
    return found == uids_->end() ? fs::path() : found->second;
}

}  // namespace karst::godot
