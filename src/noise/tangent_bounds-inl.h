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

#include "noise/positions-inl.h"

HWY_BEFORE_NAMESPACE();
namespace karst::HWY_NAMESPACE {

/// Row `a` is the world's axis `a` in the lattice's frame, without any skew.
using Axes = std::array<std::array<float, 3>, 3>;

inline Axes axes_of(const Frame& frame) {
    CoordinateArrays<float> units{};
    for (std::size_t axis = 0; axis < 3; ++axis) units[axis][axis] = 1;
    if (frame.kind != Frame::Kind::Skew) {
        to_frame(frame, 3, first_three(pointers_to(units)), kWidestVector, units);
    }
    Axes axes;
    for (std::size_t axis = 0; axis < 3; ++axis) {
        axes[axis] = {units[0][axis], units[1][axis], units[2][axis]};
    }
    return axes;
}

/// The part of the omitted terms' limits that they can attain within each ball.
inline void find_omitted_shares(Omissions omitted, const Cells& centres, const float* reach,
                                float* shares) {
    const std::size_t count = centres.count;
    if (omitted.knot_radius == 0) {
        fill(shares, count, 1);
        return;
    }
    for (std::size_t i = 0; i < count; i += kStep) {
        Tuple<3> to_knot;
        for (std::size_t axis = 0; axis < 3; ++axis) {
            const Floats folded = hn::Abs(load(&centres.fraction[axis][i]) - 0.5f);
            to_knot[axis] = hn::Abs(folded - 0.25f) - (0.25f - omitted.knot_offset);
        }
        const Floats gap = hn::Max(hn::Sqrt(dot(to_knot, to_knot)) - load(reach + i), floats(0)) *
                           (1 / omitted.knot_radius);
        const Floats room = hn::Max(1 - gap * gap, floats(0));
        store(room * room * room, shares + i);
    }
}

template <std::size_t D, class T>
class TangentBounds {
public:
    /// `centres` are those of the balls, in the plan's frame.
    TangentBounds(const OctavePlan& plan, const FractalShape& shape, const Axes& axes,
                  const Balls<T>& balls, Coordinates<T> centres, std::size_t count)
        : plan_(plan),
          basis_(*plan.basis->as_differentiable()),
          limits_(basis_.limits()),
          axes_(axes),
          balls_(balls),
          centres_(centres),
          count_(count),
          linear_(shape.weighted_strength == 0 && shape.type != FractalType::PingPong),
          ridged_(shape.type == FractalType::Ridged) {
        for (Lanes<float>& component : tilt_) fill(component.data(), count, 0);
    }

    /// The range of one octave, less the tilt that is set aside.
    void bound_octave(std::size_t octave, float* low, float* high) {
        const double frequency = plan_.octaves[octave].frequency;
        Lanes<float> reach;
        if (to_reach(balls_.radius.data(), frequency, count_, reach.data()) >=
            limits_.useful_reach()) {
            fill(low, count_, -limits_.peak);
            fill(high, count_, limits_.peak);
            return;
        }
        Cells cells;
        to_cells(centres_, D, frequency, count_, cells);
        Tangents tangents;
        basis_.sample_tangents(cells, static_cast<int>(octave), tangents);
        Lanes<float> shares;
        find_omitted_shares(limits_.omitted, cells, reach.data(), shares.data());
        // Local copies, which stores cannot alias, let the compiler hoist what follows from them.
        const Constants constants = {limits_, static_cast<float>(frequency),
                                     plan_.octaves[octave].weight, octave == 0 ? 1.0f : 0.5f};
        for (std::size_t i = 0; i < count_; i += kStep) {
            const Span span = span_at(constants, tangents, load(&reach[i]), load(&shares[i]), i);
            store(span.low, low + i);
            store(span.high, high + i);
        }
    }

    /// Widens the sum of the octaves' ranges by their tilts.
    void add_tilts(float* low, float* high) const {
        // Up to 32 additions here and in a sample, on weights that add up to 1.
        constexpr float kSumRounding = 1e-5f;
        for (std::size_t i = 0; i < count_; i += kStep) {
            Tuple<D> tilt;
            for (std::size_t axis = 0; axis < D; ++axis) tilt[axis] = load(&tilt_[axis][i]);
            const Floats slack = rise(tilt, i) + kSumRounding;
            accumulate(low + i, hn::Neg(slack));
            accumulate(high + i, slack);
        }
    }

private:
    struct Constants {
        SmoothLimits limits;
        float frequency;
        float weight;
        float tilt_cost;  ///< A tilt that joins others adds only about half its own rise.
    };

    /// The most that a plane with this gradient gains from the centre of a box.
    [[nodiscard]] HWY_INLINE Floats rise(const Tuple<D>& gradient, std::size_t i) const {
        Floats sum = hn::Abs(gradient[0]) * load(&balls_.half_width[0][i]);
        for (std::size_t axis = 1; axis < D; ++axis) {
            sum += hn::Abs(gradient[axis]) * load(&balls_.half_width[axis][i]);
        }
        return sum;
    }

    [[nodiscard]] HWY_INLINE Tuple<D> along_world_axes(const Tangents& tangents,
                                                       std::size_t i) const {
        Tuple<D> gradient;
        for (std::size_t axis = 0; axis < D; ++axis) {
            gradient[axis] = load(&tangents[1][i]) * axes_[axis][0];
            for (std::size_t term = 1; term < D; ++term) {
                gradient[axis] += load(&tangents[1 + term][i]) * axes_[axis][term];
            }
        }
        return gradient;
    }

    HWY_INLINE Span span_at(const Constants& octave, const Tangents& tangents, Floats reach,
                            Floats omitted_share, std::size_t i) {
        const SmoothLimits& limits = octave.limits;
        // Beyond the useful reach the products below could overflow, so the frequency is masked.
        const Choice useful = reach < limits.useful_reach();
        const Floats frequency = hn::IfThenElseZero(useful, floats(octave.frequency));
        const Floats value = load(&tangents[0][i]);
        const Tuple<D> gradient = times(along_world_axes(tangents, i), frequency);
        const Floats own_rise = rise(gradient, i);

        // Each octave rounds positions its own way, so the drift must not cancel like a tilt.
        const Floats drift = load(&balls_.drift[i]) * hn::Abs(frequency);
        const Floats jumps = omitted_share * (2 * limits.omitted.peak) + limits.rounding();
        const Floats remainder =
            (reach * (limits.curvature / 2) + omitted_share * limits.omitted.slope) * reach +
            (drift * (limits.slope + limits.omitted.slope) + jumps);
        const Floats slack =
            choose(useful, hn::Min(own_rise + remainder, reach * limits.slope + jumps),
                   floats(4 * limits.peak));
        const Span whole = around(value, slack, limits.peak);
        if (!linear_) return whole;

        // Either choice is sound; take the one that promises the narrower sum.
        const Floats cost = remainder + own_rise * octave.tilt_cost;
        Choice set_aside = hn::And(useful, cost + cost < whole.high - whole.low);
        Floats weight = floats(octave.weight);
        if (ridged_) {
            set_aside = hn::And(set_aside, hn::Abs(value) > slack);
            weight *= choose(value > 0, floats(-2), floats(2));
        }
        weight = hn::IfThenElseZero(set_aside, weight);
        for (std::size_t axis = 0; axis < D; ++axis)
            accumulate(&tilt_[axis][i], gradient[axis] * weight);
        return {choose(set_aside, value - remainder, whole.low),
                choose(set_aside, value + remainder, whole.high)};
    }

    std::array<Lanes<float>, D> tilt_;
    const OctavePlan& plan_;
    const DifferentiableBasis& basis_;
    SmoothLimits limits_;
    Axes axes_;
    const Balls<T>& balls_;
    Coordinates<T> centres_;
    std::size_t count_;
    bool linear_;  ///< In each octave; if ridged, only while the octave keeps its sign.
    bool ridged_;
};

}  // namespace karst::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
