#pragma once

#include <array>
#include <cstddef>
#include <span>

#include "karst/simd.h"
#include "shapes/carver.h"
#include "simd/kernel.h"

// What one shape does to points and to boxes, on the SIMD path. All arrays are aligned, and filled
// with valid values up to a multiple of `kWidestVector`.

namespace karst {

/// The most points that are carved together.
inline constexpr std::size_t kMostCarved = 12 * 12 * 12;

/// Points, and the terrain at them so far.
template <class T>
struct CarvedPoints {
    std::size_t count;  ///< A multiple of `kWidestVector`.
    std::array<const T*, 3> position;
    T* sdf;
    T* material = nullptr;  ///< Optional: that of the last shape to give one, or -1.
    T* type = nullptr;      ///< Optional.
};

/// Up to `kBatchSize` boxes, and the range of the terrain in each so far.
template <class T>
struct CarvedBoxes {
    std::size_t count;
    std::array<const T*, 3> min;
    std::array<const T*, 3> max;
    T* low;
    T* high;
};

/// Some of the SIMD vectors of a batch of points, each by the position of its first point.
using VectorList = std::span<const std::uint16_t>;

/// The points of a batch from `first` to before `end`; both are multiples of `kWidestVector`.
struct PointRange {
    std::size_t first;
    std::size_t end;
};

/// A bit for each box of a batch.
using BoxMask = std::array<std::uint64_t, kBatchSize / 64>;

/// The boxes in which a shape has an effect.
struct ShapeEffect {
    BoxMask matters;  ///< It may change a value, a material or a type.
    BoxMask decides;  ///< Every value is the shape's own, whatever the terrain was.
};

/// Where some shapes can change a value: within `bevel` of `inner`, and farther out by as much as
/// the value lies on the side of zero that they act on.
struct Vicinity {
    Box inner;
    double bevel;
    double reach;  ///< The most that a value adds.
    double least;  ///< Every value counts as lying at least this far from zero.
    bool adds;     ///< Whether they act on values above zero.
    bool cuts;     ///< Whether they act on those below.
};

template <class T>
struct CarvingKernels {
    /// Applies a shape to some of the points. `is_close` promises that the shape changes none from
    /// farther than `Carver::exact`, and that no square overflows; that saves a third of the work.
    void (*carve)(const Carver& carver, const CarvedPoints<T>& points, VectorList vectors,
                  bool is_close);
    /// Writes the distance to the primitive at each point, as its `sdf`.
    void (*measure)(const Carver& carver, const CarvedPoints<T>& points);
    /// Lists the vectors with a point in the vicinity, and gives the end of the list. There must be
    /// room for one entry for each point.
    std::uint16_t* (*find_near)(const Vicinity& vicinity, const CarvedPoints<T>& points,
                                PointRange among, std::uint16_t* list);
    /// Applies a shape to the ranges. If `may_be_hidden`, the new ranges also hold the old ones.
    ShapeEffect (*bound)(const Carver& carver, const CarvedBoxes<T>& boxes, bool may_be_hidden);
    /// Applies a floor, if `cuts`, or a ceiling to each point. A word has the level of a `Limit` in
    /// its low half and the blend in its high half, and `step` is the size of a level's step.
    void (*limit)(const std::uint32_t* words, T step, bool cuts, const CarvedPoints<T>& points);
    Range (*range_of)(std::span<const T> values);
    std::size_t lanes;  ///< The points in one vector.
};

/// `simd` is a resolved target.
template <class T>
[[nodiscard]] CarvingKernels<T> carving_kernels(Simd simd);

}  // namespace karst
