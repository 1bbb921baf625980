#pragma once

#include <optional>
#include <vector>

#include "karst/field.h"
#include "karst/mesh.h"

namespace karst {

/// Finds where a world's air meets its ground, from samples and range analysis.
class SurfaceFinder {
public:
    /// Looks at the output that `mesher` would read. If there are `parts`, they hold all the
    /// surface.
    SurfaceFinder(const Field& field, Mesher mesher, std::vector<Box> parts);

    [[nodiscard]] bool is_solid(const Vec3& position) const;

    /// False only if the box is certainly all air or all solid.
    [[nodiscard]] bool may_hold_surface(const Box& box) const;

    /// The box without the slabs that certainly hold no surface, to within a voxel.
    [[nodiscard]] Box trim(Box box) const;

    /// The whole world, trimmed.
    [[nodiscard]] const Box& extent() const { return extent_; }

    /// Whether the surface ends on every side, like a planet's.
    [[nodiscard]] bool is_bounded() const;

    /// A point within a voxel of the surface: by preference, the ground above or below `start`.
    /// None if there is no surface, or a limited search misses it.
    [[nodiscard]] std::optional<Vec3> find(const Vec3& start) const;

private:
    [[nodiscard]] bool means_solid(double value) const;
    [[nodiscard]] std::optional<Vec3> find_in_column(const Vec3& start) const;
    [[nodiscard]] std::optional<Vec3> find_opposite(const Vec3& start) const;
    [[nodiscard]] Vec3 bisect(Vec3 a, Vec3 b) const;

    const Field& field_;
    Output output_;
    double voxel_;
    double reach_;  ///< How far from the origin the search goes.
    std::vector<Box> parts_;
    Box extent_;
};

[[nodiscard]] inline Vec3 centre_of(const Box& box) { return box.min * 0.5 + box.max * 0.5; }

[[nodiscard]] double longest_side(const Box& box);

}  // namespace karst
