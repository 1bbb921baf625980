#include "graph/kernel_cache.h"

#include <functional>

namespace karst {
namespace {

/// Takes in the numbers of a key. Choices and flags are left out: there are few of them.
class KeyHasher {
public:
    std::size_t hash = 0;

    void operator()(double number) { add(number); }
    void operator()(bool /*flag*/) {}
    void operator()(const std::string& /*choice*/) {}
    void operator()(const Vec2& pair) { add(pair.x, pair.y); }

    void operator()(const NoiseSettings& noise) {
        add_fractal(noise);
        add(noise.fractal_weighted_strength, noise.fractal_ping_pong_strength,
            noise.cellular_jitter);
    }
    void operator()(const WarpSettings& warp) {
        add_fractal(warp);
        add(warp.amplitude);
    }
    void operator()(const OpenSimplexSettings& noise) {
        add(noise.seed, noise.octaves, noise.period, noise.persistence, noise.lacunarity);
    }
    void operator()(const FastNoise2Settings& noise) {
        add_fractal(noise);
        add(noise.fractal_ping_pong_strength, noise.cellular_jitter, noise.terrace_multiplier,
            noise.terrace_smoothness, noise.remap_input_min, noise.remap_input_max,
            noise.remap_output_min, noise.remap_output_max);
    }
    void operator()(const Curve& curve) {
        add(curve.bake_resolution, curve.min_x, curve.max_x);
        for (const auto& [x, y, left, right] : curve.points) add(x, y, left, right);
    }
    void operator()(const Image& image) {
        constexpr std::size_t kProbes = 64;
        const std::span<const float> pixels = image.pixels();
        add(image.width(), image.height());
        for (std::size_t at = 0; at < pixels.size(); at += pixels.size() / kProbes + 1)
            add(pixels[at]);
    }

private:
    void add(auto... numbers) { ((hash = hash * 31 + std::hash<double>()(numbers)), ...); }

    void add_fractal(const auto& noise) {
        add(noise.seed, noise.period, noise.fractal_octaves, noise.fractal_lacunarity,
            noise.fractal_gain);
    }
};

}  // namespace

std::size_t KernelCache::Hash::operator()(const Key& key) const {
    KeyHasher hasher;
    for (const Property& setting : key.settings) std::visit(hasher, setting);
    return hasher.hash;
}

}  // namespace karst
