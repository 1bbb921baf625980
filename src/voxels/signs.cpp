#include "voxels/signs.h"

#include "simd/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "voxels/signs.cpp"
#include <hwy/foreach_target.h>

#include "simd/pack-inl.h"

HWY_BEFORE_NAMESPACE();
namespace karst::HWY_NAMESPACE {
namespace {

void find_solid(const float* values, int width, int rows, std::uint64_t* masks) {
    const Tag<float> tag;
    for (int row = 0; row < rows; ++row, values += width) {
        std::uint64_t mask = 0;
        for (int x = 0; x < width; x += static_cast<int>(kLanes<float>)) {
            std::uint8_t bytes[8] = {};
            hn::StoreMaskBits(tag, hn::LoadU(tag, values + x) <= 0, bytes);
            mask |= (bytes[0] | std::uint64_t{bytes[1]} << 8) << x;
        }
        masks[row] = mask & ((std::uint64_t{1} << width) - 1);
    }
}

float find_largest(const SampleGrid& grid, const RowMasks& rows) {
    const Tag<float> tag;
    Pack<float> largest = hn::Zero(tag);
    for (int y = 0; y < grid.size.y; ++y) {
        for (int z = 0; z < grid.size.z; ++z) {
            const float* values = &grid.values[grid.index(0, y, z)];
            for (std::uint64_t row = rows[row_of(y, z)]; row != 0;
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

}  // namespace
}  // namespace karst::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace karst {

FindSolid solid_finder(Simd simd) { return KARST_DISPATCH(simd, find_solid); }
FindLargest largest_finder(Simd simd) { return KARST_DISPATCH(simd, find_largest); }

}  // namespace karst
#endif
