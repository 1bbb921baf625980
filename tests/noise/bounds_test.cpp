#include <fmt/ranges.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "noise/sampling.h"

namespace karst::test {
namespace {

constexpr std::size_t kPointsPerBox = 16;

/// From 0.01 to 10,000 wide: cubes, and boxes with uneven or empty sides.
std::vector<ArgumentBox> random_boxes(Random& random, const Specimen& specimen, std::size_t count,
                                      double distance) {
    std::vector<ArgumentBox> boxes;
    for (const Arguments& corner : random.points(count, distance)) {
        const double width =
            std::pow(10, boxes.size() % 2 == 0 ? random.between(-2, 4) : random.between(0, 1.5));
        ArgumentBox box = {corner, corner};
        for (double& side : box.high) {
            side += width * (boxes.size() % 3 == 0 ? std::max(random.between(-0.3, 1), 0.0) : 1);
        }
        if (specimen.is_spots) {
            box.low[specimen.dimensions] = random.between(-2, 8);
            box.high[specimen.dimensions] = box.low[specimen.dimensions] + random.between(0, 1);
        }
        boxes.push_back(box);
    }
    return boxes;
}

/// Eight corners of each box, then points inside.
std::vector<Arguments> points_in(Random& random, const std::vector<ArgumentBox>& boxes) {
    std::vector<Arguments> points;
    for (const auto& [low, high] : boxes) {
        for (std::size_t i = 0; i < kPointsPerBox; ++i) {
            Arguments& point = points.emplace_back();
            for (std::size_t k = 0; k < point.size(); ++k) {
                const double corner = (i >> k % 3 & 1) != 0 ? high[k] : low[k];
                point[k] = i < 8 ? corner : random.between(low[k], high[k]);
            }
        }
    }
    return points;
}

testing::AssertionResult bounds_hold(const Kernel& kernel, const std::vector<ArgumentBox>& boxes,
                                     Precision precision) {
    Random random;
    const std::vector<ResultBox> bounds = bound(kernel, boxes, precision);
    const std::vector<Arguments> points = points_in(random, boxes);
    const std::vector<Results> results = evaluate(kernel, points, precision);
    for (std::size_t i = 0; i < points.size(); ++i) {
        const auto& [low, high] = bounds[i / kPointsPerBox];
        for (std::size_t k = 0; k < low.size(); ++k) {
            const bool finite = std::isfinite(low[k]) && std::isfinite(high[k]);
            if (finite && low[k] <= results[i][k] && results[i][k] <= high[k]) continue;
            const ArgumentBox& box = boxes[i / kPointsPerBox];
            return testing::AssertionFailure()
                   << fmt::format("{} at {} is not in [{}, {}], the bound from {} to {}",
                                  results[i][k], points[i], low[k], high[k], box.low, box.high);
        }
    }
    return testing::AssertionSuccess();
}

TEST(NoiseBounds, HoldEverySample) {
    Random random;
    for (const Specimen& specimen : catalogue()) {
        const KernelPtr kernel = specimen.make(fastest());
        const auto boxes = random_boxes(random, specimen, 600, 2000);
        for (const Precision precision : kPrecisions) {
            EXPECT_TRUE(bounds_hold(*kernel, boxes, precision)) << specimen.name;
        }
    }
}

TEST(NoiseBounds, HoldWhereCoordinatesAreCoarselyRounded) {
    Random random;
    for (const Specimen& specimen : catalogue()) {
        const KernelPtr kernel = specimen.make(fastest());
        for (const double distance : {1e5, 3e6, 2.4e7, 3e10, 1e15, 1e17, 1e30}) {
            const auto boxes = random_boxes(random, specimen, 32, distance);
            for (const Precision precision : kPrecisions) {
                EXPECT_TRUE(bounds_hold(*kernel, boxes, precision)) << specimen.name;
            }
        }
    }
}

TEST(NoiseBounds, AreFiniteUpToTheLargestCoordinates) {
    for (const Precision precision : kPrecisions) {
        const double most = precision == Precision::Float ? std::numeric_limits<float>::max()
                                                          : std::numeric_limits<double>::max();
        const Arguments top = {most, most, most, most};
        const Arguments bottom = {-most, -most, -most, -most};
        const Arguments mixed = {most, -most, 0, 1e-42};
        const std::vector<ArgumentBox> boxes = {{bottom, top},  {top, top}, {bottom, bottom},
                                                {mixed, mixed}, {{}, top},  {{}, {}}};
        for (const Specimen& specimen : catalogue()) {
            EXPECT_TRUE(bounds_hold(*specimen.make(fastest()), boxes, precision)) << specimen.name;
        }
    }
}

/// Boxes far smaller than a jump, laid end to end so that they must cross some.
void expect_bounds_across_jumps(const Kernel& kernel) {
    constexpr double kStep = 2e-5;
    Random random;
    std::vector<Arguments> path;
    for (const Arguments& start : random.points(8, 10)) {
        for (int i = 0; i < 40000; ++i) {
            path.push_back(
                {start[0] + kStep * i, start[1] + kStep * i / 2, start[2] + kStep * i / 3});
        }
    }
    const std::vector<Results> values = evaluate(kernel, path, Precision::Double);
    std::vector<ArgumentBox> jumps;
    for (std::size_t i = 1; i < path.size(); ++i) {
        const bool joined = i % 40000 != 0;
        if (joined && std::abs(values[i][0] - values[i - 1][0]) > 10 * kStep)
            jumps.push_back({path[i - 1], path[i]});
    }
    ASSERT_FALSE(jumps.empty());
    EXPECT_TRUE(bounds_hold(kernel, jumps, Precision::Double));
}

TEST(NoiseBounds, HoldAcrossTheJumpsOf3DSimplexNoises) {
    for (const NoiseType type : {NoiseType::OpenSimplex2, NoiseType::OpenSimplex2S}) {
        const NoiseSettings settings = {
            .noise_type = type, .period = 1, .fractal_type = FractalType::None};
        expect_bounds_across_jumps(*make_noise(settings, 3, fastest()));
    }
    const FastNoise2Settings simplex = {.noise_type = FastNoise2Settings::Type::Simplex,
                                        .period = 1};
    expect_bounds_across_jumps(*make_noise(simplex, 3, fastest()));
}

/// The bounds' total width over that of the samples, for cubes.
double looseness(const Kernel& kernel, double width) {
    Random random;
    std::vector<ArgumentBox> boxes;
    for (const Arguments& p : random.points(256, 2000))
        boxes.push_back({p, {p[0] + width, p[1] + width, p[2] + width, p[3]}});
    const std::vector<Results> values = evaluate(kernel, points_in(random, boxes));
    double bounded = 0;
    double observed = 0;
    const Results* first = values.data();
    for (const auto& [low, high] : bound(kernel, boxes)) {
        const auto [least, most] = std::minmax_element(first, first + kPointsPerBox);
        bounded += high[0] - low[0];
        observed += (*most)[0] - (*least)[0];
        first += kPointsPerBox;
    }
    return bounded / observed;
}

// A wrong gradient, or a largest slope in its place, would fail this or the tests above.
TEST(NoiseBounds, AreCloseToTheSamplesInSmallBoxes) {
    for (const int dimensions : {2, 3}) {
        for (const NoiseType type : {NoiseType::OpenSimplex2, NoiseType::OpenSimplex2S,
                                     NoiseType::Perlin, NoiseType::ValueCubic, NoiseType::Value}) {
            for (const FractalType fractal : {FractalType::FBm, FractalType::Ridged}) {
                const NoiseSettings settings = {
                    .noise_type = type, .period = 256, .fractal_type = fractal};
                EXPECT_LT(looseness(*make_noise(settings, dimensions, fastest()), 1), 2)
                    << dimensions << "D type " << static_cast<int>(type);
            }
        }
        EXPECT_LT(looseness(*make_noise(OpenSimplexSettings{}, dimensions, fastest()), 0.25), 1.5);
        const NoiseSettings cells = {.noise_type = NoiseType::Cellular,
                                     .fractal_type = FractalType::None};
        EXPECT_LT(looseness(*make_noise(cells, dimensions, fastest()), 1), 1.5);
    }
}

}  // namespace
}  // namespace karst::test
