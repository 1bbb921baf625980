// From world points and boxes to lattice cells: all that runs in double. Compiled per target.

#if defined(KARST_NOISE_POSITIONS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef KARST_NOISE_POSITIONS_INL_H
#undef KARST_NOISE_POSITIONS_INL_H
#else
#define KARST_NOISE_POSITIONS_INL_H
#endif

#include <algorithm>
#include <cmath>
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
    if constexpr (Kind == Identity) {
        return p;
    } else if constexpr (Kind == Turn2D) {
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

/// The ends of a coordinate's range, lane by lane.
template <class T>
struct LaneRange {
    Pack<T> low;
    Pack<T> high;

    HWY_INLINE void include(Pack<T> value) {
        low = hn::Min(low, value);
        high = hn::Max(high, value);
    }
};

template <class T>
using LaneRanges = std::array<LaneRange<T>, 3>;

/// No finite point maps to NaN, though some overflow. `Identity` leaves `out` alone.
template <Frame::Kind Kind, std::size_t D, class T>
void map_all(const Frame& frame, Coordinates<T> in, std::size_t count, CoordinateArrays<T>& out,
             LaneRanges<T>& ranges) {
    const auto factor = splat<Pack<T>>(frame.factor);
    const auto sine = splat<Pack<T>>(frame.sine);
    const auto farthest = splat<Pack<T>>(kFarthest);
    // GCC would keep an array of these in memory.
    LaneRange<T> x = {farthest, hn::Neg(farthest)}, y = x, z = x;
    for (std::size_t i = 0; i < count; i += kLanes<T>) {
        std::array<Pack<T>, D> point;
        for (std::size_t axis = 0; axis < D; ++axis) point[axis] = load(in[axis] + i);
        point = mapped<Kind>(point, factor, sine);
        for (std::size_t axis = 0; Kind != Frame::Kind::Identity && axis < D; ++axis)
            store(point[axis], &out[axis][i]);
        x.include(point[0]);
        y.include(point[1]);
        if constexpr (D == 3) z.include(point[2]);
    }
    ranges = {x, y, D == 3 ? z : y};
}

template <class T>
auto mapper(Frame::Kind kind, int dimensions) {
    using enum Frame::Kind;
    switch (kind) {
        case Skew: return dimensions == 2 ? map_all<Skew, 2, T> : map_all<Skew, 3, T>;
        case HalfTurn: return &map_all<HalfTurn, 3, T>;
        case ImproveXYPlanes: return &map_all<ImproveXYPlanes, 3, T>;
        case ImproveXZPlanes: return &map_all<ImproveXZPlanes, 3, T>;
        case Turn2D: return &map_all<Turn2D, 2, T>;
        default: return dimensions == 2 ? map_all<Identity, 2, T> : map_all<Identity, 3, T>;
    }
}

/// Positions saturate just inside int32, where a float has long had no fraction.
HWY_INLINE void split(Floats position, std::size_t axis, std::size_t i, Cells& cells) {
    constexpr float kLimit = 0x1p31f - 128;
    const Floats held = clamp(position, -kLimit, kLimit);
    const Floats whole = hn::Floor(held);
    store(to_bits(whole) * kPrimes[axis], &cells.primed[axis][i]);
    store(held - whole, &cells.fraction[axis][i]);
}

/// Adding 1.5 * 2^52 leaves a whole number's low bits at the bottom of the mantissa.
HWY_INLINE void split(Pack<double> position, std::size_t axis, std::size_t i, Cells& cells) {
    const Pack<double> held = clamp(position, -0x1p51, 0x1p51);
    const Pack<double> whole = hn::Floor(held);
    const hn::Rebind<std::uint32_t, Tag<double>> half;
    const auto index = hn::TruncateTo(half, hn::BitCast(Tag<std::uint64_t>(), whole + 0x1.8p52));
    hn::Store(index * kPrimes[axis], half, &cells.primed[axis][i]);
    store_as_float(held - whole, &cells.fraction[axis][i]);
}

/// A batch of world points in a basis's frame, from which each octave takes its positions.
template <class T>
class FramedPoints {
public:
    /// `in` must last. `huddles` asks for the ranges that `Basis::shares_cells` speaks of.
    void set(const Frame& frame, int dimensions, Coordinates<T> in, std::size_t count,
             bool huddles = false) {
        dimensions_ = static_cast<std::size_t>(dimensions);
        count_ = count;
        const bool is_mapped = frame.kind != Frame::Kind::Identity;
        coordinates_ = is_mapped ? first_three(pointers_to(mapped_)) : in;
        const auto map = mapper<T>(frame.kind, dimensions);
        LaneRanges<T> ranges;
        map(frame, in, count, mapped_, ranges);
        largest_ = largest_of(ranges);
        // No frame shrinks a point by more than a half, so nothing nearer needs clamping.
        if (is_mapped && !hn::AllTrue(Tag<T>(), largest_ <= kFarthest / 10)) {
            clamp_from(in);
            map(frame, coordinates_, count, mapped_, ranges);
            largest_ = largest_of(ranges);
        }
        // With fewer vectors, finding their cells costs more than it saves.
        has_huddle_ = std::is_same_v<T, float> && huddles && count >= 4 * kStep;
        for (std::size_t axis = 0; has_huddle_ && axis < dimensions_; ++axis) {
            huddle_.low[axis] = hn::GetLane(hn::MinOfLanes(Tag<T>(), ranges[axis].low));
            huddle_.high[axis] = hn::GetLane(hn::MaxOfLanes(Tag<T>(), ranges[axis].high));
        }
    }

    [[nodiscard]] const Coordinates<T>& coordinates() const { return coordinates_; }

    /// Valid until the next call.
    [[nodiscard]] Positions at(double frequency) {
        if constexpr (std::is_same_v<T, float>) {
            if (hn::AllTrue(Tag<T>(), largest_ * std::abs(frequency) < 0x1p30)) {
                return {count_, coordinates_, static_cast<float>(frequency), nullptr,
                        has_huddle_ ? &huddle_ : nullptr};
            }
        }
        split_all(splat<Pack<T>>(frequency));
        return already_split();
    }

    /// The same, with `cells` set.
    [[nodiscard]] Positions split_at(double frequency) {
        const Positions points = at(frequency);
        dimensions_ == 2 ? cells_of(points, 2, cells_) : cells_of(points, 3, cells_);
        return already_split();
    }

private:
    [[nodiscard]] Positions already_split() {
        return {count_, first_three(pointers_to(cells_.fraction)), 1, &cells_};
    }

    static HWY_INLINE Pack<T> largest_of(const LaneRanges<T>& ranges) {
        const auto low = hn::Min(hn::Min(ranges[0].low, ranges[1].low), ranges[2].low);
        const auto high = hn::Max(hn::Max(ranges[0].high, ranges[1].high), ranges[2].high);
        return hn::Max(hn::Neg(low), high);
    }

    void clamp_from(Coordinates<T> in) {
        for (std::size_t axis = 0; axis < dimensions_; ++axis) {
            for (std::size_t i = 0; i < count_; i += kLanes<T>)
                store(clamp(load(in[axis] + i), -kFarthest, kFarthest), &mapped_[axis][i]);
        }
    }

    void split_all(Pack<T> scale) {
        for (std::size_t axis = 0; axis < dimensions_; ++axis) {
            const T* const from = coordinates_[axis];
            for (std::size_t i = 0, count = count_; i < count; i += kLanes<T>)
                split(load(from + i) * scale, axis, i, cells_);
        }
    }

    CoordinateArrays<T> mapped_;
    Cells cells_;
    Pack<T> largest_;  ///< The size of any coordinate, lane by lane.
    Coordinates<T> coordinates_{};
    Huddle huddle_{};
    std::size_t dimensions_ = 0;
    std::size_t count_ = 0;
    bool has_huddle_ = false;
};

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
void bound_octave(const OctavePlan& plan, std::size_t octave, FramedPoints<T>& centres,
                  const float* radius, std::size_t count, int channels, Channels low,
                  Channels high) {
    const double frequency = plan.octaves[octave].frequency;
    const BasisExtent extent = plan.basis->extent();
    Lanes<float> reach;
    if (to_reach(radius, frequency, count, reach.data()) < extent.useful_reach) {
        plan.basis->bound(centres.at(frequency), reach.data(), static_cast<int>(octave), low, high);
        return;
    }
    for (std::size_t channel = 0; channel < static_cast<std::size_t>(channels); ++channel) {
        fill(low[channel], count, extent.low);
        fill(high[channel], count, extent.high);
    }
}

}  // namespace karst::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
