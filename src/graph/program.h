#pragma once

#include <cstdint>
#include <vector>

#include "eval/tape.h"
#include "graph/kernel_cache.h"
#include "karst/field.h"

namespace karst {

/// A world's generator as tapes over x, y and z. Each is there whether or not
/// the generator writes that channel.
struct Program {
    Tape sdf;
    Tape type;
    Tape material;
    Tape weights;                      ///< One output, from 0 to 1, for each of `layers`.
    std::vector<std::uint8_t> layers;  ///< Ascending; empty unless the generator writes weights.
    Tape blocky;  ///< 0.5 - type: it reads as an SDF that is solid where there is a block.
    Tape voxels;  ///< The outputs of `sdf`, `type`, `material` and `weights`, in that order.
    KernelCache kernels;
    FieldInfo info;

    [[nodiscard]] const Tape& tape(Output output) const {
        return output == Output::Sdf ? sdf : output == Output::Type ? type : material;
    }
};

/// `simd` is a resolved target. `earlier`, if set, lends its kernels, and must have the same
/// target. Throws `Error`, naming the node at fault.
[[nodiscard]] Program compile(const World& world, Simd simd, const Program* earlier = nullptr);

/// A graph as a brush. Its tape reads x, y, z and the distance so far, and has an output for the
/// distance, the type and the material.
struct BrushProgram {
    Tape tape;
    bool has_sdf = false;
    bool has_type = false;
    bool has_material = false;
    KernelCache kernels;
};

/// It runs in single precision, with the world's seed and parameters.
[[nodiscard]] BrushProgram compile_brush(const Graph& graph, const World& world, Simd simd);

}  // namespace karst
