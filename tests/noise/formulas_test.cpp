// Kernels against plain scalar formulas, where no other library has the values.

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

#include "noise/gradients.h"
#include "noise/random_vectors.h"
#include "noise/sampling.h"

namespace karst::test {
namespace {

using Fast2 = FastNoise2Settings;

std::uint32_t lattice_hash(std::int32_t seed, double x, double y, double z = 0) {
    const auto word = [](double whole) {
        return static_cast<std::uint32_t>(static_cast<std::int64_t>(whole));
    };
    return (word(seed) ^ word(x) * 501125321 ^ word(y) * 1136930381 ^ word(z) * 1720413743) *
           0x27d4eb2d;
}

void expect_formula(const KernelPtr& kernel, const std::function<double(const Arguments&)>& formula,
                    double distance = 500) {
    const std::vector<Arguments> points = Random().points(500, distance);
    const std::vector<Results> results = evaluate(*kernel, points, Precision::Double);
    for (std::size_t i = 0; i < points.size(); ++i) {
        ASSERT_NEAR(results[i][0], formula(points[i]), 1e-5) << testing::PrintToString(points[i]);
    }
}

double spot(const Arguments& p, std::size_t dimensions) {
    const SpotsSettings settings = {.cell_size = 7.5};
    Arguments cell{};
    for (std::size_t k = 0; k < dimensions; ++k) cell[k] = std::floor(p[k] / settings.cell_size);
    const std::uint32_t hash = lattice_hash(settings.seed, cell[0], cell[1], cell[2]);
    double squared = 0;
    for (std::size_t k = 0; k < dimensions; ++k) {
        const double random =
            dimensions == 2 ? (hash >> 16 * k & 65535) / 65535.0 : (hash >> 10 * k & 1023) / 1024.0;
        squared += std::pow(
            (cell[k] + std::lerp(0.5, random, settings.jitter)) * settings.cell_size - p[k], 2);
    }
    return squared < p[dimensions] * p[dimensions] ? 1 : 0;
}

TEST(NoiseFormulas, Spots) {
    expect_formula(
        make_spots({.cell_size = 7.5}, 2, fastest()), [](const Arguments& p) { return spot(p, 2); },
        9);
    expect_formula(
        make_spots({.cell_size = 7.5}, 3, fastest()), [](const Arguments& p) { return spot(p, 3); },
        9);
}

double quintic_value_noise(std::int32_t seed, double x, double y) {
    const auto corner = [&](int right, int up) {
        std::uint32_t hash = lattice_hash(seed, std::floor(x) + right, std::floor(y) + up);
        hash *= hash;
        return static_cast<std::int32_t>(hash ^ hash << 19) * 0x1p-31;
    };
    const auto fade = [](double position) {
        const double t = position - std::floor(position);
        return 6 * std::pow(t, 5) - 15 * std::pow(t, 4) + 10 * std::pow(t, 3);
    };
    return std::lerp(std::lerp(corner(0, 0), corner(1, 0), fade(x)),
                     std::lerp(corner(0, 1), corner(1, 1), fade(x)), fade(y));
}

/// With the default settings, and derivatives by central differences.
double eroded(const Arguments& p, int octaves_used) {
    constexpr double kStep = 1e-6;
    std::array at = {p[0] * 0.01, p[1] * 0.01};
    std::array slope = {0.0, 0.0};
    double height = 0;
    for (int octave = 0; octave < octaves_used; ++octave) {
        const auto noise = [&](double dx, double dy) {
            return (quintic_value_noise(octave, at[0] + dx, at[1] + dy) + 1) / 2;
        };
        slope[0] += (noise(kStep, 0) - noise(-kStep, 0)) / (2 * kStep);
        slope[1] += (noise(0, kStep) - noise(0, -kStep)) / (2 * kStep);
        const double damping = 1 + slope[0] * slope[0] + slope[1] * slope[1];
        height += std::pow(0.5, octave) * (2 * noise(0, 0) / damping - 1);
        at = {1.6 * at[0] - 1.2 * at[1], 1.2 * at[0] + 1.6 * at[1]};
    }
    return height / (2 - std::pow(0.5, 10));
}

TEST(NoiseFormulas, ErodedTerrainAndItsFirstOctaves) {
    for (const int used : {0, 1, 4, 11, 99}) {
        expect_formula(make_eroded({}, used, fastest()),
                       [&](const Arguments& p) { return eroded(p, std::clamp(used, 1, 11)); });
    }
}

double classic_simplex(const Arguments& p) {
    Arguments skewed{}, corner{};
    for (std::size_t k = 0; k < 3; ++k) {
        skewed[k] = (p[k] + (p[0] + p[1] + p[2]) / 3) / 64;
        corner[k] = std::floor(skewed[k]);
    }
    double sum = 0;
    for (int step = 0; step < 4; ++step) {
        const std::uint32_t hash = lattice_hash(1337, corner[0], corner[1], corner[2]);
        const std::uint32_t entry = gradient_entry((hash ^ hash >> 15) >> 2 & 63, 4);
        double room = 0.6;
        double height = 0;
        std::size_t farthest = 0;
        for (std::size_t k = 0; k < 3; ++k) {
            const double offset = p[k] / 64 - corner[k] + (corner[0] + corner[1] + corner[2]) / 6;
            room -= offset * offset;
            height += offset * kDoubledGradients3D[k][entry] / 2;
            if (skewed[k] - corner[k] > skewed[farthest] - corner[farthest]) farthest = k;
        }
        sum += std::pow(std::max(room, 0.0), 4) * height;
        corner[farthest] += 1;
    }
    return sum * 32.69428253;
}

TEST(NoiseFormulas, ClassicSimplex) {
    expect_formula(make_noise(Fast2{.noise_type = Fast2::Type::Simplex}, 3, fastest()),
                   classic_simplex);
}

/// The largest-axis distance and the value of each 2D feature point, nearest first.
std::vector<std::pair<double, double>> ranked_features(const Arguments& p) {
    std::multimap<double, double> features;
    for (int right = -1; right <= 1; ++right) {
        for (int up = -1; up <= 1; ++up) {
            const double x = std::round(p[0] / 64) + right;
            const double y = std::round(p[1] / 64) + up;
            const std::uint32_t hash = lattice_hash(1337, x, y);
            const auto jitter = [&](std::size_t axis) {
                return kRandomVectors2D[axis][hash >> 1 & 255] * 0.43701595;
            };
            features.emplace(
                std::max(std::abs(x + jitter(0) - p[0] / 64), std::abs(y + jitter(1) - p[1] / 64)),
                static_cast<std::int32_t>(hash) * 0x1p-31);
        }
    }
    return {features.begin(), features.end()};
}

TEST(NoiseFormulas, RankedCells) {
    for (std::size_t rank = 0; rank < 4; ++rank) {
        Fast2 settings = {.noise_type = Fast2::Type::CellularValue,
                          .cellular_distance_function = Fast2::Distance::MaxAxis,
                          .cellular_index0 = static_cast<int>(rank),
                          .cellular_index1 = 3};
        expect_formula(make_noise(settings, 2, fastest()),
                       [&](const Arguments& p) { return ranked_features(p)[rank].second; });
        settings.noise_type = Fast2::Type::CellularDistance;
        for (std::size_t result = 0; result < 5; ++result) {
            settings.cellular_return_type = static_cast<Fast2::Return>(result);
            expect_formula(make_noise(settings, 2, fastest()), [&](const Arguments& p) {
                const double a = ranked_features(p)[rank].first;
                const double b = ranked_features(p)[3].first;
                return std::array{a, a + b, a - b, a * b, a / b}[result];
            });
        }
    }
}

TEST(NoiseFormulas, TerraceThenRemap) {
    const KernelPtr plain = make_noise(Fast2{}, 2, fastest());
    for (const double smoothness : {0.0, 0.5}) {
        const Fast2 settings = {.terrace_enabled = true,
                                .terrace_multiplier = -4,
                                .terrace_smoothness = smoothness,
                                .remap_enabled = true,
                                .remap_input_min = 0,
                                .remap_output_min = 3,
                                .remap_output_max = 1};
        expect_formula(make_noise(settings, 2, fastest()), [&](const Arguments& p) {
            const double steps = value_at(*plain, p, Precision::Double) * -4;
            const double past = steps - std::round(steps);
            const double climbed =
                smoothness == 0
                    ? 0
                    : std::max(0.5 - (0.5 - std::abs(past)) * (1 + 1 / smoothness), 0.0);
            return 3 - 2 * (std::round(steps) + std::copysign(climbed, past)) / -4;
        });
    }
}

/// The mean second difference along a row of points a hundredth of a unit apart.
double roughness(const Kernel& kernel, double distance, Precision precision) {
    std::vector<Arguments> row(20000);
    for (std::size_t i = 0; i < row.size(); ++i)
        row[i] = {distance + 0.01 * static_cast<double>(i), distance + 7, -distance};
    const std::vector<Results> values = evaluate(kernel, row, precision);
    double sum = 0;
    for (std::size_t i = 2; i < row.size(); ++i)
        sum += std::abs(values[i][0] - 2 * values[i - 1][0] + values[i - 2][0]);
    return sum / static_cast<double>(row.size());
}

TEST(NoiseDistance, DoublesAreAsSmoothFarAwayAsAtTheOrigin) {
    for (const int dimensions : {2, 3}) {
        for (int type = 0; type < 6; ++type) {
            const KernelPtr kernel =
                make_noise(NoiseSettings{.noise_type = static_cast<NoiseType>(type), .period = 16},
                           dimensions, fastest());
            const double at_origin = roughness(*kernel, 0, Precision::Double);
            EXPECT_LT(roughness(*kernel, 2.4e7, Precision::Double), 2 * at_origin) << type;
            EXPECT_GT(roughness(*kernel, 2.4e7, Precision::Float), 10 * at_origin) << type;
        }
    }
}

TEST(NoiseDistance, ValuesStayInRange) {
    for (const double distance : {1e3, 3e10, double{std::numeric_limits<float>::max()}}) {
        const std::vector<Arguments> points = Random().points(256, distance);
        for (const int dimensions : {2, 3}) {
            for (const NoiseType type :
                 {NoiseType::OpenSimplex2, NoiseType::OpenSimplex2S, NoiseType::Perlin,
                  NoiseType::ValueCubic, NoiseType::Value}) {
                const KernelPtr kernel =
                    make_noise(NoiseSettings{.noise_type = type}, dimensions, fastest());
                for (const Precision precision : kPrecisions) {
                    for (const Results& result : evaluate(*kernel, points, precision))
                        ASSERT_LE(std::abs(result[0]), 1.0001);
                }
            }
        }
    }
}

}  // namespace
}  // namespace karst::test
