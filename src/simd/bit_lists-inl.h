// From masks to lists of their bits, with few branches to mispredict. Compiled per target.

#if defined(KARST_SIMD_BIT_LISTS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef KARST_SIMD_BIT_LISTS_INL_H
#undef KARST_SIMD_BIT_LISTS_INL_H
#else
#define KARST_SIMD_BIT_LISTS_INL_H
#endif

#include <bit>
#include <cstring>
#include <span>

#include "simd/pack-inl.h"

HWY_BEFORE_NAMESPACE();
namespace karst::HWY_NAMESPACE {

/// `list_bits` may write this many items past its last.
inline constexpr std::size_t kListSlack = HWY_TARGET == HWY_AVX3 ? 16 : 4;

struct TaggedMask {
    std::uint64_t mask;  ///< Of up to 48 bits.
    std::uint32_t tag;
};

/// Appends a mask unless it is empty. There must be room for it either way.
HWY_INLINE void add_mask(TaggedMask*& end, std::uint64_t mask, std::uint32_t tag) {
    *end = {mask, tag};
    end += mask != 0 ? 1 : 0;
}

/// Lists each set bit as its mask's tag plus its position, in any item of four bytes, and gives the
/// end of the list.
template <class Item>
HWY_INLINE Item* list_bits(std::span<const TaggedMask> masks, Item* next) {
    static_assert(sizeof(Item) == sizeof(std::uint32_t));
    for (auto [mask, tag] : masks) {
#if HWY_TARGET == HWY_AVX3
        const Tag<std::uint32_t> lanes;
        auto items = hn::Iota(lanes, 0) + tag;
        for (int part = 0; part < 3; ++part, mask >>= 16, items = items + 16) {
            const auto chosen = static_cast<std::uint16_t>(mask);
            _mm512_storeu_si512(next, _mm512_mask_compress_epi32(items.raw, chosen, items.raw));
            next += std::popcount(static_cast<std::uint32_t>(chosen));
        }
#else
        Item* const end = next + std::popcount(mask);
        // Most masks have few bits, so one round of a fixed length nearly always does.
        do {
            for (std::size_t n = 0; n < kListSlack; ++n, mask &= mask - 1) {
                // The top bit keeps the compiler from branching on an empty mask.
                const std::uint32_t item = tag + std::countr_zero(mask | std::uint64_t{1} << 63);
                std::memcpy(next++, &item, sizeof(item));
            }
        } while (mask != 0);
        next = end;
#endif
    }
    return next;
}

}  // namespace karst::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
