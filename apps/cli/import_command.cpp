#include "commands.h"
#include "console.h"
#include "karst/world_file.h"
#include "opened_world.h"

namespace karst::cli {

void run(const ImportCommand& command, const WorldArguments& world) {
    // Compiling it first means that the file written is known to work.
    save_world(open_world(world).world(), command.output);
    print_note("Wrote " + command.output.string());
}

}  // namespace karst::cli
