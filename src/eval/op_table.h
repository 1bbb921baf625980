#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "eval/op.h"
#include "karst/simd.h"
#include "simd/kernel.h"

namespace karst {

/// Positions within a batch.
using LaneList = std::span<const std::uint16_t>;

/// One arithmetic operation, compiled for one target and precision.
template <class T>
struct OpForms {
    void (*evaluate)(const PointBatch<T>&);
    void (*bound)(const BoxBatch<T>&);
    /// The argument that the result equals in all of these boxes, or -1. Null if there never is
    /// one.
    int (*choose)(const BoxBatch<T>&, LaneList);
    const char* glsl;  ///< A pattern for `glsl_fill`.
};

template <class T>
using OpTable = std::array<OpForms<T>, kArithmeticOps>;

/// Indexed by `Op`. `simd` is a resolved target.
template <class T>
[[nodiscard]] const OpTable<T>& op_table(Simd simd);

/// The result of an arithmetic operation, or of `kernel` if that is set, at one point.
template <class T>
[[nodiscard]] T evaluate_once(Op op, const Kernel* kernel, const std::array<T, 4>& arguments,
                              Simd simd) {
    struct alignas(64) Row : std::array<T, kWidestVector> {};
    std::array<Row, 5> rows{};
    for (std::size_t i = 0; i < arguments.size(); ++i) rows[i].fill(arguments[i]);
    const PointBatch<T> batch{kWidestVector,
                              {rows[0].data(), rows[1].data(), rows[2].data(), rows[3].data()},
                              {rows[4].data()}};
    if (kernel != nullptr) {
        kernel->evaluate(batch);
    } else {
        op_table<T>(simd)[static_cast<std::size_t>(op)].evaluate(batch);
    }
    return rows[4][0];
}

}  // namespace karst
