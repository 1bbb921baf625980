#pragma once

#include "eval/builder.h"

// Arithmetic that writes instructions instead of computing, so that nodes read like their formulas.

namespace karst::formulas {

struct Value {
    Builder* builder = nullptr;
    ValueId id = 0;

    [[nodiscard]] Value number(double value) const { return {builder, builder->constant(value)}; }
    [[nodiscard]] std::optional<double> constant() const { return builder->constant_value(id); }
};

template <class... Rest>
Value apply(Op op, Value first, Rest... rest) {
    return {first.builder, first.builder->emit(op, {first.id, rest.id...})};
}

#define KARST_BINARY(name, op)                                                 \
    inline Value name(Value a, Value b) { return apply(op, a, b); }            \
    inline Value name(Value a, double b) { return apply(op, a, a.number(b)); } \
    inline Value name(double a, Value b) { return apply(op, b.number(a), b); }
KARST_BINARY(operator+, Op::Add)
KARST_BINARY(operator-, Op::Subtract)
KARST_BINARY(operator*, Op::Multiply)
KARST_BINARY(operator/, Op::Divide)
KARST_BINARY(min, Op::Min)
KARST_BINARY(max, Op::Max)
#undef KARST_BINARY

inline Value operator-(Value a) { return apply(Op::Negate, a); }
inline Value abs(Value a) { return apply(Op::Abs, a); }
inline Value sqrt(Value a) { return apply(Op::Sqrt, a); }
inline Value floor(Value a) { return apply(Op::Floor, a); }
inline Value fract(Value a) { return apply(Op::Fract, a); }
inline Value sin(Value a) { return apply(Op::Sin, a); }
inline Value cos(Value a) { return apply(Op::Cos, a); }
inline Value atan2(Value y, Value x) { return apply(Op::Atan2, y, x); }
inline Value lerp(Value a, Value b, Value t) { return apply(Op::Mix, a, b, t); }

/// `yes` where a < b, else `no`.
inline Value if_less(Value a, Value b, Value yes, Value no) {
    return apply(Op::Select, yes, no, a, b);
}

inline Value length(Value x, Value y) { return sqrt(x * x + y * y); }
inline Value length(Value x, Value y, Value z) { return sqrt(x * x + y * y + z * z); }

/// `high` wins if it is below `low`.
inline Value clamp(Value x, Value low, Value high) { return min(max(x, low), high); }
inline Value clamp(Value x, double low, double high) { return min(max(x, low), high); }

/// The nearest whole number from 0 to `highest`.
inline Value round_to_index(Value x, double highest) { return clamp(floor(x + 0.5), 0, highest); }

Value stepify(Value x, Value step);
Value wrap(Value x, Value period);
Value powi(Value x, unsigned power);
Value pow(Value x, Value power);
Value smooth_min(Value a, Value b, double smoothness);

}  // namespace karst::formulas
