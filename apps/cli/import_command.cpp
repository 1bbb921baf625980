#include "base/paths.h"
#include "commands.h"
#include "console.h"
#include "io/world/schema_link.h"
#include "karst/world_file.h"
#include "opened_world.h"

namespace karst::cli {

void run(const ImportCommand& command, const WorldArguments& world) {
    // Compiling it first means that the file written is known to work.
    const OpenedWorld opened = open_world(world);
    World result = opened.unedited.world();
    for (const Shape& shape : opened.saved_shapes()) {
        if (std::holds_alternative<shapes::Mesh>(shape.primitive)) {
            print_warning("a mesh shape of the save is left out, since it has no file");
        } else {
            result.modifiers.push_back(shape);
        }
    }
    if (opened.sculptor && opened.sculptor->statistics().chunks > 0)
        print_warning(
            "settled edits and what brushes did are left out, since a world file holds no voxels");
    save_world(result, command.output, {.schema = schema_link_in(world.file)});
    print_note("Wrote " + utf8_of(command.output));
}

}  // namespace karst::cli
