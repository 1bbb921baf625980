// Values against those of the libraries whose worlds Karst keeps.

#include <gtest/gtest.h>

#include <fstream>
#include <sstream>

#include "noise/sampling.h"

namespace karst::test {
namespace {

template <class Enum>
    requires std::is_enum_v<Enum>
std::istream& operator>>(std::istream& in, Enum& value) {
    int number = 0;
    in >> number;
    value = static_cast<Enum>(number);
    return in;
}

template <class Settings>
std::istream& read_octaves(std::istream& in, Settings& settings) {
    return in >> settings.noise_type >> settings.seed >> settings.period >> settings.fractal_type >>
           settings.fractal_octaves >> settings.fractal_lacunarity >> settings.fractal_gain >>
           settings.rotation_type_3d;
}

struct ReferenceCase {
    int line = 0;
    int dimensions = 0;
    NoiseSettings settings;
    std::vector<Arguments> points;
    std::vector<double> values;
};

std::vector<ReferenceCase> read_reference() {
    std::ifstream file(KARST_SOURCE_DIR "/tests/noise/reference_values.txt");
    std::vector<ReferenceCase> cases;
    std::string text, keyword;
    for (int line = 1; std::getline(file, text); ++line) {
        std::istringstream in(text);
        in >> keyword;
        if (keyword == "#") continue;
        if (keyword == "noise") cases.push_back({.line = line});
        ReferenceCase& current = cases.back();
        NoiseSettings& noise = current.settings;
        if (keyword == "noise") {
            read_octaves(in >> current.dimensions, noise) >> noise.fractal_weighted_strength >>
                noise.fractal_ping_pong_strength >> noise.cellular_distance_function >>
                noise.cellular_return_type >> noise.cellular_jitter;
        } else if (keyword == "warp") {
            WarpSettings& warp = noise.warp_noise.emplace(WarpSettings{});
            read_octaves(in, warp) >> warp.amplitude;
        }
        for (double x = 0, y = 0, z = 0, value = 0; in >> x >> y >> z >> value;) {
            current.points.push_back({x, current.dimensions == 2 ? z : y, z});
            current.values.push_back(value);
        }
    }
    return cases;
}

std::vector<Results> warped_noise(const ReferenceCase& test, Precision precision) {
    std::vector<Arguments> points = test.points;
    if (const auto& warp = test.settings.warp_noise) {
        const auto moved =
            evaluate(*make_warp(*warp, test.dimensions, fastest()), points, precision);
        for (std::size_t i = 0; i < points.size(); ++i)
            points[i] = {moved[i][0], moved[i][1], moved[i][2]};
    }
    return evaluate(*make_noise(test.settings, test.dimensions, fastest()), points, precision);
}

TEST(NoiseReference, MatchesFastNoiseLite) {
    const std::vector<ReferenceCase> cases = read_reference();
    ASSERT_EQ(cases.size(), 94U);
    for (const ReferenceCase& test : cases) {
        ASSERT_EQ(test.values.size(), 12U);
        for (const Precision precision : kPrecisions) {
            const std::vector<Results> results = warped_noise(test, precision);
            for (std::size_t i = 0; i < results.size(); ++i) {
                EXPECT_NEAR(results[i][0], test.values[i], 5e-4)
                    << "line " << test.line << ", point " << i;
            }
        }
    }
}

struct LegacySample {
    Arguments point;
    double in_2d;
    double in_3d;
};

/// The original leaves out a few small terms in 3D, which Karst sums.
void expect_legacy_values(const OpenSimplexSettings& settings,
                          const std::vector<LegacySample>& samples) {
    for (const auto& [point, in_2d, in_3d] : samples) {
        EXPECT_NEAR(value_at(*make_noise(settings, 2, fastest()), point), in_2d, 2e-5);
        EXPECT_NEAR(value_at(*make_noise(settings, 3, fastest()), point), in_3d, 2e-4);
    }
}

// From Stephen Cameron's C port, with octaves summed as Godot 3 does.
TEST(NoiseReference, MatchesOpenSimplexOf2014) {
    expect_legacy_values({}, {{{0.5, -3, 7}, -0.113354, -0.014021},
                              {{414, -617, 373}, -0.279347, 0.254078},
                              {{-515, -178, 587}, 0.092734, 0.156906},
                              {{-94, 153, -29}, -0.299078, 0.050788},
                              {{83, 186, 113}, -0.049181, 0.079199},
                              {{-363, -34, 197}, -0.220565, -0.220277},
                              {{1530, 393, -1136}, -0.332145, 0.259820},
                              {{-13, -192, 75}, -0.224150, -0.146027}});
    expect_legacy_values(
        {.seed = -77, .octaves = 5, .period = 23.5, .persistence = 0.7, .lacunarity = 1.9},
        {{{0.5, -3, 7}, 0.035200, -0.078043},
         {{414, -617, 373}, -0.089416, 0.175800},
         {{-515, -178, 587}, -0.206585, 0.164784},
         {{-94, 153, -29}, -0.108830, -0.028886},
         {{83, 186, 113}, -0.220262, -0.166430},
         {{-363, -34, 197}, 0.232042, 0.029392},
         {{1530, 393, -1136}, -0.030044, -0.117435},
         {{-13, -192, 75}, 0.067062, -0.143450}});
}

}  // namespace
}  // namespace karst::test
