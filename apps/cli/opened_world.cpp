#include "opened_world.h"

#include <utility>

#include "console.h"
#include "karst/world_file.h"

namespace karst::cli {
namespace {

void override_optimizations(const WorldArguments& arguments, Optimizations& optimizations) {
    if (arguments.plain) optimizations = Optimizations::plain();
    if (arguments.no_clipping) optimizations.sdf_clipping = false;
    if (arguments.no_pruning) optimizations.pruning = false;
    if (arguments.no_subdivision) optimizations.subdivision = false;
    if (arguments.no_xz_caching) optimizations.xz_caching = false;
    if (arguments.debug_clipping) optimizations.debug_clipping = true;
    if (arguments.clip_threshold) optimizations.sdf_clip_threshold = *arguments.clip_threshold;
}

}  // namespace

Field open_world(const WorldArguments& arguments) {
    LoadedWorld loaded = load_world(arguments.file, {.generator = arguments.generator});
    for (const std::string& warning : loaded.warnings) print_warning(warning);
    World& world = loaded.world;
    if (arguments.seed) world.seed = *arguments.seed;
    override_optimizations(arguments, world.optimizations);

    // All at once, since the world may be valid only with every new value.
    std::map<std::string, double> undeclared;
    for (const auto& [name, value] : arguments.parameters) {
        const auto declared = world.parameters.find(name);
        (declared != world.parameters.end() ? declared->second : undeclared[name]) = value;
    }
    return naming_file(arguments, [&] {
        Field field(std::move(world), arguments.simd);
        // The field words the refusal, with a suggestion.
        for (const auto& [name, value] : undeclared) field = field.with_parameter(name, value);
        return field;
    });
}

std::unique_ptr<Executor> make_executor(const WorldArguments& arguments) {
    return arguments.threads == 1 ? nullptr : make_thread_pool(arguments.threads);
}

}  // namespace karst::cli
