#include "field/xz_split.h"

#include <algorithm>

namespace karst {
namespace {

/// Anything cheaper is computed faster than it is looked up.
constexpr int kWorthCaching = 4;
constexpr int kDependsOnY = -1;

}  // namespace

void XzSplit::split(const Tape& tape, bool enabled) {
    flat_cost_.clear();
    for (const Instruction& instruction : tape.code) {
        bool reads_y = instruction.op == Op::Input && instruction.index == kInputY;
        int cost = instruction.cost();
        for (const ValueId arg : instruction.arguments()) {
            reads_y |= flat_cost_[arg] == kDependsOnY;
            cost += flat_cost_[arg];
        }
        flat_cost_.push_back(reads_y ? kDependsOnY : std::min(cost, kWorthCaching));
    }
    hoisted_.clear();
    rewriter_.rewrite(tape.code, tape.outputs, rest_, [&](ValueId id) -> Rewrite {
        const auto input = static_cast<ValueId>(kFirstCachedInput + hoisted_.size());
        if (!enabled || flat_cost_[id] < kWorthCaching || input == kMaxInputs) return {};
        hoisted_.push_back(id);
        return {.kind = Rewrite::Kind::Input, .target = input};
    });
    rewriter_.extract(tape.code, hoisted_, flat_);
}

}  // namespace karst
