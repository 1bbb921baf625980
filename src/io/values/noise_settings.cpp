#include "io/values/settings.h"
#include "noise/checks.h"

namespace karst {
namespace {

template <class... Name>
constexpr auto names(const Name&... name) {
    return std::array{std::string_view(name)...};
}

constexpr auto kNoiseTypes =
    names("OpenSimplex2", "OpenSimplex2S", "Cellular", "Perlin", "ValueCubic", "Value");
constexpr auto kFractals = names("None", "FBm", "Ridged", "PingPong");
constexpr auto kDistances = names("Euclidean", "EuclideanSq", "Manhattan", "Hybrid");
constexpr auto kReturns = names("CellValue", "Distance", "Distance2", "Distance2Add",
                                "Distance2Sub", "Distance2Mul", "Distance2Div");
constexpr auto kRotations = names("None", "ImproveXYPlanes", "ImproveXZPlanes");
constexpr auto kWarpTypes = names("OpenSimplex2", "OpenSimplex2Reduced", "BasicGrid");
constexpr auto kWarpFractals = names("None", "DomainWarpProgressive", "DomainWarpIndependent");

constexpr auto kFastNoise2Types =
    names("OpenSimplex2", "Simplex", "Perlin", "Value", "CellularDistance", "CellularValue");
constexpr auto kFastNoise2Distances =
    names("Euclidean", "EuclideanSquared", "Manhattan", "Hybrid", "MaxAxis");
constexpr auto kFastNoise2Returns =
    names("Index0", "Index0Add1", "Index0Sub1", "Index0Mul1", "Index0Div1");

Setting warp_setting(std::optional<WarpSettings>& warp) {
    const auto read = [&](const Value& value) {
        if (!value.is_null()) read_settings(value, settings_of(warp.emplace()));
    };
    return {"warp_noise", read,
            [&] { return warp ? with_settings(Value::empty_map(), *warp) : Value{}; },
            "optional_warp"};
}

/// Voxel Tools' numbers have the encoded node tree between the two cellular types.
Setting type_setting(FastNoise2Settings::Type& type) {
    Setting by_name = setting("noise_type", type, kFastNoise2Types);
    const auto read = [&type, read_name = by_name.read](const Value& value) {
        constexpr double kEncodedTree = 5;
        constexpr double kCellularValue = 6;
        if (value.number == kEncodedTree) {
            value.fail(
                "a FastNoise2 encoded node tree (\"encoded_node_tree\") is not supported; "
                "rebuild it from noise settings and graph nodes");
        }
        if (value.number == kCellularValue) {
            type = FastNoise2Settings::Type::CellularValue;
        } else {
            read_name(value);
        }
    };
    return {by_name.key, read, by_name.write, {}, by_name.choices};
}

Setting seed_setting(int& seed) {
    return setting("seed", seed).about("The world's seed is added to it.");
}

Setting period_setting(double& period) {
    return setting("period", period)
        .between(kShortestPeriod, kLongestPeriod)
        .about("The size of the largest features, in world units.");
}

Setting octaves_setting(std::string_view key, int& octaves, int most = kMostOctaves) {
    return setting(key, octaves)
        .between(1, most)
        .about("How many layers of ever finer noise are added.");
}

Setting lacunarity_setting(std::string_view key, double& lacunarity) {
    return setting(key, lacunarity).about("Each octave's frequency over that of the one before.");
}

Setting gain_setting(std::string_view key, double& gain) {
    return setting(key, gain).about("Each octave's amplitude over that of the one before.");
}

constexpr std::string_view kAboutType = "The algorithm.";
constexpr std::string_view kAboutFractal =
    "How the octaves are combined; None uses only the first.";
constexpr std::string_view kAboutPingPong = "How often the PingPong fractal folds back.";
constexpr std::string_view kAboutDistance = "How cellular noise measures distance.";
constexpr std::string_view kAboutReturn =
    "What cellular noise makes of the nearest feature points.";
constexpr std::string_view kAboutJitter =
    "How far cellular noise moves its points off the grid, from 0 to 1.";
constexpr std::string_view kAboutRotation =
    "Turns the 3D lattice, so that it shows less in those planes.";

}  // namespace

Settings settings_of(WarpSettings& warp) {
    return {setting("noise_type", warp.noise_type, kWarpTypes).about(kAboutType),
            seed_setting(warp.seed),
            period_setting(warp.period),
            frequency_setting("frequency", warp.period),
            setting("amplitude", warp.amplitude).about("How far positions move, in world units."),
            setting("fractal_type", warp.fractal_type, kWarpFractals).about(kAboutFractal),
            octaves_setting("fractal_octaves", warp.fractal_octaves),
            lacunarity_setting("fractal_lacunarity", warp.fractal_lacunarity),
            gain_setting("fractal_gain", warp.fractal_gain),
            setting("rotation_type_3d", warp.rotation_type_3d, kRotations).about(kAboutRotation)};
}

Settings settings_of(NoiseSettings& noise) {
    return {
        setting("noise_type", noise.noise_type, kNoiseTypes).about(kAboutType),
        seed_setting(noise.seed),
        period_setting(noise.period),
        frequency_setting("frequency", noise.period),
        setting("fractal_type", noise.fractal_type, kFractals).about(kAboutFractal),
        octaves_setting("fractal_octaves", noise.fractal_octaves),
        lacunarity_setting("fractal_lacunarity", noise.fractal_lacunarity),
        gain_setting("fractal_gain", noise.fractal_gain),
        setting("fractal_weighted_strength", noise.fractal_weighted_strength)
            .about("How much a low octave's value scales the octaves after it."),
        setting("fractal_ping_pong_strength", noise.fractal_ping_pong_strength)
            .about(kAboutPingPong),
        setting("cellular_distance_function", noise.cellular_distance_function, kDistances)
            .about(kAboutDistance),
        setting("cellular_return_type", noise.cellular_return_type, kReturns).about(kAboutReturn),
        setting("cellular_jitter", noise.cellular_jitter).about(kAboutJitter),
        setting("rotation_type_3d", noise.rotation_type_3d, kRotations).about(kAboutRotation),
        setting("offset", noise.offset)
            .about("Added to the position before the warp. 2D noise uses its x and y."),
        warp_setting(noise.warp_noise).about("Moves the position before the noise reads it.")};
}

Settings settings_of(OpenSimplexSettings& noise) {
    return {seed_setting(noise.seed),
            octaves_setting("octaves", noise.octaves, 9),
            period_setting(noise.period),
            frequency_setting("frequency", noise.period),
            gain_setting("persistence", noise.persistence),
            lacunarity_setting("lacunarity", noise.lacunarity)};
}

Settings settings_of(FastNoise2Settings& noise) {
    return {
        type_setting(noise.noise_type).about(kAboutType),
        seed_setting(noise.seed),
        period_setting(noise.period),
        frequency_setting("frequency", noise.period),
        setting("fractal_type", noise.fractal_type, kFractals).about(kAboutFractal),
        octaves_setting("fractal_octaves", noise.fractal_octaves),
        lacunarity_setting("fractal_lacunarity", noise.fractal_lacunarity),
        gain_setting("fractal_gain", noise.fractal_gain),
        setting("fractal_ping_pong_strength", noise.fractal_ping_pong_strength)
            .about(kAboutPingPong),
        setting("cellular_distance_function", noise.cellular_distance_function,
                kFastNoise2Distances)
            .about(kAboutDistance),
        setting("cellular_return_type", noise.cellular_return_type, kFastNoise2Returns)
            .about(kAboutReturn),
        setting("cellular_jitter", noise.cellular_jitter).about(kAboutJitter),
        setting("cellular_index0", noise.cellular_index0)
            .about("The first feature point to use, from 0, the nearest, to 3."),
        setting("cellular_index1", noise.cellular_index1).about("The second feature point to use."),
        setting("terrace_enabled", noise.terrace_enabled).about("Cuts the value into steps."),
        setting("terrace_multiplier", noise.terrace_multiplier)
            .about("Steps for each unit of the value."),
        setting("terrace_smoothness", noise.terrace_smoothness).about("Softens the steps."),
        setting("remap_enabled", noise.remap_enabled)
            .about("Maps the value from one range to another."),
        setting("remap_input_min", noise.remap_input_min).about("The start of the old range."),
        setting("remap_input_max", noise.remap_input_max).about("The end of the old range."),
        setting("remap_output_min", noise.remap_output_min).about("The start of the new range."),
        setting("remap_output_max", noise.remap_output_max).about("The end of the new range.")};
}

}  // namespace karst
