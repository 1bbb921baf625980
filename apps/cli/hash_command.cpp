#include <fmt/core.h>

#include "commands.h"
#include "console.h"
#include "karst/changes.h"
#include "opened_world.h"

namespace karst::cli {

void run(const HashCommand& command, const WorldArguments& world) {
    const OpenedWorld opened = open_world(world);
    const std::uint64_t hash =
        naming_file(world, [&] { return region_hash(opened.field(), command.box); });
    print_result(fmt::format("{:016x}\n", hash));
}

}  // namespace karst::cli
