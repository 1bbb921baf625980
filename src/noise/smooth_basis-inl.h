// Bases made from a formula for one vector of cells, and their limits. Compiled per target.

#if defined(KARST_NOISE_SMOOTH_BASIS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef KARST_NOISE_SMOOTH_BASIS_INL_H
#undef KARST_NOISE_SMOOTH_BASIS_INL_H
#else
#define KARST_NOISE_SMOOTH_BASIS_INL_H
#endif

#include <memory>

#include "noise/glsl_forms.h"
#include "noise/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace karst::HWY_NAMESPACE {

/// What a formula computes: a value, or a value followed by its gradient.
enum class Order { Value, Tangent };

template <Order O, std::size_t D>
using Jet = Tuple<O == Order::Value ? 1 : 1 + D>;

template <std::size_t Used, std::size_t N>
HWY_INLINE void store_channels(const Tuple<Used>& values, const std::array<float*, N>& out,
                               std::size_t i) {
    for (std::size_t channel = 0; channel < Used; ++channel)
        store(values[channel], out[channel] + i);
}

inline std::array<float*, 4> pointers_to(Tangents& tangents) {
    return {tangents[0].data(), tangents[1].data(), tangents[2].data(), tangents[3].data()};
}

/// Bounds each channel by its value at the centre and its largest slope.
template <class Interface>
class SlopeBounded : public Interface {
public:
    SlopeBounded(const SmoothLimits& limits, std::size_t channels)
        : limits_(limits), channels_(channels) {}

    void bound(const Positions& centres, const float* reach, int octave, Channels low,
               Channels high) const final {
        this->sample(centres, octave, low);
        for (std::size_t channel = 0; channel < channels_; ++channel) {
            widen(limits_, reach, centres.count, low[channel], high[channel]);
        }
    }

    [[nodiscard]] BasisExtent extent() const final {
        return {-limits_.peak, limits_.peak, limits_.useful_reach()};
    }

protected:
    [[nodiscard]] const SmoothLimits& own_limits() const { return limits_; }

private:
    /// Turns the samples in `low` into ranges.
    static void widen(SmoothLimits limits, const float* reach, std::size_t count, float* low,
                      float* high) {
        const float margin = 2 * limits.omitted.peak + limits.rounding();
        const float useful = limits.useful_reach();
        for (std::size_t i = 0; i < count; i += kStep) {
            const Floats distance = load(reach + i);
            const Floats slack = choose(distance < useful, distance * limits.slope + margin,
                                        floats(4 * limits.peak));
            const Span span = around(load(low + i), slack, limits.peak);
            store(span.low, low + i);
            store(span.high, high + i);
        }
    }

    SmoothLimits limits_;
    std::size_t channels_;
};

class SmoothBasis : public SlopeBounded<DifferentiableBasis> {
public:
    explicit SmoothBasis(const SmoothLimits& limits) : SlopeBounded(limits, 1) {}

    [[nodiscard]] SmoothLimits limits() const final { return own_limits(); }
};

HWY_INLINE Bits octave_seed(std::int32_t seed, int octave) {
    return bits(static_cast<std::uint32_t>(seed) + static_cast<std::uint32_t>(octave));
}

/// Applies a function of a `CellPoint<D>` and a seed to a batch.
template <std::size_t D, auto Formula, std::size_t N>
HWY_FLATTEN void tabulate_seeded(const Positions& points, Bits seed, std::array<float*, N> out) {
    Cells spare;
    const Cells& cells = cells_of(points, D, spare);
    for (std::size_t i = 0, count = points.count; i < count; i += kStep)
        store_channels(Formula(load_point<D>(cells, i), seed), out, i);
}

template <std::size_t D, auto Formula>
struct SeededSamples {
    const Cells& cells;
    Bits seed;

    [[nodiscard]] HWY_INLINE Floats at(std::size_t i) const {
        return Formula(load_point<D>(cells, i), seed)[0];
    }
};

template <std::size_t D, auto Formula>
HWY_FLATTEN void add_seeded(const Positions& points, Bits seed, const WeightedSum& sum) {
    Cells spare;
    const SeededSamples<D, Formula> samples{cells_of(points, D, spare), seed};
    // A pair needs more than sixteen registers.
    add_each<HWY_TARGET == HWY_AVX3>(sum, points.count, samples);
}

/// `Noise::at<Order>` takes a `CellPoint<D>` and a seed, and gives a `Jet`. `Noise::kGlsl` is the
/// stem of its name in shaders/field.
template <std::size_t D, class Noise>
class ScalarBasis : public SmoothBasis {
public:
    ScalarBasis(std::int32_t seed, const SmoothLimits& limits) : SmoothBasis(limits), seed_(seed) {}

    void add_samples(const Positions& points, int octave, const WeightedSum& sum) const override {
        add_seeded<D, Noise::template at<Order::Value>>(points, octave_seed(seed_, octave), sum);
    }

    [[nodiscard]] std::string glsl(GlslWriter& out) const override {
        return seeded_basis_glsl(out, Noise::kGlsl, D, static_cast<std::uint32_t>(seed_));
    }

    void sample_tangents(const Positions& points, int octave, Tangents& out) const override {
        tabulate_seeded<D, Noise::template at<Order::Tangent>>(points, octave_seed(seed_, octave),
                                                               pointers_to(out));
    }

protected:
    [[nodiscard]] std::int32_t seed() const { return seed_; }

private:
    std::int32_t seed_;
};

template <class In2D, class In3D>
BasisPtr make_scalar_basis(std::int32_t seed, int dimensions, const LimitsByDimension& limits) {
    if (dimensions == 2) return std::make_unique<ScalarBasis<2, In2D>>(seed, limits.in_2d);
    return std::make_unique<ScalarBasis<3, In3D>>(seed, limits.in_3d);
}

/// `Formula` takes a `CellPoint<D>` and a seed, and gives a channel for each axis.
template <std::size_t D, auto Formula>
class VectorBasis final : public SlopeBounded<Basis> {
public:
    VectorBasis(std::int32_t seed, const SmoothLimits& limits, const char* glsl_stem)
        : SlopeBounded(limits, D), seed_(seed), glsl_stem_(glsl_stem) {}

    [[nodiscard]] std::string glsl(GlslWriter& out) const override {
        return seeded_basis_glsl(out, glsl_stem_, D, static_cast<std::uint32_t>(seed_));
    }

    void sample(const Positions& points, int octave, Channels out) const override {
        tabulate_seeded<D, Formula>(points, octave_seed(seed_, octave), out);
    }

private:
    std::int32_t seed_;
    const char* glsl_stem_;
};

template <auto In2D, auto In3D>
BasisPtr make_vector_basis(std::int32_t seed, int dimensions, const LimitsByDimension& limits,
                           const char* glsl_stem) {
    if (dimensions == 2) {
        return std::make_unique<VectorBasis<2, In2D>>(seed, limits.in_2d, glsl_stem);
    }
    return std::make_unique<VectorBasis<3, In3D>>(seed, limits.in_3d, glsl_stem);
}

}  // namespace karst::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
