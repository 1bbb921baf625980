#pragma once

#include <array>
#include <atomic>
#include <vector>

#include "karst/inspect.h"
#include "karst/mesh.h"

// Measurements that show why a world looks and runs as it does.

namespace karst::studio {

inline constexpr int kSliceSide = 48;

/// The colours of an `SdfPreview` node's square, top row first, as red, green and blue from 0 to 1.
/// It is level through the box's middle if the node's `mode` is 1, and upright along x otherwise.
[[nodiscard]] std::vector<Vec3f> preview_slice(const GraphInspector& inspector, const Node& node,
                                               const Box& box);

struct OptimizationSwitch {
    const char* name;
    bool Optimizations::* member;
    const char* help;
};

inline constexpr std::array<OptimizationSwitch, 4> kOptimizations = {{
    {"SDF clipping", &Optimizations::sdf_clipping, "Skips regions whose bounds show no surface."},
    {"Pruning", &Optimizations::pruning, "Drops the nodes that cannot matter in a region."},
    {"Subdivision", &Optimizations::subdivision, "Clips and prunes within blocks too."},
    {"XZ caching", &Optimizations::xz_caching, "Computes what does not depend on y once a column."},
}};

struct OptimizationTimes {
    double as_set = 0;  ///< Milliseconds to mesh the box on one thread, best of three.
    std::array<double, kOptimizations.size()> flipped{};  ///< With just that switch the other way.
};

/// The box is cut to 96 voxels a side. Throws `Error` once `is_cancelled` is set.
[[nodiscard]] OptimizationTimes time_optimizations(World world, const Box& box,
                                                   const std::atomic<bool>& is_cancelled);

/// Whether the generator's bounds let the mesher skip this block of 16 cells.
[[nodiscard]] bool is_clipped(const Field& field, const Box& block, int lod);

}  // namespace karst::studio
