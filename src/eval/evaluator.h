#pragma once

#include <array>
#include <vector>

#include "eval/op_table.h"
#include "eval/rewriter.h"
#include "eval/tape.h"
#include "karst/geometry.h"

namespace karst {

/// An array for each input that the tape reads, filled up to `padded(count)`.
template <class T>
using Inputs = std::array<const T*, kMaxInputs>;

/// Runs tapes over batches. It holds the buffers, so each thread needs its own; it allocates only
/// when it meets a longer tape than any before.
template <class T>
class Evaluator {
public:
    explicit Evaluator(Simd simd) : ops_(&op_table<T>(simd)) {}

    /// Computes `count` points. `values` then gives the outputs, until the next call. With a
    /// `target`, aligned like a batch and apart from the inputs, the first output is put there.
    void evaluate(const Tape& tape, const Inputs<T>& inputs, std::size_t count,
                  T* target = nullptr);
    [[nodiscard]] const T* values(ValueId output) const { return values_[output]; }

    /// Bounds `count` boxes. `low` and `high` then give the range of any instruction.
    void bound(const Tape& tape, const Inputs<T>& low, const Inputs<T>& high, std::size_t count);
    [[nodiscard]] const T* low(ValueId id) const { return lows_[id]; }
    [[nodiscard]] const T* high(ValueId id) const { return highs_[id]; }

    /// After `bound` on the same tape: writes a tape that gives the same bits within the boxes of
    /// `lanes`, of which there is at least one, without what cannot matter there.
    void prune(const Tape& tape, LaneList lanes, Tape& pruned);

    /// `bound` for one box, and a tape that reads only x, y and z.
    void bound(const Tape& tape, const Box& box);
    /// `prune` for that box. The result lasts until the next call.
    [[nodiscard]] const Tape& prune(const Tape& tape);
    /// Both in turn: the tape, shortened for a box.
    [[nodiscard]] const Tape& focus(const Tape& tape, const Box& box) {
        bound(tape, box);
        return prune(tape);
    }

    [[nodiscard]] const Rewriter& rewriter() const { return rewriter_; }

private:
    [[nodiscard]] const OpForms<T>& forms(Op op) const { return (*ops_)[static_cast<int>(op)]; }
    [[nodiscard]] BoxBatch<T> ranges_of_arguments(const Instruction& instruction) const;
    [[nodiscard]] Rewrite decide(const Instruction& instruction, ValueId id, LaneList lanes) const;

    std::array<Lanes<T>, 6> results_{};  ///< Of the latest `CallMany`.
    const OpTable<T>* ops_;
    std::vector<Lanes<T>> buffers_;
    std::vector<const T*> values_;

    // Ranges do not share buffers, since pruning reads them all afterwards.
    struct alignas(64) RangeRow : std::array<T, kWidestVector> {};
    std::vector<RangeRow> range_rows_;
    std::vector<const T*> lows_;
    std::vector<const T*> highs_;
    Rewriter rewriter_;
    Tape pruned_;
};

}  // namespace karst
