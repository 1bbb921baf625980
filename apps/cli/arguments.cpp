#include "arguments.h"

#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <array>
#include <limits>
#include <memory>
#include <type_traits>
#include <utility>
#include <vector>

#include "base/text.h"
#include "commands.h"
#include "console.h"
#include "io/text_file.h"
#include "karst/error.h"
#include "karst/mesh_file.h"
#include "karst/picture_file.h"
#include "numbers.h"
#include "render_values.h"

namespace karst::cli {
namespace {

using Action = std::function<void()>;
using Parser = std::function<void(const std::string&)>;

template <class Value>
using Choices = std::vector<std::pair<std::string_view, Value>>;

/// A heading of the help, and the options under it.
struct Section {
    CLI::App& command;
    std::string title;

    /// `parse` is called for each use of the option, and throws `Error` on a bad value.
    CLI::Option* value(const std::string& names, const std::string& placeholder,
                       const std::string& help, Parser parse) {
        const auto callback = [parse = std::move(parse)](const std::string& text) {
            try {
                parse(text);
            } catch (const Error& error) {
                throw CLI::ValidationError(error.what());
            }
        };
        return command.add_option(names, CLI::callback_t{}, help)
            ->each(callback)
            ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll)
            ->type_name(placeholder)
            ->option_text(placeholder)
            ->group(title);
    }

    CLI::Option* flag(const std::string& name, bool& target, const std::string& help,
                      bool value = true) {
        return command.add_flag_callback(
                          name, [&target, value] { target = value; }, help)
            ->disable_flag_override()
            ->group(title);
    }

    template <class Value>
    void choice(const std::string& name, Value& target, const Choices<Value>& choices,
                const std::string& help) {
        std::vector<std::string_view> names;
        names.reserve(choices.size());
        for (const auto& entry : choices) names.push_back(entry.first);
        const std::string list = fmt::format("{}", fmt::join(names, "|"));
        value(name, list, help, [=, &target](const std::string& text) {
            const auto found = std::ranges::find_if(choices, [&](const auto& entry) {
                return equals_ignoring_case(entry.first, text);
            });
            if (found == choices.end()) {
                throw Error(
                    fmt::format("expected {}, not \"{}\"{}", list, text, suggestion(text, names)));
            }
            target = found->second;
        });
    }
};

Box parse_box(std::string_view text) {
    std::array<double, 6> numbers{};
    parse_numbers(text, "x0,y0,z0,x1,y1,z1", numbers);
    const Box box{{numbers[0], numbers[1], numbers[2]}, {numbers[3], numbers[4], numbers[5]}};
    for (int axis = 0; axis < 3; ++axis) {
        if (box.min[axis] < box.max[axis]) continue;
        throw Error(
            fmt::format("{0}0 ({1}) must be below {0}1 ({2}); the order is x0,y0,z0,x1,y1,z1",
                        "xyz"[axis], box.min[axis], box.max[axis]));
    }
    return box;
}

void add_world_options(CLI::App& command, WorldArguments& world) {
    command
        .add_option_function<std::string>(
            "WORLD", [&](const std::string& file) { world.file = file; },
            "A world file, or a Godot .tres or .tscn")
        ->option_text(" ")
        ->required();
    Section section{command, "World"};
    section.value("--seed", "N", "Replace the world's seed", [&](const std::string& text) {
        using Limits = std::numeric_limits<std::int32_t>;
        world.seed = parse_integer(text, Limits::min(), Limits::max());
    });
    section.value("--set", "NAME=VALUE", "Change a parameter; may be repeated",
                  [&](std::string_view text) {
                      const std::size_t equals = text.find('=');
                      if (equals == 0 || equals == std::string_view::npos) {
                          throw Error(fmt::format("expected NAME=VALUE, not \"{}\"", text));
                      }
                      world.parameters[std::string(trimmed(text.substr(0, equals)))] =
                          parse_number(trimmed(text.substr(equals + 1)));
                  });
    section.value("--generator", "NAME", "Pick one of a Godot scene's generators",
                  [&](const std::string& name) { world.generator = name; });
}

void add_save_options(CLI::App& command, WorldArguments& world, bool is_written) {
    Section section{command, "World"};
    CLI::Option* const save =
        section.value("--save", "FILE",
                      is_written ? "The save to add to; it is made if missing (required)"
                                 : "Apply the edits in this save, which is only read",
                      [&](const std::string& file) {
                          if (file.empty()) throw Error("expected the name of a file");
                          world.save = file;
                      });
    save->required(is_written);
    section
        .flag("--accept-other-generator", world.accepts_other_generator,
              "Use a save that was made for other terrain")
        ->needs(save);
}

void add_speed_options(CLI::App& command, WorldArguments& world) {
    Section section{command, "Speed (results stay the same)"};
    section.value("--threads", "N", "Threads that mesh; 0, the default, is one per processor",
                  [&](const std::string& text) { world.threads = parse_integer(text, 0, 1024); });
    Choices<Simd> targets;
    using enum Simd;
    for (const Simd simd : {Auto, Avx512, Avx2, Sse4, Neon, Scalar}) {
        targets.emplace_back(name_of(simd), simd);
    }
    section.choice("--simd", world.simd, targets, "Instruction set; auto is the fastest here");
    section.flag("--plain", world.plain, "Turn every optimisation off");
    section.flag("--no-clipping", world.no_clipping, "Evaluate regions that hold no surface too");
    section.flag("--no-pruning", world.no_pruning, "Keep operations that cannot affect a region");
    section.flag("--no-subdivision", world.no_subdivision, "Analyse whole blocks only");
    section.flag("--no-xz-caching", world.no_xz_caching, "Recompute what does not depend on y");
    section.value("--clip-threshold", "CELLS", "How far from the surface clipping starts (1.5)",
                  [&](const std::string& text) {
                      const double cells = parse_number(text);
                      if (cells < 0) throw Error("expected 0 or more, not " + text);
                      world.clip_threshold = cells;
                  });
}

void add_box_option(Section& section, std::optional<Box>& box) {
    section.value("--box", "x0,y0,z0,x1,y1,z1",
                  "In world units; else the world's bounds or a patch of surface",
                  [&](const std::string& text) { box = parse_box(text); });
}

void add_meshing_options(CLI::App& command, MeshingArguments& meshing, WorldArguments& world) {
    MeshOptions& options = meshing.options;
    Section section{command, "Meshing"};
    add_box_option(section, meshing.box);
    section.value("--lod", "N", "Make cells 2^N voxels wide (0)",
                  [&](const std::string& text) { options.lod = parse_integer(text, 0, 23); });
    section.choice("--block-size", meshing.block_size, {{"16", 16}, {"32", 32}},
                   "Cells along a block's side (32; 16 with --viewer)");
    section.choice("--mesher", options.mesher,
                   {{"auto", Mesher::Auto}, {"smooth", Mesher::Smooth}, {"blocky", Mesher::Blocky}},
                   "auto is blocky for a world with types and no SDF");
    section.flag("--flat", options.flat_shading, "Smooth mesher: one normal for each triangle");
    section.flag("--no-merge", options.merge_faces, "Blocky mesher: one quad for each face", false);
    section.flag("--no-occlusion", options.ambient_occlusion, "Blocky mesher: no ambient occlusion",
                 false);
    section.flag("--debug-clipping", world.debug_clipping,
                 "Invert clipped regions, so that they show");
    section.flag("--stats", meshing.stats, "Print the work done and what each optimisation saved");
}

double parse_distance(const std::string& text) {
    const double distance = parse_number(text);
    if (distance <= 0) throw Error("expected a number above 0, not " + text);
    return distance;
}

void add_view_options(CLI::App& app, MeshCommand& command) {
    Section section{app, "Level of detail"};
    CLI::Option* const viewer = section.value(
        "--viewer", "x,y,z", "Mesh the terrain as seen from here, with seams resolved",
        [&](const std::string& text) { command.viewer = parse_point(text); });
    viewer->excludes("--lod", "--debug-clipping");
    section
        .value("--lods", "N", "Levels of detail, 1 to 24 (8)",
               [&](const std::string& text) {
                   command.terrain.lod_count = parse_integer(text, 1, 24);
               })
        ->needs(viewer);
    section
        .value(
            "--lod-distance", "D", "How far full detail reaches (64 voxels)",
            [&](const std::string& text) { command.terrain.lod_distance = parse_distance(text); })
        ->needs(viewer);
    section
        .value(
            "--view-distance", "D", "How far the terrain reaches (8192 voxels with 8 levels)",
            [&](const std::string& text) { command.terrain.view_distance = parse_distance(text); })
        ->needs(viewer);
    section
        .value("--simplify", "CELLS", "Remove triangles within this error; block borders stay",
               [&](const std::string& text) { command.max_error = parse_distance(text); })
        ->excludes("--flat");
}

void add_output_choice(CLI::App& command, Output& output) {
    Section{command, "Options"}.choice(
        "--output", output,
        {{"sdf", Output::Sdf}, {"type", Output::Type}, {"material", Output::Material}},
        "Signed distance (the default), block type or main material");
}

void add_camera_options(CLI::App& app, RenderCommand& command) {
    using Text = const std::string&;
    Section section{app, "View (by default, fitted to the terrain)"};
    section.value("--camera", "x,y,z", "Where the camera is",
                  [&](Text text) { command.position = parse_point(text); });
    section.value("--look-at", "x,y,z", "What it points at",
                  [&](Text text) { command.target = parse_point(text); });
    section.value("--fov", "DEGREES", "The vertical field of view (45)",
                  [&](Text text) { command.field_of_view = parse_within(text, 0.01, 170); });
    section.value("--box", "x0,y0,z0,x1,y1,z1",
                  "Frame this, and mesh only the blocks that touch it",
                  [&](Text text) { command.box = parse_box(text); });
    section.value("--lods", "N", "Levels of detail, 1 to 24",
                  [&](Text text) { command.lod_count = parse_integer(text, 1, 24); });
    section.value("--lod-distance", "D", "How far full detail reaches",
                  [&](Text text) { command.lod_distance = parse_distance(text); });
    section.value("--view-distance", "D", "How far the terrain reaches",
                  [&](Text text) { command.view_distance = parse_distance(text); });
}

void add_renderer_options(CLI::App& app, RenderCommand& command) {
    using Text = const std::string&;
    Section section{app, "Renderer"};
    section.choice("--renderer", command.renderer,
                   {{"mesh", RendererKind::Mesh}, {"bricks", RendererKind::Bricks}},
                   "Draw meshes (the default), or march rays through bricks");
    section.value("--bricks", "N", "The most bricks to keep (125000)",
                  [&](Text text) { command.brick_capacity = parse_integer(text, 1, 1 << 24); });
    section.value("--brick-cell", "D", "The cell size of the finest bricks (an eighth of a voxel)",
                  [&](Text text) { command.brick_cell = parse_within(text, 1e-9, 1e9); });
}

void add_look_options(CLI::App& app, RenderCommand& command) {
    using Text = const std::string&;
    Section section{app, "Look"};
    section.choice("--view", command.settings.view,
                   {{"shaded", RenderView::Shaded},
                    {"lods", RenderView::LodColors},
                    {"normals", RenderView::Normals},
                    {"albedo", RenderView::Albedo}},
                   "What the colours show (shaded)");
    section.flag("--no-detail", command.has_detail_maps, "No normal maps on distant meshes", false);
    section.flag("--wireframe", command.settings.wireframe, "Draw the edges of triangles");
    section.flag("--flat", command.settings.flat_shading, "One normal for each triangle");
    section.value("--paint", "MATERIAL:RANGES",
                  "Cover by slope=A..B and height=A..B; may be repeated",
                  [&](Text text) { command.rules.push_back(parse_rule(text)); });
    section.choice("--sky", command.sky, {{"day", Sky::Day}, {"space", Sky::Space}},
                   "By default space for a planet, and otherwise day");
    section.value("--sun", "AZIMUTH,HEIGHT", "In degrees; azimuth 0 is +z and 90 is +x",
                  [&](Text text) { command.sun = parse_sun(text); });
    section.value("--fog", "D", "The distance at which haze hides 63%; 0 is none",
                  [&](Text text) { command.fog = parse_within(text, 0, 1e30); });
    section.value("--lamp", "D", "How far a lamp at the camera shines; 0 is none",
                  [&](Text text) { command.lamp = parse_within(text, 0, 1e30); });
    section.value("--ambient", "FACTOR", "The strength of the light from the sky",
                  [&](Text text) { command.ambient = parse_within(text, 0, 1e6); });
    section.value("--exposure", "FACTOR", "Brightens or darkens the picture (1)",
                  [&](Text text) { command.exposure = parse_within(text, 0, 1e6); });
}

// Each `describe` gives a command its own options and its examples.

void describe(CLI::App& app, MeshCommand& command, WorldArguments& world) {
    Section{app, "Options"}
        .value("-o,--output", "FILE", "The .glb, .obj, .ply or .stl file to write (required)",
               [&](const std::string& file) {
                   (void)mesh_format_of(file);
                   command.output = file;
               })
        ->required();
    add_meshing_options(app, command.meshing, world);
    add_view_options(app, command);
    app.footer(R"(Examples:
  karst mesh examples/eroded.json -o view.glb --viewer 0,20,0 --simplify 0.1
  karst mesh examples/caves.json -o caves.glb
  karst mesh examples/hills.json -o hills.obj --box -512,-64,-512,512,64,512 --lod 2
  karst mesh examples/hills.json -o steep.ply --set height=90 --seed 7 --flat)");
}

void describe(CLI::App& app, GlslCommand& command, WorldArguments& /*world*/) {
    const auto output = std::make_shared<Output>();
    add_output_choice(app, *output);
    app.get_option("--output")->each([&command, output](const std::string&) {
        command.outputs.push_back(*output);
    });
    Section options{app, "Options"};
    CLI::Option* const tables =
        options.value("--tables", "FILE", "Write the tables here, to be bound as a storage buffer",
                      [&](const std::string& file) { command.tables = file; });
    options
        .value("--binding", "N", "The binding of that buffer (0)",
               [&](const std::string& text) { command.binding = parse_integer(text, 0, 1000); })
        ->needs(tables);
    app.footer(
        R"(Prints `float karst_sdf(vec3 p)` and the helpers that it needs, to go after your shader's
#version line. --output, which may be repeated, picks karst_sdf, karst_type or karst_material.

Example:
  karst glsl examples/hills.json > hills.glsl)");
}

void describe(CLI::App& app, RenderCommand& command, WorldArguments& /*world*/) {
    Section section{app, "Options"};
    section
        .value("-o,--output", "FILE", "The .png or .jpg file to write (required)",
               [&](const std::string& file) {
                   check_picture_name(file);
                   command.output = file;
               })
        ->required();
    section.value("--size", "WxH", "In pixels (1280x720)",
                  [&](const std::string& text) { command.size = parse_size(text); });
    using enum PictureQuality;
    section.choice("--quality", command.quality, {{"low", Low}, {"medium", Medium}, {"high", High}},
                   "high, the default, is supersampled");
    section.value("--device", "NAME", "Part of the name of the GPU to use",
                  [&](const std::string& name) { command.device = name; });
    section.flag("--validate", command.validates, "Show what Vulkan's validation layers report");
    add_renderer_options(app, command);
    add_camera_options(app, command);
    add_look_options(app, command);
    app.footer(R"(It needs Vulkan, but neither a display nor a graphics card.

Examples:
  karst render examples/caves.json -o caves.png
  karst render examples/hills.json -o lods.png --view lods --wireframe
  karst render examples/eroded.json -o peaks.jpg --paint snow:height=40..,slope=..35 --sun 250,15)");
}

void describe(CLI::App& app, SampleCommand& command, WorldArguments& /*world*/) {
    add_output_choice(app, command.output);
    Section{app, "Options"}.flag("--gpu", command.on_gpu,
                                 "Sample in a compute shader; the last digits may differ");
    app.footer(
        R"(A distance above zero is air; zero and below is solid. Each line is answered as soon
as it arrives. Blank lines and "# comments" get no answer.

Examples:
  echo 0 10 0 | karst sample examples/hills.json
  karst sample examples/biomes.json --output material < points.txt)");
}

void describe(CLI::App& app, RangeCommand& command, WorldArguments& /*world*/) {
    add_output_choice(app, command.output);
    app.footer(
        R"(Every sample in the box lies from low to high. The bounds are safe, and may be loose.

Example:
  echo 0 100 0 32 132 32 | karst range examples/hills.json)");
}

void describe(CLI::App& app, RaycastCommand& command, WorldArguments& /*world*/) {
    Section{app, "Options"}.value(
        "--max-distance", "D", "How far a ray reaches (100000)",
        [&](const std::string& text) { command.max_distance = parse_distance(text); });
    app.footer(
        R"(It prints `distance nx ny nz material`, or `miss`. A ray that starts in the ground hits at 0.

Example:
  echo 0 100 0 0 -1 0 | karst raycast examples/hills.json)");
}

void describe(CLI::App& app, BenchCommand& command, WorldArguments& world) {
    Section{app, "Options"}.value(
        "--runs", "N", "How often to mesh (7)",
        [&](const std::string& text) { command.runs = parse_integer(text, 1, 100000); });
    add_meshing_options(app, command.meshing, world);
    app.footer(R"(Each run goes from a new field to meshes with normals, in memory.

Example:
  karst bench bench/hills.json --box 0,-128,0,256,128,256 --threads 1 --stats)");
}

void describe(CLI::App& app, CheckCommand& command, WorldArguments& /*world*/) {
    Section section{app, "Options"};
    add_box_option(section, command.box);
    app.footer(R"(It also bounds the SDF in the box and measures its steepest slope there.

Example:
  karst check examples/ridged-planet.json)");
}

void describe(CLI::App& app, EditCommand& command, WorldArguments& /*world*/) {
    Section section{app, "Options"};
    section.flag("--ids", command.prints_ids, "Print `shape LINE ID` for each new shape");
    CLI::Option* const volumes =
        section.flag("--volumes", command.prints_volumes,
                     "Print `volume LINE MATERIAL ADDED REMOVED` for what each line moves");
    section
        .value("--box", "x0,y0,z0,x1,y1,z1", "Measure volumes only here, as planes need",
               [&](const std::string& text) { command.box = parse_box(text); })
        ->needs(volumes);
    app.footer(R"(It prints `saved N` whenever the first N lines are durable. Lines are such as:
  {"shape": "Sphere", "radius": 8, "position": [0, 4, 0], "operation": "Subtraction"}
  {"brush": "Grow", "position": [0, 0, 0], "radius": 6, "strength": 2}
  {"undo": 1}
  {"redo": 1}

Example:
  karst edit examples/hills.json --save game.save < edits.jsonl
  karst mesh examples/hills.json --save game.save -o dug.glb)");
}

void describe(CLI::App& app, HashCommand& command, WorldArguments& /*world*/) {
    Section{app, "Options"}
        .value("--box", "x0,y0,z0,x1,y1,z1", "In world units (required)",
               [&](const std::string& text) { command.box = parse_box(text); })
        ->required();
    app.footer(R"(Equal terrain gives the same 16 hexadecimal digits on every machine.

Example:
  karst hash examples/hills.json --save game.save --box -32,-32,-32,32,32,32)");
}

void describe(CLI::App& app, ImportCommand& command, WorldArguments& /*world*/) {
    Section{app, "Options"}
        .value(
            "-o,--output", "FILE", "The world file to write (required)",
            [&](const std::string& file) {
                const std::string extension = extension_of(file);
                if (extension == ".tres" || extension == ".tscn") {
                    throw Error(file + " is a name for a Godot file; a world file ends in .json");
                }
                command.output = file;
            })
        ->required();
    app.footer(R"(Whatever cannot be carried over is named in a warning. --seed, --set and the
optimisation switches are saved in the new file.

Examples:
  karst import planet.tres -o planet.json
  karst import level.tscn --generator VoxelLodTerrain -o level.json)");
}

void describe(CLI::App& app, StudioCommand& command, WorldArguments& /*world*/) {
    Section section{app, "Options"};
    section.value("--screenshot", "FILE",
                  "Write the window to a .png once the view has loaded, and exit",
                  [&](const std::string& file) {
                      check_picture_name(file);
                      command.screenshot = file;
                  });
    section.value("--size", "WxH", "Of the window (1280x800)",
                  [&](const std::string& text) { command.size = parse_size(text); });
    app.footer(R"(Without WORLD it offers the examples. Edits are kept beside the world, in a .karst
file, unless --save names another.

Examples:
  karst studio examples/caves.json)");
}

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
    add_command<ImportCommand>(app, "import", "Convert a Godot resource to a world file", action);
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
