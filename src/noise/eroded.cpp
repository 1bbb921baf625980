// Eroded terrain: octaves of value noise, each damped by the slope that has built up so far.

#include <utility>
#include <vector>

#include "simd/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "noise/eroded.cpp"
#include <hwy/foreach_target.h>

#include "noise/positions-inl.h"

HWY_BEFORE_NAMESPACE();
namespace karst::HWY_NAMESPACE {
namespace {

/// What octaves add up: the height, then the two derivatives of the noise, unweighted.
using Sums = CoordinateArrays<float>;

class ErodedKernel final : public TypedKernel<ErodedKernel> {
public:
    explicit ErodedKernel(OctavePlan plan) : plan_(std::move(plan)) {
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
        CoordinateArrays<T> spare;
        Sums sums, noise;
        for (Lanes<float>& sum : sums) fill(sum.data(), count, 0);
        for (std::size_t octave = 0; octave < turns_.size(); ++octave) {
            const auto points = to_frame(turns_[octave], 2, first_three(batch.in), count, spare);
            sample_octave(plan_, octave, points, count, pointers_to(noise));
            add_points(noise, plan_.octaves[octave].weight, count, sums);
        }
        copy_as(sums[0].data(), count, batch.out[0]);
    }

    template <class T>
    void bound_as(const BoxBatch<T>& batch) const {
        const std::size_t count = batch.count;
        Balls<T> balls;
        enclose(first_three(batch.in_low), first_three(batch.in_high), 2, Frame::Kind::Turn2D,
                count, balls);
        CoordinateArrays<T> spare;
        Sums low, high, noise_low, noise_high;
        for (std::size_t channel = 0; channel < low.size(); ++channel) {
            fill(low[channel].data(), count, 0);
            fill(high[channel].data(), count, 0);
        }
        for (std::size_t octave = 0; octave < turns_.size(); ++octave) {
            const auto centres =
                to_frame(turns_[octave], 2, first_three(pointers_to(balls.centre)), count, spare);
            bound_octave(plan_, octave, centres, balls.radius.data(), count, 3,
                         pointers_to(noise_low), pointers_to(noise_high));
            add_spans(noise_low, noise_high, plan_.octaves[octave].weight, count, low, high);
        }
        copy_as(low[0].data(), count, batch.out_low[0]);
        copy_as(high[0].data(), count, batch.out_high[0]);
    }

    [[nodiscard]] int cost() const override { return plan_.cost(); }

private:
    static HWY_INLINE Floats damped(float weight, const Tuple<2>& slope) {
        return weight / (1 + dot(slope, slope));
    }

    static void add_points(const Sums& noise, float weight, std::size_t count, Sums& sums) {
        for (std::size_t i = 0; i < count; i += kStep) {
            const Tuple<2> slope = {accumulate(&sums[1][i], load(&noise[1][i])),
                                    accumulate(&sums[2][i], load(&noise[2][i]))};
            accumulate(&sums[0][i], load(&noise[0][i]) * damped(weight, slope));
        }
    }

    static void add_spans(const Sums& noise_low, const Sums& noise_high, float weight,
                          std::size_t count, Sums& low, Sums& high) {
        for (std::size_t i = 0; i < count; i += kStep) {
            Tuple<2> flattest, steepest;
            for (std::size_t axis = 0; axis < 2; ++axis) {
                const std::size_t channel = 1 + axis;
                const Span slope =
                    magnitude({accumulate(&low[channel][i], load(&noise_low[channel][i])),
                               accumulate(&high[channel][i], load(&noise_high[channel][i]))});
                flattest[axis] = slope.low;
                steepest[axis] = slope.high;
            }
            const Span term = product({load(&noise_low[0][i]), load(&noise_high[0][i])},
                                      ordered(damped(weight, flattest), damped(weight, steepest)));
            accumulate(&low[0][i], term.low);
            accumulate(&high[0][i], term.high);
        }
    }

    OctavePlan plan_;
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
