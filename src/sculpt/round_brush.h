#pragma once

#include <cmath>
#include <optional>

#include "sculpt/voxel_region.h"
#include "shapes/checks.h"

namespace karst {

/// The voxels under a round brush, and its weight at each.
class RoundBrush {
public:
    /// Throws `Error` on a bad position or radius. In a world of cubes, it measures from the middle
    /// of each cube, unless the anchor says otherwise.
    RoundBrush(const FieldView& view, const Vec3& position, double radius,
               Anchor anchor = Anchor::Centre)
        : voxel_size_(view.world.voxel_size), centre_(position), radius_(radius) {
        constexpr double kLargestVoxels = 128;
        const double farthest = static_cast<double>(kFarthestVoxel) * voxel_size_;
        for (int axis = 0; axis < 3; ++axis)
            check_between("position", position[axis], -farthest, farthest);
        check_between("a brush's radius", radius, 0, kLargestVoxels * voxel_size_);
        if (view.has_cubes() && anchor == Anchor::Centre)
            centre_ = centre_ - Vec3{0.5, 0.5, 0.5} * voxel_size_;
    }

    [[nodiscard]] VoxelBox box() const {
        return VoxelBox::within(grown({centre_, centre_}, radius_), voxel_size_);
    }

    /// From the brush's position, in world units.
    [[nodiscard]] Vec3 offset_of(const Vec3l& voxel) const {
        return position_of(voxel, voxel_size_) - centre_;
    }

    /// From 1 at the centre to 0 at the rim; none beyond.
    [[nodiscard]] std::optional<double> weight_at(const Vec3l& voxel) const {
        const Vec3 offset = offset_of(voxel);
        const double square = dot(offset, offset);
        if (square > radius_ * radius_) return std::nullopt;
        return square > 0 ? std::max(1 - std::sqrt(square) / radius_, 0.0) : 1;
    }

private:
    double voxel_size_;
    Vec3 centre_;
    double radius_;
};

/// Turns a weight into one that is full out to half the radius.
[[nodiscard]] inline double plateau(double weight) { return std::min(2 * weight, 1.0); }

}  // namespace karst
