#pragma once

#include <algorithm>

#include "base/lattice.h"
#include "eval/evaluator.h"
#include "field/xz_split.h"

namespace karst {

/// Shortens a tape for one upright line, on which all that does not depend on y is constant.
template <class T>
class UprightLine {
public:
    explicit UprightLine(Simd simd) : evaluator_(simd) {}

    /// Gives the same bits as `tape` wherever x and z are these, until the next call.
    [[nodiscard]] const Tape& through(const Tape& tape, double x, double z) {
        parts_.split(tape, true);
        if (parts_.shared_values() == 0) return tape;
        std::fill_n(x_.begin(), kWidestVector, narrow<T>(x));
        std::fill_n(z_.begin(), kWidestVector, narrow<T>(z));
        evaluator_.evaluate(parts_.flat(), {x_.data(), nullptr, z_.data()}, 1);
        line_ = parts_.rest();
        line_.inputs &= (1U << kFirstCachedInput) - 1;
        for (Instruction& instruction : line_.code) {
            if (instruction.op != Op::Input || instruction.index < kFirstCachedInput) continue;
            const ValueId value = parts_.flat().outputs[instruction.index - kFirstCachedInput];
            instruction = Instruction::of(*evaluator_.values(value));
            instruction.buffer = line_.buffers++;
        }
        return line_;
    }
    const Tape& through(Tape&& tape, double x, double z) = delete;

private:
    Lanes<T> x_;
    Lanes<T> z_;
    Evaluator<T> evaluator_;
    XzSplit parts_;
    Tape line_;
};

}  // namespace karst
