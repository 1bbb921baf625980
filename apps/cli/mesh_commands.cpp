// The commands that mesh a region: to a file, or against the clock.

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <vector>

#include "base/parallel.h"
#include "base/paths.h"
#include "commands.h"
#include "console.h"
#include "io/files/atomic_file.h"
#include "karst/mesh_file.h"
#include "karst/simplify.h"
#include "mesh/column_mesher.h"
#include "numbers.h"
#include "opened_world.h"
#include "precision_advice.h"
#include "region.h"

namespace karst::cli {
namespace {

struct CounterName {
    std::string_view name;
    std::uint64_t Counters::* member;
};

constexpr std::array<CounterName, 12> kCounterNames{{
    {"blocks", &Counters::blocks},
    {"blocks_clipped", &Counters::blocks_clipped},
    {"samples_evaluated", &Counters::samples_evaluated},
    {"samples_clipped", &Counters::samples_clipped},
    {"samples_subdivided", &Counters::samples_subdivided},
    {"boxes_bounded", &Counters::boxes_bounded},
    {"operations_run", &Counters::operations_run},
    {"operations_pruned", &Counters::operations_pruned},
    {"operations_cached", &Counters::operations_cached},
    {"shapes_bounded", &Counters::shapes_bounded},
    {"shapes_run", &Counters::shapes_run},
    {"edited_voxels", &Counters::edited_voxels},
}};
static_assert(sizeof(Counters) == kCounterNames.size() * sizeof(std::uint64_t),
              "name each counter");

class Stopwatch {
public:
    [[nodiscard]] double milliseconds() const {
        return std::chrono::duration<double, std::milli>(Clock::now() - start_).count();
    }

private:
    using Clock = std::chrono::steady_clock;
    Clock::time_point start_ = Clock::now();
};

struct Totals {
    std::uint64_t triangles = 0;
    std::uint64_t vertices = 0;
    std::uint64_t blocks = 0;
};

Totals totals_of(std::span<const Mesh> meshes) {
    Totals totals{.blocks = meshes.size()};
    for (const Mesh& mesh : meshes) {
        totals.triangles += mesh.indices.size() / 3;
        totals.vertices += mesh.positions.size();
    }
    return totals;
}

Box announce_region(const OpenedWorld& opened, const MeshingArguments& meshing) {
    const Region region = choose_region(opened, meshing.box, meshing.options);
    if (!meshing.box) {
        print_note(fmt::format("Using --box {} ({})", box_text(region.box), region.reason));
    }
    check_mesh_fits(opened.field(), region.box, meshing.options);
    return region.box;
}

void warn_if_empty(const Totals& totals, const OpenedWorld& opened, const Box& box,
                   const MeshOptions& options) {
    if (totals.triangles == 0)
        print_warning("no triangles: " + explain_empty(opened, box, options));
}

MeshOptions options_of(const MeshingArguments& meshing,
                       int default_block_size = MeshOptions{}.block_size) {
    MeshOptions options = meshing.options;
    options.block_size = meshing.block_size != 0 ? meshing.block_size : default_block_size;
    return options;
}

TerrainOptions terrain_of(const MeshCommand& command, const Field& field) {
    TerrainOptions terrain = command.terrain;
    terrain.mesh = options_of(command.meshing, terrain.mesh.block_size);
    terrain.bounds = command.meshing.box;
    if (uses_blocky_mesher(field, terrain.mesh) && terrain.lod_count > 1)
        print_note("A blocky world has one level of detail");
    if (!terrain.view_distance)
        print_note(
            fmt::format("Using --view-distance {:g}", distances_of(field, terrain).view_distance));
    return terrain;
}

Box around(const Vec3& centre, double reach) {
    return {centre - Vec3{reach, reach, reach}, centre + Vec3{reach, reach, reach}};
}

/// What `mesh` covers, and the part of that with the smallest cells.
struct Coverage {
    Box box;
    Box finest;
    bool is_in_view = true;
};

Coverage coverage_of(const Vec3& viewer, const Field& field, const TerrainOptions& terrain) {
    const auto [lod_distance, view_distance] = distances_of(field, terrain);
    const Box box = terrain.bounds.value_or(around(viewer, view_distance));
    Vec3 farthest;
    for (int axis = 0; axis < 3; ++axis)
        farthest[axis] = std::max(viewer[axis] - box.min[axis], box.max[axis] - viewer[axis]);
    return {box, around(viewer, lod_distance),
            !terrain.bounds || std::hypot(farthest.x, farthest.y, farthest.z) <= view_distance};
}

std::string counters_json(const Counters& counters) {
    std::vector<std::string> members;
    members.reserve(kCounterNames.size());
    for (const auto& [name, member] : kCounterNames) {
        members.push_back(fmt::format("\"{}\": {}", name, counters.*member));
    }
    return fmt::format("{{{}}}", fmt::join(members, ", "));
}

}  // namespace

void run(const MeshCommand& command, const WorldArguments& world) {
    const MeshingArguments& meshing = command.meshing;
    const OpenedWorld opened = open_world(world);
    const Field& field = opened.field();
    AtomicFile::check_writable(command.output);
    const TerrainOptions terrain = command.viewer ? terrain_of(command, field) : TerrainOptions{};
    const auto [box, finest, is_in_view] = naming_file(world, [&] {
        if (command.viewer) return coverage_of(*command.viewer, field, terrain);
        const Box region = announce_region(opened, meshing);
        return Coverage{region, region};
    });
    const std::unique_ptr<Executor> executor = make_executor(world);

    Counters counters;
    const Stopwatch stopwatch;
    const std::vector<Mesh> meshes = naming_file(world, [&] {
        ProgressBar bar("Meshing");
        const JobOptions job{.executor = executor.get(),
                             .progress = [&](double fraction) { bar.show(fraction); },
                             .counters = meshing.stats ? &counters : nullptr};
        std::vector<Mesh> made = command.viewer ? mesh_view(field, *command.viewer, terrain, job)
                                                : mesh_region(field, box, options_of(meshing), job);
        if (const std::optional<double> error = command.max_error) {
            parallel_for(executor.get(), made.size(),
                         [&](std::uint64_t i) { simplify(made[i], *error); });
        }
        return made;
    });
    const double milliseconds = stopwatch.milliseconds();
    const Totals totals = totals_of(meshes);
    if (is_in_view) warn_if_empty(totals, opened, box, meshing.options);
    if (!is_in_view && meshes.empty())
        print_warning("no triangles in view; the box reaches beyond --view-distance");
    if (const auto advice = precision_advice(opened.unedited, finest, meshing.options.lod))
        print_warning(*advice);

    // Before saving, since a failure to print must leave the old file in place.
    if (meshing.stats) {
        for (const auto& [name, member] : kCounterNames) {
            print_result(fmt::format("{:<20}{:>14}\n", name, counters.*member));
        }
    }
    for (const std::string& warning :
         save_meshes(meshes, field.world().materials, command.output)) {
        print_warning(warning);
    }
    print_note(fmt::format("Wrote {}: {} in {}, meshed in {:.1f} ms", utf8_of(command.output),
                           count_text(totals.triangles, "triangle"),
                           count_text(totals.blocks, "block"), milliseconds));
}

void run(const BenchCommand& command, const WorldArguments& world) {
    const MeshingArguments& meshing = command.meshing;
    const OpenedWorld original = open_world(world);
    const Box box = naming_file(world, [&] { return announce_region(original, meshing); });
    const std::unique_ptr<Executor> executor = make_executor(world);

    std::vector<double> times;
    Totals totals;
    Counters counters;
    naming_file(world, [&] {
        ProgressBar bar("Timing");
        for (int number = 1; number <= command.runs; ++number) {
            const OpenedWorld fresh = reopen(original, world);
            counters = {};
            const JobOptions job{.executor = executor.get(),
                                 .counters = meshing.stats ? &counters : nullptr};
            const Stopwatch stopwatch;
            const std::vector<Mesh> meshes =
                mesh_region(fresh.field(), box, options_of(meshing), job);
            times.push_back(stopwatch.milliseconds());
            totals = totals_of(meshes);
            bar.show(1.0 * number / command.runs);
        }
    });
    warn_if_empty(totals, original, box, meshing.options);

    std::vector<double> sorted = times;
    std::ranges::sort(sorted);
    const double median = (sorted[(sorted.size() - 1) / 2] + sorted[sorted.size() / 2]) / 2;
    print_result(fmt::format(
        R"({{"best_ms": {:.3f}, "median_ms": {:.3f}, "runs_ms": [{:.3f}], "triangles": {}, )"
        R"("vertices": {}, "box": [{}], "lod": {}, "threads": {}, "simd": "{}"{}}})"
        "\n",
        sorted.front(), median, fmt::join(times, ", "), totals.triangles, totals.vertices,
        box_text(box), meshing.options.lod, executor ? executor->concurrency() : 1,
        name_of(original.field().info().simd),
        meshing.stats ? ", \"counters\": " + counters_json(counters) : ""));
}

}  // namespace karst::cli
