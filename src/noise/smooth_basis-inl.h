// Bounds for any basis with a limited slope. Compiled per target.

#if defined(KARST_NOISE_SMOOTH_BASIS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef KARST_NOISE_SMOOTH_BASIS_INL_H
#undef KARST_NOISE_SMOOTH_BASIS_INL_H
#else
#define KARST_NOISE_SMOOTH_BASIS_INL_H
#endif

#include <algorithm>
#include <memory>
#include <vector>

#include "noise/smooth_limits.h"
#include "noise/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace karst::HWY_NAMESPACE {

/// Bounds each channel by its value at the centre and its `SmoothLimits`.
class SmoothBasis : public Basis {
public:
    explicit SmoothBasis(std::vector<SmoothLimits> channels) : channels_(std::move(channels)) {}

    void bound(const Cells& centres, const float* reach, int octave, Channels low,
               Channels high) const final {
        sample(centres, octave, low);
        for (std::size_t channel = 0; channel < channels_.size(); ++channel) {
            widen(channels_[channel], reach, centres.count, low[channel], high[channel]);
        }
    }

    /// That of the first channel.
    [[nodiscard]] Extent extent() const final {
        const SmoothLimits& limits = channels_.front();
        return {-limits.peak, limits.peak, useful_reach(limits)};
    }

private:
    /// Farther out, only the rare centre near a peak would still exclude anything.
    static float useful_reach(SmoothLimits limits) { return 1.5f * limits.peak / limits.slope; }

    /// Turns the samples in `low` into ranges.
    static void widen(SmoothLimits limits, const float* reach, std::size_t count, float* low,
                      float* high) {
        const Floats peak = floats(limits.peak);
        const float margin = limits.jump + kSampleRounding * limits.peak;
        const float useful = useful_reach(limits);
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

/// A smooth basis from a function of a `CellPoint<D>` and a seed that gives a `Tuple`.
template <std::size_t D, auto Function>
class SeededBasis final : public SmoothBasis {
public:
    SeededBasis(std::int32_t seed, std::vector<SmoothLimits> channels)
        : SmoothBasis(std::move(channels)), seed_(static_cast<std::uint32_t>(seed)) {}

    HWY_FLATTEN void sample(const Cells& cells, int octave, Channels out) const override {
        const Bits seed = bits(seed_ + static_cast<std::uint32_t>(octave));
        const std::size_t count = cells.count;
        const Channels to = out;
        for (std::size_t i = 0; i < count; i += kStep) {
            const auto values = Function(load_point<D>(cells, i), seed);
            for (std::size_t channel = 0; channel < values.size(); ++channel) {
                store(values[channel], to[channel] + i);
            }
        }
    }

private:
    std::uint32_t seed_;
};

/// The 2D or 3D form of a basis whose `channels` share their limits.
template <auto In2D, auto In3D>
BasisPtr make_seeded_basis(std::int32_t seed, int dimensions, const LimitsByDimension& limits,
                           int channels = 1) {
    std::vector<SmoothLimits> each(static_cast<std::size_t>(channels), limits.in(dimensions));
    if (dimensions == 2) return std::make_unique<SeededBasis<2, In2D>>(seed, std::move(each));
    return std::make_unique<SeededBasis<3, In3D>>(seed, std::move(each));
}

}  // namespace karst::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
