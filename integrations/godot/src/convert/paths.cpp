#include "convert/paths.h"

#include <string_view>

#include "binding/traits.h"

namespace karst::godot {
namespace {

constexpr std::string_view kProject = "res://";

std::filesystem::path path_of(std::string_view utf8) {
    return std::u8string(utf8.begin(), utf8.end());
}

std::string utf8_of(const std::filesystem::path& file) {
    const std::u8string text = file.generic_u8string();
    return {text.begin(), text.end()};
}

bool exists_in_godot(const std::string& path) {
    return gd::call_static<"FileAccess", "file_exists", bool>(path);
}

}  // namespace

std::string full_godot_path(const std::string& path) {
    if (path.starts_with("uid://"))
        return gd::call_static<"ResourceUID", "ensure_path", std::string>(path);
    return gd::Variant(path).call<"is_relative_path", bool>() ? std::string(kProject) + path : path;
}

std::filesystem::path disk_path(const std::string& path) {
    return path_of(
        gd::singleton<"ProjectSettings">().call<"globalize_path">(full_godot_path(path)).text());
}

std::string from_disk_path(const std::filesystem::path& file) {
    return gd::singleton<"ProjectSettings">().call<"localize_path", std::string>(utf8_of(file));
}

std::optional<std::filesystem::path> pack_path(const std::string& path) {
    const std::string full = full_godot_path(path);
    if (!full.starts_with(kProject)) return std::nullopt;
    // Only an export has project.binary, but a game that runs from its sources may load packs too.
    std::error_code ignored;
    const bool is_packed =
        exists_in_godot("res://project.binary") ||
        (exists_in_godot(full) && !std::filesystem::exists(disk_path(full), ignored));
    if (!is_packed) return std::nullopt;
    return path_of("/" + full.substr(kProject.size()));
}

std::string from_pack_path(const std::filesystem::path& file) {
    return std::string(kProject) + utf8_of(file.lexically_normal().relative_path());
}

std::optional<std::string> read_from_pack(const std::filesystem::path& file) {
    const std::string path = from_pack_path(file);
    // The importer finds the project's root by this file, which an export leaves out.
    if (path == "res://project.godot") return "";
    if (!exists_in_godot(path)) return std::nullopt;
    const auto bytes = gd::call_static<"FileAccess", "get_file_as_bytes", gd::Bytes>(path);
    return std::string(reinterpret_cast<const char*>(bytes.data()), bytes.size());
}

std::string addon_folder() {
    // The library's own path will not do: an export puts it beside the game.
    const auto extensions = gd::singleton<"GDExtensionManager">().call<"get_loaded_extensions">();
    for (const gd::Variant& file : extensions.items()) {
        if (file.text().ends_with("/karst.gdextension"))
            return file.call<"get_base_dir", std::string>();
    }
    return "res://addons/karst";
}

}  // namespace karst::godot
