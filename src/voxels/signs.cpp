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

}  // namespace
}  // namespace karst::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace karst {

FindSolid solid_finder(Simd simd) { return KARST_DISPATCH(simd, find_solid); }

}  // namespace karst
#endif
