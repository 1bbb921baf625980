#include "field/upright_line.h"

#include <algorithm>

#include "base/lattice.h"

namespace karst {

/// Those values that do not depend on y, but are outputs or are read by one that does.
template <class T>
void UprightLine<T>::find_constants(const Tape& tape) {
    reads_y_.assign(tape.code.size(), 0);
    rewrites_.assign(tape.code.size(), {});
    constants_.clear();
    const auto note_read = [&](ValueId id) {
        if (reads_y_[id] != 0 || tape.code[id].is_leaf() ||
            rewrites_[id].kind != Rewrite::Kind::Keep)
            return;
        rewrites_[id].kind = Rewrite::Kind::Constant;
        constants_.push_back(id);
    };
    for (ValueId id = 0; id < tape.code.size(); ++id) {
        const Instruction& instruction = tape.code[id];
        bool reads_y = instruction.op == Op::Input && instruction.index == kInputY;
        for (const ValueId arg : instruction.arguments()) reads_y |= reads_y_[arg] != 0;
        reads_y_[id] = reads_y ? 1 : 0;
        if (reads_y) std::ranges::for_each(instruction.arguments(), note_read);
    }
    std::ranges::for_each(tape.outputs, note_read);
}

template <class T>
const Tape& UprightLine<T>::through(const Tape& tape, double x, double z) {
    find_constants(tape);
    if (constants_.empty()) return tape;
    rewriter_.extract(tape.code, constants_, flat_);
    std::fill_n(x_.begin(), kWidestVector, narrow<T>(x));
    std::fill_n(z_.begin(), kWidestVector, narrow<T>(z));
    evaluator_.evaluate(flat_, {x_.data(), nullptr, z_.data()}, 1);
    for (std::size_t n = 0; n < constants_.size(); ++n)
        rewrites_[constants_[n]].constant = *evaluator_.values(flat_.outputs[n]);
    rewriter_.rewrite(tape.code, tape.outputs, rest_, [&](ValueId id) { return rewrites_[id]; });
    return rest_;
}

template class UprightLine<float>;
template class UprightLine<double>;

}  // namespace karst
