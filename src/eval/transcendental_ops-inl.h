// Sine, power and arc tangent from series, because no two maths libraries agree on every bit.
// They run in double for both precisions; rounding the result to float keeps the bounds valid.
// The forms and the rule for special cases are those of basic_ops-inl.h. Compiled per target.

#if defined(KARST_EVAL_TRANSCENDENTAL_OPS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef KARST_EVAL_TRANSCENDENTAL_OPS_INL_H
#undef KARST_EVAL_TRANSCENDENTAL_OPS_INL_H
#else
#define KARST_EVAL_TRANSCENDENTAL_OPS_INL_H
#endif

#include "eval/basic_ops-inl.h"

#include <array>
#include <numbers>

HWY_BEFORE_NAMESPACE();
namespace karst::HWY_NAMESPACE::ops {

using Wide = Pack<double>;

/// The first N coefficients of a series whose n-th is `ratio(n)` times the one before.
template <std::size_t N, class Ratio>
constexpr std::array<double, N> series(Ratio ratio) {
    std::array<double, N> terms{1};
    for (std::size_t n = 1; n < N; ++n) terms[n] = terms[n - 1] * ratio(static_cast<double>(n));
    return terms;
}

// Each is long enough for a remainder under 1e-16 on the range that it is used on.
inline constexpr auto kSineSeries = series<11>([](double n) { return -1 / (2 * n * (2 * n + 1)); });
inline constexpr auto kExpSeries = series<14>([](double n) { return 1 / n; });
inline constexpr auto kAtanhSeries = series<11>([](double n) { return (2 * n - 1) / (2 * n + 1); });
inline constexpr auto kAtanSeries = series<20>([](double n) { return (1 - 2 * n) / (2 * n + 1); });

template <std::size_t N>
HWY_INLINE Wide polynomial(const std::array<double, N>& terms, Wide x) {
    Wide sum = splat<Wide>(terms[N - 1]);
    for (std::size_t n = N - 1; n-- > 0;) sum = sum * x + terms[n];
    return sum;
}

HWY_INLINE auto is_odd(Wide whole) { return Fract<Wide>::point(whole * 0.5) > 0; }

/// sin(x + kQuarters * pi / 2).
template <int kQuarters>
struct Wave {
    static Wide point(Wide x) {
        // Pi in three parts; the first two have short mantissas, so their products are exact.
        constexpr double kPi[] = {0x1.921fb5p+1, 0x1.110b46p-25, 0x1.1a62633145c07p-53};
        const Wide half_turns = hn::Floor(x * std::numbers::inv_pi + (0.5 + 0.5 * kQuarters));
        const Wide k = half_turns - 0.5 * kQuarters;
        const Wide rest = clamp(x - k * kPi[0] - k * kPi[1] - k * kPi[2], -2, 2);
        const Wide value = clamp(rest * polynomial(kSineSeries, rest * rest), -1, 1);
        return hn::IfThenElse(is_odd(half_turns), hn::Neg(value), value);
    }

    /// The ends, or 1 and -1 where a crest or a trough lies between them. The reduction is off by
    /// at most an ulp of x, and the series by a few of 1.
    static Interval<Wide> bound(Interval<Wide> x) {
        const Wide error = (magnitude(x) + 4) * (4 * kEpsilon<Wide>);
        const Interval<Wide> ends =
            widen(hull(point(x.low), point(x.high)), hn::IfThenZeroElse(is_single(x), error));
        const Interval<Wide> turns{x.low * (0.5 * std::numbers::inv_pi) + 0.25 * kQuarters,
                                   x.high * (0.5 * std::numbers::inv_pi) + 0.25 * kQuarters};
        return limit<Wide>({hn::IfThenElse(passes(turns, 0.75), splat<Wide>(-1), ends.low),
                            hn::IfThenElse(passes(turns, 0.25), splat<Wide>(1), ends.high)},
                           -1, 1);
    }

private:
    static auto passes(Interval<Wide> turns, double phase) {
        return hn::Floor(turns.low - phase) < hn::Floor(turns.high - phase);
    }
};

template <class V>
struct Sin : Wave<0> {
    static constexpr const char* kGlsl = "karst_sin($0)";
    using Precision = double;
};

template <class V>
struct Cos : Wave<1> {
    static constexpr const char* kGlsl = "karst_cos($0)";
    using Precision = double;
};

/// Adding this to a small whole number leaves that number in the low bits of the mantissa.
inline constexpr double kIntegerBits = 0x1p52;

/// For a positive, normal x.
HWY_INLINE Wide log2(Wide x) {
    const Tag<std::uint64_t> bits;
    const Wide biased = hn::BitCast(Tag<double>(), hn::ShiftRight<52>(hn::BitCast(bits, x)));
    const Wide exponent = hn::Or(biased, splat<Wide>(kIntegerBits)) - (kIntegerBits + 1023);
    const Wide fraction = hn::BitCast(Tag<double>(), hn::BitCast(bits, x) & ((1ULL << 52) - 1));
    const Wide mantissa = hn::Or(fraction, splat<Wide>(1));
    const auto is_high = mantissa > std::numbers::sqrt2;
    const Wide centred = hn::IfThenElse(is_high, mantissa * 0.5, mantissa);
    const Wide s = (centred - 1) / (centred + 1);
    return hn::IfThenElse(is_high, exponent + 1, exponent) +
           s * polynomial(kAtanhSeries, s * s) * (2 * std::numbers::log2e);
}

HWY_INLINE Wide exp2(Wide x) {
    const Wide limited = clamp(x, -1021, 1023);
    const Wide whole = hn::Floor(limited + 0.5);
    const auto biased = hn::BitCast(Tag<std::uint64_t>(), whole + (kIntegerBits + 1023));
    const Wide scale = hn::BitCast(Tag<double>(), hn::ShiftLeft<52>(biased));
    return polynomial(kExpSeries, (limited - whole) * std::numbers::ln2) * scale;
}

/// As in C, but 0 where C gives NaN (a negative x, a fractional p) or divides by zero.
template <class V>
struct Pow {
    static constexpr const char* kGlsl = "karst_pow($0, $1)";
    using Precision = double;

    static Wide point(Wide x, Wide p) {
        const Wide size = positive_power(hn::Abs(x), p);
        const Wide of_negative =
            hn::IfThenElseZero(hn::Floor(p) == p, hn::IfThenElse(is_odd(p), hn::Neg(size), size));
        const Wide of_zero = hn::IfThenElseZero(p == 0, splat<Wide>(1));
        return hn::IfThenElse(x > 0, size, hn::IfThenElse(x < 0, of_negative, of_zero));
    }

    /// For a positive base the power is monotonic in each argument, with a relative error under
    /// 1e-12. A negative base gives 0, or either sign if p can be whole.
    static Interval<Wide> bound(Interval<Wide> x, Interval<Wide> p) {
        const auto any_sign = hn::And(x.low < 0, hn::Floor(p.high) >= p.low);
        const Interval<Wide> size =
            corners<positive_power>(pick(any_sign, Abs<Wide>::bound(x), x), p);
        const Wide high = size.high * (1 + 4e-12);
        const Wide low = hn::IfThenElseZero(x.low > 0, size.low * (1 - 4e-12));
        return {hn::IfThenElse(any_sign, hn::Neg(high), low), high};
    }

private:
    static Wide positive_power(Wide x, Wide p) {
        return exp2(p * log2(hn::Max(x, splat<Wide>(kTiny<Wide>))));
    }
};

/// The angle of (x, y), from -pi to pi; 0 at the origin.
template <class V>
struct Atan2 {
    static constexpr const char* kGlsl = "karst_atan2($0, $1)";
    using Precision = double;
    static constexpr double kPi = std::numbers::pi;

    static Wide point(Wide y, Wide x) {
        const Interval<Wide> sides = hull(hn::Abs(x), hn::Abs(y));
        const Wide slope = Divide<Wide>::point(sides.low, sides.high);
        const auto is_steep = slope > std::numbers::sqrt2 - 1;
        const Wide t = hn::IfThenElse(is_steep, (slope - 1) / (slope + 1), slope);
        Wide angle = t * polynomial(kAtanSeries, t * t);
        angle = hn::IfThenElse(is_steep, angle + kPi / 4, angle);
        angle = hn::IfThenElse(hn::Abs(y) > hn::Abs(x), kPi / 2 - angle, angle);
        angle = hn::IfThenElse(x < 0, kPi - angle, angle);
        return hn::IfThenElse(y < 0, hn::Neg(angle), angle);
    }

    /// A box that misses the cut along the negative x axis has its extreme angles at corners.
    static Interval<Wide> bound(Interval<Wide> y, Interval<Wide> x) {
        return pick<Wide>(hn::And(x.low <= 0, holds_zero(y)), {splat<Wide>(-kPi), splat<Wide>(kPi)},
                          widen(corners<point>(y, x), splat<Wide>(1e-14)));
    }
};

}  // namespace karst::HWY_NAMESPACE::ops
HWY_AFTER_NAMESPACE();

#endif
