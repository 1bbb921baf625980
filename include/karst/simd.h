#pragma once

#include <vector>

namespace karst {

/// An instruction set for evaluation. All of them give the same bits.
enum class Simd { Auto, Avx512, Avx2, Sse4, Neon, Scalar };

/// The instruction sets that this build can run on this processor, fastest first.
/// `Simd::Auto` stands for the first; `Simd::Scalar` is always the last.
[[nodiscard]] std::vector<Simd> available_simd();

/// "auto", "avx512", "avx2", "sse4", "neon" or "scalar".
[[nodiscard]] const char* name_of(Simd simd);

}  // namespace karst
