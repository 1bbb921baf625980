#include "io/settings.h"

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
            [&] { return warp ? with_settings(Value::empty_map(), *warp) : Value{}; }};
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
    return {by_name.key, read, by_name.write};
}

}  // namespace

Settings settings_of(WarpSettings& warp) {
    return {setting("noise_type", warp.noise_type, kWarpTypes),
            setting("seed", warp.seed),
            setting("period", warp.period),
            frequency_setting("frequency", warp.period),
            setting("amplitude", warp.amplitude),
            setting("fractal_type", warp.fractal_type, kWarpFractals),
            setting("fractal_octaves", warp.fractal_octaves),
            setting("fractal_lacunarity", warp.fractal_lacunarity),
            setting("fractal_gain", warp.fractal_gain),
            setting("rotation_type_3d", warp.rotation_type_3d, kRotations)};
}

Settings settings_of(NoiseSettings& noise) {
    return {setting("noise_type", noise.noise_type, kNoiseTypes),
            setting("seed", noise.seed),
            setting("period", noise.period),
            frequency_setting("frequency", noise.period),
            setting("fractal_type", noise.fractal_type, kFractals),
            setting("fractal_octaves", noise.fractal_octaves),
            setting("fractal_lacunarity", noise.fractal_lacunarity),
            setting("fractal_gain", noise.fractal_gain),
            setting("fractal_weighted_strength", noise.fractal_weighted_strength),
            setting("fractal_ping_pong_strength", noise.fractal_ping_pong_strength),
            setting("cellular_distance_function", noise.cellular_distance_function, kDistances),
            setting("cellular_return_type", noise.cellular_return_type, kReturns),
            setting("cellular_jitter", noise.cellular_jitter),
            setting("rotation_type_3d", noise.rotation_type_3d, kRotations),
            setting("offset", noise.offset),
            warp_setting(noise.warp_noise)};
}

Settings settings_of(OpenSimplexSettings& noise) {
    return {setting("seed", noise.seed),
            setting("octaves", noise.octaves),
            setting("period", noise.period),
            frequency_setting("frequency", noise.period),
            setting("persistence", noise.persistence),
            setting("lacunarity", noise.lacunarity)};
}

Settings settings_of(FastNoise2Settings& noise) {
    return {type_setting(noise.noise_type),
            setting("seed", noise.seed),
            setting("period", noise.period),
            frequency_setting("frequency", noise.period),
            setting("fractal_type", noise.fractal_type, kFractals),
            setting("fractal_octaves", noise.fractal_octaves),
            setting("fractal_lacunarity", noise.fractal_lacunarity),
            setting("fractal_gain", noise.fractal_gain),
            setting("fractal_ping_pong_strength", noise.fractal_ping_pong_strength),
            setting("cellular_distance_function", noise.cellular_distance_function,
                    kFastNoise2Distances),
            setting("cellular_return_type", noise.cellular_return_type, kFastNoise2Returns),
            setting("cellular_jitter", noise.cellular_jitter),
            setting("cellular_index0", noise.cellular_index0),
            setting("cellular_index1", noise.cellular_index1),
            setting("terrace_enabled", noise.terrace_enabled),
            setting("terrace_multiplier", noise.terrace_multiplier),
            setting("terrace_smoothness", noise.terrace_smoothness),
            setting("remap_enabled", noise.remap_enabled),
            setting("remap_input_min", noise.remap_input_min),
            setting("remap_input_max", noise.remap_input_max),
            setting("remap_output_min", noise.remap_output_min),
            setting("remap_output_max", noise.remap_output_max)};
}

}  // namespace karst
