#include "graph/sources.h"

#include <cmath>

#include "eval/curve_kernel.h"
#include "eval/image_kernel.h"
#include "karst/error.h"
#include "noise/noise.h"

namespace karst {
namespace {

template <class Settings>
Value call_noise(Context c, Settings settings, const Values& position) {
    const int dimensions = static_cast<int>(position.size());
    settings.seed = c.with_world_seed(settings.seed);
    return c.call(
        {"noise", {settings, 1.0 * dimensions}},
        [&] { return make_noise(settings, dimensions, c.simd()); }, position)[0];
}

/// Eroded terrain with a form for each count of octaves, so that coarse levels can use fewer.
class ErodedLevels final : public TypedKernel<ErodedLevels> {
public:
    ErodedLevels(const ErodedSettings& settings, Simd simd) : settings_(settings) {
        for (int used = 1; used <= settings.octaves; ++used) {
            levels_.push_back(make_eroded(settings, used, simd));
        }
    }

    template <class T>
    void evaluate_as(const PointBatch<T>& batch) const {
        levels_.back()->evaluate(batch);
    }
    template <class T>
    void bound_as(const BoxBatch<T>& batch) const {
        levels_.back()->bound(batch);
    }
    [[nodiscard]] std::string glsl(GlslWriter& out) const override {
        return levels_.back()->glsl(out);
    }

    [[nodiscard]] int cost() const override { return levels_.back()->cost(); }

    /// Keeps the octaves whose lattice cells are at least half the spacing.
    [[nodiscard]] const Kernel* for_spacing(double spacing) const override {
        std::size_t last = 0;
        double frequency = settings_.frequency * settings_.lacunarity;
        for (; last + 1 < levels_.size() && std::abs(frequency) * spacing <= 2; ++last) {
            frequency *= settings_.lacunarity;
        }
        return levels_[last].get();
    }

private:
    ErodedSettings settings_;
    std::vector<KernelPtr> levels_;
};

}  // namespace

Value sample_noise(Context c, const Property& settings, Values position) {
    if (const auto* legacy = std::get_if<OpenSimplexSettings>(&settings)) {
        return call_noise(c, *legacy, position);
    }
    if (const auto* second = std::get_if<FastNoise2Settings>(&settings)) {
        return call_noise(c, *second, position);
    }
    NoiseSettings lite = std::get<NoiseSettings>(settings);
    for (std::size_t axis = 0; axis < position.size(); ++axis) {
        const double offset = lite.offset[static_cast<int>(axis)];
        if (!std::isfinite(offset)) throw Error("the noise's \"offset\" must be finite");
        position[axis] = position[axis] + offset;
    }
    if (lite.warp_noise) position = warp(c, *lite.warp_noise, position);
    lite.offset = {};
    lite.warp_noise.reset();
    return call_noise(c, lite, position);
}

Values warp(Context c, WarpSettings settings, const Values& position) {
    const int dimensions = static_cast<int>(position.size());
    settings.seed = c.with_world_seed(settings.seed);
    return c.call(
        {"warp", {settings, 1.0 * dimensions}},
        [&] { return make_warp(settings, dimensions, c.simd()); }, position, dimensions);
}

Value sample_curve(Context c, const Curve& curve, Value x) {
    return c.call({"curve", {curve}}, [&] { return make_curve_kernel(curve); }, {x})[0];
}

Value sample_image(Context c, const Image& image, bool bilinear, Value x, Value y) {
    return c.call({"image", {bilinear, image}}, [&] { return make_image_kernel(image, bilinear); },
                  {x, y})[0];
}

std::vector<PropertyType> eroded_properties() {
    using namespace declare;
    return {number("base_height", 0), integer("seed", 0),     number("frequency", 0.01),
            number("amplitude", 30),  integer("octaves", 11), number("lacunarity", 2),
            number("gain", 0.5)};
}

Value eroded_height(Context c, Value x, Value z) {
    const ErodedSettings s{.seed = c.seed(),
                           .frequency = c.number("frequency"),
                           .octaves = c.integer("octaves", 1, 32),
                           .lacunarity = c.number("lacunarity"),
                           .gain = c.number("gain")};
    // The spacing of samples is known only if the node reads the world's own coordinates.
    const bool has_levels = x.id == x.builder->input(0) && z.id == z.builder->input(2);
    const auto make = [&]() -> KernelPtr {
        if (has_levels) return std::make_shared<ErodedLevels>(s, c.simd());
        return make_eroded(s, s.octaves, c.simd());
    };
    const KernelCache::Key key{
        "eroded", {has_levels, 1.0 * s.seed, s.frequency, 1.0 * s.octaves, s.lacunarity, s.gain}};
    return c["base_height"] + c["amplitude"] * c.call(key, make, {x, z})[0];
}

}  // namespace karst
