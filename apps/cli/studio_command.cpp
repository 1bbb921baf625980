#include <fmt/core.h>

#include <array>
#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <vector>

#ifdef _WIN32
#include <process.h>
#include <windows.h>
#else
#include <unistd.h>
#endif
#ifdef __APPLE__
#include <mach-o/dyld.h>
#endif

#include "base/paths.h"
#include "commands.h"
#include "karst/error.h"

namespace karst::cli {
namespace {

/// Empty if the system does not tell.
std::filesystem::path this_program() {
    std::error_code ignored;
#if defined(_WIN32)
    std::array<wchar_t, 4096> name{};
    GetModuleFileNameW(nullptr, name.data(), name.size() - 1);
    return std::filesystem::canonical(name.data(), ignored);
#elif defined(__APPLE__)
    std::array<char, 4096> name{};
    std::uint32_t size = name.size();
    _NSGetExecutablePath(name.data(), &size);
    return std::filesystem::canonical(name.data(), ignored);
#else
    return std::filesystem::read_symlink("/proc/self/exe", ignored);
#endif
}

/// It is built and installed beside this program. Where that cannot be found, the PATH is searched.
std::string editor_program() { return utf8_of(this_program().parent_path() / "karst-studio"); }

std::vector<std::string> editor_arguments(const StudioCommand& command,
                                          const WorldArguments& world) {
    std::vector<std::string> words = {editor_program()};
    const auto pass = [&](const char* name, const std::string& value) {
        if (!value.empty()) words.insert(words.end(), {name, value});
    };
    pass("--world", utf8_of(world.file));
    pass("--save", utf8_of(world.save.value_or("")));
    pass("--generator", world.generator);
    pass("--screenshot", utf8_of(command.screenshot));
    pass("--width", std::to_string(command.size.width));
    pass("--height", std::to_string(command.size.height));
    pass("--threads", std::to_string(world.threads));
    if (world.simd != Simd::Auto) pass("--simd", name_of(world.simd));
    if (world.seed) pass("--seed", std::to_string(*world.seed));
    for (const auto& [name, value] : world.parameters)
        pass("--set", fmt::format("{}={}", name, value));
    if (world.plain || world.no_clipping) pass("--without", "clipping");
    if (world.plain || world.no_pruning) pass("--without", "pruning");
    if (world.plain || world.no_subdivision) pass("--without", "subdivision");
    if (world.plain || world.no_xz_caching) pass("--without", "xz-caching");
    if (world.debug_clipping) pass("--with", "debug-clipping");
    if (world.clip_threshold) pass("--clip-threshold", fmt::format("{}", *world.clip_threshold));
    return words;
}

/// Returns only if the program could not be started.
void become(std::vector<std::string> words) {
    std::vector<char*> arguments(words.size() + 1);
    for (std::size_t i = 0; i < words.size(); ++i) arguments[i] = words[i].data();
    execvp(arguments[0], arguments.data());
}

}  // namespace

void run(const StudioCommand& command, const WorldArguments& world) {
    const std::vector<std::string> words = editor_arguments(command, world);
    if (!command.screenshot.empty() && std::getenv("DISPLAY") == nullptr &&
        std::filesystem::exists(path_of_utf8(words[0]))) {
        std::vector<std::string> headless = {"xvfb-run", "--auto-servernum",
                                             fmt::format("--server-args=-screen 0 {}x{}x24",
                                                         command.size.width, command.size.height)};
        headless.insert(headless.end(), words.begin(), words.end());
        become(headless);
    }
    become(words);
    throw Error(
        fmt::format("{}: {}. The editor is built when libglfw3-dev, libimgui-dev, libvulkan-dev "
                    "and glslang-dev are installed",
                    words[0], std::strerror(errno)));
}

}  // namespace karst::cli
