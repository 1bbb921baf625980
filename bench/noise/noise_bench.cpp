// Prints the speed of the noise kernels and the tightness of their bounds, as Markdown tables.
// Usage: karst_noise_bench [avx512|avx2|sse4|neon|scalar]

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <random>
#include <string_view>
#include <vector>

#include "noise/noise.h"

namespace karst {
namespace {

using Clock = std::chrono::steady_clock;

struct Subject {
    const char* name;
    KernelPtr in_2d;
    KernelPtr in_3d;
};

template <class Settings>
Subject noise(const char* name, const Settings& settings, Simd simd) {
    return {name, make_noise(settings, 2, simd), make_noise(settings, 3, simd)};
}

std::vector<Subject> single_octaves(Simd simd) {
    const auto lite = [&](const char* name, NoiseType type) {
        return noise(name, NoiseSettings{.noise_type = type, .fractal_type = FractalType::None},
                     simd);
    };
    const auto warp = [&](const char* name, WarpType type) {
        return Subject{name, make_warp({type}, 2, simd), make_warp({type}, 3, simd)};
    };
    return {lite("OpenSimplex2", NoiseType::OpenSimplex2),
            lite("OpenSimplex2S", NoiseType::OpenSimplex2S),
            lite("Perlin", NoiseType::Perlin),
            lite("Value", NoiseType::Value),
            lite("ValueCubic", NoiseType::ValueCubic),
            lite("Cellular distance", NoiseType::Cellular),
            noise("Simplex", FastNoise2Settings{FastNoise2Settings::Type::Simplex}, simd),
            noise("OpenSimplex (2014)", OpenSimplexSettings{.octaves = 1}, simd),
            warp("OpenSimplex2 warp", WarpType::OpenSimplex2),
            warp("BasicGrid warp", WarpType::BasicGrid),
            {"Spots", make_spots({}, 2, simd), make_spots({}, 3, simd)}};
}

template <class T>
struct Columns {
    std::array<Lanes<T>, 4> in{};
    std::array<Lanes<T>, 3> out{};

    /// Sets the first `side` cubed points to a lattice, x running fastest.
    void lay_out(Vec3 origin, double step, std::size_t side) {
        for (std::size_t i = 0; i < kBatchSize; ++i) {
            const std::array index = {i % side, i / side % side, i / side / side % side};
            for (std::size_t k = 0; k < index.size(); ++k) {
                in[k][i] = static_cast<T>(origin[static_cast<int>(k)] +
                                          step * static_cast<double>(index[k]));
            }
        }
    }

    [[nodiscard]] std::array<const T*, 4> arguments() const {
        return {in[0].data(), in[1].data(), in[2].data(), in[3].data()};
    }
    std::array<T*, 3> results() { return {out[0].data(), out[1].data(), out[2].data()}; }
};

/// Millions of items a second, in the best of many runs short enough to miss interruptions.
template <class Call>
double best_rate(std::size_t items, const Call& call) {
    constexpr int kCalls = 100;
    std::chrono::duration<double, std::micro> best = std::chrono::hours(1);
    for (int run = 0; run < 100; ++run) {
        const Clock::time_point start = Clock::now();
        for (int i = 0; i < kCalls; ++i) call();
        best = std::min<decltype(best)>(best, Clock::now() - start);
    }
    return static_cast<double>(items) * kCalls / best.count();
}

constexpr Vec3 kOrigin = {-7, 100, 300};

template <class T>
double point_rate(const Kernel& kernel, std::size_t count = kBatchSize, double step = 1) {
    Columns<T> points;
    points.lay_out(kOrigin, step, 16);
    const PointBatch<T> batch = {count, points.arguments(), points.results()};
    return best_rate(count, [&] { kernel.evaluate(batch); });
}

double box_rate(const Kernel& kernel, double width) {
    Columns<float> low, high;
    low.lay_out(kOrigin, width, 8);
    high.lay_out(kOrigin + Vec3{width, width, width}, width, 8);
    const BoxBatch<float> batch = {kBatchSize, low.arguments(), high.arguments(), low.results(),
                                   high.results()};
    return best_rate(kBatchSize, [&] { kernel.bound(batch); });
}

/// The mean width of the bounds of random cubes, then that of 6 x 6 x 6 samples in each.
std::string mean_widths(const Kernel& kernel, double width) {
    constexpr int kBoxes = 2000;
    std::mt19937 random;
    const auto coordinate = [&] { return static_cast<double>(random() % 4096) - 2048; };
    Columns<float> low, high;
    double bounded = 0;
    double observed = 0;
    for (int box = 0; box < kBoxes; ++box) {
        const Vec3 corner = {coordinate(), coordinate(), coordinate()};
        low.lay_out(corner, 0, 1);
        high.lay_out(corner + Vec3{width, width, width}, 0, 1);
        kernel.bound(BoxBatch<float>{kWidestVector, low.arguments(), high.arguments(),
                                     low.results(), high.results()});
        bounded += high.out[0][0] - low.out[0][0];
        low.lay_out(corner, width / 5, 6);
        kernel.evaluate(PointBatch<float>{kBatchSize, low.arguments(), low.results()});
        observed += std::ranges::max(low.out[0]) - std::ranges::min(low.out[0]);
    }
    return fmt::format("{:.2f} / {:.2f}", bounded / kBoxes, observed / kBoxes);
}

void print_speeds(Simd simd) {
    fmt::print("Million points/s, one octave, {}\n\n", name_of(simd));
    fmt::print(
        "| | 2D | 2D double | 2D scattered | 2D by 16 | 3D | 3D double | 3D scattered | 3D by 16 "
        "|\n|---|---|---|---|---|---|---|---|---|\n");
    for (const auto& [name, in_2d, in_3d] : single_octaves(simd)) {
        fmt::print("| {} |", name);
        for (const Kernel* kernel : {in_2d.get(), in_3d.get()}) {
            fmt::print(" {:.0f} | {:.0f} | {:.0f} | {:.0f} |", point_rate<float>(*kernel),
                       point_rate<double>(*kernel), point_rate<float>(*kernel, kBatchSize, 50),
                       point_rate<float>(*kernel, kWidestVector));
        }
        fmt::print("\n");
    }
}

void print_bounds(Simd simd) {
    const auto fractal = [&](NoiseType type, FractalType shape, double period, int octaves,
                             int dimensions) {
        const NoiseSettings settings = {.noise_type = type,
                                        .seed = 1337,
                                        .period = period,
                                        .fractal_type = shape,
                                        .fractal_octaves = octaves};
        return make_noise(settings, dimensions, simd);
    };
    using enum NoiseType;
    using enum FractalType;
    const std::vector<std::pair<const char*, KernelPtr>> subjects = {
        {"2D OpenSimplex2, period 256, 6 octaves", fractal(OpenSimplex2, FBm, 256, 6, 2)},
        {"3D OpenSimplex2, period 128, 5 octaves", fractal(OpenSimplex2, FBm, 128, 5, 3)},
        {"3D OpenSimplex2S, period 1600, 5 octaves", fractal(OpenSimplex2S, FBm, 1600, 5, 3)},
        {"3D ridged Perlin, period 512, 5 octaves", fractal(Perlin, Ridged, 512, 5, 3)},
        {"3D cellular, period 128, 3 octaves", fractal(Cellular, FBm, 128, 3, 3)},
        {"Eroded, 11 octaves", make_eroded({}, 11, simd)}};
    fmt::print("\nMean width of bounds / of samples, by the width of the box\n\n");
    fmt::print(
        "| | 2 | 4 | 8 | 16 | 32 | Million points/s | Million boxes/s, 4 wide "
        "|\n|---|---|---|---|---|---|---|---|\n");
    for (const auto& [name, kernel] : subjects) {
        fmt::print("| {} |", name);
        for (const double width : {2, 4, 8, 16, 32})
            fmt::print(" {} |", mean_widths(*kernel, width));
        fmt::print(" {:.0f} | {:.0f} |\n", point_rate<float>(*kernel), box_rate(*kernel, 4));
    }
}

}  // namespace
}  // namespace karst

int main(int argc, char** argv) {
    for (const karst::Simd simd : karst::available_simd()) {
        if (argc > 1 && std::string_view(argv[1]) != karst::name_of(simd)) continue;
        karst::print_speeds(simd);
        karst::print_bounds(simd);
        return 0;
    }
    fmt::print(stderr, "this processor has no SIMD target named {}\n", argv[1]);
    return 2;
}
