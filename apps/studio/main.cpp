// The editor is a program of its own, so that `karst` needs no window libraries. `karst studio`
// checks the arguments, and passes them on as pairs of a name and a value.

#include <fmt/core.h>

#include <cstdio>
#include <cstdlib>

#include "karst/error.h"
#include "ui/application.h"

namespace karst::studio {
namespace {

Simd simd_named(std::string_view name) {
    for (const Simd simd : available_simd()) {
        if (name == name_of(simd)) return simd;
    }
    throw Error(fmt::format("this processor cannot run {}", name));
}

/// A build folder has a link to them beside the program.
Path find_examples(const Path& program) {
    Path folder;
    for (const char* place : {"karst-examples", KARST_INSTALLED_EXAMPLES}) {
        std::error_code error;
        folder = program.parent_path() / place;
        if (Path found = std::filesystem::canonical(folder, error); !error) return found;
    }
    fmt::print(stderr, "warning: the example worlds are not in {}\n", text_of(folder));
    return folder;
}

void adjust_world(World& world, std::string_view name, const std::string& value) {
    if (name == "--seed") world.seed = std::stoi(value);
    Optimizations& options = world.optimizations;
    if (name == "--clip-threshold") options.sdf_clip_threshold = std::stod(value);
    if (name == "--with") options.debug_clipping = true;
    if (name == "--without") {
        options.sdf_clipping &= value != "clipping";
        options.pruning &= value != "pruning";
        options.subdivision &= value != "subdivision";
        options.xz_caching &= value != "xz-caching";
    }
    if (name != "--set") return;
    const std::size_t sign = value.find('=');
    const auto parameter = world.parameters.find(value.substr(0, sign));
    if (parameter == world.parameters.end())
        throw Error(fmt::format("the world has no parameter \"{}\"", value.substr(0, sign)));
    parameter->second = std::stod(value.substr(sign + 1));
}

Launch launch_from(const std::vector<std::string>& arguments) {
    Launch launch{.project{default_workspace_root()},
                  .examples = find_examples(path_of(arguments[0]))};
    for (std::size_t i = 1; i < arguments.size(); i += 2) {
        const std::string& name = arguments[i];
        if (!name.starts_with("--") || i + 1 == arguments.size())
            throw Error("start it with `karst studio`");
        const std::string& value = arguments[i + 1];
        if (name == "--world") launch.source.world = path_of(value);
        if (name == "--save") launch.source.edits = path_of(value);
        if (name == "--screenshot") launch.screenshot = path_of(value);
        if (name == "--generator") launch.project.generator = value;
        if (name == "--simd") launch.project.simd = simd_named(value);
        if (name == "--threads") launch.threads = std::stoi(value);
        if (name == "--width") launch.width = std::stoi(value);
        if (name == "--height") launch.height = std::stoi(value);
    }
    launch.project.adjust = [arguments](World& world) {
        for (std::size_t i = 1; i < arguments.size(); i += 2)
            adjust_world(world, arguments[i], arguments[i + 1]);
    };
    launch.gpu.validation = std::getenv("KARST_VULKAN_VALIDATION") != nullptr;
    launch.gpu.on_message = [](std::string_view message) {
        fmt::print(stderr, "error: Vulkan: {}\n", message);
    };
    return launch;
}

}  // namespace
}  // namespace karst::studio

int main(int argc, char** argv) try {
    karst::studio::Application(karst::studio::launch_from({argv, argv + argc})).run();
} catch (const std::exception& error) {
    std::fprintf(stderr, "error: %s\n", error.what());
    return 1;
}
