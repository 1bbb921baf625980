// The tape's algebraic operations, each with its forms side by side. Compiled per target.
//
//   kGlsl   the value in GLSL, from the arguments $0 to $3 and the helpers in shaders/field
//   point   the value, for vectors of points
//   bound   a range that holds it, for vectors of boxes
//   choose  optional: the argument that the value equals throughout one box, or -1
//
// One rule covers all special cases: arguments and results are finite. Overflow saturates, what
// has no value (x / 0, the direction of a zero vector) is 0, and nothing reads the sign of a zero.
//
// Rounding is monotonic, so where a formula is monotonic in each argument, the same formula at the
// ends of the ranges is an exact bound. The other bounds say how they allow for rounding.

#if defined(KARST_EVAL_BASIC_OPS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef KARST_EVAL_BASIC_OPS_INL_H
#undef KARST_EVAL_BASIC_OPS_INL_H
#else
#define KARST_EVAL_BASIC_OPS_INL_H
#endif

#include "eval/interval-inl.h"

HWY_BEFORE_NAMESPACE();
namespace karst::HWY_NAMESPACE::ops {

template <class V>
struct Add {
    static constexpr const char* kGlsl = "karst_finite($0 + $1)";
    static V point(V a, V b) { return saturate(a + b); }
    static Interval<V> bound(Interval<V> a, Interval<V> b) {
        return {point(a.low, b.low), point(a.high, b.high)};
    }
};

template <class V>
struct Subtract {
    static constexpr const char* kGlsl = "karst_finite($0 - $1)";
    static V point(V a, V b) { return saturate(a - b); }
    static Interval<V> bound(Interval<V> a, Interval<V> b) {
        return {point(a.low, b.high), point(a.high, b.low)};
    }
};

/// A product with zero has the bound [0, 0], which pruning turns into a constant.
template <class V>
struct Multiply {
    static constexpr const char* kGlsl = "karst_finite($0 * $1)";
    static V point(V a, V b) { return saturate(a * b); }
    static Interval<V> bound(Interval<V> a, Interval<V> b) { return corners<point>(a, b); }
};

template <class V>
struct Divide {
    static constexpr const char* kGlsl = "karst_divide($0, $1)";
    static V point(V a, V b) { return saturate(hn::IfThenZeroElse(b == 0, a / b)); }

    /// Near a zero divisor only the sign is known.
    static Interval<V> bound(Interval<V> a, Interval<V> b) {
        const auto never_negative =
            hn::Or(hn::And(a.low >= 0, b.low >= 0), hn::And(a.high <= 0, b.high <= 0));
        const auto never_positive =
            hn::Or(hn::And(a.low >= 0, b.high <= 0), hn::And(a.high <= 0, b.low >= 0));
        const auto is_zero = hn::Or(equals(a, 0), equals(b, 0));
        const Interval<V> near_zero{
            hn::IfThenZeroElse(hn::Or(is_zero, never_negative), everything<V>().low),
            hn::IfThenZeroElse(hn::Or(is_zero, never_positive), everything<V>().high)};
        return pick(holds_zero(b), near_zero, corners<point>(a, b));
    }
};

template <class V>
struct Min {
    static constexpr const char* kGlsl = "min($0, $1)";
    using Ends = Interval<LaneOf<V>>;
    static V point(V a, V b) { return hn::Min(a, b); }
    static Interval<V> bound(Interval<V> a, Interval<V> b) {
        return {point(a.low, b.low), point(a.high, b.high)};
    }
    static int choose(Ends a, Ends b) { return a.high <= b.low ? 0 : b.high <= a.low ? 1 : -1; }
};

template <class V>
struct Max {
    static constexpr const char* kGlsl = "max($0, $1)";
    using Ends = Interval<LaneOf<V>>;
    static V point(V a, V b) { return hn::Max(a, b); }
    static Interval<V> bound(Interval<V> a, Interval<V> b) {
        return {point(a.low, b.low), point(a.high, b.high)};
    }
    static int choose(Ends a, Ends b) { return a.low >= b.high ? 0 : b.low >= a.high ? 1 : -1; }
};

template <class V>
struct Negate {
    static constexpr const char* kGlsl = "-$0";
    static V point(V a) { return hn::Neg(a); }
    static Interval<V> bound(Interval<V> a) { return {point(a.high), point(a.low)}; }
};

template <class V>
struct Abs {
    static constexpr const char* kGlsl = "abs($0)";
    static V point(V a) { return hn::Abs(a); }
    static Interval<V> bound(Interval<V> a) {
        return {hn::Max(hn::Max(a.low, hn::Neg(a.high)), splat<V>(0)), magnitude(a)};
    }
};

template <class V>
struct Square {
    static constexpr const char* kGlsl = "karst_finite($0 * $0)";
    static V point(V a) { return hn::Min(a * a, splat<V>(kLargest<V>)); }
    static Interval<V> bound(Interval<V> a) {
        const Interval<V> size = Abs<V>::bound(a);
        return {point(size.low), point(size.high)};
    }
};

template <class V>
struct Sqrt {
    static constexpr const char* kGlsl = "sqrt(max($0, 0.0))";
    static V point(V a) { return hn::Sqrt(hn::Max(a, splat<V>(0))); }
    static Interval<V> bound(Interval<V> a) { return {point(a.low), point(a.high)}; }
};

template <class V>
struct Floor {
    static constexpr const char* kGlsl = "floor($0)";
    static V point(V a) { return hn::Floor(a); }
    static Interval<V> bound(Interval<V> a) { return {point(a.low), point(a.high)}; }
};

template <class V>
struct Fract {
    static constexpr const char* kGlsl = "$0 - floor($0)";
    static V point(V a) { return a - hn::Floor(a); }
    static Interval<V> bound(Interval<V> a) {
        return pick<V>(hn::Floor(a.low) == hn::Floor(a.high), {point(a.low), point(a.high)},
                       {splat<V>(0), splat<V>(1)});
    }
};

/// t^2 (3 - 2t), with t clamped to 0..1.
template <class V>
struct Hermite {
    static constexpr const char* kGlsl = "karst_hermite($0)";
    static V point(V a) {
        const V t = clamp(a, 0, 1);
        return hn::Min(t * t * (3 - 2 * t), splat<V>(1));
    }

    /// Rising, but three roundings can move the value at an end, and any value within, by 1.5
    /// epsilon each. Beyond 0 and 1 the value is exact.
    static Interval<V> bound(Interval<V> a) {
        const V margin = hn::IfThenZeroElse(is_single(limit(a, 0, 1)), splat<V>(4 * kEpsilon<V>));
        return limit(widen<V>({point(a.low), point(a.high)}, margin), 0, 1);
    }
};

/// a + (b - a) t, and exactly b at t = 1, so that pruning either side changes no bit.
template <class V>
struct Mix {
    static constexpr const char* kGlsl =
        "$2 == 1.0 ? $1 : karst_finite($0 + karst_finite($1 - $0) * $2)";
    using Ends = Interval<LaneOf<V>>;
    static V point(V a, V b, V t) {
        return hn::IfThenElse(t == 1, b, saturate(a + saturate(b - a) * t));
    }

    /// Linear in each argument, so the extremes are at corners. No step exceeds `scale`, so three
    /// roundings move a corner, and any value within, by 1.5 epsilon times that each.
    static Interval<V> bound(Interval<V> a, Interval<V> b, Interval<V> t) {
        const V scale = (magnitude(a) + magnitude(b)) * (1 + magnitude(t));
        const Interval<V> ends = hull(hull(along(a.low, b.low, t), along(a.low, b.high, t)),
                                      hull(along(a.high, b.low, t), along(a.high, b.high, t)));
        const auto is_exact =
            hn::And(hn::And(is_single(a), is_single(b)), hn::Or(is_single(t), a.low == b.low));
        const V margin = hn::IfThenZeroElse(is_exact, scale * (4 * kEpsilon<V>)+kTiny<V>);
        const Interval<V> blend =
            pick(scale < kLargest<V> / 2, widen(ends, margin), everything<V>());
        return pick(equals(t, 0), a, pick(equals(t, 1), b, blend));
    }
    static int choose(Ends /*a*/, Ends /*b*/, Ends t) {
        return t.low != t.high ? -1 : t.low == 0 ? 0 : t.low == 1 ? 1 : -1;
    }

private:
    static Interval<V> along(V a, V b, Interval<V> t) {
        return hull(point(a, b, t.low), point(a, b, t.high));
    }
};

/// a if t < threshold, else b.
template <class V>
struct Select {
    static constexpr const char* kGlsl = "$2 < $3 ? $0 : $1";
    using Ends = Interval<LaneOf<V>>;
    static V point(V a, V b, V t, V threshold) { return hn::IfThenElse(t < threshold, a, b); }
    static Interval<V> bound(Interval<V> a, Interval<V> b, Interval<V> t, Interval<V> threshold) {
        return pick(t.high < threshold.low, a, pick(t.low >= threshold.high, b, hull(a, b)));
    }
    static int choose(Ends /*a*/, Ends /*b*/, Ends t, Ends threshold) {
        return t.high < threshold.low ? 0 : t.low >= threshold.high ? 1 : -1;
    }
};

/// The polynomial smooth minimum, for a positive constant s. Written as min(a, b) less a term that
/// is exactly zero once a and b are s apart, so that pruning changes no bit.
template <class V>
struct SmoothMin {
    static constexpr const char* kGlsl = "karst_smooth_min($0, $1, $2)";
    using Ends = Interval<LaneOf<V>>;
    static V point(V a, V b, V s) {
        const V overlap = hn::Max(s - hn::Abs(a - b), splat<V>(0));
        return saturate(hn::Min(a, b) - overlap * (overlap / s) * 0.25);
    }

    /// Rising in a and b. Rounding moves the subtracted term by under epsilon times s, and the
    /// difference by half an epsilon of itself, both at an end and within.
    static Interval<V> bound(Interval<V> a, Interval<V> b, Interval<V> s) {
        const V low = point(a.low, b.low, s.low);
        const V high = point(a.high, b.high, s.low);
        const V slack = s.low * (4 * kEpsilon<V>);
        const Interval<V> blend{
            saturate(low - (hn::Abs(low) * (4 * kEpsilon<V>)+slack)),
            hn::Min(high + (hn::Abs(high) * (4 * kEpsilon<V>)+slack), hn::Min(a.high, b.high))};
        return pick(b.low - a.high >= s.low, a, pick(a.low - b.high >= s.low, b, blend));
    }
    static int choose(Ends a, Ends b, Ends s) {
        return b.low - a.high >= s.low ? 0 : a.low - b.high >= s.low ? 1 : -1;
    }
};

/// a / length, where length is that of the vector (a, b, c). A plain division would lose the link
/// between the two in its bound.
template <class V>
struct Unit {
    static constexpr const char* kGlsl = "clamp(karst_divide($0, $3), -1.0, 1.0)";
    static V point(V a, V /*b*/, V /*c*/, V length) {
        return clamp(hn::IfThenZeroElse(length == 0, a / length), -1, 1);
    }

    /// Rises with a, and nears 0 as b^2 + c^2 grows. While the squares neither underflow nor
    /// overflow, an end and any value within are each off by under 2 epsilon.
    static Interval<V> bound(Interval<V> a, Interval<V> b, Interval<V> c, Interval<V> length) {
        const Interval<V> rest = Add<V>::bound(Square<V>::bound(b), Square<V>::bound(c));
        const Interval<V> ends{cosine(a.low, hn::IfThenElse(a.low < 0, rest.low, rest.high)),
                               cosine(a.high, hn::IfThenElse(a.high > 0, rest.low, rest.high))};
        const auto is_moderate = hn::And(length.low > 1e-15, length.high < 1e18);
        return limit(pick(is_moderate, widen(ends, splat<V>(5 * kEpsilon<V>)), everything<V>()), -1,
                     1);
    }

private:
    static V cosine(V a, V rest) { return Divide<V>::point(a, Sqrt<V>::point(a * a + rest)); }
};

}  // namespace karst::HWY_NAMESPACE::ops
HWY_AFTER_NAMESPACE();

#endif
