// Ranges of vectors, one range for each lane. Compiled per target.

#if defined(KARST_EVAL_INTERVAL_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef KARST_EVAL_INTERVAL_INL_H
#undef KARST_EVAL_INTERVAL_INL_H
#else
#define KARST_EVAL_INTERVAL_INL_H
#endif

#include "simd/pack-inl.h"

#include <limits>

HWY_BEFORE_NAMESPACE();
namespace karst::HWY_NAMESPACE::ops {

template <class V>
struct Interval {
    V low;
    V high;
};

template <class V>
inline constexpr LaneOf<V> kLargest = std::numeric_limits<LaneOf<V>>::max();

/// Twice the relative error of one rounding.
template <class V>
inline constexpr LaneOf<V> kEpsilon = std::numeric_limits<LaneOf<V>>::epsilon();

/// More than the error of any underflow.
template <class V>
inline constexpr LaneOf<V> kTiny = std::numeric_limits<LaneOf<V>>::min();

/// Turns an infinity into the largest finite value of its sign.
template <class V>
HWY_INLINE V saturate(V value) {
    return clamp(value, -kLargest<V>, kLargest<V>);
}

template <class V>
HWY_INLINE Interval<V> everything() {
    return {splat<V>(-kLargest<V>), splat<V>(kLargest<V>)};
}

template <class V>
HWY_INLINE Interval<V> hull(V a, V b) {
    return {hn::Min(a, b), hn::Max(a, b)};
}

template <class V>
HWY_INLINE Interval<V> hull(Interval<V> a, Interval<V> b) {
    return {hn::Min(a.low, b.low), hn::Max(a.high, b.high)};
}

/// The hull of `function` at the four corners: its range, if it is monotonic in each argument.
template <auto function, class V>
HWY_INLINE Interval<V> corners(Interval<V> a, Interval<V> b) {
    return hull(hull(function(a.low, b.low), function(a.low, b.high)),
                hull(function(a.high, b.low), function(a.high, b.high)));
}

template <class V, class Mask>
HWY_INLINE Interval<V> pick(Mask mask, Interval<V> yes, Interval<V> no) {
    return {hn::IfThenElse(mask, yes.low, no.low), hn::IfThenElse(mask, yes.high, no.high)};
}

template <class V>
HWY_INLINE Interval<V> widen(Interval<V> range, V margin) {
    return {saturate(range.low - margin), saturate(range.high + margin)};
}

template <class V, Number S>
HWY_INLINE Interval<V> limit(Interval<V> range, S low, S high) {
    return {clamp(range.low, low, high), clamp(range.high, low, high)};
}

template <class V>
HWY_INLINE V magnitude(Interval<V> range) {
    return hn::Max(hn::Neg(range.low), range.high);
}

template <class V>
HWY_INLINE auto is_single(Interval<V> range) {
    return range.low == range.high;
}

template <class V, Number S>
HWY_INLINE auto equals(Interval<V> range, S value) {
    return hn::And(range.low == value, range.high == value);
}

template <class V>
HWY_INLINE auto holds_zero(Interval<V> range) {
    return hn::And(range.low <= 0, range.high >= 0);
}

}  // namespace karst::HWY_NAMESPACE::ops
HWY_AFTER_NAMESPACE();

#endif
