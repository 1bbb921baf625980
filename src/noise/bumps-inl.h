// The round bumps that simplex noises put on lattice points. Compiled per target.
//
// `room` is always the squared radius of a bump less the squared distance to its lattice point.

#if defined(KARST_NOISE_BUMPS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef KARST_NOISE_BUMPS_INL_H
#undef KARST_NOISE_BUMPS_INL_H
#else
#define KARST_NOISE_BUMPS_INL_H
#endif

#include "noise/smooth_basis-inl.h"

HWY_BEFORE_NAMESPACE();
namespace karst::HWY_NAMESPACE {

HWY_INLINE Floats falloff(Floats room) {
    const Floats inside = hn::Max(room, floats(0));
    const Floats squared = inside * inside;
    return squared * squared;
}

/// room^4 (g . d), whose gradient is room^4 g - 8
/// room^3 (g . d) d.
template <Order O, Products P = Products::Rounded, std::size_t D>
HWY_INLINE Jet<O, D> ramp_bump(const Tuple<D>& gradient, const Tuple<D>& offset, Floats room) {
    const Floats height = dot<P>(gradient, offset);
    const Floats weight = falloff(room);
    Jet<O, D> jet;
    jet[0] = height * weight;
    if constexpr (O == Order::Tangent) {
        const Floats inside = hn::Max(room, floats(0));
        const Floats decay = (inside * inside) * (inside * -8) * height;
        for (std::size_t axis = 0; axis < D; ++axis) {
            jet[1 + axis] = add_product<P>(gradient[axis], weight, offset[axis] * decay);
        }
    }
    return jet;
}

/// Adds `factor` times the sum of the coordinates to each.
template <std::size_t D>
HWY_INLINE Tuple<D> skewed(Tuple<D> offset, float factor) {
    Floats sum = offset[0];
    for (std::size_t axis = 1; axis < D; ++axis) sum += offset[axis];
    const Floats shift = sum * factor;
    for (Floats& coordinate : offset) coordinate += shift;
    return offset;
}

}  // namespace karst::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
