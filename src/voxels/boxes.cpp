#include "voxels/boxes.h"

namespace karst {

void BoxSet::reset(const Vec3i& cells) {
    for (int level = finest_; level <= kTopLevel; ++level) {
        std::fill_n(levels_[level - 1].begin(), Spans{cells_.y, level}.count() * kMaxBoxes, 0);
    }
    cells_ = cells;
    finest_ = kTopLevel + 1;
}

void BoxSet::add_to(RowMasks& rows) {
    if (finest_ > kTopLevel) return;
    for (int level = kTopLevel - 1; level >= finest_; --level) {
        const int count_y = Spans{cells_.y, level}.count();
        const int count_z = Spans{cells_.z, level}.count();
        for (int y = 0; y < count_y; ++y) {
            for (int z = 0; z < count_z; ++z) {
                levels_[level - 1][y * kMaxBoxes + z] |= levels_[level][y / 2 * kMaxBoxes + z / 2];
            }
        }
    }
    const Spans along_y{cells_.y, finest_};
    const int cells_z = cells_.z;
    for (int box = 0; box < along_y.count(); ++box) {
        const std::uint64_t* const boxes = &levels_[finest_ - 1][box * kMaxBoxes];
        std::array<std::uint64_t, kMaxSide> layer{};
        for (int z = 0; z < cells_z; ++z) layer[z + 1] = boxes[z >> finest_];
        layer[cells_z + 1] = layer[cells_z];
        for (int y = along_y.first(box), last = along_y.last(box); y <= last; ++y) {
            for (int z = 0; z < kMaxSide; ++z) rows[row_of(y, z)] |= layer[z];
        }
    }
}

}  // namespace karst
