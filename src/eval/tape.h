#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "eval/op.h"
#include "simd/kernel.h"

namespace karst {

/// Names a value by the position of the instruction that computes it.
using ValueId = std::uint32_t;

/// Inputs 0 to 2 are x, y and z; the others are planes of the XZ cache.
inline constexpr int kInputY = 1;
inline constexpr int kFirstCachedInput = 3;
inline constexpr int kMaxInputs = 32;

struct Instruction {
    Op op = Op::Constant;
    std::uint8_t arity = 0;
    std::uint8_t index = 0;    ///< For `Input` and `Result`.
    std::uint32_t buffer = 0;  ///< Where a batch of points keeps the value.
    std::array<ValueId, 4> args{};
    double constant = 0;             ///< For `Constant`; exact in the tape's precision.
    const Kernel* kernel = nullptr;  ///< For calls; the program owns it.

    [[nodiscard]] std::span<const ValueId> arguments() const { return {args.data(), arity}; }
    [[nodiscard]] bool is_leaf() const { return op == Op::Input || op == Op::Constant; }
    [[nodiscard]] int cost() const {
        return kernel != nullptr ? kernel->cost() : is_arithmetic(op) ? info_of(op).cost : 0;
    }

    [[nodiscard]] static Instruction input(int number) {
        return {.op = Op::Input, .index = static_cast<std::uint8_t>(number)};
    }
    [[nodiscard]] static Instruction of(double value) { return {.constant = value}; }
};

/// A flat program in which every argument comes before its use.
struct Tape {
    std::vector<Instruction> code;
    std::vector<ValueId> outputs;
    std::uint32_t buffers = 0;     ///< How many it needs for a batch of points.
    std::uint32_t inputs = 0;      ///< Bit n is set if it reads input n.
    std::uint32_t operations = 0;  ///< Instructions other than inputs and constants.
    std::uint32_t choices = 0;     ///< Operations that smaller boxes may well prune.
    std::int64_t cost = 0;         ///< In the units of `Kernel::cost`.

    [[nodiscard]] bool reads(int input) const { return (inputs >> input & 1U) != 0; }
};

/// Copies `tape` to `result` with kernels that leave out what samples so far apart would miss.
inline void coarsen(const Tape& tape, double spacing, Tape& result) {
    result = tape;
    for (Instruction& instruction : result.code) {
        if (instruction.kernel == nullptr) continue;
        result.cost -= instruction.cost();
        instruction.kernel = instruction.kernel->for_spacing(spacing);
        result.cost += instruction.cost();
    }
}

}  // namespace karst
