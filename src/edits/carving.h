#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <span>

#include "edits/crowd.h"
#include "edits/placed_shape.h"
#include "karst/simd.h"
#include "simd/kernel.h"

// What one shape does to points and to boxes, on the SIMD path.

namespace karst {

/// Aligned arrays of `count` values, a multiple of `kWidestVector`.
template <class T>
struct CarvedPoints {
    std::size_t count;
    std::array<const T*, 3> position;
    T* sdf;
    /// Optional: the number of the first shape that each point feels. It was stored after the rest.
    const T* first_shape;
    T* material;  ///< Optional.
    T* type;      ///< Optional.
};

/// Makes `CarvedPoints` the first of several layers that share their x and z. Then `position[1]`
/// has `kWidestVector` values for each layer, and the other arrays repeat after `stride` values.
struct Layers {
    std::size_t count;
    std::size_t stride;
    /// If set, it leaves out the points that are farther than this from the shape's core, or too
    /// far to change.
    std::optional<double> reach;
};

template <class T>
struct alignas(64) Row : std::array<T, kWidestVector> {};

/// A box, and the range of the terrain in it, in each lane.
template <class T>
struct BoxRow {
    std::array<Row<T>, 3> min;
    std::array<Row<T>, 3> max;
    Row<T> low;
    Row<T> high;
};

template <class T>
struct CarvingKernels {
    void (*carve)(const Carver& carver, std::size_t number, const CarvedPoints<T>& points);
    void (*carve_layers)(const Carver& carver, std::size_t number, const CarvedPoints<T>& points,
                         const Layers& layers);
    /// Updates the ranges of the first `count` boxes, and tells whether the shape can change
    /// anything there. If `may_be_hidden`, the new ranges also hold the old ones.
    bool (*bound)(const Carver& carver, bool may_be_hidden, std::size_t count, BoxRow<T>& boxes);
    /// Of an aligned array whose size is a multiple of `kWidestVector`.
    Range (*range_of)(std::span<const T> values);
    /// The position of a crowd's first shape from `first` on that may change `values` in the box;
    /// not below the crowd's size if there is none.
    std::size_t (*next_near)(const Crowd& crowd, std::size_t first, const Box& box,
                             const Range& values);
};

/// `simd` is a resolved target.
template <class T>
[[nodiscard]] CarvingKernels<T> carving_kernels(Simd simd);

}  // namespace karst
