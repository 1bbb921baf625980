#pragma once

#include "eval/evaluator.h"

namespace karst {

/// The range of each input of a tape, for a batch of boxes.
template <class T>
struct BoxLanes {
    std::array<Lanes<T>, kMaxInputs> lows;
    std::array<Lanes<T>, kMaxInputs> highs;

    /// Fills the padding after the first `count` lanes, and bounds them.
    void bound(Evaluator<T>& evaluator, const Tape& tape, std::size_t count) {
        Inputs<T> low, high;
        for (int input = 0; input < kMaxInputs && (tape.inputs >> input) != 0; ++input) {
            if (!tape.reads(input)) continue;
            std::fill(&lows[input][0] + count, &lows[input][0] + padded(count), lows[input][0]);
            std::fill(&highs[input][0] + count, &highs[input][0] + padded(count), highs[input][0]);
            low[input] = lows[input].data();
            high[input] = highs[input].data();
        }
        evaluator.bound(tape, low, high, count);
    }
};

}  // namespace karst
