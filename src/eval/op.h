#pragma once

#include <cstddef>
#include <cstdint>

namespace karst {

// The arithmetic of the tape: name, argument count, rough cost. Each has a struct of the same name
// in basic_ops-inl.h or transcendental_ops-inl.h.
#define KARST_ARITHMETIC(ENTRY) \
    ENTRY(Add, 2, 1)            \
    ENTRY(Subtract, 2, 1)       \
    ENTRY(Multiply, 2, 1)       \
    ENTRY(Divide, 2, 2)         \
    ENTRY(Min, 2, 1)            \
    ENTRY(Max, 2, 1)            \
    ENTRY(Negate, 1, 1)         \
    ENTRY(Abs, 1, 1)            \
    ENTRY(Square, 1, 1)         \
    ENTRY(Sqrt, 1, 2)           \
    ENTRY(Floor, 1, 1)          \
    ENTRY(Fract, 1, 1)          \
    ENTRY(Hermite, 1, 1)        \
    ENTRY(Mix, 3, 2)            \
    ENTRY(Select, 4, 1)         \
    ENTRY(SmoothMin, 3, 3)      \
    ENTRY(Unit, 4, 2)           \
    ENTRY(Sin, 1, 15)           \
    ENTRY(Cos, 1, 15)           \
    ENTRY(Pow, 2, 40)           \
    ENTRY(Atan2, 2, 30)

enum class Op : std::uint8_t {
#define KARST_ENTRY(name, arity, cost) name,
    KARST_ARITHMETIC(KARST_ENTRY)
#undef KARST_ENTRY
    // Those below are the evaluator's own.
    Input,  ///< The array that the caller passes as input number `index`.
    Constant,
    Call,      ///< A kernel with one result.
    CallMany,  ///< A kernel with several, which only the `Result`s directly after it can read.
    Result,    ///< Result number `index` of its argument.
};

inline constexpr std::size_t kArithmeticOps = static_cast<std::size_t>(Op::Input);

[[nodiscard]] constexpr bool is_arithmetic(Op op) { return op < Op::Input; }

/// Whether the result is often constant, or equal to an argument, throughout a region.
[[nodiscard]] constexpr bool is_choice(Op op) {
    return op == Op::Min || op == Op::Max || op == Op::Floor || op == Op::Hermite ||
           op == Op::Mix || op == Op::Select || op == Op::SmoothMin;
}

struct OpInfo {
    const char* name;
    int arity;
    int cost;
};

#define KARST_ENTRY(name, arity, cost) {#name, arity, cost},
inline constexpr OpInfo kOpInfo[] = {KARST_ARITHMETIC(KARST_ENTRY)};
#undef KARST_ENTRY

/// For arithmetic operations only.
[[nodiscard]] constexpr const OpInfo& info_of(Op op) {
    return kOpInfo[static_cast<std::size_t>(op)];
}

}  // namespace karst
