// From world points and boxes to lattice cells: all that runs in double. Compiled per target.

#if defined(KARST_NOISE_POSITIONS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef KARST_NOISE_POSITIONS_INL_H
#undef KARST_NOISE_POSITIONS_INL_H
#else
#define KARST_NOISE_POSITIONS_INL_H
#endif

#include <algorithm>
#include <limits>
#include <type_traits>

#include "noise/plan.h"
#include "noise/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace karst::HWY_NAMESPACE {

template <class T>
using Coordinates = std::array<const T*, 3>;

template <class T>
using CoordinateArrays = std::array<Lanes<T>, 3>;

template <class T, std::size_t N>
HWY_INLINE Coordinates<std::remove_const_t<T>> first_three(const std::array<T*, N>& arrays) {
    return {arrays[0], arrays[1], arrays[2]};
}

template <class T>
HWY_INLINE std::array<T*, 3> pointers_to(CoordinateArrays<T>& arrays) {
    return {arrays[0].data(), arrays[1].data(), arrays[2].data()};
}

/// Large enough to be beyond any world, small enough that sums of a few stay finite.
inline constexpr double kFarthest = 1e30;

/// `kLanes<T>` floats, as `T`.
template <class T>
HWY_INLINE Pack<T> load_as(const float* from) {
    if constexpr (std::is_same_v<T, float>) {
        return load(from);
    } else {
        return hn::PromoteTo(Tag<T>(), hn::Load(hn::Rebind<float, Tag<T>>(), from));
    }
}

/// The values must be within the range of float.
template <Vector V>
HWY_INLINE void store_as_float(V value, float* to) {
    if constexpr (std::is_same_v<LaneOf<V>, float>) {
        store(value, to);
    } else {
        const hn::Rebind<float, Tag<double>> half;
        hn::Store(hn::DemoteTo(half, value), half, to);
    }
}

inline void fill(float* array, std::size_t count, float value) {
    for (std::size_t i = 0; i < count; i += kStep) store(floats(value), array + i);
}

/// Where a kernel gathers a float result: in the result array itself if that is of floats.
template <class T>
HWY_INLINE float* float_result(T* out, Lanes<float>& spare) {
    if constexpr (std::is_same_v<T, float>) {
        return out;
    } else {
        return spare.data();
    }
}

template <class T>
HWY_INLINE void copy_as(const float* from, std::size_t count, T* to) {
    for (std::size_t i = 0; i < count; i += kLanes<T>) store(load_as<T>(from + i), to + i);
}

/// Completes `float_result`.
template <class T>
HWY_INLINE void deliver(const float* result, std::size_t count, T* out) {
    if constexpr (!std::is_same_v<T, float>) copy_as(result, count, out);
}

/// Adds to a vector in memory and returns the sum.
HWY_INLINE Floats accumulate(float* sum, Floats term) {
    const Floats total = load(sum) + term;
    store(total, sum);
    return total;
}

template <Frame::Kind Kind, std::size_t D, Vector V>
HWY_INLINE std::array<V, D> mapped(std::array<V, D> p, V factor, V sine) {
    using enum Frame::Kind;
    if constexpr (Kind == Turn2D) {
        return {p[0] * factor - p[1] * sine, p[0] * sine + p[1] * factor};
    } else if constexpr (Kind == HalfTurn) {
        const V twice_mean = (p[0] + p[1] + p[2]) * (2.0 / 3);
        return {twice_mean - p[0], twice_mean - p[1], twice_mean - p[2]};
    } else if constexpr (Kind == Skew) {
        V sum = p[0];
        for (std::size_t axis = 1; axis < D; ++axis) sum += p[axis];
        for (V& coordinate : p) coordinate += sum * factor;
        return p;
    } else {
        constexpr std::size_t kUp = Kind == ImproveXYPlanes ? 2 : 1;
        constexpr double kRootThird = 0.577350269189626;
        const V in_plane = p[0] + p[3 - kUp];
        const V up = p[kUp] * kRootThird;
        const V shift = in_plane * -0.211324865405187 - up;
        p[0] += shift;
        p[3 - kUp] += shift;
        p[kUp] = up + in_plane * kRootThird;
        return p;
    }
}

template <Frame::Kind Kind, std::size_t D, class T>
void map_all(const Frame& frame, Coordinates<T> in, std::size_t count, CoordinateArrays<T>& out) {
    const auto factor = splat<Pack<T>>(frame.factor);
    const auto sine = splat<Pack<T>>(frame.sine);
    for (std::size_t i = 0; i < count; i += kLanes<T>) {
        std::array<Pack<T>, D> point;
        for (std::size_t axis = 0; axis < D; ++axis) {
            point[axis] = clamp(load(in[axis] + i), -kFarthest, kFarthest);
        }
        point = mapped<Kind>(point, factor, sine);
        for (std::size_t axis = 0; axis < D; ++axis) store(point[axis], &out[axis][i]);
    }
}

/// `in` mapped by `frame`. The result lies in `spare`, which may hold `in`, or is `in` itself.
template <class T>
Coordinates<T> to_frame(const Frame& frame, int dimensions, Coordinates<T> in, std::size_t count,
                        CoordinateArrays<T>& spare) {
    using enum Frame::Kind;
    switch (frame.kind) {
        case Identity: return in;
        case Skew:
            (dimensions == 2 ? map_all<Skew, 2, T> : map_all<Skew, 3, T>)(frame, in, count, spare);
            break;
        case HalfTurn: map_all<HalfTurn, 3>(frame, in, count, spare); break;
        case ImproveXYPlanes: map_all<ImproveXYPlanes, 3>(frame, in, count, spare); break;
        case ImproveXZPlanes: map_all<ImproveXZPlanes, 3>(frame, in, count, spare); break;
        case Turn2D: map_all<Turn2D, 2>(frame, in, count, spare); break;
    }
    return first_three(pointers_to(spare));
}

/// Positions saturate just inside int32, where a float has long had no fraction.
HWY_INLINE void split(Floats position, std::uint32_t* index, float* fraction) {
    constexpr float kLimit = 0x1p31f - 128;
    const Floats held = clamp(position, -kLimit, kLimit);
    const Floats whole = hn::Floor(held);
    store(to_bits(whole), index);
    store(held - whole, fraction);
}

/// Adding 1.5 * 2^52 leaves a whole number's low bits at the bottom of the mantissa.
HWY_INLINE void split(Pack<double> position, std::uint32_t* index, float* fraction) {
    const Pack<double> held = clamp(position, -0x1p51, 0x1p51);
    const Pack<double> whole = hn::Floor(held);
    const hn::Rebind<std::uint32_t, Tag<double>> half;
    hn::Store(hn::TruncateTo(half, hn::BitCast(Tag<std::uint64_t>(), whole + 0x1.8p52)), half,
              index);
    store_as_float(held - whole, fraction);
}

template <class T>
void to_cells(Coordinates<T> in, int dimensions, double frequency, std::size_t count,
              Cells& cells) {
    const auto scale = splat<Pack<T>>(frequency);
    cells.count = count;
    for (std::size_t axis = 0; axis < static_cast<std::size_t>(dimensions); ++axis) {
        const T* from = in[axis];
        for (std::size_t i = 0; i < count; i += kLanes<T>) {
            split(load(from + i) * scale, &cells.index[axis][i], &cells.fraction[axis][i]);
        }
    }
}

/// Balls in world space that hold a batch of boxes, rounding included.
template <class T>
struct Balls {
    CoordinateArrays<T> centre;
    CoordinateArrays<float> half_width;  ///< Of the box.
    Lanes<float> drift;                  ///< How far rounding can move a sample out of the box.
    Lanes<float> radius;                 ///< Half the diagonal, plus the drift.
};

/// With S the sum of a point's absolute coordinates, scaling moves it by at most S * epsilon / 2,
/// and any other frame, unskewing included, by under 5.5 S * epsilon. That happens to the centre
/// and to the sample, and the centre is itself rounded. Where positions saturate, this term alone
/// puts the radius beyond any useful reach, or, with no frame, saturation only shortens distances.
template <class T>
void enclose(Coordinates<T> low, Coordinates<T> high, int dimensions, Frame::Kind frame,
             std::size_t count, Balls<T>& balls) {
    const T precision =
        std::numeric_limits<T>::epsilon() * (frame == Frame::Kind::Identity ? 2 : 12);
    const auto farthest = splat<Pack<T>>(kFarthest);
    constexpr T kOwnRounding = T(1.00001);
    constexpr T kLostToUnderflow = T(1e-18);
    for (std::size_t i = 0; i < count; i += kLanes<T>) {
        Pack<T> squared = hn::Zero(Tag<T>());
        Pack<T> size = squared;
        for (std::size_t axis = 0; axis < static_cast<std::size_t>(dimensions); ++axis) {
            const Pack<T> half_low = load(low[axis] + i) * 0.5;
            const Pack<T> half_high = load(high[axis] + i) * 0.5;
            const Pack<T> centre = half_low + half_high;
            const Pack<T> extent = half_high - half_low;
            store(centre, &balls.centre[axis][i]);
            store_as_float(hn::Min(extent, farthest), &balls.half_width[axis][i]);
            squared += extent * extent;
            size += hn::Abs(centre) + extent;
        }
        const Pack<T> drift = size * precision + kLostToUnderflow;
        store_as_float(hn::Min(drift, farthest), &balls.drift[i]);
        store_as_float(hn::Min(hn::Sqrt(squared) * kOwnRounding + drift, farthest),
                       &balls.radius[i]);
    }
}

/// Scales radii to cells and returns the smallest.
inline float to_reach(const float* radius, double frequency, std::size_t count, float* reach) {
    const Floats scale = hn::Abs(splat<Floats>(frequency));
    const Floats beyond_use = floats(1000);
    Floats smallest = beyond_use;
    for (std::size_t i = 0; i < count; i += kStep) {
        const Floats scaled = hn::Min(load(radius + i) * scale, beyond_use);
        smallest = hn::Min(smallest, scaled);
        store(scaled, reach + i);
    }
    return hn::GetLane(hn::MinOfLanes(Tag<float>(), smallest));
}

/// Bounds `channels` channels of one octave over balls, whose centres are in the plan's frame.
template <class T>
void bound_octave(const OctavePlan& plan, std::size_t octave, Coordinates<T> centres,
                  const float* radius, std::size_t count, int channels, Channels low,
                  Channels high) {
    const double frequency = plan.octaves[octave].frequency;
    const BasisExtent extent = plan.basis->extent();
    Lanes<float> reach;
    if (to_reach(radius, frequency, count, reach.data()) < extent.useful_reach) {
        Cells cells;
        to_cells(centres, plan.dimensions, frequency, count, cells);
        plan.basis->bound(cells, reach.data(), static_cast<int>(octave), low, high);
        return;
    }
    for (std::size_t channel = 0; channel < static_cast<std::size_t>(channels); ++channel) {
        fill(low[channel], count, extent.low);
        fill(high[channel], count, extent.high);
    }
}

inline Huddle huddle_of(Coordinates<float> points, int dimensions, std::size_t count) {
    Huddle huddle{.coordinates = points, .count = count};
    for (std::size_t axis = 0; axis < static_cast<std::size_t>(dimensions); ++axis) {
        const float* const from = points[axis];
        // Two chains, one from each end, halve the wait for each minimum.
        Span front{load(from), load(from)};
        Span back = front;
        for (std::size_t i = 0; 2 * i < count; i += kStep) {
            const Floats first = load(from + i);
            const Floats last = load(from + count - kStep - i);
            front = {hn::Min(front.low, first), hn::Max(front.high, first)};
            back = {hn::Min(back.low, last), hn::Max(back.high, last)};
        }
        huddle.low[axis] = hn::GetLane(hn::MinOfLanes(Tag<float>(), hn::Min(front.low, back.low)));
        huddle.high[axis] =
            hn::GetLane(hn::MaxOfLanes(Tag<float>(), hn::Max(front.high, back.high)));
    }
    return huddle;
}

template <class T>
void sample_octave(const OctavePlan& plan, std::size_t octave, Coordinates<T> points,
                   std::size_t count, Channels out) {
    Cells cells;
    to_cells(points, plan.dimensions, plan.octaves[octave].frequency, count, cells);
    plan.basis->sample(cells, static_cast<int>(octave), out);
}

}  // namespace karst::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
