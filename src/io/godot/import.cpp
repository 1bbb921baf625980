#include "io/godot/import.h"

#include <fmt/core.h>

#include <utility>

#include "io/files/file_limits.h"
#include "io/godot/generators.h"
#include "io/godot/scene.h"
#include "io/godot/stream.h"

namespace karst::godot {
namespace {

World import_chosen(Project& project, const ChosenGenerator& chosen, Stream stream) {
    const auto import_generator = [&](const Resource& resource) {
        return resource.type == "VoxelGeneratorGraph" ? import_graph_generator(project, resource)
                                                      : import_basic_generator(project, resource);
    };
    World world;
    if (chosen.generator != nullptr)
        world = project.with_resource(project.first(), *chosen.generator, import_generator);
    if (chosen.terrain != nullptr) import_terrain_node(project, *chosen.terrain, world, stream);
    return world;
}

}  // namespace

bool is_resource(const std::filesystem::path& file, std::string_view text) {
    const std::string extension = extension_of(file);
    return extension == ".tres" || extension == ".tscn" || looks_like_document(text);
}

LoadedWorld import_world(FileSource& files, const std::filesystem::path& file,
                         std::string_view text, std::string_view generator) {
    Project project(files, parse_document(text, file));
    const Document& document = project.first();
    const ChosenGenerator chosen = choose_generator(document, generator);
    if (chosen.terrain == nullptr && chosen.generator->tag == "resource" && !generator.empty()) {
        project.warn(document, chosen.generator->properties,
                     fmt::format("the file is one generator, so the choice of {} has no effect",
                                 in_quotes(generator)));
    }
    World world = import_chosen(project, chosen, Stream::LeftOut);
    return {std::move(world), project.warnings()};
}

SavedTerrain import_saved_terrain(const std::filesystem::path& scene, std::string_view generator,
                                  const std::optional<std::filesystem::path>& save) {
    return within(path_text(scene), [&] {
        FileSource disk;
        Project project(disk, parse_document(decode_text(disk.read(scene, kMostTextBytes)), scene));
        const std::optional<ChosenGenerator> saved =
            choose_saved_terrain(project.first(), generator);
        const ChosenGenerator chosen =
            saved ? *saved : choose_generator(project.first(), generator);
        World world = import_chosen(project, chosen, Stream::Converted);
        if (chosen.terrain != nullptr) follow_mesher(project, *chosen.terrain, world);
        std::filesystem::path found = save ? *save : find_save(project, chosen.terrain);
        return SavedTerrain{{std::move(world), project.warnings(), {}, disk.files_read()},
                            std::move(found)};
    });
}

}  // namespace karst::godot
