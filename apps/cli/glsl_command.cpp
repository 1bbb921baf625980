#include <fmt/core.h>

#include "commands.h"
#include "console.h"
#include "io/files/atomic_file.h"
#include "karst/glsl.h"
#include "opened_world.h"

namespace karst::cli {

void run(const GlslCommand& command, const WorldArguments& world) {
    // What OpenGL guarantees for a block of constants.
    constexpr std::size_t kSafeBytes = 16'384;
    const OpenedWorld opened = open_world(world);
    GlslOptions options;
    if (!command.outputs.empty()) options.outputs = command.outputs;
    if (command.tables) options.buffer_binding = command.binding;
    const GlslSource source = naming_file(world, [&] { return to_glsl(opened.field(), options); });

    const std::string_view bytes(reinterpret_cast<const char*>(source.tables.data()),
                                 source.tables.size() * sizeof(std::uint32_t));
    if (!command.tables) {
        if (bytes.size() > kSafeBytes) {
            print_warning(
                fmt::format("the shader has {} kB of constants, which a driver may refuse; "
                            "--tables FILE moves them to a storage buffer",
                            bytes.size() / 1000));
        }
        return print_result(source.text);
    }
    AtomicFile file(*command.tables);
    file.write(bytes);
    print_result(source.text);
    file.commit();
}

}  // namespace karst::cli
