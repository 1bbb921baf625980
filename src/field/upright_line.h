#pragma once

#include <vector>

#include "eval/evaluator.h"

namespace karst {

/// Shortens a tape for one upright line, on which all that does not depend on y is constant.
template <class T>
class UprightLine {
public:
    explicit UprightLine(Simd simd) : evaluator_(simd) {}

    /// Gives the same bits as `tape` wherever x and z are these, until the next call.
    [[nodiscard]] const Tape& through(const Tape& tape, double x, double z);

private:
    void find_constants(const Tape& tape);

    Lanes<T> x_;
    Lanes<T> z_;
    Evaluator<T> evaluator_;
    Rewriter rewriter_;
    std::vector<char> reads_y_;  ///< By instruction, like the next.
    std::vector<Rewrite> rewrites_;
    std::vector<ValueId> constants_;
    Tape flat_;  ///< Computes those.
    Tape rest_;
};

}  // namespace karst
