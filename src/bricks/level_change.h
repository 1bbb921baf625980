#pragma once

#include "bricks/level_field.h"
#include "edits/difference.h"

namespace karst {

/// Tells which bricks of one level a change of the field may outdate. With each question goes the
/// largest distance from zero that is of interest, as in `Difference::affects`.
class LevelChange {
public:
    /// Both must outlive it. Without a difference, anything may have changed.
    LevelChange(const LevelField& field, const Difference* difference);

    /// For a cube of bricks.
    [[nodiscard]] bool affects(const Vec3l& first_brick, int side, double largest) const;

    /// Of a group of cubes with `side` bricks each: all those that it affects, and some more.
    [[nodiscard]] GroupMask members_near(const Vec3l& first_brick, int side, double largest) const;

private:
    [[nodiscard]] bool is_near(int axis, std::int64_t first_brick, int side, double largest) const;

    const LevelField& field_;
    const Difference* difference_;
    double brick_width_;
    Box signs_;  ///< Any brick whose signs may change touches it.
};

}  // namespace karst
