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
    return *this;
}

}  // namespace karst
