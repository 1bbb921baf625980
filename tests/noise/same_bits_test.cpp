#include <gtest/gtest.h>

#include <algorithm>
#include <bit>
#include <cstdint>

#include "noise/sampling.h"

namespace karst::test {
namespace {

/// Scattered points near and far, a coherent row, and points on lattice planes and ties.
std::vector<Arguments> awkward_points() {
    Random random;
    std::vector<Arguments> points = random.points(100, 12);
    for (const double distance : {2000.0, 3e7, 1e12, 1e18, 3e38}) {
        const std::vector<Arguments> more = random.points(20, distance);
        points.insert(points.end(), more.begin(), more.end());
    }
    for (int i = 0; i < 56; ++i) points.push_back({i - 40.0, 5, 3, 4});
    for (int i = 0; i < 64; ++i)
        points.push_back({32.0 * (i & 3) - 64, 32.0 * (i >> 2 & 3) - 32, 16.0 * (i >> 4), 4});
    return points;
}

using Words = std::vector<std::uint64_t>;

Words value_bits(const Kernel& kernel, const std::vector<Arguments>& points, Precision precision) {
    Words words;
    for (const Results& results : evaluate(kernel, points, precision)) {
        for (const double result : results) words.push_back(std::bit_cast<std::uint64_t>(result));
    }
    return words;
}

std::vector<Results> bounds_from(const Kernel& kernel, const std::vector<Arguments>& corners,
                                 Precision precision) {
    std::vector<ArgumentBox> boxes;
    boxes.reserve(corners.size());
    for (const Arguments& p : corners) boxes.push_back({p, {p[0] + 2, p[1] + 3, p[2] + 1, p[3]}});
    std::vector<Results> ends;
    for (const auto& [low, high] : bound(kernel, boxes, precision))
        ends.insert(ends.end(), {low, high});
    return ends;
}

TEST(NoiseBits, AreTheSameOnEveryTarget) {
    const std::vector<Arguments> points = awkward_points();
    const std::vector<Simd> targets = available_simd();
    for (const Specimen& specimen : catalogue()) {
        for (const Precision precision : kPrecisions) {
            const KernelPtr scalar = specimen.make(Simd::Scalar);
            const Words values = value_bits(*scalar, points, precision);
            const std::vector<Results> bounds = bounds_from(*scalar, points, precision);
            for (const Simd simd : targets) {
                const KernelPtr kernel = specimen.make(simd);
                EXPECT_TRUE(value_bits(*kernel, points, precision) == values)
                    << specimen.name << " on " << name_of(simd);
                EXPECT_TRUE(bounds_from(*kernel, points, precision) == bounds)
                    << specimen.name << " on " << name_of(simd);
            }
        }
    }
}

TEST(NoiseBits, DoNotDependOnTheRestOfTheBatch) {
    const std::vector<Arguments> points = awkward_points();
    for (const Specimen& specimen : catalogue()) {
        const KernelPtr kernel = specimen.make(fastest());
        const std::vector<Results> values = evaluate(*kernel, points);
        const std::vector<Results> bounds = bounds_from(*kernel, points, Precision::Float);
        for (std::size_t i = 0; i < points.size(); i += 11) {
            EXPECT_EQ(evaluate(*kernel, {points[i]})[0], values[i]) << specimen.name;
            EXPECT_EQ(bounds_from(*kernel, {points[i]}, Precision::Float),
                      std::vector({bounds[2 * i], bounds[2 * i + 1]}))
                << specimen.name;
        }
    }
}

/// Such points share the hashes of their cells, if there are few enough and near enough the origin.
TEST(NoiseBits, AreTheSameForPointsThatLieClose) {
    Random random;
    std::vector<std::vector<Arguments>> batches;
    for (const double centre : {0.0, -700.0, 8.3e6, 4e9}) {
        for (const Arguments& reach : {Arguments{9, 9, 9}, {90, 20, 2}, {1, 200, 1}, {30, 1, 70}}) {
            std::vector<Arguments>& points = batches.emplace_back(random.points(80, 1));
            for (Arguments& point : points) {
                for (std::size_t axis = 0; axis < 3; ++axis)
                    point[axis] = centre + point[axis] * reach[axis];
            }
        }
    }
    for (const Specimen& specimen : catalogue()) {
        const KernelPtr scalar = specimen.make(Simd::Scalar);
        for (const Simd simd : available_simd()) {
            const KernelPtr kernel = specimen.make(simd);
            for (std::size_t n = 0; simd != Simd::Scalar && n < batches.size(); ++n) {
                EXPECT_TRUE(value_bits(*kernel, batches[n], Precision::Float) ==
                            value_bits(*scalar, batches[n], Precision::Float))
                    << specimen.name << ", batch " << n << ", on " << name_of(simd);
            }
        }
    }
}

/// Vectors skip the feature points that are too far to count, which the scalar code never does.
TEST(NoiseBits, AreTheSameForScatteredCellularPoints) {
    using Settings = FastNoise2Settings;
    const std::vector<Arguments> points = Random().points(8192, 5000);
    for (const int dimensions : {2, 3}) {
        for (int rank = 0; rank < 4; ++rank) {
            const Settings settings{.noise_type = Settings::Type::CellularDistance,
                                    .cellular_index0 = rank,
                                    .cellular_index1 = rank};
            const Words expected = value_bits(*make_noise(settings, dimensions, Simd::Scalar),
                                              points, Precision::Float);
            for (const Simd simd : available_simd()) {
                EXPECT_TRUE(value_bits(*make_noise(settings, dimensions, simd), points,
                                       Precision::Float) == expected)
                    << dimensions << "D, rank " << rank << ", on " << name_of(simd);
            }
        }
    }
}

TEST(NoiseBits, DoNotDependOnTheSignOfZero) {
    for (const Specimen& specimen : catalogue()) {
        for (const Simd simd : {fastest(), Simd::Scalar}) {
            const KernelPtr kernel = specimen.make(simd);
            for (const Precision precision : kPrecisions) {
                EXPECT_EQ(value_bits(*kernel, {{-0.0, -0.0, -0.0, -0.0}, {-0.0, 64, 0}}, precision),
                          value_bits(*kernel, {{0, 0, 0, 0}, {0, 64, 0}}, precision))
                    << specimen.name;
            }
        }
    }
}

// A change of these numbers changes users' worlds.
TEST(NoiseBits, MatchTheCommittedHashes) {
    const auto hash_in = [points = awkward_points()](Precision precision) {
        std::uint64_t hash = 0;
        for (const Specimen& specimen : catalogue()) {
            for (const std::uint64_t word :
                 value_bits(*specimen.make(fastest()), points, precision)) {
                hash = std::rotl(hash ^ word, 29) * 0x9e3779b97f4a7c15U;
            }
        }
        return hash;
    };
    EXPECT_EQ(hash_in(Precision::Float), 15084486767948881383U);
    EXPECT_EQ(hash_in(Precision::Double), 2978897853972289989U);
}

}  // namespace
}  // namespace karst::test
