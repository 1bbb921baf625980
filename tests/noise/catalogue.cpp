#include <fmt/core.h>

#include "noise/sampling.h"

namespace karst::test {
namespace {

class Catalogue {
public:
    std::vector<Specimen> specimens;

    void add_all_in(int dimensions) {
        dimensions_ = dimensions;
        add_fractals();
        add_odd_fractals();
        add_cellular();
        add_fast_noise_2();
        add_warps();
        add_noise("OpenSimplex", OpenSimplexSettings{});
        add_noise("OpenSimplex of one octave", OpenSimplexSettings{.seed = -5, .octaves = 1});
        for (const double jitter : {0.0, 0.9}) {
            add(fmt::format("spots with jitter {}", jitter), [=](Simd simd) {
                return make_spots({.cell_size = 12.5, .jitter = jitter}, dimensions, simd);
            }).is_spots = true;
        }
        if (dimensions == 3) return;
        for (const int octaves : {1, 11}) {
            add(fmt::format("{} eroded octaves", octaves),
                [=](Simd simd) { return make_eroded({}, octaves, simd); });
        }
        add("eroded with negative gain",
            [](Simd simd) { return make_eroded({3, 0.03, 5, 1.7, -0.6}, 5, simd); });
    }

private:
    Specimen& add(const std::string& name, std::function<KernelPtr(Simd)> make) {
        specimens.push_back({fmt::format("{}D {}", dimensions_, name), std::move(make),
                             static_cast<std::size_t>(dimensions_)});
        return specimens.back();
    }

    template <class Settings>
    void add_noise(const std::string& name, const Settings& settings) {
        add(name, [settings, dimensions = dimensions_](Simd simd) {
            return make_noise(settings, dimensions, simd);
        });
    }

    void add_fractals() {
        for (int type = 0; type < 6; ++type) {
            // Each fractal, then the last three again with weighted strength.
            for (int variant = 0; variant < 7; ++variant) {
                const bool weighted = variant > 3;
                add_noise(
                    fmt::format("type {} fractal {}", type, variant),
                    NoiseSettings{
                        .noise_type = static_cast<NoiseType>(type),
                        .seed = 100 * type - 7 * variant,
                        .fractal_type = static_cast<FractalType>(weighted ? variant - 3 : variant),
                        .fractal_weighted_strength = weighted ? 0.7 : 0,
                        .rotation_type_3d = static_cast<Rotation3D>((type + variant) % 3)});
            }
        }
    }

    void add_odd_fractals() {
        add_noise("negative gain and lacunarity",
                  NoiseSettings{.fractal_lacunarity = -1.7, .fractal_gain = -0.8});
        add_noise("no lacunarity", NoiseSettings{.fractal_lacunarity = 0, .fractal_gain = 2});
        add_noise("32 octaves",
                  NoiseSettings{.period = 1e-4, .fractal_octaves = 32, .fractal_lacunarity = 1000});
        add_noise("longest period",
                  NoiseSettings{.noise_type = NoiseType::ValueCubic, .period = 1e15});
        add_noise("negative ping-pong", NoiseSettings{.fractal_type = FractalType::PingPong,
                                                      .fractal_weighted_strength = -1.5,
                                                      .fractal_ping_pong_strength = -3.3});
    }

    void add_cellular() {
        for (int distance = 0; distance < 4; ++distance) {
            for (int result = 0; result < 7; ++result) {
                add_noise(fmt::format("cellular distance {} return {}", distance, result),
                          NoiseSettings{
                              .noise_type = NoiseType::Cellular,
                              .seed = distance + 9 * result,
                              .fractal_type = FractalType::None,
                              .cellular_distance_function = static_cast<CellularDistance>(distance),
                              .cellular_return_type = static_cast<CellularReturn>(result),
                              .cellular_jitter = std::min((distance + result) % 5 * 0.5, 1.0)});
            }
        }
    }

    void add_fast_noise_2() {
        using Settings = FastNoise2Settings;
        add_noise("Simplex", Settings{.noise_type = Settings::Type::Simplex});
        add_noise("Simplex FBm", Settings{.noise_type = Settings::Type::Simplex,
                                          .fractal_type = FractalType::FBm});
        for (const double smoothness : {0.0, 0.4}) {
            add_noise(fmt::format("terraces of smoothness {}", smoothness),
                      Settings{.terrace_enabled = true,
                               .terrace_multiplier = 3.5,
                               .terrace_smoothness = smoothness,
                               .remap_enabled = true,
                               .remap_output_min = 2,
                               .remap_output_max = 0});
        }
        for (int distance = 0; distance < 5; ++distance) {
            // Each return type, then the cell's value.
            for (int result = 0; result < 6; ++result) {
                add_noise(
                    fmt::format("ranked distance {} return {}", distance, result),
                    Settings{
                        .noise_type = result < 5 ? Settings::Type::CellularDistance
                                                 : Settings::Type::CellularValue,
                        .cellular_distance_function = static_cast<Settings::Distance>(distance),
                        .cellular_return_type = static_cast<Settings::Return>(result % 5),
                        .cellular_index0 = (distance + result) % 4,
                        .cellular_index1 = (2 * distance + 3) % 4});
            }
        }
    }

    void add_warps() {
        for (int type = 0; type < 3; ++type) {
            for (int fractal = 0; fractal < 3; ++fractal) {
                const WarpSettings settings = {
                    .noise_type = static_cast<WarpType>(type),
                    .amplitude = type == fractal ? -45.0 : 30.0,
                    .fractal_type = static_cast<WarpFractal>(fractal),
                    .rotation_type_3d = static_cast<Rotation3D>((type + fractal) % 3)};
                add(fmt::format("warp {} fractal {}", type, fractal), [settings,
                                                                       dimensions =
                                                                           dimensions_](Simd simd) {
                    return make_warp(settings, dimensions, simd);
                }).is_warp = true;
            }
        }
    }

    int dimensions_ = 2;
};

}  // namespace

std::vector<Specimen> catalogue() {
    Catalogue all;
    all.add_all_in(2);
    all.add_all_in(3);
    return all.specimens;
}

}  // namespace karst::test
