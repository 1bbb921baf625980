// From the hash of a lattice point to its gradient or random vector. Compiled per target.

#if defined(KARST_NOISE_GRADIENTS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef KARST_NOISE_GRADIENTS_INL_H
#undef KARST_NOISE_GRADIENTS_INL_H
#else
#define KARST_NOISE_GRADIENTS_INL_H
#endif

#include <algorithm>
#include <bit>
#include <type_traits>
#include <utility>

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

/// The same for a 2D slot and each group of eight, but with the entry's top bit moved to bit 7.
alignas(16) inline constexpr auto kSlotToEntry2D = byte_table([](std::uint32_t group) {
    const std::uint32_t entry = gradient_entry(8 * group, 8);
    return 8 * group ^ (entry & 15) ^ (entry & 16) << 3;
});

/// One byte of each of sixteen packed gradients.
template <std::size_t Byte, std::size_t First>
alignas(16) inline constexpr auto kGradientBytes2D = byte_table([](std::uint32_t entry) {
    return kPackedGradients2D[First + entry] >> 8 * Byte;
});
#endif

#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_AVX3
/// The gradient in the slot given by the low 7 bits. On AVX-512 its entry stands for it.
HWY_INLINE Bits packed_gradient_2d(Bits slot) {
#if HWY_TARGET == HWY_AVX3
    const Bits first =
        hn::TableLookupLanes(load(kGradientEntries<std::uint32_t, 16, 8, 8>.data()),
                             hn::Indices512<std::uint32_t>{hn::ShiftRight<3>(slot).raw});
    return hn::OrAnd(first, slot, bits(7));
#else
    return bits(kPackedGradients2D[kGradientEntries<std::uint8_t, 128, 8, 1>[slot.raw & 127]]);
#endif
}

template <std::size_t N>
HWY_INLINE std::array<Bits, N> packed_gradients_2d(std::array<Bits, N> hashes) {
    for (Bits& hash : hashes)
        hash = packed_gradient_2d(hn::ShiftRight<1>(hash) ^ hn::ShiftRight<16>(hash));
    return hashes;
}
#else
/// Interleaves the lower or upper halves of each 128 bits, in units of `T`.
template <class T, bool Upper>
HWY_INLINE Bits interleave(Bits a, Bits b) {
    const Tag<T> tag;
    if constexpr (Upper) {
        return hn::BitCast(Tag<std::uint32_t>(),
                           hn::InterleaveUpper(tag, hn::BitCast(tag, a), hn::BitCast(tag, b)));
    } else {
        return hn::BitCast(Tag<std::uint32_t>(),
                           hn::InterleaveLower(tag, hn::BitCast(tag, a), hn::BitCast(tag, b)));
    }
}

/// The 7-bit slots of four vectors of hashes, a byte each: within 128 bits, a word for each vector.
HWY_INLINE Bits slot_bytes_2d(std::array<Bits, 4> hashes) {
    alignas(16) static constexpr std::array<std::uint8_t, 16> kEvenBytes = {0, 4, 8,  12,
                                                                            2, 6, 10, 14};
    const Bits even_bytes =
        hn::BitCast(Tag<std::uint32_t>(), hn::LoadDup128(Tag<std::uint8_t>(), kEvenBytes.data()));
    for (Bits& hash : hashes) hash = hn::TableLookupBytes(hash, even_bytes);
    const Bits front = interleave<std::uint32_t, false>(hashes[0], hashes[1]);
    const Bits back = interleave<std::uint32_t, false>(hashes[2], hashes[3]);
    return (hn::ShiftRight<1>(interleave<std::uint64_t, false>(front, back)) ^
            interleave<std::uint64_t, true>(front, back)) &
           0x7f7f7f7f;
}

template <std::size_t Byte>
HWY_INLINE Bits gradient_bytes_2d(Bits entries) {
    return shuffle_bytes(kGradientBytes2D<Byte, 0>, entries) |
           shuffle_bytes(kGradientBytes2D<Byte, 16>, entries ^ bits(0x80808080));
}

/// A byte shuffle has four times the lanes, so it serves up to four lattice points at once.
template <std::size_t N>
HWY_INLINE std::array<Bits, N> packed_gradients_2d(const std::array<Bits, N>& hashes) {
    static_assert(N == 3 || N == 4);
    const Bits slots = slot_bytes_2d({hashes[0], hashes[1], hashes[2], hashes[N - 1]});
    const Bits entries =
        slots ^ shuffle_bytes(kSlotToEntry2D, hn::ShiftRight<3>(slots) & 0x0f0f0f0f);
    const std::array bytes = {gradient_bytes_2d<0>(entries), gradient_bytes_2d<1>(entries),
                              gradient_bytes_2d<2>(entries), gradient_bytes_2d<3>(entries)};
    const Bits front_low = interleave<std::uint8_t, false>(bytes[0], bytes[1]);
    const Bits front_high = interleave<std::uint8_t, false>(bytes[2], bytes[3]);
    const Bits back_low = interleave<std::uint8_t, true>(bytes[0], bytes[1]);
    const Bits back_high = interleave<std::uint8_t, true>(bytes[2], bytes[3]);
    std::array<Bits, N> words = {interleave<std::uint16_t, false>(front_low, front_high),
                                 interleave<std::uint16_t, true>(front_low, front_high),
                                 interleave<std::uint16_t, false>(back_low, back_high)};
    if constexpr (N == 4) words[3] = interleave<std::uint16_t, true>(back_low, back_high);
    return words;
}
#endif

// `entry_3d` reads a slot from the 6 bits from `kSlotBit3D` up, and `gradient_3d` gives that
// entry's doubled gradient.
#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_AVX3
inline constexpr int kSlotBit3D = 0;

HWY_INLINE Bits entry_3d(Bits slot) {
    const auto& entries = kGradientEntries<std::uint16_t, 64, 4, 1>;
#if HWY_TARGET == HWY_SCALAR
    return bits(entries[slot.raw & 63]);
#else
    return {_mm512_permutex2var_epi16(load(entries.data()).raw, slot.raw, load(&entries[32]).raw)};
#endif
}

HWY_INLINE void to_four_entries_3d(Bits* keys) {
    for (std::size_t i = 0; i < 4; ++i) {
        const Bits hash = hash_of(keys[i]);
        keys[i] = entry_3d(hn::ShiftRight<2>(hash) ^ hn::ShiftRight<17>(hash));
    }
}

HWY_INLINE Tuple<3> gradient_3d(Bits entry) {
    return {look_up<16>(kDoubledGradients3D[0], entry), look_up<16>(kDoubledGradients3D[1], entry),
            look_up<16>(kDoubledGradients3D[2], entry)};
}
#else
inline constexpr int kSlotBit3D = 24;

HWY_INLINE Bits entry_3d(Bits slot) {
    const Bits own = slot & 0x3f000000;
    return (own ^ shuffle_bytes(kSlotToEntry3D, hn::ShiftRight<2>(own))) | bits(0x808080);
}

/// The odd units of `T` from the first, and the even ones from the second.
template <class T>
HWY_INLINE Bits alternate(Bits odd, Bits even) {
    const Tag<T> tag;
    return hn::BitCast(Tag<std::uint32_t>(),
                       hn::OddEven(hn::BitCast(tag, odd), hn::BitCast(tag, even)));
}

/// The slots of two keys, in the top six bits of the first two bytes. A slot comes from the first
/// and third byte of a hash, so one hash is made a byte further up, and the two are merged.
HWY_INLINE Bits slot_pair_3d(Bits first, Bits second) {
    const Bits hashes = alternate<std::uint8_t>(second * (kHashMultiplier << 8), hash_of(first));
    return hashes ^ hn::ShiftRight<15>(hashes);
}

/// Turns four keys into their entries, with a byte for each on the way.
HWY_INLINE void to_four_entries_3d(Bits* keys) {
    const Bits slots = alternate<std::uint16_t>(hn::ShiftLeft<16>(slot_pair_3d(keys[2], keys[3])),
                                                slot_pair_3d(keys[0], keys[1]));
    const Bits entries = (hn::ShiftRight<2>(slots) & 0x3f3f3f3f) ^
                         shuffle_bytes(kSlotToEntry3D, hn::ShiftRight<4>(slots) & 0x0f0f0f0f);
    const Bits blank = bits(0x808080);
    keys[0] = hn::ShiftLeft<24>(entries) | blank;
    keys[1] = hn::ShiftLeft<16>(entries) | blank;
    keys[2] = hn::ShiftLeft<8>(entries) | blank;
    keys[3] = entries | blank;
}

HWY_INLINE Tuple<3> gradient_3d(Bits entry) {
    return {hn::BitCast(Tag<float>(), shuffle_bytes(kGradientTopBytes<0>, entry)),
            hn::BitCast(Tag<float>(), shuffle_bytes(kGradientTopBytes<1>, entry)),
            hn::BitCast(Tag<float>(), shuffle_bytes(kGradientTopBytes<2>, entry))};
}
#endif

/// How many low bits of a hash FastNoiseLite skips: its tables hold 2 or 4 floats an entry.
template <std::size_t D>
inline constexpr int kSlotShift = D == 2 ? 1 : 2;

/// Moves the lowest six bits that count in a hash to where `entry_3d` reads its slot.
HWY_INLINE Bits own_slot_3d(Bits hash) {
    constexpr int kShift = kSlotBit3D - kSlotShift<3>;
    return kShift > 0 ? hn::ShiftLeft<std::max(kShift, 0)>(hash)
                      : hn::ShiftRight<kSlotShift<3>>(hash);
}

/// A 3D gradient's components are 0 or 2 in size.
template <std::size_t D>
inline constexpr Products kGradientProducts = D == 3 ? Products::Exact : Products::Rounded;

/// The gradients that gradient noise attaches to lattice points, each held in a word.
template <std::size_t D>
struct PackedGradients {
    using Word = Bits;

    template <std::size_t N>
    static HWY_INLINE std::array<Bits, N> words(std::array<Bits, N> keys) {
        if constexpr (D == 2 && N == 8) {
            const auto [a, b, c, d] = words(std::array{keys[0], keys[1], keys[2], keys[3]});
            const auto [e, f, g, h] = words(std::array{keys[4], keys[5], keys[6], keys[7]});
            return {a, b, c, d, e, f, g, h};
        } else if constexpr (D == 2) {
            return packed_gradients_2d(Hashes::words(keys));
        } else {
            static_assert(N % 4 == 0);
            for (std::size_t i = 0; i < N; i += 4) to_four_entries_3d(&keys[i]);
            return keys;
        }
    }

    /// Warps choose by the low bits of a hash alone.
    template <std::size_t N>
    static HWY_INLINE std::array<Bits, N> warp_words(std::array<Bits, N> hashes) {
        for (Bits& hash : hashes) hash = D == 2 ? hash & 0xff : entry_3d(own_slot_3d(hash));
        if constexpr (D == 2) return packed_gradients_2d(hashes);
        return hashes;
    }

    static HWY_INLINE Tuple<D> in(Bits word) {
        if constexpr (D == 2 && HWY_TARGET == HWY_AVX3) {
            return {look_up<32>(kGradients2D[0].data(), word),
                    look_up<32>(kGradients2D[1].data(), word)};
        } else if constexpr (D == 2) {
            return {signed_to_float(word), signed_to_float(hn::ShiftLeft<16>(word))};
        } else {
            return gradient_3d(word);
        }
    }
};

/// The same with each gradient as its own word, so that a table of cells holds it ready for use.
template <std::size_t D>
struct UnpackedGradients {
    using Word = Tuple<D>;

    template <std::size_t N>
    static HWY_INLINE std::array<Word, N> words(const std::array<Bits, N>& keys) {
        return unpack(PackedGradients<D>::words(keys), std::make_index_sequence<N>());
    }

    template <std::size_t N>
    static HWY_INLINE std::array<Word, N> warp_words(const std::array<Bits, N>& hashes) {
        return unpack(PackedGradients<D>::warp_words(hashes), std::make_index_sequence<N>());
    }

    static HWY_INLINE Tuple<D> in(const Word& word) { return word; }

private:
    template <std::size_t N, std::size_t... I>
    static HWY_INLINE std::array<Word, N> unpack(const std::array<Bits, N>& packed,
                                                 std::index_sequence<I...> /*each*/) {
        return {PackedGradients<D>::in(packed[I])...};
    }
};

/// Only AVX-512 has the registers, and the quick permutes, for a vector an axis.
template <std::size_t D>
using Gradients =
    std::conditional_t<HWY_TARGET == HWY_AVX3, UnpackedGradients<D>, PackedGradients<D>>;

template <std::size_t D>
using GradientWord = typename Gradients<D>::Word;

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
    const Tuple<3> columns = three_columns(lanes[0], lanes[1], lanes[2], lanes[3]);
    Tuple<D> vector;
    for (std::size_t axis = 0; axis < D; ++axis) vector[axis] = columns[axis];
    return vector;
}
#endif

}  // namespace karst::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
