// Prints the speed of the noise kernels and the tightness of their bounds, as Markdown tables.
// Usage: karst_noise_bench [avx512|avx2|sse4|neon|scalar]

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <functional>
#include <memory>
#include <random>
#include <string>
#include <string_view>
#include <utility>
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

/// A call to time. Only its best run counts.
struct Trial {
    std::size_t items;
    std::function<void()> call;
    double best_rate = 0;  ///< Millions of items a second.
};

struct Row {
    std::string label;
    std::vector<Trial> trials;
};

/// Runs are short and take turns, so that a busy spell of the machine spoils no figure.
void time_and_print(std::vector<Row> rows) {
    constexpr int kRounds = 1000;
    constexpr int kCalls = 20;
    for (int round = 0; round < kRounds; ++round) {
        for (Row& row : rows) {
            for (Trial& trial : row.trials) {
                const Clock::time_point start = Clock::now();
                for (int i = 0; i < kCalls; ++i) trial.call();
                const std::chrono::duration<double, std::micro> time = Clock::now() - start;
                trial.best_rate = std::max(
                    trial.best_rate, static_cast<double>(trial.items) * kCalls / time.count());
            }
        }
    }
    for (const Row& row : rows) {
        fmt::print("| {} |", row.label);
        for (const Trial& trial : row.trials) fmt::print(" {:.0f} |", trial.best_rate);
        fmt::print("\n");
    }
}

constexpr Vec3 kOrigin = {-7, 100, 300};

template <class T>
Trial point_trial(const KernelPtr& kernel, std::size_t count = kBatchSize, double step = 1) {
    const auto points = std::make_shared<Columns<T>>();
    points->lay_out(kOrigin, step, 16);
    return {count, [=] {
                kernel->evaluate(PointBatch<T>{count, points->arguments(), points->results()});
            }};
}

Trial box_trial(const KernelPtr& kernel, double width) {
    const auto low = std::make_shared<Columns<float>>();
    const auto high = std::make_shared<Columns<float>>();
    low->lay_out(kOrigin, width, 8);
    high->lay_out(kOrigin + Vec3{width, width, width}, width, 8);
    return {kBatchSize, [=] {
                kernel->bound(BoxBatch<float>{kBatchSize, low->arguments(), high->arguments(),
                                              low->results(), high->results()});
            }};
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
    std::vector<Row> rows;
    for (const auto& [name, in_2d, in_3d] : single_octaves(simd)) {
        rows.push_back({name});
        for (const KernelPtr& kernel : {in_2d, in_3d}) {
            std::vector<Trial>& trials = rows.back().trials;
            trials.insert(trials.end(), {point_trial<float>(kernel), point_trial<double>(kernel),
                                         point_trial<float>(kernel, kBatchSize, 50),
                                         point_trial<float>(kernel, kWidestVector)});
        }
    }
    time_and_print(std::move(rows));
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
    std::vector<Row> rows;
    for (const auto& [name, kernel] : subjects) {
        std::string label = name;
        for (const double width : {2, 4, 8, 16, 32}) label += " | " + mean_widths(*kernel, width);
        rows.push_back({label, {point_trial<float>(kernel), box_trial(kernel, 4)}});
    }
    time_and_print(std::move(rows));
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
