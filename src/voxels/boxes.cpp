#include "voxels/boxes.h"

namespace karst {

void BoxSet::reset(const Vec3i& cells) {
    for (int level = finest_; level <= kTopLevel; ++level) {
        std::fill_n(levels_[level - 1].begin(), Spans{cells_.y, level}.count() * kMaxBoxes, 0);
    }
    cells_ = cells;
    finest_ = kTopLevel + 1;
}

void BoxSet::add_children(int level, std::span<const Place> parents, const std::uint8_t* children) {
    const int side = 1 << level;
    const std::array<std::uint64_t, 4> pairs = {0, bits(1, side), bits(side + 1, 2 * side),
                                                bits(1, 2 * side)};
    for (const Place parent : parents) {
        std::uint64_t* const rows = &levels_[level - 1][2 * (parent.y * kMaxBoxes + parent.z)];
        const unsigned chosen = *children++;
        for (unsigned pair = 0; pair < 4; ++pair)
            rows[pair / 2 * kMaxBoxes + pair % 2] |= pairs[chosen >> 2 * pair & 3]
                                                     << (2 * side * parent.x);
    }
    finest_ = std::min(finest_, level);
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
