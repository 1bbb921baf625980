#include "io/godot/import.h"

#include <fmt/core.h>

#include <utility>

#include "io/godot/generators.h"
#include "io/godot/scene.h"

namespace karst::godot {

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
    const auto import_generator = [&](const Resource& resource) {
        return resource.type == "VoxelGeneratorGraph" ? import_graph_generator(project, resource)
                                                      : import_basic_generator(project, resource);
    };
    World world;
    if (chosen.generator != nullptr)
        world = project.with_resource(document, *chosen.generator, import_generator);
    if (chosen.terrain != nullptr) import_terrain_node(project, *chosen.terrain, world);
    return {std::move(world), project.warnings()};
}

}  // namespace karst::godot
