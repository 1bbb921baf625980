#include "edits/overlay.h"

#include <algorithm>
#include <cmath>
#include <cstddef>

namespace karst {
namespace {

static_assert(offsetof(OverlayVoxel, ceiling) == 2 * Overlay::kCeiling &&
              offsetof(OverlayVoxel, paint) == 2 * Overlay::kPaint);

// From a limit's first plane.
constexpr std::size_t kBlendPlane = 1;
constexpr std::size_t kMaterialPlane = 2;

/// A shape with a material strips the paint from the voxels up to this far from it.
constexpr double kStripped = 0.5;

/// The nearest level on the same side of the surface.
std::uint16_t level_of(double steps) {
    const double whole = std::floor(std::clamp(steps, -32767.0, 32767.0) + 0.5);
    return static_cast<std::uint16_t>(Limit::kZero + (steps > 0 ? std::max(whole, 1.0) : whole));
}

std::uint16_t blend_of(double steps) {
    return static_cast<std::uint16_t>(
        std::ceil(std::clamp(steps / Limit::kStepsInBlendUnit, 0.0, 65535.0)));
}

std::uint16_t material_word(int material) {
    return static_cast<std::uint16_t>(std::min(material + 1, Limit::kCertain - 1));
}

/// Blends a shape's distance into a limit: the floor if `sign` is -1, and the ceiling if it is 1.
///
/// Smooth shapes blend with each other here, and then as one with the terrain. That is exact for
/// one shape. As the limit moves past a shape, less of that shape's smoothness is left for the
/// terrain, so that blends reach no farther than those of kept shapes would, and never retreat.
void join(Limit& limit, double sign, double distance, double smoothness) {
    const double before = limit.is_set() ? sign * limit.steps() : HUGE_VAL;
    const double joined = smooth_min(before, distance, smoothness);
    limit.level = level_of(sign * joined);
    const double left_of_old = limit.blend_steps() - (before - sign * limit.steps());
    const double left_of_new = smoothness - (distance - joined);
    limit.blend = blend_of(std::max(left_of_old, left_of_new));
}

std::pair<int, int> ends_of(const std::vector<std::uint16_t>& plane) {
    // Taking one off turns a missing limit into the largest word.
    std::uint16_t least = 0xffff, most = 0;
    for (const std::uint16_t word : plane) {
        least = std::min(least, static_cast<std::uint16_t>(word - 1));
        most = std::max(most, word);
    }
    return {least + 1, most};
}

}  // namespace

bool Overlay::has_coats() const {
    const auto has = [&](std::size_t n) { return !planes[n].empty(); };
    return has(kFloor + kMaterialPlane) || has(kCeiling + kMaterialPlane) || has(kPaint) ||
           has(kPaint + 1) || has(kPaint + 2) || has(kPaint + 3);
}

std::uint8_t Overlay::describe(double voxel_size, Range& pushes) const {
    const auto most = [&](std::size_t plane) { return ends_of(planes[plane]).second; };
    // A blend passes the terrain or the limit by a quarter of its width, and only within its width
    // of the limit. One more step covers the roundings.
    const auto beyond = [&](std::size_t limit) {
        return most(limit + kBlendPlane) * Limit::kStepsInBlendUnit * 1.001 + 1;
    };
    const double step = voxel_size / Limit::kStepsInVoxel;
    int traits = 0;
    if (const int highest = most(kFloor); highest != 0) {
        traits |= Cuts | Settles;
        pushes.high = std::max(pushes.high, (highest - Limit::kZero + beyond(kFloor)) * step);
    }
    if (const auto [lowest, highest] = ends_of(planes[kCeiling]); highest != 0) {
        traits |= Adds | Settles;
        pushes.low = std::min(pushes.low, (lowest - Limit::kZero - beyond(kCeiling)) * step);
    }
    if (!planes[kFloor + kBlendPlane].empty() || !planes[kCeiling + kBlendPlane].empty())
        traits |= Blends;
    if (has_coats()) traits |= Coats;
    return static_cast<std::uint8_t>(traits);
}

void dig_into(OverlayVoxel& voxel, const ShapeAtVoxel& shape) {
    // Zero is solid, so a voxel right on the shape's surface counts as just inside. Otherwise digs
    // that are snapped to the voxels would leave walls of no thickness between them.
    const double distance = shape.distance == 0 ? -0x1p-10 : shape.distance * Limit::kStepsInVoxel;
    const double smoothness = shape.smoothness * Limit::kStepsInVoxel;
    const double depth = -distance;
    Limit& floor = voxel.floor;
    Limit& ceiling = voxel.ceiling;
    const bool passes_ceiling = ceiling.is_set() && depth > ceiling.steps();
    const bool passes_floor = !floor.is_set() || depth > floor.steps();
    // What was built in a hole keeps its material, though the two limits are about to meet.
    if (passes_ceiling && ceiling.material != 0 && floor.is_set() && floor.level > ceiling.level)
        ceiling.material |= Limit::kCertain;
    if (shape.gives_material && (passes_floor || passes_ceiling)) {
        floor.material = material_word(shape.material) | (passes_ceiling ? Limit::kCertain : 0);
        if (passes_ceiling) ceiling.material = 0;
        if (shape.distance <= kStripped) voxel.paint = {};
    }
    join(floor, -1, distance, smoothness);
    if (!ceiling.is_set()) return;
    // The ceiling's blend must not reach back into the hole.
    const double raised = -smooth_min<double>(-ceiling.steps(), distance, smoothness);
    ceiling.level = level_of(raised);
    ceiling.blend = std::min<std::uint16_t>(
        ceiling.blend, blend_of(raised - depth - Limit::kStepsInBlendUnit + 1));
}

void build_into(OverlayVoxel& voxel, const ShapeAtVoxel& shape) {
    const double distance = shape.distance * Limit::kStepsInVoxel;
    Limit& ceiling = voxel.ceiling;
    const bool was_dug_out = voxel.floor.steps() > 0 && (!ceiling.is_set() || ceiling.steps() > 0);
    if (distance <= 0 && (shape.material >= 0 || was_dug_out))
        voxel.type = static_cast<std::uint16_t>(std::max(shape.material, 1));
    if (shape.gives_material && (!ceiling.is_set() || distance < ceiling.steps())) {
        ceiling.material = material_word(shape.material);
        if (shape.distance <= kStripped) voxel.paint = {};
    }
    join(ceiling, 1, distance, shape.smoothness * Limit::kStepsInVoxel);
}

}  // namespace karst
