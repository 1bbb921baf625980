#include "options/descriptions.h"

#include <memory>

#include "io/files/text_file.h"
#include "karst/mesh_file.h"
#include "karst/picture_file.h"
#include "numbers.h"
#include "render_values.h"

namespace karst::cli {

void describe(CLI::App& app, MeshCommand& command, WorldArguments& world) {
    Section{app, "Options"}
        .path("-o,--output", "FILE", "The .glb, .obj, .ply or .stl file to write (required)",
              [&](const std::filesystem::path& file) {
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

void describe(CLI::App& app, BakeCommand& command, WorldArguments& /*world*/) {
    Section section{app, "Options"};
    section
        .path("-o,--output", "DIR", "The folder for tileset.json and the tiles (required)",
              [&](const std::filesystem::path& folder) { command.output = folder; })
        ->required();
    add_box_option(section, command.box);
    section.value("--shard", "I/N", "Do one of N shares; I runs from 0 to N-1, or from 1 to N",
                  [&](const std::string& text) { command.shard = parse_shard(text); });
    section.flag("--replace", command.options.replaces,
                 "If the folder holds a different bake, remove that first");
    add_tile_options(app, command.options);
    app.footer(R"(It writes .glb tiles and a 3D Tiles tileset.json. After an interruption, the same
command goes on where it stopped. Under mpirun or srun, the ranks share the work.

Examples:
  karst bake examples/hills.json -o hills --box -256,-64,-256,256,64,256
  karst bake examples/caves.json -o caves --tile-size 64 --shard 0/4)");
}

void describe(CLI::App& app, GlslCommand& command, WorldArguments& /*world*/) {
    const auto output = std::make_shared<Output>();
    add_output_choice(app, *output);
    app.get_option("--output")->each([&command, output](const std::string&) {
        command.outputs.push_back(*output);
    });
    Section options{app, "Options"};
    CLI::Option* const tables =
        options.path("--tables", "FILE", "Write the tables here, to be bound as a storage buffer",
                     [&](const std::filesystem::path& file) { command.tables = file; });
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
        .path("-o,--output", "FILE", "The .png or .jpg file to write (required)",
              [&](const std::filesystem::path& file) {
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
    section.flag("--ids", command.prints_ids, "Print `shape LINE ID` for each new kept shape");
    CLI::Option* const volumes =
        section.flag("--volumes", command.prints_volumes,
                     "Print `volume LINE MATERIAL ADDED REMOVED` for what each line moves");
    section
        .value("--box", "x0,y0,z0,x1,y1,z1", "Measure volumes only here, as planes need",
               [&](const std::string& text) { command.box = parse_box(text); })
        ->needs(volumes);
    app.footer(R"(It prints `saved N` whenever the first N lines are durable. Lines are such as:
  {"shape": "Sphere", "radius": 8, "position": [0, 4, 0], "operation": "Subtraction", "keep": false}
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
    Section section{app, "Options"};
    section
        .path("-o,--output", "FILE", "The world file to write (required)",
              [&](const std::filesystem::path& file) {
                  const std::string extension = extension_of(file);
                  if (extension == ".tres" || extension == ".tscn") {
                      throw Error(utf8_of(file) +
                                  " is a name for a Godot file; a world file ends in .json");
                  }
                  command.output = file;
              })
        ->required();
    CLI::Option* const save_to = section.path(
        "--save-to", "FILE", "Also convert the terrain's Voxel Tools save, into this new file",
        [&](const std::filesystem::path& file) { command.new_save = file; });
    section
        .path("--save-from", "PATH",
              "That save, if not where the scene says: an SQLite file or a folder of regions",
              [&](const std::filesystem::path& path) { command.old_save = path; })
        ->needs(save_to);
    app.footer(R"(Whatever cannot be carried over is named in a warning. --seed, --set and the
optimisation switches are saved in the new file.

Examples:
  karst import planet.tres -o planet.json
  karst import level.tscn --generator VoxelLodTerrain -o level.json
  karst import level.tscn -o level.json --save-to slot1.karst --save-from slot1.sqlite)");
}

void describe(CLI::App& app, StudioCommand& command, WorldArguments& /*world*/) {
    Section section{app, "Options"};
    section.path("--screenshot", "FILE",
                 "Write the window to a .png once the view has loaded, and exit",
                 [&](const std::filesystem::path& file) {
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

}  // namespace karst::cli
