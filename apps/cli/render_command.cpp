#include "base/paths.h"
#include "commands.h"
#include "karst/error.h"

#ifdef KARST_HAS_GPU

#include <fmt/format.h>

#include <chrono>
#include <cmath>
#include <thread>

#include "base/box_math.h"
#include "base/text.h"
#include "console.h"
#include "io/files/atomic_file.h"
#include "karst/framing.h"
#include "karst/picture_file.h"
#include "karst/renderer.h"
#include "numbers.h"
#include "opened_world.h"
#include "precision_advice.h"
#include "region.h"
#include "render_bricks.h"

namespace karst::cli {
namespace {

/// Beyond this many pixels, a picture is sharp enough without supersampling.
constexpr double kMostSupersampledPixels = 2560 * 1440;

Framing framing_of(const RenderCommand& command, const OpenedWorld& opened) {
    const Field& field = opened.field();
    FramingOptions options{.size = command.size, .field_of_view = command.field_of_view};
    options.region = command.box;
    if (!command.box && opened.sculptor) options.region = built_region(opened);
    Framing framing = frame_terrain(field, options);
    if (command.position || command.target) {
        Camera camera = framing.camera;
        // A target alone carries the camera along with it.
        camera.position = command.position.value_or(
            camera.position + command.target.value_or(Vec3{}) - camera.target);
        camera.target = command.target.value_or(camera.target);
        options.camera = camera;
        framing = frame_terrain(field, options);
        const auto& planet = framing.environment.planet;
        if (planet && framing.environment.sky == Sky::Day && camera.position != planet->centre) {
            options.camera->up = camera.position - planet->centre;
            framing = frame_terrain(field, options);
        }
    }
    if (framing.kind != TerrainKind::Empty && !(command.position && command.target)) {
        const double step = field.world().voxel_size / 8;
        print_note(fmt::format("Using --camera {} --look-at {}",
                               point_text(framing.camera.position, step),
                               point_text(framing.camera.target, step)));
    }
    return framing;
}

TerrainOptions view_options_of(const RenderCommand& command, const Framing& framing,
                               const Field& field) {
    TerrainOptions terrain = framing.terrain;
    const TerrainDistances framed = distances_of(field, terrain);
    const double view = command.view_distance.value_or(framed.view_distance);
    const double lod = command.lod_distance.value_or(std::min(framed.lod_distance, view));
    terrain.view_distance = view;
    terrain.lod_distance = lod;
    terrain.lod_count =
        command.lod_count.value_or(int(std::clamp(std::log2(view / lod) + 1, 1.0, 24.0)));
    terrain.bounds = command.box;
    if (command.has_detail_maps && command.quality != PictureQuality::Low &&
        !command.settings.flat_shading) {
        // A cell looks about as large at every LOD, so small tiles serve them all.
        terrain.detail = DetailOptions{.max_tile_size = 8};
    }
    return terrain;
}

std::uint16_t material_named(const std::string& name, const MaterialRegistry& materials) {
    if (const auto index = materials.find(name)) return std::uint16_t(*index);
    if (name.find_first_not_of("0123456789") == std::string::npos) {
        return std::uint16_t(parse_integer(name, 0, 65535));
    }
    std::vector<std::string_view> names;
    for (const Material& material : materials.all()) names.emplace_back(material.name);
    throw Error(
        fmt::format("--paint: there is no material \"{}\"{}", name, suggestion(name, names)));
}

RenderSettings settings_of(const RenderCommand& command, const Framing& framing,
                           const World& world) {
    RenderSettings settings = command.settings;
    settings.pattern_size *= world.voxel_size;
    for (auto [name, rule] : command.rules) {
        rule.material = material_named(name, world.materials);
        rule.height_blend *= world.voxel_size;
        settings.rules.push_back(rule);
    }
    const double pixels = double(command.size.width) * command.size.height;
    if (command.quality == PictureQuality::Low) settings.quality = RenderQuality::low();
    if (command.quality == PictureQuality::High) {
        settings.quality.resolution_scale = pixels <= kMostSupersampledPixels ? 2 : 1;
        settings.quality.occlusion_samples = 16;
    }

    Environment& environment = settings.environment;
    environment = framing.environment;
    environment.sky = command.sky.value_or(environment.sky);
    environment.sun_direction = command.sun.value_or(environment.sun_direction);
    environment.ambient_strength = command.ambient.value_or(environment.ambient_strength);
    environment.exposure = command.exposure;
    environment.lamp_reach = command.lamp.value_or(environment.lamp_reach);
    if (command.view_distance && environment.horizon_distance) {
        environment.horizon_distance = command.view_distance;
        environment.fog_distance = 0.8 * *command.view_distance;
    }
    if (command.fog) environment.fog_distance = command.fog;
    if (command.fog == 0) environment.fog_distance.reset();
    return settings;
}

/// Returns what was drawn, in words.
std::string draw_meshes(Renderer& renderer, const Field& field, const Camera& camera,
                        const TerrainOptions& options, Executor* executor) {
    Terrain terrain(field, options, executor);
    terrain.add_viewer({.position = camera.position, .needs_collisions = false});
    ProgressBar bar("Meshing");
    do {
        renderer.apply(
            terrain.update(1, {.additions = 4096, .work_seconds = 0.05, .detail_maps = 4096}));
        const TerrainStatistics done = terrain.statistics();
        bar.show(double(done.blocks_built) / double(done.blocks_built + done.blocks_queued + 1));
        if (executor) std::this_thread::sleep_for(std::chrono::milliseconds(2));
    } while (!terrain.is_idle());
    renderer.render(camera);
    return count_text(renderer.statistics().triangles_drawn, "triangle");
}

void warn_about_view(Renderer& renderer, const Field& field, const Framing& framing) {
    const Vec3& eye = framing.camera.position;
    const bool has_sdf = field.info().has_sdf || !field.info().has_type;
    if (has_sdf ? field.sample(eye) <= 0 : field.sample(eye, Output::Type) > 0) {
        print_warning("the camera is inside the ground");
    } else if (std::ranges::none_of(renderer.read_depth().distances,
                                    [](float distance) { return std::isfinite(distance); })) {
        print_warning(framing.kind == TerrainKind::Empty
                          ? "no surface was found in the world, so the picture shows only sky"
                          : "no terrain is in view; check --camera, --look-at and --view-distance");
    }
}

}  // namespace

void run(const RenderCommand& command, const WorldArguments& world) {
    const OpenedWorld opened = open_world(world);
    const Field& field = opened.field();
    AtomicFile::check_writable(command.output);
    const Gpu gpu(
        {.device = command.device, .validation = command.validates, .on_message = print_warning});
    const std::unique_ptr<Executor> executor = make_executor(world);

    const Framing framing = naming_file(world, [&] { return framing_of(command, opened); });
    Renderer renderer(gpu, command.size, settings_of(command, framing, field.world()));
    const std::string drawn = naming_file(world, [&] {
        renderer.set_materials(field.world().materials);
        const TerrainOptions options = view_options_of(command, framing, field);
        if (command.renderer == RendererKind::Bricks) {
            return draw_bricks(gpu, renderer, command, field, framing.camera,
                               distances_of(field, options).view_distance, executor.get());
        }
        return draw_meshes(renderer, field, framing.camera, options, executor.get());
    });
    warn_about_view(renderer, field, framing);
    if (command.position) {
        const Box near =
            grown({*command.position, *command.position}, 64 * field.world().voxel_size);
        if (const auto advice = precision_advice(opened.unedited, near)) print_warning(*advice);
    }

    const ColorPicture picture = renderer.read_color();
    save_picture(picture.rgba, picture.size.width, picture.size.height, command.output);
    print_note(fmt::format("Wrote {}: {}x{}, {}, drawn by {}", utf8_of(command.output),
                           picture.size.width, picture.size.height, drawn, gpu.info().name));
}

}  // namespace karst::cli

#else

void karst::cli::run(const RenderCommand& /*command*/, const WorldArguments& /*world*/) {
    throw Error(
        "this karst was built without Vulkan. On Debian and Ubuntu, run `apt install libvulkan-dev "
        "glslang-dev mesa-vulkan-drivers`, and build it again with KARST_BUILD_GPU on");
}

#endif
