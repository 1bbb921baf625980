// Eroded terrain: octaves of value noise, each damped by the slope that has built up so far.
//
// The noise is lifted to run from 0 to 1 before it is damped. Slopes then only ever cut the ground
// down, which leaves ridges; damping towards the middle would leave as many pits as peaks.

#include <utility>
#include <vector>

#include "noise/glsl_forms.h"
#include "simd/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "noise/eroded.cpp"
#include <hwy/foreach_target.h>

#include "noise/positions-inl.h"

HWY_BEFORE_NAMESPACE();
namespace karst::HWY_NAMESPACE {
namespace {

/// The unweighted sum of the octaves' gradients.
using Slopes = std::array<Lanes<float>, 2>;

/// Over a batch of boxes: the range of the height, and a disc that holds the summed gradient.
struct Enclosure {
    Lanes<float> low;
    Lanes<float> high;
    Slopes slope;
    Lanes<float> slope_radius;
};

class ErodedKernel final : public TypedKernel<ErodedKernel> {
public:
    explicit ErodedKernel(OctavePlan plan)
        : plan_(std::move(plan)),
          basis_(*plan_.basis->as_differentiable()),
          limits_(basis_.limits()) {
        Frame turn = {Frame::Kind::Turn2D, 1, 0};
        for (std::size_t octave = 0; octave < plan_.octaves.size(); ++octave) {
            turns_.push_back(turn);
            turn = {turn.kind, 0.8 * turn.factor - 0.6 * turn.sine,
                    0.6 * turn.factor + 0.8 * turn.sine};
        }
    }

    template <class T>
    void evaluate_as(const PointBatch<T>& batch) const {
        const std::size_t count = batch.count;
        Lanes<float> spare;
        float* height = float_result(batch.out[0], spare);
        Slopes slopes;
        for (float* sum : {height, slopes[0].data(), slopes[1].data()}) fill(sum, count, 0);
        for (std::size_t octave = 0; octave < turns_.size(); ++octave) {
            Tangents noise;
            sample(octave, first_three(batch.in), count, noise);
            const float weight = plan_.octaves[octave].weight;
            for (std::size_t i = 0; i < count; i += kStep) {
                const Tuple<2> slope = {accumulate(&slopes[0][i], load(&noise[1][i])),
                                        accumulate(&slopes[1][i], load(&noise[2][i]))};
                accumulate(height + i, term(load(&noise[0][i]), dot(slope, slope), weight));
            }
        }
        deliver(height, count, batch.out[0]);
    }

    template <class T>
    void bound_as(const BoxBatch<T>& batch) const {
        const std::size_t count = batch.count;
        Balls<T> balls;
        enclose(first_three(batch.in_low), first_three(batch.in_high), 2, Frame::Kind::Turn2D,
                count, balls);
        Enclosure sums{};
        // Where an octave is out of reach it is not sampled, and these are read but not used.
        Tangents noise{};
        for (std::size_t octave = 0; octave < turns_.size(); ++octave) {
            const auto [frequency, weight] = plan_.octaves[octave];
            Lanes<float> reach;
            if (to_reach(balls.radius.data(), frequency, count, reach.data()) <
                limits_.useful_reach()) {
                sample(octave, first_three(pointers_to(balls.centre)), count, noise);
            }
            for (std::size_t i = 0; i < count; i += kStep)
                add_span(noise, load(&reach[i]), weight, i, sums);
        }
        copy_as(sums.low.data(), count, batch.out_low[0]);
        copy_as(sums.high.data(), count, batch.out_high[0]);
    }

    [[nodiscard]] std::string glsl(GlslWriter& out) const override {
        return eroded_glsl(out, plan_, turns_);
    }

    [[nodiscard]] int cost() const override { return plan_.cost(); }

private:
    /// 2 u / (1 + |s|^2) - 1 for the lifted noise u = (noise + 1) / 2 and its summed slope s.
    static HWY_INLINE Floats term(Floats noise, Floats squared_slope, float weight) {
        return (hn::Max(noise + 1, floats(0)) / (1 + squared_slope * 0.25f) - 1) * weight;
    }

    template <class T>
    void sample(std::size_t octave, Coordinates<T> points, std::size_t count,
                Tangents& noise) const {
        FramedPoints<T> turned;
        turned.set(turns_[octave], 2, points, count);
        basis_.sample_tangents(turned.at(plan_.octaves[octave].frequency), static_cast<int>(octave),
                               noise);
    }

    /// Within the reach r of a centre, the gradient moves by at most curvature * r, and so the
    /// value by at most (|gradient| + curvature * r / 2) * r. The disc's margin for rounding also
    /// covers that of the summed gradient and of its length.
    HWY_INLINE void add_span(const Tangents& noise, Floats reach, float weight, std::size_t i,
                             Enclosure& sums) const {
        const Choice useful = reach < limits_.useful_reach();
        const Floats turn = reach * limits_.curvature;
        const Tuple<2> gradient = {load(&noise[1][i]), load(&noise[2][i])};
        const Floats mean_slope =
            hn::Min(hn::Sqrt(dot(gradient, gradient)) + turn * 0.5f, floats(limits_.slope));
        const Floats slack =
            choose(useful, mean_slope * reach + limits_.rounding(), floats(4 * limits_.peak));
        const Span value = around(load(&noise[0][i]), slack, limits_.peak);

        const Choice tracked = hn::And(useful, turn < limits_.slope);
        const Tuple<2> centre = {
            accumulate(&sums.slope[0][i], hn::IfThenElseZero(tracked, gradient[0])),
            accumulate(&sums.slope[1][i], hn::IfThenElseZero(tracked, gradient[1]))};
        const Floats radius =
            accumulate(&sums.slope_radius[i], choose(tracked, turn, floats(limits_.slope)) +
                                                  kSampleRounding * limits_.slope);
        const Floats length = hn::Sqrt(dot(centre, centre));
        const auto [least, most] = magnitude({length - radius, length + radius});

        const Span height =
            ordered(term(value.low, most * most, weight), term(value.high, least * least, weight));
        accumulate(&sums.low[i], height.low);
        accumulate(&sums.high[i], height.high);
    }

    OctavePlan plan_;
    const DifferentiableBasis& basis_;
    SmoothLimits limits_;
    std::vector<Frame> turns_;
};

KernelPtr new_eroded_kernel(OctavePlan plan) {
    return std::make_shared<ErodedKernel>(std::move(plan));
}

}  // namespace
}  // namespace karst::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace karst {

KernelPtr make_eroded_kernel(OctavePlan plan, Simd simd) {
    return KARST_DISPATCH(simd, new_eroded_kernel)(std::move(plan));
}

}  // namespace karst
#endif
