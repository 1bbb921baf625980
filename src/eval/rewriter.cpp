#include "eval/rewriter.h"

#include <limits>

namespace karst {

void Rewriter::emit(std::span<const Instruction> code, std::span<const ValueId> outputs,
                    Tape& result) {
    new_ids_.resize(code.size());
    result.code.clear();
    for (ValueId id = 0; id < code.size(); ++id) {
        const Rewrite& step = plan_[id];
        new_ids_[id] = static_cast<ValueId>(result.code.size());
        switch (step.kind) {
            case Rewrite::Kind::Dead: break;
            case Rewrite::Kind::Forward: new_ids_[id] = new_ids_[step.target]; break;
            case Rewrite::Kind::Constant:
                result.code.push_back(Instruction::of(step.constant));
                break;
            case Rewrite::Kind::Input:
                result.code.push_back(Instruction::input(static_cast<int>(step.target)));
                break;
            case Rewrite::Kind::Keep:
                Instruction& copy = result.code.emplace_back(code[id]);
                for (int i = 0; i < copy.arity; ++i) copy.args[i] = new_ids_[copy.args[i]];
                break;
        }
    }
    result.outputs.clear();
    for (const ValueId output : outputs) result.outputs.push_back(new_ids_[output]);
}

void Rewriter::assign_buffers(Tape& tape) {
    constexpr ValueId kNever = std::numeric_limits<ValueId>::max();
    last_use_.assign(tape.code.size(), kNever);
    for (ValueId id = 0; id < tape.code.size(); ++id) {
        for (const ValueId arg : tape.code[id].arguments()) last_use_[arg] = id;
    }
    for (const ValueId output : tape.outputs) last_use_[output] = kNever;

    free_buffers_.clear();
    tape.buffers = tape.inputs = tape.operations = tape.choices = 0;
    tape.cost = 0;
    for (ValueId id = 0; id < tape.code.size(); ++id) {
        Instruction& instruction = tape.code[id];
        if (instruction.op == Op::Input) {
            tape.inputs |= 1U << instruction.index;
            last_use_[id] = kNever;  // It lives in the caller's array, so there is none to free.
            continue;
        }
        tape.operations += instruction.is_leaf() ? 0 : 1;
        tape.choices += is_choice(instruction.op) ? 1 : 0;
        tape.cost += instruction.cost();
        if (free_buffers_.empty()) free_buffers_.push_back(tape.buffers++);
        instruction.buffer = free_buffers_.back();
        free_buffers_.pop_back();
        // Freed only now, so that a result never overlaps an argument.
        for (const ValueId arg : instruction.arguments()) {
            if (last_use_[arg] != id) continue;
            free_buffers_.push_back(tape.code[arg].buffer);
            last_use_[arg] = kNever;
        }
    }
}

}  // namespace karst
