#pragma once

#include <array>
#include <cstdint>

#include "field/view.h"
#include "field/xz_split.h"
#include "karst/bricks.h"

namespace karst {

/// One bit for each box of a group of 4 x 4 x 4.
using GroupMask = std::uint64_t;
inline constexpr int kGroupSide = 4;
inline constexpr int kGroupSize = 64;
inline constexpr GroupMask kWholeGroup = ~GroupMask{0};

[[nodiscard]] inline Vec3l offset_in_group(int index) {
    return {index & 3, index >> 2 & 3, index >> 4};
}

/// The boxes that have this offset along an axis.
[[nodiscard]] constexpr GroupMask slice_of_group(int axis, int offset) {
    constexpr std::array<GroupMask, 3> kFirst{0x1111'1111'1111'1111, 0x000f'000f'000f'000f, 0xffff};
    return kFirst[axis] << (offset << 2 * axis);
}

[[nodiscard]] inline BrickContent content_in(const Range& values) {
    if (values.low > 0) return BrickContent::Air;
    return values.high <= 0 ? BrickContent::Solid : BrickContent::Surface;
}

/// What bounds tell of a group. A box in neither mask may have a surface.
struct Survey {
    GroupMask air = 0;
    GroupMask solid = 0;
    double largest = 0;  ///< No value in the other boxes is farther from zero.
};

/// For `coarsen`. As with meshes, cells up to the world's own voxels get all detail.
[[nodiscard]] inline double spacing_of(const Field& field, double voxel_size) {
    return voxel_size > field.world().voxel_size ? voxel_size : 0;
}

/// Where a field is read for a position: a cube has the value of its lowest corner.
[[nodiscard]] inline Vec3 source_of(const Field& field, const Vec3& position) {
    if (field.info().has_sdf) return position;
    const double cube = field.world().voxel_size;
    return Vec3{std::floor(position.x / cube), std::floor(position.y / cube),
                std::floor(position.z / cube)} *
           cube;
}

/// A field as the bricks of one level sample it.
class LevelField {
public:
    LevelField(const Field& field, double voxel_size);

    /// Without the detail that the level's cells miss.
    [[nodiscard]] const FieldView& view() const { return view_; }
    [[nodiscard]] double voxel_size() const { return voxel_size_; }
    [[nodiscard]] bool is_blocky() const { return !view_.program.info.has_sdf; }

    [[nodiscard]] Vec3 position_of_sample(const Vec3l& sample) const {
        return source_of(source_, position_of(sample, voxel_size_));
    }

    /// Holds all that is read for a cube of bricks.
    [[nodiscard]] Box box_of(const Vec3l& first_brick, int side) const;

    /// `Surface` where bounds cannot tell.
    [[nodiscard]] BrickContent content_of(const Vec3l& first_brick, int side) const;

    /// For a group of cubes with `side` bricks each. It may leave out those that are not wanted.
    [[nodiscard]] Survey survey(const Vec3l& first_brick, int side, GroupMask wanted) const;

private:
    Field source_;  ///< Owns the kernels that `view_` calls.
    std::shared_ptr<const Program> program_;
    FieldView view_;
    XzSplit sdf_;
    double voxel_size_;
};

}  // namespace karst
