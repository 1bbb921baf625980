#include "karst/counters.h"

namespace karst {

Counters& Counters::operator+=(const Counters& other) {
    blocks += other.blocks;
    blocks_clipped += other.blocks_clipped;
    samples_evaluated += other.samples_evaluated;
    samples_clipped += other.samples_clipped;
    samples_subdivided += other.samples_subdivided;
    boxes_bounded += other.boxes_bounded;
    operations_run += other.operations_run;
    operations_pruned += other.operations_pruned;
    operations_cached += other.operations_cached;
    shapes_bounded += other.shapes_bounded;
    shapes_run += other.shapes_run;
    edited_voxels += other.edited_voxels;
    return *this;
}

}  // namespace karst
