#pragma once

#include <span>
#include <string>

#include "base/glsl_writer.h"
#include "noise/plan.h"

// `Kernel::glsl` for the kernels that sum octaves; the bases are in shaders/field.

namespace karst {

/// `Basis::glsl` for a function of the cell, the octave's seed and any `further` argument.
[[nodiscard]] std::string seeded_basis_glsl(GlslWriter& out, std::string_view stem,
                                            std::size_t dimensions, std::uint32_t seed,
                                            const std::string& further = {});

[[nodiscard]] std::string fractal_glsl(GlslWriter& out, const OctavePlan& plan,
                                       const FractalShape& shape, float carry_cap);
[[nodiscard]] std::string warp_glsl(GlslWriter& out, const OctavePlan& plan, bool progressive);

/// Leaves out the octaves that `spacing` is too wide for, as `for_spacing` does.
[[nodiscard]] std::string eroded_glsl(GlslWriter& out, const OctavePlan& plan,
                                      std::span<const Frame> turns);

/// Defines those of `karst_gradients_2d`, `karst_vectors_2d` and `karst_vectors_3d` that `code`
/// calls: each gives the start of a table that all noises share.
[[nodiscard]] std::string shared_noise_tables(GlslWriter& out, std::string_view code);

}  // namespace karst
