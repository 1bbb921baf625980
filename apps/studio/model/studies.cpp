#include "model/studies.h"

#include <algorithm>
#include <chrono>

#include "karst/error.h"
#include "karst/node_types.h"
#include "model/vectors.h"

namespace karst::studio {
namespace {

double setting_of(const Node& node, std::string_view name, double fallback) {
    const auto found = node.properties.find(name);
    const double* const number =
        found != node.properties.end() ? std::get_if<double>(&found->second) : nullptr;
    return number != nullptr ? *number : fallback;
}

double milliseconds_to_mesh(const World& world, const Box& box,
                            const std::atomic<bool>& is_cancelled) {
    const Field field(world);
    const JobOptions job{.progress = [&](double) {
        if (is_cancelled) throw Error("the measurement was cancelled");
    }};
    double best = HUGE_VAL;
    for (int run = 0; run < 3; ++run) {
        const auto start = std::chrono::steady_clock::now();
        static_cast<void>(mesh_region(field, box, {}, job));
        const std::chrono::duration<double, std::milli> taken =
            std::chrono::steady_clock::now() - start;
        best = std::min(best, taken.count());
    }
    return best;
}

}  // namespace

std::vector<Vec3f> preview_slice(const GraphInspector& inspector, const Node& node,
                                 const Box& box) {
    const bool is_level = setting_of(node, "mode", 0) == 1;
    const Vec3 size = box.max - box.min;
    std::vector<Vec3> positions;
    for (int row = 0; row < kSliceSide; ++row) {
        for (int column = 0; column < kSliceSide; ++column) {
            const double u = (column + 0.5) / kSliceSide - 0.5, v = (row + 0.5) / kSliceSide - 0.5;
            positions.push_back(centre_of(box) + Vec3{u * size.x, is_level ? 0 : -v * size.y,
                                                      is_level ? v * size.z : 0});
        }
    }
    std::vector<double> values(positions.size());
    inspector.sample(node.name, 0, positions, values);

    // Warm for solid and cool for air, fully so at the node's limits, with a band for each period.
    const double low = setting_of(node, "min_value", -1), high = setting_of(node, "max_value", 1);
    const double period = setting_of(node, "fraction_period", 10);
    const bool shows_bands = period > 3 * size.x / kSliceSide;
    std::vector<Vec3f> colours;
    colours.reserve(values.size());
    for (const double value : values) {
        const auto t = static_cast<float>(
            high != low ? std::clamp((value - low) / (high - low), 0.0, 1.0) : 0.5);
        const double bands = shows_bands ? std::abs(value) / period : 0;
        const auto shade = static_cast<float>(1 - 0.35 * (bands - std::floor(bands)));
        colours.push_back((Vec3f{0.85F, 0.5F, 0.2F} * (1 - t) + Vec3f{0.2F, 0.45F, 0.8F} * t) *
                          shade);
    }
    return colours;
}

OptimizationTimes time_optimizations(World world, const Box& box,
                                     const std::atomic<bool>& is_cancelled) {
    const Box measured = cube_around(
        centre_of(box),
        std::clamp((box.max.x - box.min.x) / 2, 16 * world.voxel_size, 48 * world.voxel_size));
    OptimizationTimes times{milliseconds_to_mesh(world, measured, is_cancelled)};
    for (std::size_t i = 0; i < kOptimizations.size(); ++i) {
        bool& is_on = world.optimizations.*kOptimizations[i].member;
        is_on = !is_on;
        times.flipped[i] = milliseconds_to_mesh(world, measured, is_cancelled);
        is_on = !is_on;
    }
    return times;
}

bool is_clipped(const Field& field, const Box& block, int lod) {
    Counters counters;
    static_cast<void>(mesh_region(field, block, {lod, 16}, {.counters = &counters}));
    return counters.blocks_clipped == counters.blocks;
}

}  // namespace karst::studio
