// The vector types of the noise kernels, with hashing and table look-ups. Compiled per target.

#if defined(KARST_NOISE_VECTORS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef KARST_NOISE_VECTORS_INL_H
#undef KARST_NOISE_VECTORS_INL_H
#else
#define KARST_NOISE_VECTORS_INL_H
#endif

#include <array>
#include <cstdint>

#include "noise/basis.h"
#include "simd/pack-inl.h"

HWY_BEFORE_NAMESPACE();
namespace karst::HWY_NAMESPACE {

using Floats = Pack<float>;
using Bits = Pack<std::uint32_t>;
using Choice = hn::Mask<Tag<float>>;

/// A vector for each axis or channel.
template <std::size_t N>
using Tuple = std::array<Floats, N>;

inline constexpr std::size_t kStep = kLanes<float>;

inline constexpr std::array<std::uint32_t, 3> kPrimes = {501125321, 1136930381, 1720413743};
inline constexpr std::uint32_t kHashMultiplier = 0x27d4eb2d;
inline constexpr float kInt32ToUnit = 0x1p-31f;

HWY_INLINE Floats floats(float value) { return splat<Floats>(value); }
HWY_INLINE Bits bits(std::uint32_t value) { return splat<Bits>(value); }

HWY_INLINE Floats choose(Choice choice, Floats yes, Floats no) {
#if HWY_TARGET == HWY_AVX2 && HWY_COMPILER_GCC_ACTUAL && HWY_COMPILER_GCC_ACTUAL < 1300
    // GCC 12 puts a needless comparison before the intrinsic (its bug 106704).
    Floats chosen;
    asm("vblendvps %3, %2, %1, %0"
        : "=x"(chosen.raw)
        : "x"(no.raw), "xm"(yes.raw), "x"(choice.raw));
    return chosen;
#else
    return hn::IfThenElse(choice, yes, no);
#endif
}

HWY_INLINE Bits choose(Choice choice, Bits yes, Bits no) {
    const Tag<float> tag;
    return hn::BitCast(Tag<std::uint32_t>(),
                       choose(choice, hn::BitCast(tag, yes), hn::BitCast(tag, no)));
}

HWY_INLINE Bits bits_if(Choice choice, std::uint32_t value) {
    return hn::IfThenElseZero(hn::RebindMask(Tag<std::uint32_t>(), choice), bits(value));
}

/// `a * b + c`, where the product is exact, so that fusing it changes no bit.
HWY_INLINE Floats add_exact_product(Floats a, Floats b, Floats c) { return hn::MulAdd(a, b, c); }

HWY_INLINE Floats signed_to_float(Bits value) {
    return hn::ConvertTo(Tag<float>(), hn::BitCast(Tag<std::int32_t>(), value));
}

/// `whole` must be in the range of int32; Highway's conversion pays for not assuming that.
HWY_INLINE Bits to_bits(Floats whole) {
#if HWY_TARGET == HWY_AVX3
    return {_mm512_cvttps_epi32(whole.raw)};
#elif HWY_TARGET == HWY_AVX2
    return {_mm256_cvttps_epi32(whole.raw)};
#else
    return hn::BitCast(Tag<std::uint32_t>(), hn::ConvertTo(Tag<std::int32_t>(), whole));
#endif
}

enum class Products { Rounded, Exact };

template <Products P>
HWY_INLINE Floats add_product(Floats a, Floats b, Floats c) {
    return P == Products::Exact ? add_exact_product(a, b, c) : a * b + c;
}

template <Products P = Products::Rounded, std::size_t N>
HWY_INLINE Floats dot(const Tuple<N>& a, const Tuple<N>& b) {
    Floats sum = a[0] * b[0];
    for (std::size_t axis = 1; axis < N; ++axis) sum = add_product<P>(a[axis], b[axis], sum);
    return sum;
}

template <std::size_t N>
HWY_INLINE Tuple<N> plus(Tuple<N> a, const Tuple<N>& b) {
    for (std::size_t i = 0; i < N; ++i) a[i] += b[i];
    return a;
}

template <std::size_t N, class Factor>
HWY_INLINE Tuple<N> times(Tuple<N> a, Factor factor) {
    for (Floats& channel : a) channel = channel * factor;
    return a;
}

/// The cells of a batch, which may lie in `spare`. A pass of its own keeps the start of a long
/// chain out of each kernel's loop, and is no slower.
HWY_INLINE const Cells& cells_of(const Positions& points, std::size_t dimensions, Cells& spare) {
    if (points.cells != nullptr) return *points.cells;
    const Floats scale = floats(points.scale);
    const std::array coordinates = points.coordinates;
    for (std::size_t i = 0, count = points.count; i < count; i += kStep) {
        for (std::size_t axis = 0; axis < dimensions; ++axis) {
            const Floats position = load(coordinates[axis] + i) * scale;
            const Floats whole = hn::Floor(position);
            store(to_bits(whole) * kPrimes[axis], &spare.primed[axis][i]);
            store(position - whole, &spare.fraction[axis][i]);
        }
    }
    return spare;
}

/// One vector of `Cells`. A lattice point's key is the seed xor its primed indices.
template <std::size_t D>
struct CellPoint {
    std::array<Bits, D> primed;
    Tuple<D> fraction;
};

template <std::size_t D>
HWY_INLINE CellPoint<D> load_point(const Cells& cells, std::size_t i) {
    CellPoint<D> point;
    for (std::size_t axis = 0; axis < D; ++axis) {
        point.primed[axis] = load(&cells.primed[axis][i]);
        point.fraction[axis] = load(&cells.fraction[axis][i]);
    }
    return point;
}

HWY_INLINE void add_to(const WeightedSum& sum, std::size_t i, Floats sample) {
    store(load(sum.before + i) + sample * sum.weight, sum.after + i);
}

/// Adds `samples.at(i)` for each vector of a batch. One vector is a long chain that leaves the
/// processor waiting, so they go `InPairs` where the registers allow.
template <bool InPairs, class Samples>
HWY_INLINE void add_each(WeightedSum sum, std::size_t count, const Samples& samples) {
    std::size_t i = 0;
    for (; InPairs && i + 2 * kStep <= count; i += 2 * kStep) {
        const Floats first = samples.at(i);
        add_to(sum, i + kStep, samples.at(i + kStep));
        add_to(sum, i, first);
    }
    for (; i < count; i += kStep) add_to(sum, i, samples.at(i));
}

HWY_INLINE Bits hash_of(Bits key) { return key * kHashMultiplier; }

/// For the noises whose word at a lattice point is its hash.
struct Hashes {
    using Word = Bits;

    template <std::size_t N>
    static HWY_INLINE std::array<Bits, N> words(std::array<Bits, N> keys) {
        for (Bits& key : keys) key = hash_of(key);
        return keys;
    }
};

/// `table[index % N]`, for a size that is a power of two.
template <std::size_t N>
HWY_INLINE Bits gather(const std::array<std::uint32_t, N>& table, Bits index) {
    return hn::GatherIndex(Tag<std::uint32_t>(), table.data(),
                           hn::BitCast(Tag<std::int32_t>(), index & (N - 1)));
}

#if HWY_TARGET == HWY_AVX2
/// Chooses by the top bit of each lane, which saves spreading it into a mask.
template <Vector V>
HWY_INLINE V by_top_bit(Bits choice, V set, V clear) {
    const Tag<float> floats_tag;
    const Floats chosen = {_mm256_blendv_ps(hn::BitCast(floats_tag, clear).raw,
                                            hn::BitCast(floats_tag, set).raw,
                                            hn::BitCast(floats_tag, choice).raw)};
    return hn::BitCast(hn::DFromV<V>(), chosen);
}
#endif

/// `table[index % N]`, for an aligned table whose size is a power of two from 16 up.
/// A tree of register permutes beats a gather while it has few leaves.
template <std::size_t N>
HWY_INLINE Floats look_up(const float* table, Bits index) {
#if HWY_TARGET == HWY_AVX3
    if constexpr (N == 16) {
        return hn::TableLookupLanes(load(table), hn::Indices512<float>{index.raw});
    } else if constexpr (N == 32) {
        return {_mm512_permutex2var_ps(load(table).raw, index.raw, load(table + 16).raw)};
    } else {
        const Choice upper = hn::RebindMask(Tag<float>(), hn::TestBit(index, bits(N / 2)));
        return choose(upper, look_up<N / 2>(table + N / 2, index), look_up<N / 2>(table, index));
    }
#else
#if HWY_TARGET == HWY_AVX2
    if constexpr (N == 8) {
        return hn::TableLookupLanes(load(table), hn::Indices256<float>{index.raw});
    } else if constexpr (N <= 32) {
        return by_top_bit(hn::ShiftLeft<(N == 16 ? 28 : 27)>(index),
                          look_up<N / 2>(table + N / 2, index), look_up<N / 2>(table, index));
    }
#endif
    return hn::GatherIndex(Tag<float>(), table, hn::BitCast(Tag<std::int32_t>(), index & (N - 1)));
#endif
}

/// A closed range in each lane. Rounding is monotonic, so applying a kernel's own operations to the
/// ends of ranges holds its rounded results with no further margin.
struct Span {
    Floats low;
    Floats high;
};

HWY_INLINE Span ordered(Floats a, Floats b) { return {hn::Min(a, b), hn::Max(a, b)}; }

/// Within `slack` of `centre`, and within `peak` of zero.
HWY_INLINE Span around(Floats centre, Floats slack, float peak) {
    return {hn::Max(centre - slack, floats(-peak)), hn::Min(centre + slack, floats(peak))};
}

HWY_INLINE Span product(Span a, Span b) {
    const Span with_low = ordered(a.low * b.low, a.high * b.low);
    const Span with_high = ordered(a.low * b.high, a.high * b.high);
    return {hn::Min(with_low.low, with_high.low), hn::Max(with_low.high, with_high.high)};
}

HWY_INLINE Span magnitude(Span a) {
    return {hn::Max(hn::Max(a.low, hn::Neg(a.high)), floats(0)), hn::Max(hn::Neg(a.low), a.high)};
}

}  // namespace karst::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
