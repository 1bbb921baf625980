#pragma once

#include <initializer_list>
#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include "eval/tape.h"
#include "karst/simd.h"
#include "karst/world.h"

namespace karst {

/// Collects instructions, folding constants and merging equal ones as they come.
class Builder {
public:
    /// `simd` is a resolved target.
    Builder(Precision precision, Simd simd) : precision_(precision), simd_(simd) {}

    ValueId input(int number) { return intern(Instruction::input(number)); }

    /// Rounded to the builder's precision. `value` must not be NaN.
    ValueId constant(double value);

    ValueId emit(Op op, std::initializer_list<ValueId> args);

    /// Calls a kernel with `results` results; the first `results` of those returned are valid.
    /// The kernel must outlive every tape.
    std::array<ValueId, 3> call(const Kernel& kernel, std::span<const ValueId> args, int results);

    [[nodiscard]] std::optional<double> constant_value(ValueId id) const;
    [[nodiscard]] Simd simd() const { return simd_; }
    [[nodiscard]] ValueId size() const { return static_cast<ValueId>(code_.size()); }

    /// The instructions that `outputs` need.
    [[nodiscard]] Tape tape(std::span<const ValueId> outputs) const;

private:
    struct Hash {
        std::size_t operator()(const Instruction& instruction) const;
    };
    struct Same {
        bool operator()(const Instruction& a, const Instruction& b) const;
    };

    ValueId intern(const Instruction& instruction);
    std::optional<ValueId> fold(const Instruction& instruction);
    std::optional<ValueId> simplify(const Instruction& instruction);

    Precision precision_;
    Simd simd_;
    std::vector<Instruction> code_;
    std::unordered_map<Instruction, ValueId, Hash, Same> known_;
};

}  // namespace karst
