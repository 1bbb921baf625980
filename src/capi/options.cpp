#include "capi/options.h"

#include <optional>

#include "capi/collider.h"
#include "capi/executor.h"
#include "capi/structs.h"

namespace karst::capi {
namespace {

static_assert(Mesher{KARST_MESHER_AUTO} == Mesher::Auto &&
              Mesher{KARST_MESHER_SMOOTH} == Mesher::Smooth &&
              Mesher{KARST_MESHER_BLOCKY} == Mesher::Blocky);
static_assert(SeamForm{KARST_SEAMS_RESOLVED} == SeamForm::Resolved &&
              SeamForm{KARST_SEAMS_SHADER} == SeamForm::Shader);

std::optional<double> unless_zero(double value) {
    return value == 0 ? std::nullopt : std::optional(value);
}

}  // namespace

MeshOptions mesh_options_of(const karst_mesh_options* given, const MeshOptions& defaults) {
    if (given == nullptr) return defaults;
    const karst_mesh_options options = read_struct(given, "mesh options");
    return {.lod = options.lod,
            .block_size = options.block_size != 0 ? options.block_size : defaults.block_size,
            .mesher = in_range(options.mesher, Mesher::Blocky, "mesher"),
            .flat_shading = options.flat_shading != 0,
            .merge_faces = options.merge_faces != 0,
            .ambient_occlusion = options.ambient_occlusion != 0,
            .avoid_t_junctions = options.avoid_t_junctions != 0};
}

JobOptions job_options_of(const karst_job_options* given) {
    if (given == nullptr) return {};
    const karst_job_options job = read_struct(given, "job");
    JobOptions result{.executor = threads_of(job.executor).get()};
    if (job.progress == nullptr) return result;
    result.progress = [job](double fraction) {
        if (job.progress(job.user, fraction) == 0) throw Cancelled();
    };
    return result;
}

TerrainOptions terrain_options_of(const karst_terrain_options* given) {
    if (given == nullptr) return {};
    const karst_terrain_options options = read_struct(given, "options");
    return {.lod_count = options.lod_count,
            .lod_distance = unless_zero(options.lod_distance),
            .view_distance = unless_zero(options.view_distance),
            .bounds = options.bounds ? std::optional(from_c(*options.bounds)) : std::nullopt,
            .mesh = mesh_options_of(options.mesh, TerrainOptions().mesh),
            .seams = in_range(options.seams, SeamForm::Shader, "seams"),
            .fade_duration = options.fade_duration,
            .build_collider = collider_builder_of(options),
            .collision_lod_count = options.collision_lod_count,
            .max_workers = options.max_workers,
            .forgets_meshes = options.forgets_meshes != 0};
}

Viewer viewer_of(const karst_viewer* given) {
    const karst_viewer viewer = read_struct(given, "viewer");
    return {.position = from_c(viewer.position),
            .view_distance = unless_zero(viewer.view_distance),
            .needs_visuals = viewer.needs_visuals != 0,
            .needs_collisions = viewer.needs_collisions != 0};
}

UpdateBudget budget_of(const karst_update_budget* given) {
    if (given == nullptr) return {};
    const karst_update_budget budget = read_struct(given, "budget");
    return {.additions = budget.additions,
            .removals = budget.removals,
            .work_seconds = budget.work_seconds};
}

SaveFileOptions save_options_of(const karst_save_options* given) {
    if (given == nullptr) return {};
    const karst_save_options options = read_struct(given, "options");
    SaveOptions save{.voxel_budget = static_cast<std::size_t>(options.voxel_budget),
                     .saves_in_background = options.saves_in_background != 0,
                     .accepts_other_generator = options.accepts_other_generator != 0};
    if (options.voxel_budget >= SIZE_MAX) save.voxel_budget.reset();
    return {options.read_only != 0, save};
}

}  // namespace karst::capi

using namespace karst;
using namespace karst::capi;

karst_status karst_mesh_options_defaults(karst_mesh_options* options, uint32_t size) {
    return guarded(__func__, [&] {
        const MeshOptions defaults;
        write_struct({.merge_faces = defaults.merge_faces,
                      .ambient_occlusion = defaults.ambient_occlusion,
                      .avoid_t_junctions = defaults.avoid_t_junctions},
                     options, size, "options");
    });
}

karst_status karst_job_options_defaults(karst_job_options* options, uint32_t size) {
    return guarded(__func__, [&] { write_struct({}, options, size, "options"); });
}

karst_status karst_terrain_options_defaults(karst_terrain_options* options, uint32_t size) {
    return guarded(__func__, [&] {
        const TerrainOptions defaults;
        write_struct(
            {.lod_count = defaults.lod_count, .collision_lod_count = defaults.collision_lod_count},
            options, size, "options");
    });
}

karst_status karst_viewer_defaults(karst_viewer* viewer, uint32_t size) {
    return guarded(__func__, [&] {
        write_struct({.needs_visuals = true, .needs_collisions = true}, viewer, size, "viewer");
    });
}

karst_status karst_update_budget_defaults(karst_update_budget* budget, uint32_t size) {
    return guarded(__func__, [&] {
        const UpdateBudget defaults;
        write_struct({.additions = static_cast<uint32_t>(defaults.additions),
                      .removals = static_cast<uint32_t>(defaults.removals),
                      .work_seconds = defaults.work_seconds},
                     budget, size, "budget");
    });
}

karst_status karst_save_options_defaults(karst_save_options* options, uint32_t size) {
    return guarded(__func__, [&] {
        const SaveOptions defaults;
        write_struct({.saves_in_background = defaults.saves_in_background,
                      .voxel_budget = defaults.voxel_budget.value_or(SIZE_MAX)},
                     options, size, "options");
    });
}
