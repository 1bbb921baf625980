#pragma once

// Include this before any Highway header: it fixes the set of targets that are compiled.

#define HWY_COMPILE_ALL_ATTAINABLE
// The fallback has one lane with every compiler.
#define HWY_BROKEN_EMU128 1

// The option KARST_SIMD may name fewer. The linter learns nothing from copies of the same source.
#if defined(__clang_analyzer__)
#undef KARST_X86_TARGETS
#define KARST_X86_TARGETS HWY_AVX2
#elif !defined(KARST_X86_TARGETS)
#define KARST_X86_TARGETS (HWY_AVX3 | HWY_AVX2 | HWY_SSE4)
#endif

// Bit 29 is HWY_NEON_WITHOUT_AES, which Highway 1.0.3 does not have yet.
#define HWY_DISABLED_TARGETS (~(KARST_X86_TARGETS | HWY_NEON | 1LL << 29 | HWY_SCALAR))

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

#include <hwy/detect_targets.h>

#include "karst/simd.h"

#ifdef HWY_NEON_WITHOUT_AES
#define KARST_NEON_TARGET HWY_NEON_WITHOUT_AES
#define KARST_CHOOSE_NEON HWY_CHOOSE_NEON_WITHOUT_AES
#else
#define KARST_NEON_TARGET HWY_NEON
#define KARST_CHOOSE_NEON HWY_CHOOSE_NEON
#endif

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
                           KARST_CHOOSE_NEON(function))
