// The sum of a basis's octaves, at points and over boxes.

#include <limits>
#include <optional>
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

/// A running sum of octaves, and the factor that weighted strength has put on the next one.
struct Tally {
    float* sum;
    float* carry;
};

class FractalKernel final : public TypedKernel<FractalKernel> {
public:
    FractalKernel(OctavePlan plan, const FractalShape& shape)
        : plan_(std::move(plan)),
          shape_(shape),
          axes_(axes_of(plan_.frame)),
          // FastNoiseLite caps what an octave passes on in 2D only; cellular noise can tell.
          carry_cap_(plan_.dimensions == 2 ? 1 : std::numeric_limits<float>::max()) {}

    template <class T>
    void evaluate_as(const PointBatch<T>& batch) const {
        const std::size_t count = batch.count;
        CoordinateArrays<T> spare;
        const auto points =
            to_frame(plan_.frame, plan_.dimensions, first_three(batch.in), count, spare);
        Lanes<float> sum, carry, noise;
        const Tally tally = {float_result(batch.out[0], sum), carry.data()};
        if (shape_.weighted_strength != 0) fill(tally.carry, count, 1);
        const std::optional<Huddle> huddle = huddle_for(points, count);
        for (std::size_t octave = 0; octave < plan_.octaves.size(); ++octave) {
            const auto frequency = static_cast<float>(plan_.octaves[octave].frequency);
            if (!huddle || !plan_.basis->sample_huddle(*huddle, frequency, static_cast<int>(octave),
                                                       noise.data()))
                sample_octave(plan_, octave, points, count, {noise.data()});
            add_points(noise.data(), octave, count, tally);
        }
        deliver(tally.sum, count, batch.out[0]);
    }

    template <class T>
    void bound_as(const BoxBatch<T>& batch) const {
        const std::size_t count = batch.count;
        Balls<T> balls;
        enclose(first_three(batch.in_low), first_three(batch.in_high), plan_.dimensions,
                plan_.frame.kind, count, balls);
        const auto centres = to_frame(plan_.frame, plan_.dimensions,
                                      first_three(pointers_to(balls.centre)), count, balls.centre);
        Lanes<float> spare_low, spare_high;
        float* low = float_result(batch.out_low[0], spare_low);
        float* high = float_result(batch.out_high[0], spare_high);
        if (plan_.basis->as_differentiable() == nullptr) {
            sum_spans(count, low, high,
                      [&](std::size_t octave, float* least, float* most) HWY_ATTR {
                          bound_octave(plan_, octave, centres, balls.radius.data(), count, 1,
                                       {least}, {most});
                      });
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
    [[nodiscard]] std::optional<Huddle> huddle_for(Coordinates<T> points, std::size_t count) const {
        if constexpr (std::is_same_v<T, float>) {
            // With fewer vectors, finding their cells costs more than it saves.
            if (count >= 4 * kStep && plan_.basis->shares_cells())
                return huddle_of(points, plan_.dimensions, count);
        }
        return std::nullopt;
    }

    template <class OctaveBound>
    void sum_spans(std::size_t count, float* sum_low, float* sum_high,
                   const OctaveBound& bound_one) const {
        Lanes<float> carry_low, carry_high, noise_low, noise_high;
        const Tally low = {sum_low, carry_low.data()};
        const Tally high = {sum_high, carry_high.data()};
        start(low, count);
        start(high, count);
        for (std::size_t octave = 0; octave < plan_.octaves.size(); ++octave) {
            bound_one(octave, noise_low.data(), noise_high.data());
            add_spans(noise_low.data(), noise_high.data(), plan_.octaves[octave].weight, count, low,
                      high);
        }
    }

    template <std::size_t D, class T>
    void sum_tangents(const Balls<T>& balls, Coordinates<T> centres, std::size_t count, float* low,
                      float* high) const {
        TangentBounds<D, T> bounds(plan_, shape_, axes_, balls, centres, count);
        sum_spans(count, low, high, [&](std::size_t octave, float* least, float* most) HWY_ATTR {
            bounds.bound_octave(octave, least, most);
        });
        bounds.add_tilts(low, high);
    }

    void start(Tally tally, std::size_t count) const {
        fill(tally.sum, count, 0);
        if (shape_.weighted_strength != 0) fill(tally.carry, count, 1);
    }

    [[nodiscard]] HWY_INLINE Floats carried(Floats term) const {
        return 1 + (hn::Min(term, floats(carry_cap_)) - 1) * (0.5f * shape_.weighted_strength);
    }

    void add_points(const float* noise, std::size_t octave, std::size_t count, Tally tally) const {
        static constexpr Lanes<float> kZeros{};
        const float* const before = octave == 0 ? kZeros.data() : tally.sum;
        const float weight = plan_.octaves[octave].weight;
        const FractalShape shape = shape_;
        for (std::size_t i = 0; i < count; i += kStep) {
            Floats term = shaped(shape, load(noise + i));
            if (shape.weighted_strength != 0) {
                const Floats carry = load(tally.carry + i);
                store(carry * carried(term), tally.carry + i);
                term *= carry;
            }
            store(load(before + i) + term * weight, tally.sum + i);
        }
    }

    void add_spans(const float* noise_low, const float* noise_high, float weight, std::size_t count,
                   Tally low, Tally high) const {
        const FractalShape shape = shape_;
        for (std::size_t i = 0; i < count; i += kStep) {
            Span term = shaped(shape, Span{load(noise_low + i), load(noise_high + i)});
            if (shape.weighted_strength != 0) {
                const Span carry = {load(low.carry + i), load(high.carry + i)};
                const Span next = product(carry, ordered(carried(term.low), carried(term.high)));
                store(next.low, low.carry + i);
                store(next.high, high.carry + i);
                term = product(term, carry);
            }
            term = ordered(term.low * weight, term.high * weight);
            store(load(low.sum + i) + term.low, low.sum + i);
            store(load(high.sum + i) + term.high, high.sum + i);
        }
    }

    OctavePlan plan_;
    FractalShape shape_;
    Axes axes_;
    float carry_cap_;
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
