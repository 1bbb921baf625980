#pragma once

#include <cstdint>

namespace karst {

/// The work that was done, and what each optimisation saved.
struct Counters {
    std::uint64_t blocks = 0;
    std::uint64_t blocks_clipped = 0;      ///< Skipped whole by SDF clipping.
    std::uint64_t samples_evaluated = 0;   ///< Voxels that ran a tape.
    std::uint64_t samples_clipped = 0;     ///< Voxels of the blocks skipped whole.
    std::uint64_t samples_subdivided = 0;  ///< Voxels that subdivision spared within blocks.
    std::uint64_t boxes_bounded = 0;       ///< Boxes that went through range analysis.
    std::uint64_t operations_run = 0;      ///< Tape instructions, summed over voxels.
    std::uint64_t operations_pruned = 0;   ///< Those that pruning left out.
    std::uint64_t operations_cached = 0;   ///< Those that the XZ cache answered.
    std::uint64_t shapes_bounded = 0;      ///< Modifiers and kept shapes, summed over boxes.
    std::uint64_t shapes_run = 0;          ///< The same, summed over the voxels that they ran on.
    std::uint64_t edited_voxels = 0;  ///< Voxels read from chunks: settled edits, paint, brushes.

    Counters& operator+=(const Counters& other);
};

}  // namespace karst
