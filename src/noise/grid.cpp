// Perlin, Value, ValueCubic and the BasicGrid warp: interpolation on a square lattice.

#include "noise/scheduling.h"
#include "simd/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "noise/grid.cpp"
#include <hwy/foreach_target.h>

#include "noise/corners-inl.h"
#include "noise/gradients-inl.h"

HWY_BEFORE_NAMESPACE();
namespace karst::HWY_NAMESPACE {
namespace {

HWY_INLINE Floats lerp(Floats a, Floats b, Floats t) { return a + t * (b - a); }

struct Hermite {
    static HWY_INLINE Floats at(Floats t) {
        return t * t * add_exact_product(t, floats(-2), floats(3));
    }
    static HWY_INLINE Floats derivative(Floats t) { return 6 * t * (1 - t); }
};

struct Quintic {
    static HWY_INLINE Floats at(Floats t) { return t * t * t * (t * (t * 6 - 15) + 10); }
    static HWY_INLINE Floats derivative(Floats t) {
        const Floats arch = t * (1 - t);
        return 30 * arch * arch;
    }
};

/// A random number in the range of int32; callers scale once, after interpolating.
HWY_INLINE Floats lattice_value(Bits key) {
    const Bits hash = hash_of(key);
    const Bits squared = hash * hash;
    return signed_to_float(squared ^ hn::ShiftLeft<19>(squared));
}

// What a lattice point holds, seen from `offset`. A value has no gradient of its own, so its jet
// gains a derivative only as each axis is interpolated.

template <std::size_t D>
struct Ramps : Gradients<D> {
    template <Order O>
    static HWY_INLINE Jet<O, D> at(const GradientWord<D>& word, const Tuple<D>& offset) {
        const Tuple<D> gradient = Gradients<D>::in(word);
        Jet<O, D> jet;
        jet[0] = dot<kGradientProducts<D>>(gradient, offset);
        for (std::size_t i = 1; i < jet.size(); ++i) jet[i] = gradient[i - 1];
        return jet;
    }
};

struct Values {
    using Word = Bits;

    template <std::size_t N>
    static HWY_INLINE std::array<Bits, N> words(std::array<Bits, N> keys) {
        for (Bits& key : keys) key = hn::BitCast(Tag<std::uint32_t>(), lattice_value(key));
        return keys;
    }

    template <Order O, std::size_t D>
    static HWY_INLINE Tuple<1> at(Bits word, const Tuple<D>& /*offset*/) {
        return {hn::BitCast(Tag<float>(), word)};
    }
};

struct Vectors : Hashes {
    template <Order O, std::size_t D>
    static HWY_INLINE Tuple<D> at(Bits hash, const Tuple<D>& /*offset*/) {
        return random_vector<D>(hash);
    }
};

/// Adds to the derivative along `Axis`, which may be the first that `jet` lacks.
template <std::size_t Axis, std::size_t N>
HWY_INLINE auto with_rise(Tuple<N> jet, Floats rise) {
    if constexpr (1 + Axis < N) {
        jet[1 + Axis] += rise;
        return jet;
    } else {
        Tuple<N + 1> longer;
        for (std::size_t i = 0; i < N; ++i) longer[i] = jet[i];
        longer[N] = rise;
        return longer;
    }
}

/// Interpolates over the first `Axes` axes, from the words of those corners; `offset` has the other
/// axes settled.
template <class Source, class Fade, Order O, std::size_t Axes, std::size_t D>
HWY_INLINE auto blend(const Tuple<D>& fraction, const typename Source::Word* words,
                      Tuple<D> offset) {
    if constexpr (Axes == 0) {
        return Source::template at<O>(*words, offset);
    } else {
        constexpr std::size_t kAxis = Axes - 1;
        const auto lower = blend<Source, Fade, O, kAxis>(fraction, words, offset);
        offset[kAxis] = offset[kAxis] - 1;
        auto result = blend<Source, Fade, O, kAxis>(fraction, words + (1 << kAxis), offset);
        const Floats rise = (result[0] - lower[0]) * Fade::derivative(fraction[kAxis]);
        const Floats t = Fade::at(fraction[kAxis]);
        for (std::size_t i = 0; i < result.size(); ++i) result[i] = lerp(lower[i], result[i], t);
        if constexpr (O == Order::Tangent) {
            return with_rise<kAxis>(result, rise);
        } else {
            return result;
        }
    }
}

template <class Source, class Fade, Order O, std::size_t D, class Corners>
HWY_INLINE auto blend_cell(const Tuple<D>& fraction, const Corners& corners) {
    return blend<Source, Fade, O, D>(fraction, CellCorners<D>::words_from(corners).data(),
                                     fraction);
}

template <std::size_t D>
struct Perlin {
    using Source = Ramps<D>;
    using List = CellCorners<D>;
    static constexpr const char* kGlsl = "perlin";
    template <Order O, class Corners>
    static HWY_INLINE Jet<O, D> at(const Tuple<D>& fraction, const Corners& corners) {
        constexpr float kScale = D == 2 ? 1.4247691104677813f : 0.964921414852142f;
        return times(blend_cell<Source, Quintic, O>(fraction, corners), kScale * kGradientScale<D>);
    }
};

template <std::size_t D, class Fade = Hermite>
struct ValueNoise {
    using Source = Values;
    using List = CellCorners<D>;
    static constexpr const char* kGlsl = std::is_same_v<Fade, Quintic> ? "quintic_value" : "value";
    template <Order O, class Corners>
    static HWY_INLINE Jet<O, D> at(const Tuple<D>& fraction, const Corners& corners) {
        return times(blend_cell<Source, Fade, O>(fraction, corners), kInt32ToUnit);
    }
};

template <std::size_t D>
HWY_INLINE Tuple<D> grid_warp(const CellPoint<D>& point, Bits seed) {
    return blend_cell<Vectors, Hermite, Order::Value>(
        point.fraction, HashedCorners<Vectors, D>{point.primed, seed});
}

/// FastNoiseLite's cubic through four values, as a weight for each.
struct CubicWeights {
    Tuple<4> value;
    Tuple<4> derivative;
};

HWY_INLINE CubicWeights cubic_weights(Floats t) {
    const Floats rest = 1 - t;
    const Floats arch = t * rest;
    const Floats early = rest * (1 - 3 * t);
    const Floats late = t * (2 - 3 * t);
    return {{hn::Neg(arch * rest), rest + arch * rest, t + arch * t, hn::Neg(arch * t)},
            {hn::Neg(early), early - 1, late + 1, hn::Neg(late)}};
}

template <Order O, std::size_t Axes, std::size_t D>
HWY_INLINE Jet<O, Axes> blend_cubic(const CellPoint<D>& point,
                                    const std::array<CubicWeights, D>& weights, Bits key) {
    if constexpr (Axes == 0) {
        return {lattice_value(key)};
    } else {
        constexpr std::size_t kAxis = Axes - 1;
        Jet<O, Axes> sum;
        for (Floats& channel : sum) channel = floats(0);
        for (std::uint32_t step = 0; step < 4; ++step) {
            const Bits primed = point.primed[kAxis] + (step - 1) * kPrimes[kAxis];
            const auto row = blend_cubic<O, kAxis>(point, weights, key ^ primed);
            for (std::size_t i = 0; i < row.size(); ++i)
                sum[i] += weights[kAxis].value[step] * row[i];
            if constexpr (O == Order::Tangent)
                sum[Axes] += weights[kAxis].derivative[step] * row[0];
        }
        return sum;
    }
}

template <std::size_t D>
struct ValueCubic {
    static constexpr const char* kGlsl = "value_cubic";
    template <Order O>
    static HWY_INLINE Jet<O, D> at(const CellPoint<D>& point, Bits seed) {
        constexpr float kScale = kInt32ToUnit / (D == 2 ? 1.5f * 1.5f : 1.5f * 1.5f * 1.5f);
        std::array<CubicWeights, D> weights;
        for (std::size_t axis = 0; axis < D; ++axis) {
            weights[axis] = cubic_weights(point.fraction[axis]);
        }
        return times(blend_cubic<O, D>(point, weights, seed), kScale);
    }
};

template <class In2D, class In3D>
BasisPtr make_corner_basis(std::int32_t seed, int dimensions, const LimitsByDimension& limits) {
    if (dimensions == 2) return std::make_unique<CornerBasis<2, In2D>>(seed, limits.in_2d);
    return std::make_unique<CornerBasis<3, In3D>>(seed, limits.in_3d);
}

BasisPtr new_grid_basis(NoiseType type, std::int32_t seed, int dimensions) {
    if (type == NoiseType::Perlin) {
        return make_corner_basis<Perlin<2>, Perlin<3>>(seed, dimensions, kPerlinLimits);
    }
    if (type == NoiseType::Value) {
        return make_corner_basis<ValueNoise<2>, ValueNoise<3>>(seed, dimensions, kValueLimits);
    }
    return make_scalar_basis<ValueCubic<2>, ValueCubic<3>>(seed, dimensions, kValueCubicLimits);
}

BasisPtr new_grid_warp_basis(std::int32_t seed, int dimensions) {
    return make_vector_basis<grid_warp<2>, grid_warp<3>>(seed, dimensions, kValueLimits,
                                                         "grid_warp");
}

BasisPtr new_quintic_value_basis(std::int32_t seed) {
    return std::make_unique<CornerBasis<2, ValueNoise<2, Quintic>>>(seed, kQuinticValueLimits);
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

BasisPtr make_quintic_value_basis(std::int32_t seed, Simd simd) {
    return KARST_DISPATCH(simd, new_quintic_value_basis)(seed);
}

}  // namespace karst
#endif
