#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "eval/tape.h"

namespace karst {

/// What becomes of one instruction when a tape is rewritten.
struct Rewrite {
    enum class Kind : std::uint8_t { Dead, Keep, Forward, Constant, Input };

    Kind kind = Kind::Keep;
    ValueId target = 0;  ///< `Forward`: the earlier value that stands in. `Input`: its number.
    double constant = 0;
};

/// Makes shorter tapes from longer ones, in memory that it reuses.
class Rewriter {
public:
    /// Writes to `result` what `outputs` need of `code`. `decide(ValueId) -> Rewrite` is asked
    /// once about each instruction that is still needed, from the last to the first.
    template <class Decide>
    void rewrite(std::span<const Instruction> code, std::span<const ValueId> outputs, Tape& result,
                 Decide&& decide) {
        plan_.assign(code.size(), {Rewrite::Kind::Dead});
        for (const ValueId output : outputs) plan_[output].kind = Rewrite::Kind::Keep;
        for (auto id = static_cast<ValueId>(code.size()); id-- > 0;) {
            if (plan_[id].kind == Rewrite::Kind::Dead || code[id].is_leaf()) continue;
            const Rewrite step = plan_[id] = decide(id);
            if (step.kind == Rewrite::Kind::Forward) plan_[step.target].kind = Rewrite::Kind::Keep;
            if (step.kind != Rewrite::Kind::Keep) continue;
            for (const ValueId arg : code[id].arguments()) plan_[arg].kind = Rewrite::Kind::Keep;
        }
        emit(code, outputs, result);
        assign_buffers(result);
    }

    /// Only drops what `outputs` do not need.
    void extract(std::span<const Instruction> code, std::span<const ValueId> outputs,
                 Tape& result) {
        rewrite(code, outputs, result, [](ValueId) { return Rewrite{}; });
    }

    /// What the last rewrite did with an instruction.
    [[nodiscard]] Rewrite::Kind fate(ValueId id) const { return plan_[id].kind; }

private:
    void emit(std::span<const Instruction> code, std::span<const ValueId> outputs, Tape& result);
    void assign_buffers(Tape& tape);

    std::vector<Rewrite> plan_;
    std::vector<ValueId> new_ids_;
    std::vector<ValueId> last_use_;
    std::vector<std::uint32_t> free_buffers_;
};

}  // namespace karst
