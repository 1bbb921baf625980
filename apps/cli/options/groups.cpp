#include "options/groups.h"

#include <array>
#include <limits>

#include "io/files/text_file.h"
#include "numbers.h"
#include "render_values.h"

namespace karst::cli {
namespace {

void add_mesher_options(Section& section, MeshOptions& options) {
    section.choice("--mesher", options.mesher,
                   {{"auto", Mesher::Auto}, {"smooth", Mesher::Smooth}, {"blocky", Mesher::Blocky}},
                   "auto is blocky for a world with types and no SDF");
    section.flag("--flat", options.flat_shading, "Smooth mesher: one normal for each triangle");
    section.flag("--no-merge", options.merge_faces, "Blocky mesher: one quad for each face", false);
    section.flag("--no-occlusion", options.ambient_occlusion, "Blocky mesher: no ambient occlusion",
                 false);
}

}  // namespace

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

Shard parse_shard(std::string_view text) {
    const std::size_t slash = text.find('/');
    if (slash == std::string_view::npos)
        throw Error(fmt::format("expected I/N, such as 0/4, not \"{}\"", text));
    const int count = parse_integer(text.substr(slash + 1), 1, 1'000'000);
    // Job arrays count from 0 or from 1, so N stands for 0.
    return {parse_integer(text.substr(0, slash), 0, count) % count, count};
}

void add_world_options(CLI::App& command, WorldArguments& world) {
    command
        .add_option_function<std::string>(
            "WORLD", [&](const std::string& file) { world.file = path_of_utf8(file); },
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
        section.path("--save", "FILE",
                     is_written ? "The save to add to; it is made if missing (required)"
                                : "Apply the edits in this save, which is only read",
                     [&](const std::filesystem::path& file) {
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
    add_mesher_options(section, options);
    section.flag("--debug-clipping", world.debug_clipping,
                 "Invert clipped regions, so that they show");
    section.flag("--stats", meshing.stats, "Print the work done and what each optimisation saved");
}

double parse_distance(const std::string& text) {
    const double distance = parse_number(text);
    if (distance <= 0) throw Error("expected a number above 0, not " + text);
    return distance;
}

void add_tile_options(CLI::App& app, BakeOptions& options) {
    using Text = const std::string&;
    Section section{app, "Tiles"};
    section.choice("--tile-size", options.tile_size,
                   {{"32", 32}, {"64", 64}, {"128", 128}, {"256", 256}},
                   "Cells along a tile's side (128)");
    section.value("--lod", "N", "Make the finest cells 2^N voxels wide (0)",
                  [&](Text text) { options.mesh.lod = parse_integer(text, 0, 23); });
    section.value("--lods", "N", "Levels of detail; by default, until one tile spans the box",
                  [&](Text text) { options.lod_count = parse_integer(text, 1, 24); });
    section.flag("--no-caps", options.caps, "Leave the sides of tiles open", false);
    add_mesher_options(section, options.mesh);
    section
        .value("--simplify", "CELLS", "Remove triangles within this error; block borders stay",
               [&](Text text) { options.max_error = parse_distance(text); })
        ->excludes("--flat");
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

}  // namespace karst::cli
