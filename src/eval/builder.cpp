#include "eval/builder.h"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "eval/op_table.h"
#include "eval/rewriter.h"
#include "karst/error.h"

namespace karst {
namespace {

/// Range analysis takes 2 KB for each instruction, on each thread.
constexpr std::size_t kMaxInstructions = 200'000;

Instruction with_arguments(Op op, std::span<const ValueId> args) {
    Instruction instruction{.op = op, .arity = static_cast<std::uint8_t>(args.size())};
    std::ranges::copy(args, instruction.args.begin());
    return instruction;
}

bool is_commutative(Op op) {
    return op == Op::Add || op == Op::Multiply || op == Op::Min || op == Op::Max;
}

template <class T>
double nearest_finite(double value) {
    constexpr double kLargest = std::numeric_limits<T>::max();
    return static_cast<T>(std::clamp(value, -kLargest, kLargest));
}

template <class T>
double evaluate_constants(const Instruction& instruction, std::span<const Instruction> code,
                          Simd simd) {
    std::array<T, 4> values{};
    for (int i = 0; i < instruction.arity; ++i) {
        values[i] = static_cast<T>(code[instruction.args[i]].constant);
    }
    return evaluate_once(instruction.op, instruction.kernel, values, simd);
}

}  // namespace

std::size_t Builder::Hash::operator()(const Instruction& instruction) const {
    std::size_t hash =
        std::hash<double>()(instruction.constant) ^ std::hash<const Kernel*>()(instruction.kernel);
    hash = hash * 31 + static_cast<std::size_t>(instruction.op) * 256 + instruction.index;
    for (const ValueId arg : instruction.args) hash = hash * 1'000'003 + arg;
    return hash;
}

bool Builder::Same::operator()(const Instruction& a, const Instruction& b) const {
    return a.op == b.op && a.index == b.index && a.args == b.args && a.constant == b.constant &&
           a.kernel == b.kernel;
}

ValueId Builder::intern(const Instruction& instruction) {
    const auto [entry, is_new] =
        known_.try_emplace(instruction, static_cast<ValueId>(code_.size()));
    if (is_new) code_.push_back(instruction);
    if (code_.size() > kMaxInstructions) {
        throw Error(fmt::format("the graph needs more than {} instructions", kMaxInstructions));
    }
    return entry->second;
}

ValueId Builder::constant(double value) {
    const double rounded = precision_ == Precision::Single ? nearest_finite<float>(value)
                                                           : nearest_finite<double>(value);
    return intern(Instruction::of(rounded + 0.0));
}

std::optional<double> Builder::constant_value(ValueId id) const {
    if (code_[id].op != Op::Constant) return std::nullopt;
    return code_[id].constant;
}

std::optional<ValueId> Builder::fold(const Instruction& instruction) {
    const auto is_constant = [&](ValueId id) { return code_[id].op == Op::Constant; };
    if (!std::ranges::all_of(instruction.arguments(), is_constant)) return std::nullopt;
    return constant(precision_ == Precision::Single
                        ? evaluate_constants<float>(instruction, code_, simd_)
                        : evaluate_constants<double>(instruction, code_, simd_));
}

// Every value is finite and the sign of a zero is never read, so these identities are exact.
std::optional<ValueId> Builder::simplify(const Instruction& instruction) {
    const auto [a, b, c, d] = instruction.args;
    const auto is = [&](ValueId id, double value) { return constant_value(id) == value; };
    switch (instruction.op) {
        case Op::Add:
            if (is(a, 0) || is(b, 0)) return is(a, 0) ? b : a;
            break;
        case Op::Subtract:
            if (a == b) return constant(0);
            if (is(b, 0)) return a;
            break;
        case Op::Multiply:
            if (is(a, 0) || is(b, 1)) return a;
            if (is(b, 0) || is(a, 1)) return b;
            if (a == b) return emit(Op::Square, {a});
            break;
        case Op::Divide:
            if (is(a, 0) || is(b, 1)) return a;
            break;
        case Op::Min:
        case Op::Max:
            if (a == b) return a;
            break;
        case Op::Negate:
            if (code_[a].op == Op::Negate) return code_[a].args[0];
            break;
        case Op::Mix:
            if (a == b || is(c, 0)) return a;
            if (is(c, 1)) return b;
            break;
        case Op::Select:
            if (a == b) return a;
            if (constant_value(c) && constant_value(d)) {
                return code_[c].constant < code_[d].constant ? a : b;
            }
            break;
        default: break;
    }
    return std::nullopt;
}

ValueId Builder::emit(Op op, std::initializer_list<ValueId> args) {
    Instruction instruction = with_arguments(op, args);
    if (is_commutative(op)) std::sort(instruction.args.begin(), instruction.args.begin() + 2);
    if (const auto folded = fold(instruction)) return *folded;
    if (const auto simpler = simplify(instruction)) return *simpler;
    return intern(instruction);
}

std::array<ValueId, 3> Builder::call(const Kernel& kernel, std::span<const ValueId> args,
                                     int results) {
    Instruction instruction = with_arguments(results == 1 ? Op::Call : Op::CallMany, args);
    instruction.kernel = &kernel;
    if (results == 1) {
        const auto folded = fold(instruction);
        return {folded ? *folded : intern(instruction)};
    }
    const ValueId many = intern(instruction);
    std::array<ValueId, 3> values{};
    for (int i = 0; i < results; ++i) {
        values[i] = intern(
            {.op = Op::Result, .arity = 1, .index = static_cast<std::uint8_t>(i), .args = {many}});
    }
    return values;
}

Tape Builder::tape(std::span<const ValueId> outputs) const {
    Tape result;
    Rewriter().extract(code_, outputs, result);
    return result;
}

}  // namespace karst
