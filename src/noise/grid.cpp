// Perlin, Value, ValueCubic and the BasicGrid warp: interpolation on a square lattice.

#include "simd/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "noise/grid.cpp"
#include <hwy/foreach_target.h>

#include "noise/gradients-inl.h"
#include "noise/smooth_basis-inl.h"

HWY_BEFORE_NAMESPACE();
namespace karst::HWY_NAMESPACE {
namespace {

HWY_INLINE Floats lerp(Floats a, Floats b, Floats t) { return a + t * (b - a); }
HWY_INLINE Floats hermite(Floats t) { return t * t * (3 - (t + t)); }
HWY_INLINE Floats quintic(Floats t) { return t * t * t * (t * (t * 6 - 15) + 10); }

HWY_INLINE Floats quintic_derivative(Floats t) {
    const Floats arch = t * (1 - t);
    return 30 * arch * arch;
}

/// A random number in the range of int32; callers scale once, after interpolating.
HWY_INLINE Floats lattice_value(Bits key) {
    const Bits hash = hash_of(key);
    const Bits squared = hash * hash;
    return signed_to_float(squared ^ hn::ShiftLeft<19>(squared));
}

template <std::size_t D>
struct PerlinCorners {
    static HWY_INLINE Floats fade(Floats t) { return quintic(t); }
    static HWY_INLINE Tuple<1> at(Bits key, const Tuple<D>& offset) { return {ramp(key, offset)}; }
};

template <std::size_t D>
struct ValueCorners {
    static HWY_INLINE Floats fade(Floats t) { return hermite(t); }
    static HWY_INLINE Tuple<1> at(Bits key, const Tuple<D>& /*offset*/) {
        return {lattice_value(key)};
    }
};

template <std::size_t D>
struct VectorCorners {
    static HWY_INLINE Floats fade(Floats t) { return hermite(t); }
    static HWY_INLINE Tuple<D> at(Bits key, const Tuple<D>& /*offset*/) {
        return random_vector<D>(hash_of(key));
    }
};

/// Interpolates over the first `Axes` axes; `key` and `offset` have the others settled.
template <class Corners, std::size_t Axes, std::size_t D>
HWY_INLINE auto blend(const CellPoint<D>& point, Bits key, Tuple<D> offset) {
    if constexpr (Axes == 0) {
        return Corners::at(key, offset);
    } else {
        constexpr std::size_t kAxis = Axes - 1;
        const Bits primed = point.primed[kAxis];
        auto result = blend<Corners, kAxis>(point, key ^ primed, offset);
        offset[kAxis] = offset[kAxis] - 1;
        const auto upper = blend<Corners, kAxis>(point, key ^ (primed + kPrimes[kAxis]), offset);
        const Floats t = Corners::fade(point.fraction[kAxis]);
        for (std::size_t i = 0; i < result.size(); ++i) result[i] = lerp(result[i], upper[i], t);
        return result;
    }
}

template <std::size_t D>
HWY_INLINE Tuple<1> perlin(const CellPoint<D>& point, Bits seed) {
    constexpr float kScale =
        (D == 2 ? 1.4247691104677813f : 0.964921414852142f) * kGradientScale<D>;
    return {blend<PerlinCorners<D>, D>(point, seed, point.fraction)[0] * kScale};
}

template <std::size_t D>
HWY_INLINE Tuple<1> value(const CellPoint<D>& point, Bits seed) {
    return {blend<ValueCorners<D>, D>(point, seed, point.fraction)[0] * kInt32ToUnit};
}

template <std::size_t D>
HWY_INLINE Tuple<D> grid_warp(const CellPoint<D>& point, Bits seed) {
    return blend<VectorCorners<D>, D>(point, seed, point.fraction);
}

/// FastNoiseLite's cubic through four values, as a weight for each.
HWY_INLINE Tuple<4> cubic_weights(Floats t) {
    const Floats rest = 1 - t;
    const Floats arch = t * rest;
    return {hn::Neg(arch * rest), rest + arch * t, t + arch * rest, hn::Neg(arch * t)};
}

template <std::size_t Axes, std::size_t D>
HWY_INLINE Floats blend_cubic(const CellPoint<D>& point, const std::array<Tuple<4>, D>& weights,
                              Bits key) {
    if constexpr (Axes == 0) {
        return lattice_value(key);
    } else {
        constexpr std::size_t kAxis = Axes - 1;
        Floats sum = floats(0);
        for (std::uint32_t step = 0; step < 4; ++step) {
            const Bits primed = point.primed[kAxis] + (step - 1) * kPrimes[kAxis];
            sum += weights[kAxis][step] * blend_cubic<kAxis>(point, weights, key ^ primed);
        }
        return sum;
    }
}

template <std::size_t D>
HWY_INLINE Tuple<1> value_cubic(const CellPoint<D>& point, Bits seed) {
    constexpr float kScale = kInt32ToUnit / (D == 2 ? 1.5f * 1.5f : 1.5f * 1.5f * 1.5f);
    std::array<Tuple<4>, D> weights;
    for (std::size_t axis = 0; axis < D; ++axis)
        weights[axis] = cubic_weights(point.fraction[axis]);
    return {blend_cubic<D>(point, weights, seed) * kScale};
}

HWY_INLINE Tuple<3> sloped_value(const CellPoint<2>& point, Bits seed) {
    const auto [x, y] = point.fraction;
    const auto [i, j] = point.primed;
    const Bits next_i = i + kPrimes[0];
    const Bits next_j = j + kPrimes[1];
    const Floats origin = lattice_value(seed ^ i ^ j);
    const Floats along_x = lattice_value(seed ^ next_i ^ j) - origin;
    const Floats above = lattice_value(seed ^ i ^ next_j);
    const Floats twist = lattice_value(seed ^ next_i ^ next_j) - above - along_x;
    const Floats rise_x = along_x + twist * quintic(y);
    const Floats rise_y = (above - origin) + twist * quintic(x);
    return {(origin + along_x * quintic(x) + rise_y * quintic(y)) * kInt32ToUnit,
            rise_x * quintic_derivative(x) * kInt32ToUnit,
            rise_y * quintic_derivative(y) * kInt32ToUnit};
}

BasisPtr new_grid_basis(NoiseType type, std::int32_t seed, int dimensions) {
    if (type == NoiseType::Perlin) {
        return make_seeded_basis<perlin<2>, perlin<3>>(seed, dimensions, kPerlinLimits);
    }
    if (type == NoiseType::Value) {
        return make_seeded_basis<value<2>, value<3>>(seed, dimensions, kValueLimits);
    }
    return make_seeded_basis<value_cubic<2>, value_cubic<3>>(seed, dimensions, kValueCubicLimits);
}

BasisPtr new_grid_warp_basis(std::int32_t seed, int dimensions) {
    return make_seeded_basis<grid_warp<2>, grid_warp<3>>(seed, dimensions, kValueLimits,
                                                         dimensions);
}

BasisPtr new_sloped_value_basis(std::int32_t seed) {
    return std::make_unique<SeededBasis<2, sloped_value>>(
        seed, std::vector{kQuinticValueLimits, kQuinticDerivativeLimits, kQuinticDerivativeLimits});
}

}  // namespace
}  // namespace karst::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace karst {

BasisPtr make_grid_basis(NoiseType type, std::int32_t seed, int dimensions, Simd simd) {
    return KARST_DISPATCH(simd, new_grid_basis)(type, seed, dimensions);
}

BasisPtr make_grid_warp_basis(std::int32_t seed, int dimensions, Simd simd) {
    return KARST_DISPATCH(simd, new_grid_warp_basis)(seed, dimensions);
}

BasisPtr make_sloped_value_basis(std::int32_t seed, Simd simd) {
    return KARST_DISPATCH(simd, new_sloped_value_basis)(seed);
}

}  // namespace karst
#endif
