// Bases made from a formula for one vector of cells, and their limits. Compiled per target.

#if defined(KARST_NOISE_SMOOTH_BASIS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef KARST_NOISE_SMOOTH_BASIS_INL_H
#undef KARST_NOISE_SMOOTH_BASIS_INL_H
#else
#define KARST_NOISE_SMOOTH_BASIS_INL_H
#endif

#include <memory>
#include <utility>
#include <vector>

#include "noise/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace karst::HWY_NAMESPACE {

/// What a formula computes: a value, or a value followed by its gradient.
enum class Order { Value, Tangent };

template <Order O, std::size_t D>
using Jet = Tuple<O == Order::Value ? 1 : 1 + D>;

/// Stores the `Tuple` that `formula` gives for each vector of cells.
template <std::size_t N, class Formula>
HWY_INLINE void tabulate(std::size_t count, std::array<float*, N> out, const Formula& formula) {
    for (std::size_t i = 0; i < count; i += kStep) {
        const auto values = formula(i);
        for (std::size_t channel = 0; channel < values.size(); ++channel) {
            store(values[channel], out[channel] + i);
        }
    }
}

inline std::array<float*, 4> pointers_to(Tangents& tangents) {
    return {tangents[0].data(), tangents[1].data(), tangents[2].data(), tangents[3].data()};
}

/// Bounds each channel by its value at the centre and its largest slope.
template <class Interface>
class SlopeBounded : public Interface {
public:
    explicit SlopeBounded(std::vector<SmoothLimits> channels) : channels_(std::move(channels)) {}

    void bound(const Cells& centres, const float* reach, int octave, Channels low,
               Channels high) const final {
        this->sample(centres, octave, low);
        for (std::size_t channel = 0; channel < channels_.size(); ++channel) {
            widen(channels_[channel], reach, centres.count, low[channel], high[channel]);
        }
    }

    [[nodiscard]] Extent extent(std::size_t channel) const final {
        const SmoothLimits& limits = channels_[channel];
        return {-limits.peak, limits.peak, limits.useful_reach()};
    }

protected:
    [[nodiscard]] const SmoothLimits& first_limits() const { return channels_.front(); }

private:
    /// Turns the samples in `low` into ranges.
    static void widen(SmoothLimits limits, const float* reach, std::size_t count, float* low,
                      float* high) {
        const Floats peak = floats(limits.peak);
        const float margin = limits.margin();
        const float useful = limits.useful_reach();
        for (std::size_t i = 0; i < count; i += kStep) {
            const Floats distance = load(reach + i);
            const Floats slack =
                choose(distance < useful, distance * limits.slope + margin, peak * 4);
            const Floats centre = load(low + i);
            store(hn::Max(centre - slack, hn::Neg(peak)), low + i);
            store(hn::Min(centre + slack, peak), high + i);
        }
    }

    std::vector<SmoothLimits> channels_;
};

class SmoothBasis : public SlopeBounded<DifferentiableBasis> {
public:
    explicit SmoothBasis(const SmoothLimits& limits) : SlopeBounded({limits}) {}

    [[nodiscard]] SmoothLimits limits() const final { return first_limits(); }
};

/// Applies a function of a `CellPoint<D>` and a seed to a batch.
template <std::size_t D, auto Formula, std::size_t N>
HWY_FLATTEN void tabulate_seeded(const Cells& cells, std::int32_t seed, int octave,
                                 std::array<float*, N> out) {
    const Bits octave_seed =
        bits(static_cast<std::uint32_t>(seed) + static_cast<std::uint32_t>(octave));
    tabulate(cells.count, out,
             [&](std::size_t i) HWY_ATTR { return Formula(load_point<D>(cells, i), octave_seed); });
}

/// `Noise::at<Order>` takes a `CellPoint<D>` and a seed, and gives a `Jet`.
template <std::size_t D, class Noise>
class ScalarBasis final : public SmoothBasis {
public:
    ScalarBasis(std::int32_t seed, const SmoothLimits& limits) : SmoothBasis(limits), seed_(seed) {}

    void sample(const Cells& cells, int octave, Channels out) const override {
        tabulate_seeded<D, Noise::template at<Order::Value>>(cells, seed_, octave, out);
    }

    void sample_tangents(const Cells& cells, int octave, Tangents& out) const override {
        tabulate_seeded<D, Noise::template at<Order::Tangent>>(cells, seed_, octave,
                                                               pointers_to(out));
    }

private:
    std::int32_t seed_;
};

template <class In2D, class In3D>
BasisPtr make_scalar_basis(std::int32_t seed, int dimensions, const LimitsByDimension& limits) {
    if (dimensions == 2) return std::make_unique<ScalarBasis<2, In2D>>(seed, limits.in_2d);
    return std::make_unique<ScalarBasis<3, In3D>>(seed, limits.in_3d);
}

/// `Formula` takes a `CellPoint<D>` and a seed, and gives a `Tuple` of channels.
template <std::size_t D, auto Formula>
class VectorBasis final : public SlopeBounded<Basis> {
public:
    VectorBasis(std::int32_t seed, std::vector<SmoothLimits> channels)
        : SlopeBounded(std::move(channels)), seed_(seed) {}

    void sample(const Cells& cells, int octave, Channels out) const override {
        tabulate_seeded<D, Formula>(cells, seed_, octave, out);
    }

private:
    std::int32_t seed_;
};

/// A basis with a channel for each axis.
template <auto In2D, auto In3D>
BasisPtr make_vector_basis(std::int32_t seed, int dimensions, const LimitsByDimension& limits) {
    if (dimensions == 2) {
        return std::make_unique<VectorBasis<2, In2D>>(seed, std::vector(2, limits.in_2d));
    }
    return std::make_unique<VectorBasis<3, In3D>>(seed, std::vector(3, limits.in_3d));
}

}  // namespace karst::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
