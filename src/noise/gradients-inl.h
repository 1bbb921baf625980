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

/// Undoes the doubling of the 3D gradients.
template <std::size_t D>
inline constexpr float kGradientScale = D == 2 ? 1.0f : 0.5f;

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

alignas(64) inline constexpr auto kGradientTopBytes = [] {
    std::array<std::array<std::uint8_t, 16>, 3> rows{};
    for (std::size_t axis = 0; axis < 3; ++axis) {
        for (std::size_t entry = 0; entry < 16; ++entry) {
            const auto word = std::bit_cast<std::uint32_t>(kDoubledGradients3D[axis][entry]);
            rows[axis][entry] = static_cast<std::uint8_t>(word >> 24);
        }
    }
    return rows;
}();
#endif

/// The gradient in the slot given by the low 7 bits.
HWY_INLINE Tuple<2> gradient_2d(Bits slot) {
#if HWY_TARGET == HWY_SCALAR
    const Bits entry = bits(kGradientEntries<std::uint8_t, 128, 8, 1>[slot.raw & 127]);
#elif HWY_TARGET == HWY_AVX3
    const Bits first =
        hn::TableLookupLanes(load(kGradientEntries<std::uint32_t, 16, 8, 8>.data()),
                             hn::Indices512<std::uint32_t>{hn::ShiftRight<3>(slot).raw});
    const Bits entry = hn::OrAnd(first, slot, bits(7));
#else
    const Bits first =
        shuffle_bytes(kGradientEntries<std::uint8_t, 16, 8, 8>, hn::ShiftRight<3>(slot) & 15);
    const Bits entry = hn::OrAnd(first, slot, bits(7));
#endif
    return {look_up<32>(kGradients2D[0].data(), entry), look_up<32>(kGradients2D[1].data(), entry)};
}

/// The doubled gradient in the slot given by the low 6 bits.
HWY_INLINE Tuple<3> gradient_3d(Bits slot) {
    Tuple<3> gradient;
#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_AVX3
    const auto& entries = kGradientEntries<std::uint16_t, 64, 4, 1>;
#if HWY_TARGET == HWY_SCALAR
    const Bits entry = bits(entries[slot.raw & 63]);
#else
    const Bits entry = {
        _mm512_permutex2var_epi16(load(entries.data()).raw, slot.raw, load(&entries[32]).raw)};
#endif
    for (std::size_t axis = 0; axis < 3; ++axis) {
        gradient[axis] = look_up<16>(kDoubledGradients3D[axis], entry);
    }
#else
    const Bits first =
        shuffle_bytes(kGradientEntries<std::uint8_t, 16, 4, 4>, hn::ShiftRight<2>(slot) & 15);
    const Bits top_byte = hn::ShiftLeft<24>(hn::OrAnd(first, slot, bits(3))) | bits(0x808080);
    for (std::size_t axis = 0; axis < 3; ++axis) {
        gradient[axis] =
            hn::BitCast(Tag<float>(), shuffle_bytes(kGradientTopBytes[axis], top_byte));
    }
#endif
    return gradient;
}

/// How many low bits of a hash FastNoiseLite skips: its tables hold 2 or 4 floats an entry.
template <std::size_t D>
inline constexpr int kSlotShift = D == 2 ? 1 : 2;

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
    return gradient_in<D>(hn::ShiftRight<kSlotShift<D>>(hash) ^
                          hn::ShiftRight<kSlotShift<D> + 15>(hash));
}

template <std::size_t D>
HWY_INLINE const float* random_vector_row(std::size_t axis) {
    return D == 2 ? kRandomVectors2D[axis] : kRandomVectors3D[axis];
}

template <std::size_t D>
HWY_INLINE Tuple<D> random_vector(Bits hash) {
    const Bits slot = hn::ShiftRight<kSlotShift<D>>(hash);
    Tuple<D> vector;
    for (std::size_t axis = 0; axis < D; ++axis) {
        vector[axis] = look_up<256>(random_vector_row<D>(axis), slot);
    }
    return vector;
}

}  // namespace karst::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
