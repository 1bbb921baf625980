#pragma once

// Include this before any Highway header: it fixes the set of targets that are compiled.

#define HWY_COMPILE_ALL_ATTAINABLE
#define KARST_UNUSED_TARGETS \
    (HWY_SSSE3 | HWY_AVX3_DL | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)

// The thread sanitizer and the linter learn nothing from further copies of the same source.
#if defined(__SANITIZE_THREAD__) || defined(__clang_analyzer__)
#define HWY_DISABLED_TARGETS (KARST_UNUSED_TARGETS | HWY_AVX3 | HWY_SSE4)
#else
#define HWY_DISABLED_TARGETS KARST_UNUSED_TARGETS
#endif

// Every ARM64 processor has NEON. This switch stops Highway from enabling it function by function,
// under which GCC cannot construct an array of vectors.
#if defined(__aarch64__) && !defined(TOOLCHAIN_MISS_SYS_AUXV_H)
#define TOOLCHAIN_MISS_SYS_AUXV_H
#endif

// Forced inlining of instrumented vector code makes functions that take minutes to compile.
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#include <hwy/base.h>
#undef HWY_INLINE
#define HWY_INLINE inline
#undef HWY_FLATTEN
#define HWY_FLATTEN
#endif

#include "karst/simd.h"

namespace karst {

/// `simd` itself, or the fastest target for `Simd::Auto`. Throws `Error` if it cannot run here.
[[nodiscard]] Simd resolve(Simd simd);

/// Picks among one function's per-target copies. Use it through `KARST_DISPATCH`.
template <class Function>
Function choose_target(Simd simd, Function fallback, decltype(fallback) avx512,
                       decltype(fallback) avx2, decltype(fallback) sse4, decltype(fallback) neon) {
    switch (simd) {
        case Simd::Avx512: return avx512;
        case Simd::Avx2: return avx2;
        case Simd::Sse4: return sse4;
        case Simd::Neon: return neon;
        default: return fallback;
    }
}

}  // namespace karst

/// The copy of `function` compiled for a resolved target. Highway's own dispatch keeps its choice
/// in a global, which would stop two fields from using different targets.
#define KARST_DISPATCH(simd, function)                                                     \
    ::karst::choose_target(simd, HWY_CHOOSE_FALLBACK(function), HWY_CHOOSE_AVX3(function), \
                           HWY_CHOOSE_AVX2(function), HWY_CHOOSE_SSE4(function),           \
                           HWY_CHOOSE_NEON(function))
