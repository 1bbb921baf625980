// From the hash of a lattice point to its gradient or random vector. Compiled per target.

#if defined(KARST_NOISE_GRADIENTS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef KARST_NOISE_GRADIENTS_INL_H
#undef KARST_NOISE_GRADIENTS_INL_H
#else
#define KARST_NOISE_GRADIENTS_INL_H
#endif

#include <bit>

#include "noise/gradients.h"
#include "noise/random_vectors.h"
#include "noise/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace karst::HWY_NAMESPACE {

/// Brings what the functions below give to the length of FastNoiseLite's gradients.
template <std::size_t D>
inline constexpr float kGradientScale = D == 2 ? kInt32ToUnit : 0.5f;

/// The entry of every `Stride`th slot of a gradient table with groups of `Group` slots.
template <class T, std::uint32_t Count, std::uint32_t Group, std::uint32_t Stride>
alignas(64) inline constexpr auto kGradientEntries = [] {
    std::array<T, Count> entries{};
    for (std::uint32_t i = 0; i < Count; ++i) {
        entries[i] = static_cast<T>(gradient_entry(i * Stride, Group));
    }
    return entries;
}();

#if HWY_TARGET != HWY_SCALAR
/// Looks each byte of `index` up in 16 bytes. An index of 0x80 gives zero.
HWY_INLINE Bits shuffle_bytes(const std::array<std::uint8_t, 16>& table, Bits index) {
    const Tag<std::uint8_t> bytes;
    const auto found =
        hn::TableLookupBytesOr0(hn::LoadDup128(bytes, table.data()), hn::BitCast(bytes, index));
    return hn::BitCast(Tag<std::uint32_t>(), found);
}

/// A table of 16 bytes from a function of the index.
template <class Function>
constexpr std::array<std::uint8_t, 16> byte_table(Function function) {
    std::array<std::uint8_t, 16> table{};
    for (std::uint32_t i = 0; i < 16; ++i) table[i] = static_cast<std::uint8_t>(function(i));
    return table;
}

template <std::size_t Axis>
alignas(16) inline constexpr auto kGradientTopBytes = byte_table([](std::uint32_t entry) {
    return std::bit_cast<std::uint32_t>(kDoubledGradients3D[Axis][entry]) >> 24;
});

/// What to xor a 3D slot with to get its entry, for each group of four slots.
alignas(16) inline constexpr auto kSlotToEntry3D = byte_table([](std::uint32_t group) {
    return 4 * group ^ gradient_entry(4 * group, 4);
});

/// In the top two bits, the quarter of the 2D table that each group of eight slots reads.
alignas(16) inline constexpr auto kQuarters2D = byte_table([](std::uint32_t group) {
    return gradient_entry(8 * group, 8) << 3;
});
#endif

/// The packed gradient in the slot given by the low 7 bits.
HWY_INLINE Bits packed_gradient_2d(Bits slot) {
#if HWY_TARGET == HWY_AVX3
    const std::uint32_t* words = kPackedGradients2D.data();
    const Bits first =
        hn::TableLookupLanes(load(kGradientEntries<std::uint32_t, 16, 8, 8>.data()),
                             hn::Indices512<std::uint32_t>{hn::ShiftRight<3>(slot).raw});
    const Bits entry = hn::OrAnd(first, slot, bits(7));
    return {_mm512_permutex2var_epi32(load(words).raw, entry.raw, load(words + 16).raw)};
#elif HWY_TARGET == HWY_AVX2
    const auto from = [slot](std::size_t first) HWY_ATTR {
        return hn::TableLookupLanes(load(&kPackedGradients2D[first]),
                                    hn::Indices256<std::uint32_t>{slot.raw});
    };
    const Bits upper = shuffle_bytes(kQuarters2D, hn::ShiftLeft<21>(slot) & 0x0f000000);
    const Bits odd = upper + upper;
    return by_top_bit(upper, by_top_bit(odd, from(24), from(16)),
                      by_top_bit(odd, from(8), from(0)));
#else
    static constexpr auto kBySlot = [] {
        std::array<std::uint32_t, 128> words{};
        for (std::uint32_t i = 0; i < 128; ++i) words[i] = kPackedGradients2D[gradient_entry(i, 8)];
        return words;
    }();
    return gather(kBySlot, slot);
#endif
}

HWY_INLINE Tuple<2> gradient_2d(Bits slot) {
    const Bits packed = packed_gradient_2d(slot);
    return {signed_to_float(packed), signed_to_float(hn::ShiftLeft<16>(packed))};
}

/// The doubled gradient in the slot given by the 6 bits from `kSlotBit3D` up.
#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_AVX3
inline constexpr int kSlotBit3D = 0;

HWY_INLINE Tuple<3> gradient_3d(Bits slot) {
    const auto& entries = kGradientEntries<std::uint16_t, 64, 4, 1>;
#if HWY_TARGET == HWY_SCALAR
    const Bits entry = bits(entries[slot.raw & 63]);
#else
    const Bits entry = {
        _mm512_permutex2var_epi16(load(entries.data()).raw, slot.raw, load(&entries[32]).raw)};
#endif
    return {look_up<16>(kDoubledGradients3D[0], entry), look_up<16>(kDoubledGradients3D[1], entry),
            look_up<16>(kDoubledGradients3D[2], entry)};
}
#else
inline constexpr int kSlotBit3D = 24;

HWY_INLINE Tuple<3> gradient_3d(Bits slot) {
    const Bits own = slot & 0x3f000000;
    const Bits entry =
        (own ^ shuffle_bytes(kSlotToEntry3D, hn::ShiftRight<2>(own))) | bits(0x808080);
    return {hn::BitCast(Tag<float>(), shuffle_bytes(kGradientTopBytes<0>, entry)),
            hn::BitCast(Tag<float>(), shuffle_bytes(kGradientTopBytes<1>, entry)),
            hn::BitCast(Tag<float>(), shuffle_bytes(kGradientTopBytes<2>, entry))};
}
#endif

/// How many low bits of a hash FastNoiseLite skips: its tables hold 2 or 4 floats an entry.
template <std::size_t D>
inline constexpr int kSlotShift = D == 2 ? 1 : 2;

/// Moves the bits of a hash from `First` up to where `gradient_in` reads its slot.
template <std::size_t D, int First>
HWY_INLINE Bits slot_from(Bits hash) {
    constexpr int kShift = (D == 2 ? 0 : kSlotBit3D) - First;
    if constexpr (kShift > 0) {
        return hn::ShiftLeft<kShift>(hash);
    } else {
        return hn::ShiftRight<-kShift>(hash);
    }
}

template <std::size_t D>
HWY_INLINE Tuple<D> gradient_in(Bits slot) {
    if constexpr (D == 2) {
        return gradient_2d(slot);
    } else {
        return gradient_3d(slot);
    }
}

/// The gradient that gradient noise attaches to a lattice point.
template <std::size_t D>
HWY_INLINE Tuple<D> lattice_gradient(Bits key) {
    const Bits hash = hash_of(key);
    return gradient_in<D>(slot_from<D, kSlotShift<D>>(hash) ^
                          slot_from<D, kSlotShift<D> + 15>(hash));
}

#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_AVX3
template <std::size_t D>
HWY_INLINE Tuple<D> random_vector(Bits hash) {
    const Bits slot = hn::ShiftRight<kSlotShift<D>>(hash);
    Tuple<D> vector;
    for (std::size_t axis = 0; axis < D; ++axis) {
        vector[axis] = look_up<256>(random_vector_row<D>(axis), slot);
    }
    return vector;
}
#else
/// Loads each lane's whole vector and transposes, which takes half the time of a gather an axis.
template <std::size_t D>
HWY_INLINE Tuple<D> random_vector(Bits hash) {
    alignas(64) std::array<std::uint32_t, kStep> slots;
    store(hn::ShiftRight<kSlotShift<D>>(hash) & 255, slots.data());
    Tuple<4> lanes;
    for (std::size_t lane = 0; lane < 4; ++lane) {
        const hn::Full128<float> block;
        const auto lower = hn::Load(block, kPaddedRandomVectors<D>[slots[lane]].data());
#if HWY_TARGET == HWY_AVX2
        const auto upper = hn::Load(block, kPaddedRandomVectors<D>[slots[lane + 4]].data());
        lanes[lane] = hn::Combine(Tag<float>(), upper, lower);
#else
        lanes[lane] = lower;
#endif
    }
    const Tag<float> tag;
    const Floats even = hn::InterleaveLower(tag, lanes[0], lanes[2]);
    const Floats odd = hn::InterleaveLower(tag, lanes[1], lanes[3]);
    Tuple<D> vector;
    vector[0] = hn::InterleaveLower(tag, even, odd);
    vector[1] = hn::InterleaveUpper(tag, even, odd);
    if constexpr (D == 3) {
        vector[2] = hn::InterleaveLower(tag, hn::InterleaveUpper(tag, lanes[0], lanes[2]),
                                        hn::InterleaveUpper(tag, lanes[1], lanes[3]));
    }
    return vector;
}
#endif

}  // namespace karst::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
