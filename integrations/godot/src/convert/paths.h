#pragma once

#include <filesystem>
#include <optional>
#include <string>

// Between Godot's paths, such as "res://a.json" or "user://a.save", and those that Karst takes. A
// *disk path* is a real file's. A *pack path* is "/a.json" for "res://a.json", in an exported game.

namespace karst::godot {

/// A relative path starts from `res://`, and a `uid://` is looked up.
[[nodiscard]] std::string full_godot_path(const std::string& path);

[[nodiscard]] std::filesystem::path disk_path(const std::string& path);
[[nodiscard]] std::string from_disk_path(const std::filesystem::path& file);

/// Nothing for a file that has a disk path.
[[nodiscard]] std::optional<std::filesystem::path> pack_path(const std::string& path);
[[nodiscard]] std::string from_pack_path(const std::filesystem::path& file);
/// For `LoadOptions::read_file`.
[[nodiscard]] std::optional<std::string> read_from_pack(const std::filesystem::path& file);

/// The addon's own folder, without a closing slash.
[[nodiscard]] std::string addon_folder();

}  // namespace karst::godot
