#include "voxels/boxes.h"

namespace karst {

void BoxSet::reset(const Vec3i& cells) {
    for (int level = finest_; level <= kTopLevel; ++level) {
        std::fill_n(levels_[level - 1].begin(), Spans{cells_.y, level}.count() * kMaxBoxes, 0);
    }
    cells_ = cells;
    finest_ = kTopLevel + 1;
}

void BoxSet::add(int level, const Place* boxes, std::uint64_t chosen) {
    if (chosen != 0) finest_ = std::min(finest_, level);
    const std::uint64_t first = bits(1, 1 << level);
    for (; chosen != 0; chosen &= chosen - 1) {
        const Place& box = boxes[std::countr_zero(chosen)];
        levels_[level - 1][box.y * kMaxBoxes + box.z] |= first << (box.x << level);
    }
}

void BoxSet::add_to(RowMasks& rows) {
    if (finest_ > kTopLevel) return;
    for (int level = kTopLevel - 1; level >= finest_; --level) {
        const Vec3i count = box_counts(cells_, level);
        for (int y = 0; y < count.y; ++y) {
            for (int z = 0; z < count.z; ++z) {
                levels_[level - 1][y * kMaxBoxes + z] |= levels_[level][y / 2 * kMaxBoxes + z / 2];
            }
        }
    }
    const Spans along_y{cells_.y, finest_};
    const int cells_z = cells_.z;
    const int count_z = Spans{cells_z, finest_}.count();
    const std::uint64_t before_last = bits(1, cells_.x);
    for (int box = 0; box < along_y.count(); ++box) {
        const std::uint64_t* const boxes = &levels_[finest_ - 1][box * kMaxBoxes];
        std::array<std::uint64_t, kMaxBoxes> closed;
        std::uint64_t any = 0;
        for (int z = 0; z < count_z; ++z) {
            const std::uint64_t row = boxes[z] & before_last;
            any |= closed[z] = row | (row << 1 & ~before_last);
        }
        if (any == 0) continue;
        std::array<std::uint64_t, kMaxSide> layer{};
        for (int z = 0; z < cells_z; ++z) layer[z + 1] = closed[z >> finest_];
        layer[cells_z + 1] = layer[cells_z];
        for (int y = along_y.first(box), last = along_y.last(box); y <= last; ++y) {
            for (int z = 0; z < kMaxSide; ++z) rows[row_of(y, z)] |= layer[z];
        }
    }
}

}  // namespace karst
