#include "opened_world.h"

#include <utility>

#include "console.h"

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

Sculptor sculptor_of(const OpenedWorld& opened, bool accepts_other_generator) {
    return Sculptor(
        opened.unedited, opened.storage,
        {.saves_in_background = false, .accepts_other_generator = accepts_other_generator});
}

bool opens_for_other_generator(const OpenedWorld& opened) {
    try {
        (void)sculptor_of(opened, true);
        return true;
    } catch (const Error&) {
        return false;
    }
}

OpenedWorld with_edits(OpenedWorld opened, const WorldArguments& arguments) {
    if (!opened.storage) return opened;
    try {
        opened.sculptor = sculptor_of(opened, arguments.accepts_other_generator);
    } catch (const Error& error) {
        if (arguments.accepts_other_generator || !opens_for_other_generator(opened)) throw;
        throw Error(error.what() +
                    std::string("\nTo use it all the same, add --accept-other-generator."));
    }
    return opened;
}

}  // namespace

std::vector<Shape> OpenedWorld::saved_shapes() const {
    std::vector<Shape> shapes;
    if (!sculptor) return shapes;
    for (const ShapeId id : sculptor->shapes()) {
        if (std::optional<Shape> shape = sculptor->shape(id)) shapes.push_back(std::move(*shape));
    }
    return shapes;
}

Field compile_world(const WorldArguments& arguments) {
    return compile_world(load_world(arguments.file, {.generator = arguments.generator}), arguments);
}

Field compile_world(LoadedWorld loaded, const WorldArguments& arguments) {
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

OpenedWorld with_save(const Field& world, const WorldArguments& arguments, SaveAccess access) {
    OpenedWorld opened{world};
    if (arguments.save) opened.storage = open_save_file(*arguments.save, access);
    return with_edits(std::move(opened), arguments);
}

OpenedWorld open_world(const WorldArguments& arguments) {
    return with_save(compile_world(arguments), arguments, SaveAccess::ReadOnly);
}

OpenedWorld reopen(const OpenedWorld& opened, const WorldArguments& arguments) {
    return with_edits({Field(opened.unedited.world(), arguments.simd), opened.storage}, arguments);
}

std::unique_ptr<Executor> make_executor(const WorldArguments& arguments) {
    return arguments.threads == 1 ? nullptr : make_thread_pool(arguments.threads);
}

}  // namespace karst::cli
