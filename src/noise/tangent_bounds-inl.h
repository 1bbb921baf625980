// Bounds for the octaves of a differentiable basis, from tangent planes. Compiled per target.
//
// Over a box, an octave is its tangent plane at the centre plus a remainder, which smooth_limits.h
// bounds. That gives a range. But where the fractal is linear in the octave, the plane's tilt can
// be set aside instead, leaving only the remainder in the range. The tilts are summed, so that they
// partly cancel, and widen the fractal's range once, at the end.

#if defined(KARST_NOISE_TANGENT_BOUNDS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef KARST_NOISE_TANGENT_BOUNDS_INL_H
#undef KARST_NOISE_TANGENT_BOUNDS_INL_H
#else
#define KARST_NOISE_TANGENT_BOUNDS_INL_H
#endif

#include <utility>

#include "noise/positions-inl.h"

HWY_BEFORE_NAMESPACE();
namespace karst::HWY_NAMESPACE {

/// Row `a` is the world's axis `a` in the lattice's frame, without any skew.
using Axes = std::array<std::array<float, 3>, 3>;

inline Axes axes_of(const Frame& frame) {
    CoordinateArrays<float> units{};
    for (std::size_t axis = 0; axis < 3; ++axis) units[axis][axis] = 1;
    FramedPoints<float> framed;
    framed.set(frame.kind == Frame::Kind::Skew ? Frame{} : frame, 3,
               first_three(pointers_to(units)), kWidestVector);
    const auto& [x, y, z] = framed.coordinates();
    Axes axes;
    for (std::size_t axis = 0; axis < 3; ++axis) {
        axes[axis] = {x[axis], y[axis], z[axis]};
    }
    return axes;
}

/// What an octave is over a vector of balls, apart from its tangent plane.
struct Remainder {
    Floats jumps;  ///< With rounding.
    Floats whole;
};

template <std::size_t D, class T>
class TangentBounds {
public:
    /// `centres` are those of the balls, in the plan's frame.
    TangentBounds(const OctavePlan& plan, const FractalShape& shape, const Axes& axes,
                  const Balls<T>& balls, FramedPoints<T>& centres, std::size_t count)
        : plan_(plan),
          basis_(*plan.basis->as_differentiable()),
          limits_(basis_.limits()),
          axes_(axes),
          balls_(balls),
          centres_(centres),
          count_(count),
          linear_(shape.weighted_strength == 0 && shape.type != FractalType::PingPong),
          ridged_(shape.type == FractalType::Ridged),
          flat_reach_(shape.is_plain() ? limits_.flat_reach() : 0) {
        for (Lanes<float>& component : tilt_) fill(component.data(), count, 0);
        Span radii = {load(balls.radius.data()), load(balls.radius.data())};
        for (std::size_t i = kStep; i < count; i += kStep) {
            const Floats radius = load(&balls.radius[i]);
            radii = {hn::Min(radii.low, radius), hn::Max(radii.high, radius)};
        }
        smallest_radius_ = hn::GetLane(hn::MinOfLanes(Tag<float>(), radii.low));
        largest_radius_ = hn::GetLane(hn::MaxOfLanes(Tag<float>(), radii.high));
    }

    /// Whether the octave is so flat over every ball that its tilt is sure to be set aside.
    [[nodiscard]] bool is_flat(std::size_t octave) const {
        return largest_radius_ * std::abs(frequency_of(octave)) < flat_reach_;
    }

    /// For a flat octave: the same as adding what `bound_octave` gives, with its weight, to sums.
    HWY_FLATTEN void add_flat_octave(std::size_t octave, float* sum_low, float* sum_high) {
        const Constants constants = sample(octave);
        const float tilt_weight = constants.weight * constants.frequency;
        const auto [with_least, with_most] =
            constants.weight < 0 ? std::pair(sum_high, sum_low) : std::pair(sum_low, sum_high);
        for (std::size_t i = 0, count = count_; i < count; i += kStep) {
            const Floats scale = floats(std::abs(constants.frequency));
            const Floats remainder =
                remainder_at(constants, load(&balls_.radius[i]) * scale, scale, i).whole;
            const Floats value = load(&tangents_[0][i]);
            accumulate(with_least + i, (value - remainder) * constants.weight);
            accumulate(with_most + i, (value + remainder) * constants.weight);
            add_tilt(floats(tilt_weight), i);
        }
    }

    /// The range of one octave, less the tilt that is set aside.
    HWY_FLATTEN void bound_octave(std::size_t octave, float* low, float* high) {
        if (smallest_radius_ * std::abs(frequency_of(octave)) >= limits_.useful_reach()) {
            fill(low, count_, -limits_.peak);
            fill(high, count_, limits_.peak);
            return;
        }
        const Constants constants = sample(octave);
        for (std::size_t i = 0, count = count_; i < count; i += kStep) {
            const Span span = span_at(constants, i);
            store(span.low, low + i);
            store(span.high, high + i);
        }
    }

    /// Widens the sum of the octaves' ranges by their tilts.
    void add_tilts(float* low, float* high) const {
        // Up to 32 additions here and in a sample, on weights that add up to 1.
        constexpr float kSumRounding = 1e-5f;
        // A plane that is set aside knows nothing of the peak.
        const float peak = flat_reach_ > 0 ? plan_.total_weight() * limits_.peak + kSumRounding
                                           : std::numeric_limits<float>::max();
        for (std::size_t i = 0; i < count_; i += kStep) {
            const Floats slack = rise(tilt_.data(), i) + kSumRounding;
            store(hn::Max(load(low + i) - slack, floats(-peak)), low + i);
            store(hn::Min(load(high + i) + slack, floats(peak)), high + i);
        }
    }

private:
    /// Local copies, which stores cannot alias, let the compiler hoist what follows from them.
    struct Constants {
        SmoothLimits limits;
        const Cells* centres;
        float frequency;
        float weight;
        float tilt_cost;  ///< A tilt that joins others adds only about half its own rise.
    };

    [[nodiscard]] float frequency_of(std::size_t octave) const {
        return static_cast<float>(plan_.octaves[octave].frequency);
    }

    Constants sample(std::size_t octave) {
        const Positions centres = centres_.split_at(plan_.octaves[octave].frequency);
        basis_.sample_tangents(centres, static_cast<int>(octave), tangents_);
        return {limits_, centres.cells, frequency_of(octave), plan_.octaves[octave].weight,
                octave == 0 ? 1.0f : 0.5f};
    }

    /// The most that a plane gains from the centre of a box. Its gradient is along the lattice.
    [[nodiscard]] HWY_INLINE Floats rise(const Lanes<float>* gradient, std::size_t i) const {
        Floats sum = floats(0);
        for (std::size_t axis = 0; axis < D; ++axis) {
            Floats slope = load(&gradient[0][i]) * axes_[axis][0];
            for (std::size_t term = 1; term < D; ++term)
                slope += load(&gradient[term][i]) * axes_[axis][term];
            sum += hn::Abs(slope) * load(&balls_.half_width[axis][i]);
        }
        return sum;
    }

    HWY_INLINE void add_tilt(Floats weight, std::size_t i) {
        for (std::size_t axis = 0; axis < D; ++axis)
            accumulate(&tilt_[axis][i], load(&tangents_[1 + axis][i]) * weight);
    }

    /// The part of the omitted terms' limits that they can attain within each ball.
    static HWY_INLINE Floats omitted_share(const Constants& octave, Floats reach, std::size_t i) {
        const Omissions& omitted = octave.limits.omitted;
        if (D == 2 || omitted.knot_radius == 0) return floats(1);
        Tuple<D> to_knot;
        for (std::size_t axis = 0; axis < D; ++axis) {
            const Floats folded = hn::Abs(load(&octave.centres->fraction[axis][i]) - 0.5f);
            to_knot[axis] = hn::Abs(folded - 0.25f) - (0.25f - omitted.knot_offset);
        }
        const Floats gap =
            hn::Max(hn::Sqrt(dot(to_knot, to_knot)) - reach, floats(0)) * (1 / omitted.knot_radius);
        const Floats room = hn::Max(1 - gap * gap, floats(0));
        return room * room * room;
    }

    /// `scale` is the size of the frequency.
    [[nodiscard]] HWY_INLINE Remainder remainder_at(const Constants& octave, Floats reach,
                                                    Floats scale, std::size_t i) const {
        const SmoothLimits& limits = octave.limits;
        const Floats share = omitted_share(octave, reach, i);
        const Floats jumps = share * (2 * limits.omitted.peak) + limits.rounding();
        // Each octave rounds positions its own way, so the drift must not cancel like a tilt.
        const Floats drift =
            load(&balls_.drift[i]) * (scale * (limits.slope + limits.omitted.slope));
        const Floats bend = (reach * (limits.curvature / 2) + share * limits.omitted.slope) * reach;
        return {jumps, bend + (drift + jumps)};
    }

    HWY_INLINE Span span_at(const Constants& octave, std::size_t i) {
        const SmoothLimits& limits = octave.limits;
        const Floats full_reach = load(&balls_.radius[i]) * std::abs(octave.frequency);
        const Choice useful = full_reach < limits.useful_reach();
        // Beyond the useful reach the products below could overflow, so their factors are masked.
        const Floats reach = hn::IfThenElseZero(useful, full_reach);
        const Floats scale = hn::IfThenElseZero(useful, floats(std::abs(octave.frequency)));
        const Floats value = load(&tangents_[0][i]);
        const Floats own_rise = rise(&tangents_[1], i) * scale;
        const auto [jumps, remainder] = remainder_at(octave, reach, scale, i);
        const Floats slack =
            choose(useful, hn::Min(own_rise + remainder, reach * limits.slope + jumps),
                   floats(4 * limits.peak));
        const Span whole = around(value, slack, limits.peak);
        if (!linear_) return whole;

        // Either choice is sound; take the one that promises the narrower sum.
        const Floats cost = remainder + own_rise * octave.tilt_cost;
        Choice set_aside =
            hn::And(useful, hn::Or(reach < flat_reach_, cost + cost < whole.high - whole.low));
        Floats weight = floats(octave.weight * octave.frequency);
        if (ridged_) {
            set_aside = hn::And(set_aside, hn::Abs(value) > slack);
            weight *= choose(value > 0, floats(-2), floats(2));
        }
        add_tilt(hn::IfThenElseZero(set_aside, weight), i);
        return {choose(set_aside, value - remainder, whole.low),
                choose(set_aside, value + remainder, whole.high)};
    }

    Tangents tangents_;
    std::array<Lanes<float>, D> tilt_;  ///< Along the lattice, for a unit of the world.
    const OctavePlan& plan_;
    const DifferentiableBasis& basis_;
    SmoothLimits limits_;
    Axes axes_;
    const Balls<T>& balls_;
    FramedPoints<T>& centres_;
    std::size_t count_;
    bool linear_;  ///< In each octave; if ridged, only while the octave keeps its sign.
    bool ridged_;
    float flat_reach_;  ///< Within it, a tilt is set aside without asking if that pays.
    float smallest_radius_;
    float largest_radius_;
};

}  // namespace karst::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
