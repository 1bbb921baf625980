#include "sculpt/steepness.h"

#include <algorithm>
#include <cmath>

#include "base/assertion.h"
#include "field/cells.h"

namespace karst {
namespace {

/// In voxels. Growth looks no farther, and takes the field to go on as it did up to there.
constexpr double kFarthestLook = 16;

constexpr Vec3l step_along(int axis) {
    return {axis == 0 ? 1 : 0, axis == 1 ? 1 : 0, axis == 2 ? 1 : 0};
}

/// Over one voxel; the voxel is not on the region's border.
Vec3 gradient_at(const VoxelRegion& region, const Vec3l& voxel) {
    const StoredVoxel* const at = &region[voxel];
    const auto rise = [&](std::ptrdiff_t stride) {
        return (double{at[stride].sdf} - at[-stride].sdf) / 2;
    };
    const Vec3l strides = region.strides();
    return {rise(strides.x), rise(strides.y), rise(strides.z)};
}

/// The trilinear value at an offset from a voxel.
double value_near(const VoxelRegion& region, const Vec3l& voxel, const Vec3& offset) {
    // Without a branch, which `std::floor` has on the baseline instruction set.
    const auto floor = [](double at) {
        const auto whole = static_cast<std::int64_t>(at);
        return whole - (at < static_cast<double>(whole) ? 1 : 0);
    };
    const Vec3l whole{floor(offset.x), floor(offset.y), floor(offset.z)}, cell = voxel + whole;
    KARST_ASSERT(region.box().holds(cell) && region.box().holds(cell + Vec3l{1, 1, 1}));
    const StoredVoxel* const first = &region[cell];
    const Vec3l strides = region.strides();
    std::array<double, 8> corners;
    for (int n = 0; n < 8; ++n)
        corners[n] = first[(n & 1) + (n >> 1 & 1) * strides.y + (n >> 2) * strides.z].sdf;
    return trilinear(corners.data(), offset - position_of(whole, 1));
}

/// Calls `visit(voxel, axis)` for each edge in `box` that the surface crosses.
template <class Visit>
void for_each_crossing(const VoxelRegion& region, const VoxelBox& box, Visit&& visit) {
    box.for_each([&](const Vec3l& voxel) {
        for (int axis = 0; axis < 3; ++axis) {
            if (voxel[axis] < box.last[axis] &&
                (region[voxel].sdf <= 0) != (region[voxel + step_along(axis)].sdf <= 0))
                visit(voxel, axis);
        }
    });
}

}  // namespace

double surface_slope(const VoxelRegion& region, double voxel_size) {
    std::vector<double> squares;
    for_each_crossing(region, region.box().grown(-1), [&](const Vec3l& voxel, int /*axis*/) {
        const Vec3 gradient = gradient_at(region, voxel);
        squares.push_back(dot(gradient, gradient));
    });
    if (squares.empty()) return 1;
    const auto middle = squares.begin() + std::ssize(squares) / 2;
    std::ranges::nth_element(squares, middle);
    const double slope = std::sqrt(*middle) / voxel_size;
    // True distances must not pick up the rounding of this estimate.
    return slope == 0 || std::abs(slope - 1) < 0x1p-10 ? 1 : slope;
}

// No value may be farther from zero than its neighbour's by more than a little over the steepest
// step across the surface. A sweep each way along each axis sees to that.
void ease_cliffs(VoxelRegion& region) {
    double steepest = 0;
    for_each_crossing(region, region.box(), [&](const Vec3l& voxel, int axis) {
        steepest = std::max(
            steepest, std::abs(double{region[voxel].sdf} - region[voxel + step_along(axis)].sdf));
    });
    if (steepest == 0) return;
    const auto ease = [&](StoredVoxel& voxel, const StoredVoxel& neighbour) {
        const double farthest = std::max(std::abs(neighbour.sdf) + 1.25 * steepest, 3 * steepest);
        voxel.sdf = static_cast<float>(std::clamp<double>(voxel.sdf, -farthest, farthest));
    };
    const VoxelBox& box = region.box();
    for (int axis = 0; axis < 3; ++axis) {
        const std::int64_t stride = region.strides()[axis], count = box.size()[axis];
        VoxelBox face = box;
        face.last[axis] = face.first[axis];
        face.for_each([&](const Vec3l& start) {
            StoredVoxel* const line = &region[start];
            for (std::int64_t i = 1; i < count; ++i) ease(line[i * stride], line[(i - 1) * stride]);
            for (std::int64_t i = count - 1; i > 0; --i)
                ease(line[(i - 1) * stride], line[i * stride]);
        });
    }
}

// The look goes farthest from the voxels at which it starts to shorten. The box may end nearly a
// voxel short of the rim, and a cell's far corners lie up to another voxel out.
int growth_margin(double distance, double radius) {
    const double size = std::abs(distance);
    if (size < 0.99 * radius) return 1;
    const double beyond_rim =
        size > radius ? std::min(size, kFarthestLook) * (1 - radius / size) : 0;
    return static_cast<int>(beyond_rim + 0.01) + 2;
}

// The extreme lies along the gradient. Where the field is level, as within cubes, it looks in 26
// directions instead. The result never passes the values around, so dabs cannot steepen without
// end.
double value_after_growth(const VoxelRegion& region, const Vec3l& voxel, double distance) {
    const double own = region[voxel].sdf, look = std::min(std::abs(distance), kFarthestLook);
    if (look == 0) return own;
    const double sign = distance > 0 ? -1 : 1;
    double gain = 0;
    const auto try_way = [&](const Vec3& way) {
        const Vec3 unit = normalized(way);
        const auto along = [&](double share) { return std::clamp(share * look, -look, look); };
        gain = std::max(
            gain, sign * (value_near(region, voxel, {along(unit.x), along(unit.y), along(unit.z)}) -
                          own));
    };
    if (const Vec3 gradient = gradient_at(region, voxel); gradient != Vec3{}) {
        try_way(gradient * sign);
    } else {
        VoxelBox{}.grown(1).for_each([&](const Vec3l& way) {
            if (way != Vec3l{}) try_way(position_of(way, 1));
        });
    }
    return own + sign * gain * (std::abs(distance) / look);
}

}  // namespace karst
