#include "voxels/signs.h"

#include <cstring>
#include <limits>

#include "simd/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "voxels/signs.cpp"
#include <hwy/foreach_target.h>

#include "simd/bit_lists-inl.h"

HWY_BEFORE_NAMESPACE();
namespace karst::HWY_NAMESPACE {
namespace {

template <class T>
HWY_INLINE unsigned bits_of(hn::Mask<Tag<T>> mask) {
    std::uint64_t word = 0;
    hn::StoreMaskBits(Tag<T>(), mask, reinterpret_cast<std::uint8_t*>(&word));
    return static_cast<unsigned>(word);
}

template <class T>
void find_signs(const T* values, std::size_t count, std::uint8_t* signs) {
    for (std::size_t i = 0; i < count; i += kWidestVector) {
        unsigned mask = 0;
        for (std::size_t lane = 0; lane < kWidestVector; lane += kLanes<T>)
            mask |= bits_of<T>(hn::LoadU(Tag<T>(), values + i + lane) <= 0) << lane;
        const auto pair = static_cast<std::uint16_t>(mask);
        std::memcpy(signs + i / 8, &pair, sizeof(pair));
    }
}

/// The rows follow each other, so their signs are found as one string of bits, which is then cut.
void find_solid(const float* values, int width, int rows, std::uint64_t* masks) {
    const auto count = static_cast<std::size_t>(width) * rows;
    std::array<std::uint8_t, kMaxLayer / 8 + sizeof(std::uint64_t)> signs;
    std::memset(&signs[count / 8], 0, sizeof(std::uint64_t));
    find_signs(values, count, signs.data());
    for (std::size_t first = 0; first < count; first += width) {
        std::uint64_t word;
        std::memcpy(&word, &signs[first / 8], sizeof(word));
        *masks++ = word >> first % 8 & bits(0, width - 1);
    }
}

void to_samples(const double* values, std::size_t count, float* samples) {
    using Limits = std::numeric_limits<float>;
    using Doubles = Pack<double>;
    const hn::Rebind<float, Tag<double>> half;
    for (std::size_t i = 0; i < count; i += kLanes<double>) {
        const Doubles value = load(values + i);
        const Doubles lowest = hn::IfThenElse(value > 0, splat<Doubles>(Limits::min()),
                                              splat<Doubles>(Limits::lowest()));
        const Doubles held = hn::Min(hn::Max(value, lowest), splat<Doubles>(Limits::max()));
        hn::Store(hn::DemoteTo(half, held), half, samples + i);
    }
}

float find_largest(const SampleGrid& grid, const RowMasks& rows, const Vec3i& first,
                   const Vec3i& size) {
    const Tag<float> tag;
    Pack<float> largest = hn::Zero(tag);
    for (int y = first.y; y < first.y + size.y; ++y) {
        for (int z = first.z; z < first.z + size.z; ++z) {
            const float* values = &grid.values[grid.index(first.x, y, z)];
            for (std::uint64_t row = rows[row_of(y, z)] >> first.x & bits(0, size.x - 1); row != 0;
                 row >>= kLanes<float>, values += kLanes<float>) {
                const auto wanted =
                    hn::LoadMaskBits(tag, reinterpret_cast<const std::uint8_t*>(&row));
                largest =
                    hn::Max(largest, hn::IfThenElseZero(wanted, hn::Abs(hn::LoadU(tag, values))));
            }
        }
    }
    return hn::GetLane(hn::MaxOfLanes(tag, largest));
}

std::uint64_t find_missing_rows(const SampleGrid& grid, const RowMasks& wanted, int y) {
    const hn::CappedTag<std::uint64_t, 4> tag;
    static_assert(kMaxSide % 4 == 0);
    std::uint64_t complete = 0;
    for (int z = 0; z < kMaxSide; z += static_cast<int>(hn::MaxLanes(tag))) {
        const auto missing = hn::AndNot(hn::LoadU(tag, &grid.known[row_of(y, z)]),
                                        hn::LoadU(tag, &wanted[row_of(y, z)]));
        std::uint8_t bytes[8] = {};
        hn::StoreMaskBits(tag, missing == hn::Zero(tag), bytes);
        complete |= std::uint64_t{bytes[0]} << z;
    }
    return ~complete & bits(0, grid.size.z - 1);
}

Place* claim_missing(SampleGrid& grid, const RowMasks& wanted, int y, Place* list) {
    std::array<TaggedMask, kMaxSide> masks;
    TaggedMask* last = masks.data();
    for (std::uint64_t rows = find_missing_rows(grid, wanted, y); rows != 0; rows &= rows - 1) {
        const int z = std::countr_zero(rows);
        *last++ = {wanted[row_of(y, z)] & ~grid.known[row_of(y, z)],
                   static_cast<std::uint32_t>(y << 8 | z << 16)};
        grid.known[row_of(y, z)] |= wanted[row_of(y, z)];
    }
    return list_bits({masks.data(), last}, list);
}

}  // namespace
}  // namespace karst::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace karst {

FindSolid solid_finder(Simd simd) { return KARST_DISPATCH(simd, find_solid); }
template <class T>
FindSigns<T> sign_finder(Simd simd) {
    return KARST_DISPATCH(simd, find_signs<T>);
}
template FindSigns<float> sign_finder(Simd simd);
template FindSigns<double> sign_finder(Simd simd);

ToSamples sample_converter(Simd simd) { return KARST_DISPATCH(simd, to_samples); }
FindLargest largest_finder(Simd simd) { return KARST_DISPATCH(simd, find_largest); }
FindMissingRows missing_row_finder(Simd simd) { return KARST_DISPATCH(simd, find_missing_rows); }
ClaimMissing missing_claimer(Simd simd) { return KARST_DISPATCH(simd, claim_missing); }

}  // namespace karst
#endif
