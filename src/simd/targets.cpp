#include "simd/targets.h"

#include <fmt/core.h>
#include <hwy/targets.h>

#include <algorithm>

#include "karst/error.h"

namespace karst {

std::vector<Simd> available_simd() {
    const std::int64_t runnable = hwy::SupportedTargets() & HWY_TARGETS;
    std::vector<Simd> targets;
    if ((runnable & HWY_AVX3) != 0) targets.push_back(Simd::Avx512);
    if ((runnable & HWY_AVX2) != 0) targets.push_back(Simd::Avx2);
    if ((runnable & HWY_SSE4) != 0) targets.push_back(Simd::Sse4);
    if ((runnable & KARST_NEON_TARGET) != 0) targets.push_back(Simd::Neon);
    targets.push_back(Simd::Scalar);
    return targets;
}

const char* name_of(Simd simd) {
    switch (simd) {
        case Simd::Avx512: return "avx512";
        case Simd::Avx2: return "avx2";
        case Simd::Sse4: return "sse4";
        case Simd::Neon: return "neon";
        case Simd::Scalar: return "scalar";
        case Simd::Auto: break;
    }
    return "auto";
}

Simd resolve(Simd simd) {
    // Asking the processor is slow under a hypervisor, and the answer never changes.
    static const std::vector<Simd> available = available_simd();
    if (simd == Simd::Auto) return available.front();
    if (std::ranges::find(available, simd) != available.end()) return simd;
    throw Error(fmt::format("this processor cannot run {}; its best is {}", name_of(simd),
                            name_of(available.front())));
}

}  // namespace karst
