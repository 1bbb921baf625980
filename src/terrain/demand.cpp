#include "terrain/demand.h"

#include <algorithm>
#include <cmath>

namespace karst {

bool Demand::keeps(const BlockKey& key, bool with_collider) const {
    const auto is_held = [&](const BlockKey& node, const Viewer& viewer, double reach) {
        const double farthest = reach + shape.hysteresis(node.lod);
        return shape.distance_squared(node, viewer.position) <= farthest * farthest;
    };
    const auto splits_parent = [&](const Viewer& viewer) {
        return (viewer.needs_visuals || viewer.needs_collisions) &&
               is_held(key.parent(), viewer, shape.split_reach(viewer, 1));
    };
    const auto loads = [&](const Viewer& viewer) {
        return (viewer.needs_collisions || (viewer.needs_visuals && !with_collider)) &&
               is_held(key, viewer, shape.view_of(viewer));
    };
    return (shape.lod_count == 1 || std::ranges::any_of(viewers, splits_parent)) &&
           std::ranges::any_of(viewers, loads);
}

bool Demand::wants_collider(const BlockKey& key) const {
    return shape.collision_lod_count > 0 && std::ranges::any_of(viewers, [&](const Viewer& viewer) {
               const double view = shape.view_of(viewer);
               return viewer.needs_collisions &&
                      shape.distance_squared(key, viewer.position) <= view * view;
           });
}

bool Demand::outdates(const Demand& earlier) const {
    if (upheavals == earlier.upheavals) return false;
    const auto is_still_there = [&](const Viewer& then) {
        return std::ranges::any_of(
            viewers, [&](const Viewer& now) { return distance_moved(shape, then, now) < kJump; });
    };
    return !have_same_generator(field, earlier.field) ||
           std::ranges::none_of(earlier.viewers, is_still_there);
}

double distance_moved(const TreeShape& shape, const Viewer& from, const Viewer& to) {
    const Vec3 move = to.position - from.position;
    return std::max({std::abs(move.x), std::abs(move.y), std::abs(move.z)}) / shape.block_width;
}

}  // namespace karst
