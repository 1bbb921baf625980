#include "io/godot/stream.h"

#include <fmt/core.h>

#include "io/godot/scene.h"

namespace karst::godot {
namespace {

[[noreturn]] void fail_to_find_save(std::string_view cause) {
    throw Error(fmt::format("{}; name the save with --save-from", cause));
}

struct SavePath {
    std::string text;  ///< As the stream has it.
    bool is_folder = false;
};

SavePath save_path_of(const Resource& stream) {
    const bool is_folder = stream.type == "VoxelStreamRegionFiles";
    if (!is_folder && stream.type != "VoxelStreamSQLite") {
        fail_to_find_save(fmt::format(
            "the terrain's stream is a {}, not a VoxelStreamSQLite or VoxelStreamRegionFiles",
            stream.type));
    }
    const Value* path = stream.properties.find(is_folder ? "directory" : "database_path");
    if (path == nullptr || path->as_text().empty())
        fail_to_find_save(fmt::format("the terrain's {} has no path", stream.type));
    return {path->text, is_folder};
}

}  // namespace

std::filesystem::path find_save(Project& project, const Section* terrain) {
    const Document& document = project.first();
    const Section* stream = terrain != nullptr ? stream_of(document, *terrain) : nullptr;
    if (stream == nullptr) fail_to_find_save("the file names no save for the terrain");
    auto [path, is_folder] = project.with_resource(document, *stream, save_path_of);
    if (path.starts_with("user://"))
        fail_to_find_save(fmt::format("{} is in each player's own folder", in_quotes(path)));

    // A game runs in its project's folder.
    if (!path.starts_with("res://") && !path_from_text(path).has_root_path())
        path.insert(0, "res://");
    if (is_folder) path += path.ends_with('/') ? "meta.vxrm" : "/meta.vxrm";
    try {
        const std::filesystem::path file =
            FileFinder(project.files(), document.file).find(path, "", document.file).file;
        return is_folder ? file.parent_path() : file;
    } catch (const Error& error) {
        fail_to_find_save(error.what());
    }
}

void follow_mesher(Project& project, const Section& terrain, World& world) {
    constexpr int kSingleTextures = 2;
    const Value* reference = terrain.properties.find("mesher");
    if (reference == nullptr || !is_reference(*reference)) return;
    const Document& document = project.first();
    const Section& mesher = document.target_of(*reference);
    const std::string type = mesher.attribute("type");
    if (type == "VoxelMesherBlocky" && std::holds_alternative<std::monostate>(world.generator))
        world.generator = Graph{{{"air", "OutputType", {{"type", 0.0}}}}};
    if (type != "VoxelMesherTransvoxel") return;
    project.with_resource(document, mesher, [&](const Resource& resource) {
        const Value* mode = resource.properties.find("texturing_mode");
        if (mode != nullptr && mode->as_integer() == kSingleTextures)
            world.texture_mode = TextureMode::Single;
    });
}

}  // namespace karst::godot
