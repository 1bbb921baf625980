#include "arguments.h"

#include <memory>
#include <type_traits>

#include "console.h"
#include "karst/world_file.h"
#include "options/descriptions.h"

namespace karst::cli {
namespace {

using Action = std::function<void()>;

/// When the command line names this command, `action` becomes running it.
template <class Command>
void add_command(CLI::App& app, const char* name, const char* summary, Action& action) {
    const auto command = std::make_shared<Command>();
    const auto world = std::make_shared<WorldArguments>();
    CLI::App& subcommand = *app.add_subcommand(name, summary)->group("Commands");
    describe(subcommand, *command, *world);
    add_world_options(subcommand, *world);
    add_save_options(subcommand, *world, std::is_same_v<Command, EditCommand>);
    add_speed_options(subcommand, *world);
    if constexpr (std::is_same_v<Command, StudioCommand>) {
        subcommand.get_option("WORLD")->required(false);
        subcommand.get_option("--save")->description("The save to open and to write to");
    }
    subcommand.callback([=, &action] { action = [=] { run(*command, *world); }; });
}

void add_commands(CLI::App& app, Action& action) {
    add_command<MeshCommand>(app, "mesh", "Write a region's terrain to a mesh file", action);
    add_command<BakeCommand>(app, "bake", "Write a large region as tiles with levels of detail",
                             action);
    add_command<RenderCommand>(app, "render", "Draw a picture of the terrain", action);
    add_command<SampleCommand>(app, "sample", "Read lines of `x y z` and print the value at each",
                               action);
    add_command<RangeCommand>(app, "range",
                              "Read lines of `x0 y0 z0 x1 y1 z1` and print `low high`", action);
    add_command<RaycastCommand>(
        app, "raycast", "Read lines of `ox oy oz dx dy dz` and print what each ray hits", action);
    add_command<EditCommand>(app, "edit", "Read edits as lines of JSON and save them", action);
    add_command<HashCommand>(app, "hash", "Print a hash of the voxels in a box", action);
    add_command<GlslCommand>(app, "glsl", "Print the world as a GLSL function", action);
    add_command<BenchCommand>(app, "bench", "Time the meshing of a region and print JSON", action);
    add_command<CheckCommand>(app, "check", "Validate and describe a world", action);
    add_command<StudioCommand>(app, "studio", "Open the editor", action);
    add_command<ImportCommand>(app, "import", "Convert a Godot resource, and its save", action);
    app.add_subcommand("schema", "Print the JSON Schema of world files, for editors")
        ->group("Commands")
        ->callback([&action] { action = [] { print_result(world_schema()); }; });
}

/// What is wrong with the first word that the parser had no use for; empty if there is none.
/// A mistyped word is the cause of whatever else the parser found missing.
std::string explain_leftover(CLI::App& app, CLI::App* command) {
    const std::vector<std::string> leftovers = app.remaining(true);
    if (leftovers.empty()) return {};
    const std::string word = leftovers.front().substr(0, leftovers.front().find('='));
    if (command != nullptr && !app.remaining().empty()) {
        return fmt::format("\"{}\" must come after the command", word);
    }
    if (command != nullptr && !word.starts_with('-')) {
        return fmt::format("unexpected argument \"{}\"", leftovers.front());
    }
    std::vector<std::string> names;
    if (word.starts_with('-')) {
        for (const CLI::Option* option : (command != nullptr ? command : &app)->get_options()) {
            names.push_back(option->get_name());
        }
    } else {
        for (const CLI::App* known : app.get_subcommands({})) names.push_back(known->get_name());
    }
    return fmt::format("unknown {} \"{}\"{}", word.starts_with('-') ? "option" : "command", word,
                       suggestion(word, {names.begin(), names.end()}));
}

[[noreturn]] void fail(CLI::App& app, const CLI::ParseError& error) {
    const std::vector<CLI::App*> chosen = app.get_subcommands();
    CLI::App* command = chosen.empty() ? nullptr : chosen.front();
    const bool is_bad_value = dynamic_cast<const CLI::ValidationError*>(&error) != nullptr;
    const std::string leftover = is_bad_value ? "" : explain_leftover(app, command);
    throw UsageError(fmt::format("{}\nRun 'karst {}--help' for usage.",
                                 leftover.empty() ? error.what() : leftover,
                                 command != nullptr ? command->get_name() + " " : ""));
}

}  // namespace

Action parse_arguments(int argc, const char* const* argv) {
    CLI::App app("Karst makes terrain from signed distance fields.", "karst");
    app.set_help_flag("-h,--help", "Show this help");
    app.set_version_flag("--version", "karst " KARST_VERSION)->description("Show the version");
    app.get_formatter()->column_width(27);
    app.get_formatter()->label("SUBCOMMAND", "COMMAND");
    app.require_subcommand(0, 1);
    app.footer(R"(Start with:  karst mesh examples/caves.json -o caves.glb
'karst COMMAND --help' lists a command's options, with examples.
Exit status: 0 done, 1 bad input or failure, 2 bad usage.)");
    Action action;
    add_commands(app, action);
    try {
        app.parse(argc, argv);
    } catch (const CLI::CallForHelp&) {
        return [help = app.help()] { print_result(help); };
    } catch (const CLI::CallForVersion&) {
        return [] { print_result("karst " KARST_VERSION "\n"); };
    } catch (const CLI::ParseError& error) {
        fail(app, error);
    }
    if (!action) throw UsageError("name a command\n\n" + app.help());
    return action;
}

}  // namespace karst::cli
