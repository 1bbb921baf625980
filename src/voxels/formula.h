#pragma once

#include "edits/placed_shape.h"
#include "eval/tape.h"
#include "karst/counters.h"

namespace karst {

/// What gives the field's values in some region: a tape of the generator, and then the shapes that
/// matter there. Pruning for a smaller region shortens both.
struct Formula {
    const Tape* tape = nullptr;
    ShapeList shapes;

    /// In the units of `Kernel::cost`.
    [[nodiscard]] std::int64_t cost() const {
        constexpr std::int64_t kCostOfShape = 8;
        return tape->cost + kCostOfShape * std::ssize(shapes);
    }
    /// Whether smaller regions may well have shorter formulas.
    [[nodiscard]] bool has_choices() const { return tape->choices > 0 || !shapes.empty(); }
    [[nodiscard]] bool reads(int input) const {
        return tape->reads(input) || (input < kFirstCachedInput && !shapes.empty());
    }
};

/// Counts the work on a column.
struct Effort {
    Counters counters;
    std::uint32_t whole_operations = 0;  ///< Those of the tape before any caching or pruning.
    std::uint32_t cached_operations = 0;

    void add_samples(const Tape& tape, std::size_t samples) {
        counters.samples_evaluated += samples;
        counters.operations_run += samples * tape.operations;
        counters.operations_cached += samples * cached_operations;
        counters.operations_pruned +=
            samples * (whole_operations - cached_operations - tape.operations);
    }
};

}  // namespace karst
