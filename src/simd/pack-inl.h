// Short names over Highway, so that vector formulas read like scalar ones. Compiled per target.

#if defined(KARST_SIMD_PACK_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef KARST_SIMD_PACK_INL_H
#undef KARST_SIMD_PACK_INL_H
#else
#define KARST_SIMD_PACK_INL_H
#endif

#include "simd/targets.h"

#include <hwy/highway.h>

#include <array>
#include <concepts>
#include <cstdint>

HWY_BEFORE_NAMESPACE();
namespace karst::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

template <class T>
using Tag = hn::ScalableTag<T>;

/// A full vector of `T`.
template <class T>
using Pack = hn::Vec<Tag<T>>;

template <class T>
inline constexpr std::size_t kLanes = hn::MaxLanes(Tag<T>());

template <class V>
concept Vector = requires { typename hn::DFromV<V>; };

template <class S>
concept Number = std::integral<S> || std::floating_point<S>;

template <Vector V>
using LaneOf = hn::TFromV<V>;

template <Vector V, Number S>
HWY_INLINE V splat(S value) {
    return hn::Set(hn::DFromV<V>(), static_cast<LaneOf<V>>(value));
}

template <class T>
HWY_INLINE Pack<T> load(const T* aligned) {
    return hn::Load(Tag<T>(), aligned);
}

template <Vector V>
HWY_INLINE void store(V value, LaneOf<V>* aligned) {
    hn::Store(value, hn::DFromV<V>(), aligned);
}

// A number beside a vector is converted to the lane type and broadcast.
#define KARST_MIXED_OPERATOR(op)            \
    template <Vector V, Number S>           \
    HWY_INLINE auto operator op(V a, S b) { \
        return a op splat<V>(b);            \
    }                                       \
    template <Number S, Vector V>           \
    HWY_INLINE auto operator op(S a, V b) { \
        return splat<V>(a) op b;            \
    }
KARST_MIXED_OPERATOR(+)
KARST_MIXED_OPERATOR(-)
KARST_MIXED_OPERATOR(*)
KARST_MIXED_OPERATOR(/)
KARST_MIXED_OPERATOR(&)
KARST_MIXED_OPERATOR(<)
KARST_MIXED_OPERATOR(>)
KARST_MIXED_OPERATOR(<=)
KARST_MIXED_OPERATOR(>=)
KARST_MIXED_OPERATOR(==)
#undef KARST_MIXED_OPERATOR

/// `value` must not be NaN: targets disagree on the minimum and maximum of NaN.
template <Vector V, Number S>
HWY_INLINE V clamp(V value, S low, S high) {
    return hn::Min(hn::Max(value, splat<V>(low)), splat<V>(high));
}

#if HWY_TARGET != HWY_SCALAR
/// Within each 128 bits: the first three columns of the matrix that has these rows.
template <Vector V>
HWY_INLINE std::array<V, 3> three_columns(V a, V b, V c, V d) {
    const hn::DFromV<V> tag;
    const V even = hn::InterleaveLower(tag, a, c);
    const V odd = hn::InterleaveLower(tag, b, d);
    return {
        hn::InterleaveLower(tag, even, odd), hn::InterleaveUpper(tag, even, odd),
        hn::InterleaveLower(tag, hn::InterleaveUpper(tag, a, c), hn::InterleaveUpper(tag, b, d))};
}
#endif

}  // namespace karst::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
