#pragma once

#include <cstdint>
#include <vector>

#include "eval/tape.h"
#include "graph/kernel_cache.h"
#include "karst/field.h"

namespace karst {

/// A world's generator as tapes over x, y and z. Each but `weights` has one output, and is there
/// whether or not the generator writes that channel.
struct Program {
    Tape sdf;
    Tape type;
    Tape material;
    Tape weights;                      ///< One output, from 0 to 1, for each of `layers`.
    std::vector<std::uint8_t> layers;  ///< Ascending; empty unless the generator writes weights.
    KernelCache kernels;
    FieldInfo info;

    [[nodiscard]] const Tape& tape(Output output) const {
        return output == Output::Sdf ? sdf : output == Output::Type ? type : material;
    }
};

/// `simd` is a resolved target. `earlier`, if set, lends its kernels, and must have the same
/// target. Throws `Error`, naming the node at fault.
[[nodiscard]] Program compile(const World& world, Simd simd, const Program* earlier = nullptr);

}  // namespace karst
