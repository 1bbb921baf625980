#include "terrain/tree_shape.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "karst/error.h"
#include "mesh/column_mesher.h"

namespace karst {
namespace {

constexpr int kMaxLodCount = 24;
constexpr double kFarthestBlock = 1 << 29;
constexpr double kMostBlocks = 8e6;

void check_distance(std::string_view name, double value) {
    if (!(value > 0 && std::isfinite(value))) {
        throw Error(fmt::format("{} must be positive and finite, not {}", name, value));
    }
}

/// How many blocks of a LOD a cube of this half width can meet, within the bounds.
double blocks_within(const TreeShape& shape, double reach, int lod) {
    double count = 1;
    for (int axis = 0; axis < 3; ++axis) {
        const double span =
            shape.bounds ? std::min(2 * reach, shape.bounds->max[axis] - shape.bounds->min[axis])
                         : 2 * reach;
        count *= span / shape.width(lod) + 1;
    }
    return count;
}

}  // namespace

TreeShape::TreeShape(const Field& field, const TerrainOptions& options)
    : lod_count(uses_blocky_mesher(field, options.mesh) ? 1 : options.lod_count),
      collision_lod_count(options.build_collider ? options.collision_lod_count : 0),
      is_blocky(uses_blocky_mesher(field, options.mesh)),
      block_width(field.world().voxel_size * options.mesh.block_size),
      lod_distance(options.lod_distance.value_or(64 * field.world().voxel_size)),
      view_distance(options.view_distance.value_or(
          std::max(std::ldexp(lod_distance, lod_count - 1),
                   std::min(8192.0, std::ldexp(256.0, lod_count - 1)) * field.world().voxel_size))),
      bounds(options.bounds) {}

TerrainDistances distances_of(const Field& field, const TerrainOptions& options) {
    check_options(options);
    const TreeShape shape(field, options);
    return {shape.lod_distance, shape.view_distance};
}

double TreeShape::split_reach(const Viewer& viewer, int lod) const {
    const double view = view_of(viewer);
    return viewer.needs_visuals ? std::min(view, lod_distance * (1 << (lod - 1))) : view;
}

Box TreeShape::box(const BlockKey& key) const {
    const Vec3 corner{1.0 * key.x, 1.0 * key.y, 1.0 * key.z};
    return {corner * width(key.lod), (corner + Vec3{1, 1, 1}) * width(key.lod)};
}

double TreeShape::distance_squared(const BlockKey& key, const Vec3& point) const {
    const double size = width(key.lod);
    const auto gap = [size](std::int32_t block, double at) {
        const double below = block * size - at;
        const double outside = std::max(std::max(below, -below - size), 0.0);
        return outside * outside;
    };
    return gap(key.x, point.x) + gap(key.y, point.y) + gap(key.z, point.z);
}

std::array<Vec3i, 2> TreeShape::blocks_in(const Box& region, int lod) const {
    const double limit = 2 * kFarthestBlock / (1 << lod);
    const auto number = [&](double block) {
        return static_cast<int>(std::clamp(block, -limit, limit - 1));
    };
    const auto first_of = [&](const Box& box, int axis) {
        return number(std::floor(box.min[axis] / width(lod)));
    };
    const auto last_of = [&](const Box& box, int axis) {
        return std::max(first_of(box, axis), number(std::ceil(box.max[axis] / width(lod)) - 1));
    };
    std::array<Vec3i, 2> ends;
    for (int axis = 0; axis < 3; ++axis) {
        ends[0][axis] = std::max(first_of(region, axis), first_of(bounds.value_or(region), axis));
        ends[1][axis] = std::min(last_of(region, axis), last_of(bounds.value_or(region), axis));
    }
    return ends;
}

SideMask TreeShape::outer_sides(const BlockKey& key) const {
    if (key.lod == lod_count - 1) return 0;
    return static_cast<SideMask>(1 << (key.x & 1) | 4 << (key.y & 1) | 16 << (key.z & 1));
}

void check_options(const TerrainOptions& options) {
    MeshOptions mesh = options.mesh;
    mesh.lod = 0;
    check_options(mesh);
    if (options.lod_count < 1 || options.lod_count > kMaxLodCount) {
        throw Error(fmt::format("the LOD count must be from 1 to {}, not {}", kMaxLodCount,
                                options.lod_count));
    }
    if (options.max_workers < 0) throw Error("the number of workers must not be negative");
    if (options.lod_distance) check_distance("the LOD distance", *options.lod_distance);
    if (options.view_distance) check_distance("the view distance", *options.view_distance);
    if (options.fade_duration != 0) check_distance("the fade duration", options.fade_duration);
    for (int axis = 0; options.bounds && axis < 3; ++axis) {
        check_distance(fmt::format("the width of the bounds along {}", "xyz"[axis]),
                       options.bounds->max[axis] - options.bounds->min[axis]);
    }
}

void check_viewer(const Viewer& viewer, const TreeShape& shape) {
    for (int axis = 0; axis < 3; ++axis) {
        if (!(std::abs(viewer.position[axis]) <= kFarthestBlock * shape.block_width)) {
            throw Error(fmt::format("a viewer must be within {:g} of the origin, but its {} is {}",
                                    kFarthestBlock * shape.block_width, "xyz"[axis],
                                    viewer.position[axis]));
        }
    }
    if (viewer.view_distance) check_distance("a viewer's view distance", *viewer.view_distance);
    const double view = shape.view_of(viewer);
    const int top = shape.lod_count - 1;
    double refined = 0;
    for (int lod = 0; lod < top; ++lod)
        refined += blocks_within(shape, std::min(view, shape.lod_distance * (1 << lod)), lod);
    if (refined > kMostBlocks) {
        throw Error(fmt::format("a LOD distance of {:g} needs more than {:g} blocks; lower it",
                                shape.lod_distance, kMostBlocks));
    }
    if (blocks_within(shape, view, viewer.needs_visuals ? top : 0) > kMostBlocks) {
        const bool can_coarsen = viewer.needs_visuals && !shape.is_blocky;
        throw Error(fmt::format("a view distance of {:g} needs more than {:g} blocks; lower it{}",
                                view, kMostBlocks,
                                can_coarsen       ? ", or raise the LOD count"
                                : shape.is_blocky ? ", since a blocky world has one LOD"
                                                  : ""));
    }
}

double TreeShape::view_of(const Viewer& viewer) const {
    return std::min(view_distance, viewer.view_distance.value_or(
                                       viewer.needs_visuals ? view_distance : lod_distance));
}

double remoteness(const TreeShape& shape, std::span<const Viewer> viewers, const BlockKey& key) {
    double nearest = std::numeric_limits<double>::infinity();
    for (const Viewer& viewer : viewers)
        nearest = std::min(nearest, shape.distance_squared(key, viewer.position));
    return nearest;
}

}  // namespace karst
