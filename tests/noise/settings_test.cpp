#include <gtest/gtest.h>

#include <limits>

#include "karst/error.h"
#include "noise/sampling.h"

namespace karst::test {
namespace {

constexpr double kNan = std::numeric_limits<double>::quiet_NaN();
constexpr double kInfinity = std::numeric_limits<double>::infinity();

KernelPtr make(const WarpSettings& settings) { return make_warp(settings, 3, fastest()); }
KernelPtr make(const SpotsSettings& settings) { return make_spots(settings, 3, fastest()); }
KernelPtr make(const ErodedSettings& settings) { return make_eroded(settings, 1, fastest()); }
KernelPtr make(const auto& settings) { return make_noise(settings, 3, fastest()); }

template <class Settings>
std::string refusal(const Settings& settings) {
    try {
        make(settings);
    } catch (const Error& error) {
        return error.what();
    }
    return "accepted";
}

template <class Settings>
void expect_finite_only(double Settings::* member, const std::string& name,
                        Settings settings = {}) {
    for (const double value : {kNan, kInfinity, -kInfinity}) {
        settings.*member = value;
        EXPECT_NE(refusal(settings).find(name + " must be"), std::string::npos)
            << name << ": " << refusal(settings);
    }
}

TEST(NoiseSettings, RefusalsNameTheSettingAndItsRange) {
    EXPECT_EQ(refusal(NoiseSettings{.fractal_octaves = 40}),
              "fractal_octaves must be from 1 to 32, not 40");
    EXPECT_EQ(refusal(WarpSettings{.fractal_octaves = 0}),
              "fractal_octaves must be from 1 to 32, not 0");
    EXPECT_EQ(refusal(NoiseSettings{.period = 0}), "period must be from 0.0001 to 1e+15, not 0");
    EXPECT_EQ(refusal(FastNoise2Settings{.period = -8}),
              "period must be from 0.0001 to 1e+15, not -8");
    EXPECT_EQ(refusal(OpenSimplexSettings{.octaves = 10}), "octaves must be from 1 to 9, not 10");
    EXPECT_EQ(refusal(ErodedSettings{.octaves = 40}), "octaves must be from 1 to 32, not 40");
    EXPECT_EQ(refusal(SpotsSettings{.jitter = 1.5}), "jitter must be from 0 to 1, not 1.5");
    EXPECT_EQ(refusal(FastNoise2Settings{.cellular_index1 = 4}),
              "cellular_index1 must be from 0 to 3, not 4");
    EXPECT_EQ(refusal(NoiseSettings{.noise_type = static_cast<NoiseType>(6)}),
              "noise_type must be from 0 to 5, not 6");
}

TEST(NoiseSettings, CombinationsThatWouldNotBeFiniteAreRefused) {
    EXPECT_EQ(refusal(NoiseSettings{.fractal_octaves = 32, .fractal_weighted_strength = 50}),
              "fractal_weighted_strength 50 could overflow over 32 octaves");
    EXPECT_EQ(refusal(FastNoise2Settings{.remap_enabled = true, .remap_input_min = 1}),
              "remap_input_min and remap_input_max must differ by at least 1e-06");
    EXPECT_EQ(refusal(FastNoise2Settings{.terrace_enabled = true, .terrace_multiplier = 0}),
              "the size of terrace_multiplier must be from 1e-06 to 1e+06, not 0");
    EXPECT_EQ(refusal(FastNoise2Settings{.terrace_multiplier = 0, .remap_input_min = 1}),
              "accepted");
}

TEST(NoiseSettings, MustBeFinite) {
    expect_finite_only(&NoiseSettings::period, "period");
    expect_finite_only(&NoiseSettings::fractal_lacunarity, "fractal_lacunarity");
    expect_finite_only(&NoiseSettings::fractal_gain, "fractal_gain");
    expect_finite_only(&NoiseSettings::fractal_weighted_strength, "fractal_weighted_strength");
    expect_finite_only(&NoiseSettings::fractal_ping_pong_strength, "fractal_ping_pong_strength");
    expect_finite_only(&NoiseSettings::cellular_jitter, "cellular_jitter");
    expect_finite_only(&WarpSettings::period, "period");
    expect_finite_only(&WarpSettings::amplitude, "amplitude");
    expect_finite_only(&SpotsSettings::cell_size, "cell_size");
    expect_finite_only(&OpenSimplexSettings::period, "period");
    expect_finite_only(&OpenSimplexSettings::persistence, "persistence");
    expect_finite_only(&OpenSimplexSettings::lacunarity, "lacunarity");
    expect_finite_only(&ErodedSettings::frequency, "frequency");
    expect_finite_only(&ErodedSettings::lacunarity, "lacunarity");
    expect_finite_only(&ErodedSettings::gain, "gain");
    const FastNoise2Settings shaped = {.terrace_enabled = true, .remap_enabled = true};
    expect_finite_only(&FastNoise2Settings::terrace_multiplier, "terrace_multiplier", shaped);
    expect_finite_only(&FastNoise2Settings::terrace_smoothness, "terrace_smoothness", shaped);
    expect_finite_only(&FastNoise2Settings::remap_input_max, "remap_input_max", shaped);
    expect_finite_only(&FastNoise2Settings::remap_output_min, "remap_output_min", shaped);
}

}  // namespace
}  // namespace karst::test
