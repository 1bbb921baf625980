// The sum of a basis's octaves, at points and over boxes.

#include <limits>
#include <utility>

#include "noise/glsl_forms.h"
#include "simd/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "noise/fractal.cpp"
#include <hwy/foreach_target.h>

#include "noise/tangent_bounds-inl.h"

HWY_BEFORE_NAMESPACE();
namespace karst::HWY_NAMESPACE {
namespace {

/// A triangle wave between 0 and 1; like FastNoiseLite's, a sawtooth down to -2 below zero.
HWY_INLINE Floats ping_pong(Floats phase) {
    const Floats rest = phase - 2 * hn::Trunc(phase * 0.5f);
    return hn::Min(rest, 2 - rest);
}

/// The wave turns at whole numbers: it has peaks at the odd ones and troughs at the even ones.
HWY_INLINE Span ping_pong(Span phase) {
    const Floats first = hn::Floor(hn::Max(phase.low, floats(0)));
    const Floats turns = hn::Floor(hn::Max(phase.high, floats(0))) - first;
    const Floats falling = first - 2 * hn::Floor(first * 0.5f);
    Span wave = ordered(ping_pong(phase.low), ping_pong(phase.high));
    wave.low = choose(turns + falling >= 2, hn::Min(wave.low, floats(0)), wave.low);
    wave.high = choose(turns - falling >= 1, floats(1), wave.high);
    const Choice on_sawtooth = phase.low <= -2;
    return {choose(on_sawtooth, floats(-2), wave.low),
            choose(on_sawtooth, hn::Max(wave.high, floats(0)), wave.high)};
}

HWY_INLINE Floats shaped(const FractalShape& shape, Floats noise) {
    if (shape.type == FractalType::Ridged) return 1 - 2 * hn::Abs(noise);
    if (shape.type == FractalType::PingPong) {
        return 2 * ping_pong((noise + 1) * shape.ping_pong_strength) - 1;
    }
    return noise;
}

HWY_INLINE Span shaped(const FractalShape& shape, Span noise) {
    if (shape.type == FractalType::Ridged) {
        const Span size = magnitude(noise);
        return {1 - 2 * size.high, 1 - 2 * size.low};
    }
    if (shape.type == FractalType::PingPong) {
        const float strength = shape.ping_pong_strength;
        const Span wave =
            ping_pong(ordered((noise.low + 1) * strength, (noise.high + 1) * strength));
        return {2 * wave.low - 1, 2 * wave.high - 1};
    }
    return noise;
}

/// The range of the next octave, and of the factor that weighted strength has put on it.
struct SpanTally {
    Lanes<float> next_low;
    Lanes<float> next_high;
    Lanes<float> carry_low;
    Lanes<float> carry_high;
};

class FractalKernel final : public TypedKernel<FractalKernel> {
public:
    FractalKernel(OctavePlan plan, const FractalShape& shape)
        : plan_(std::move(plan)),
          shape_(shape),
          axes_(axes_of(plan_.frame)),
          // FastNoiseLite caps what an octave passes on in 2D only; cellular noise can tell.
          carry_cap_(plan_.dimensions == 2 ? 1 : std::numeric_limits<float>::max()),
          plain_basis_(shape.is_plain() ? plan_.basis->as_differentiable() : nullptr),
          shares_cells_(plan_.basis->shares_cells()) {}

    template <class T>
    void evaluate_as(const PointBatch<T>& batch) const {
        const std::size_t count = batch.count;
        FramedPoints<T> points;
        points.set(plan_.frame, plan_.dimensions, first_three(batch.in), count, shares_cells_);
        Lanes<float> spare, carry, noise;
        float* const sum = float_result(batch.out[0], spare);
        if (shape_.weighted_strength != 0) fill(carry.data(), count, 1);
        for (int octave = 0; const auto& [frequency, weight] : plan_.octaves) {
            const WeightedSum step = {octave == 0 ? kZeroLanes.data() : sum, weight, sum};
            if (plain_basis_ != nullptr) {
                plain_basis_->add_samples(points.at(frequency), octave++, step);
            } else {
                plan_.basis->sample(points.at(frequency), octave++, {noise.data()});
                add_shaped(noise.data(), count, step, carry.data());
            }
        }
        deliver(sum, count, batch.out[0]);
    }

    template <class T>
    void bound_as(const BoxBatch<T>& batch) const {
        const std::size_t count = batch.count;
        Balls<T> balls;
        enclose(first_three(batch.in_low), first_three(batch.in_high), plan_.dimensions,
                plan_.frame.kind, count, balls);
        FramedPoints<T> centres;
        centres.set(plan_.frame, plan_.dimensions, first_three(pointers_to(balls.centre)), count);
        Lanes<float> spare_low, spare_high;
        float* low = float_result(batch.out_low[0], spare_low);
        float* high = float_result(batch.out_high[0], spare_high);
        if (plan_.basis->as_differentiable() == nullptr) {
            sum_spans(balls, centres, count, low, high);
        } else if (plan_.dimensions == 2) {
            sum_tangents<2>(balls, centres, count, low, high);
        } else {
            sum_tangents<3>(balls, centres, count, low, high);
        }
        deliver(low, count, batch.out_low[0]);
        deliver(high, count, batch.out_high[0]);
    }

    [[nodiscard]] std::string glsl(GlslWriter& out) const override {
        return fractal_glsl(out, plan_, shape_, carry_cap_);
    }

    [[nodiscard]] int cost() const override { return plan_.cost(); }

private:
    template <class T>
    void sum_spans(const Balls<T>& balls, FramedPoints<T>& centres, std::size_t count, float* low,
                   float* high) const {
        SpanTally tally;
        start(tally, count, low, high);
        for (std::size_t octave = 0; octave < plan_.octaves.size(); ++octave) {
            bound_octave(plan_, octave, centres, balls.radius.data(), count, 1,
                         {tally.next_low.data()}, {tally.next_high.data()});
            add_spans(tally, plan_.octaves[octave].weight, count, low, high);
        }
    }

    template <std::size_t D, class T>
    void sum_tangents(const Balls<T>& balls, FramedPoints<T>& centres, std::size_t count,
                      float* low, float* high) const {
        TangentBounds<D, T> bounds(plan_, shape_, axes_, balls, centres, count);
        SpanTally tally;
        start(tally, count, low, high);
        for (std::size_t octave = 0; octave < plan_.octaves.size(); ++octave) {
            if (bounds.is_flat(octave)) {
                bounds.add_flat_octave(octave, low, high);
            } else {
                bounds.bound_octave(octave, tally.next_low.data(), tally.next_high.data());
                add_spans(tally, plan_.octaves[octave].weight, count, low, high);
            }
        }
        bounds.add_tilts(low, high);
    }

    void start(SpanTally& tally, std::size_t count, float* low, float* high) const {
        for (float* sum : {low, high}) fill(sum, count, 0);
        if (shape_.weighted_strength == 0) return;
        for (float* carry : {tally.carry_low.data(), tally.carry_high.data()})
            fill(carry, count, 1);
    }

    [[nodiscard]] HWY_INLINE Floats carried(Floats term) const {
        return 1 + (hn::Min(term, floats(carry_cap_)) - 1) * (0.5f * shape_.weighted_strength);
    }

    void add_shaped(const float* noise, std::size_t count, WeightedSum sum, float* carries) const {
        const FractalShape shape = shape_;
        for (std::size_t i = 0; i < count; i += kStep) {
            Floats term = shaped(shape, load(noise + i));
            if (shape.weighted_strength != 0) {
                const Floats carry = load(carries + i);
                store(carry * carried(term), carries + i);
                term *= carry;
            }
            add_to(sum, i, term);
        }
    }

    void add_spans(SpanTally& tally, float weight, std::size_t count, float* low,
                   float* high) const {
        const FractalShape shape = shape_;
        for (std::size_t i = 0; i < count; i += kStep) {
            Span term = shaped(shape, Span{load(&tally.next_low[i]), load(&tally.next_high[i])});
            if (shape.weighted_strength != 0) {
                const Span carry = {load(&tally.carry_low[i]), load(&tally.carry_high[i])};
                const Span next = product(carry, ordered(carried(term.low), carried(term.high)));
                store(next.low, &tally.carry_low[i]);
                store(next.high, &tally.carry_high[i]);
                term = product(term, carry);
            }
            term = ordered(term.low * weight, term.high * weight);
            accumulate(low + i, term.low);
            accumulate(high + i, term.high);
        }
    }

    OctavePlan plan_;
    FractalShape shape_;
    Axes axes_;
    float carry_cap_;
    const DifferentiableBasis* plain_basis_;  ///< Set if it can add its octaves up by itself.
    bool shares_cells_;
};

KernelPtr new_fractal_kernel(OctavePlan plan, const FractalShape& shape) {
    return std::make_shared<FractalKernel>(std::move(plan), shape);
}

}  // namespace
}  // namespace karst::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace karst {

KernelPtr make_fractal_kernel(OctavePlan plan, const FractalShape& shape, Simd simd) {
    return KARST_DISPATCH(simd, new_fractal_kernel)(std::move(plan), shape);
}

}  // namespace karst
#endif
