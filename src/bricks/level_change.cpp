#include "bricks/level_change.h"

#include "field/cells.h"

namespace karst {

LevelChange::LevelChange(const LevelField& field, const Difference* difference)
    : field_(field),
      difference_(difference),
      brick_width_(kBrickCells * field.voxel_size()),
      signs_(grown({}, HUGE_VAL)) {
    if (difference == nullptr) return;
    // A brick reads the cells around it, and in a blocky world the lowest corner of a cube.
    const World& world = field.view().world;
    signs_ = grown(with_cells(difference->extent(0), world),
                   field.voxel_size() + (field.is_blocky() ? world.voxel_size : 0));
}

bool LevelChange::is_near(int axis, std::int64_t first_brick, int side, double largest) const {
    const double margin = largest * (1 + 0x1p-15);
    return coordinate<double>(first_brick, brick_width_) <= signs_.max[axis] + margin &&
           coordinate<double>(first_brick + side, brick_width_) >= signs_.min[axis] - margin;
}

bool LevelChange::affects(const Vec3l& first_brick, int side, double largest) const {
    for (int axis = 0; axis < 3; ++axis) {
        if (!is_near(axis, first_brick[axis], side, largest)) return false;
    }
    return difference_ == nullptr ||
           difference_->affects(with_cells(field_.box_of(first_brick, side), field_.view().world),
                                largest);
}

GroupMask LevelChange::members_near(const Vec3l& first_brick, int side, double largest) const {
    GroupMask members = kWholeGroup;
    for (int axis = 0; axis < 3; ++axis) {
        for (int i = 0; i < kGroupSide; ++i) {
            if (!is_near(axis, first_brick[axis] + std::int64_t{i} * side, side, largest))
                members &= ~slice_of_group(axis, i);
        }
    }
    return members;
}

}  // namespace karst
