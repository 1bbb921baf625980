// From settings to kernels.

#include "noise/noise.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "karst/error.h"
#include "noise/checks.h"
#include "noise/plan.h"

namespace karst {
namespace {

constexpr Frame kSimplexSkew2D = {Frame::Kind::Skew, 0.36602540378443865};  // (sqrt(3) - 1) / 2
constexpr Frame kSimplexSkew3D = {Frame::Kind::Skew, 1.0 / 3};
constexpr Frame kLegacySkew2D = {Frame::Kind::Skew, -0.21132486540518713};  // (1 / sqrt(3) - 1) / 2
constexpr Frame kHalfTurn = {Frame::Kind::HalfTurn};

Frame frame_for(bool simplex, Rotation3D rotation, int dimensions) {
    check_choice("rotation_type_3d", rotation, Rotation3D::ImproveXZPlanes);
    if (dimensions == 2) return simplex ? kSimplexSkew2D : Frame{};
    if (rotation == Rotation3D::ImproveXYPlanes) return {Frame::Kind::ImproveXYPlanes};
    if (rotation == Rotation3D::ImproveXZPlanes) return {Frame::Kind::ImproveXZPlanes};
    return simplex ? kHalfTurn : Frame{};
}

template <class Settings>
void check_octaves(const Settings& settings) {
    check_range("period", settings.period, kShortestPeriod, kLongestPeriod);
    check_range("fractal_octaves", settings.fractal_octaves, 1, kMostOctaves);
    check_magnitude("fractal_lacunarity", settings.fractal_lacunarity, kLargestLacunarity);
    check_magnitude("fractal_gain", settings.fractal_gain, kLargestGain);
}

template <class Settings>
void check_fractal(const Settings& settings) {
    check_choice("fractal_type", settings.fractal_type, FractalType::PingPong);
    check_octaves(settings);
    check_magnitude("fractal_ping_pong_strength", settings.fractal_ping_pong_strength, 1000);
}

/// Weighted strength multiplies from octave to octave, so moderate settings can still overflow.
void check_weighted_growth(const OctavePlan& plan, double strength) {
    const BasisExtent extent = plan.basis->extent();
    const double largest_noise = std::max(-extent.low, extent.high);
    const double largest_term = std::max(5.0, 1 + 2 * largest_noise);
    double largest = largest_term;
    for (std::size_t octave = 0; octave < plan.octaves.size(); ++octave) {
        largest *= 1 + std::abs(strength) * (largest_term + 1) / 2;
    }
    if (largest < 1e37) return;
    throw Error(fmt::format("fractal_weighted_strength {} could overflow over {} octaves", strength,
                            plan.octaves.size()));
}

float clamped_jitter(double jitter) {
    check_finite("cellular_jitter", jitter);
    return static_cast<float>(std::clamp(jitter, 0.0, 1.0));
}

CellularPlan cellular_plan(const NoiseSettings& settings) {
    using enum CellularPlan::Combine;
    using enum CellularPlan::Metric;
    check_choice("cellular_distance_function", settings.cellular_distance_function,
                 CellularDistance::Hybrid);
    check_choice("cellular_return_type", settings.cellular_return_type,
                 CellularReturn::Distance2Div);
    constexpr std::array kMetrics = {Euclidean, EuclideanSquared, Manhattan, Hybrid};
    constexpr std::array<CellularPlan, 7> kReturns = {{
        {.combine = CellValue},
        {.combine = First, .bias = -1},
        {.combine = First, .first = 1, .bias = -1},
        {.combine = Add, .first = 1, .scale = 0.5f, .bias = -1},
        {.combine = Subtract, .first = 1, .bias = -1},
        {.combine = Multiply, .first = 1, .scale = 0.5f, .bias = -1},
        {.combine = Divide, .second = 1, .bias = -1},
    }};
    CellularPlan plan = kReturns[static_cast<std::size_t>(settings.cellular_return_type)];
    plan.metric = kMetrics[static_cast<std::size_t>(settings.cellular_distance_function)];
    plan.jitter = clamped_jitter(settings.cellular_jitter);
    return plan;
}

CellularPlan cellular_plan(const FastNoise2Settings& settings) {
    using enum CellularPlan::Combine;
    check_choice("cellular_distance_function", settings.cellular_distance_function,
                 FastNoise2Settings::Distance::MaxAxis);
    check_choice("cellular_return_type", settings.cellular_return_type,
                 FastNoise2Settings::Return::Index0Div1);
    check_range("cellular_index0", settings.cellular_index0, 0, 3);
    check_range("cellular_index1", settings.cellular_index1, 0, 3);
    constexpr std::array kReturns = {First, Add, Subtract, Multiply, Divide};
    const auto combine = settings.noise_type == FastNoise2Settings::Type::CellularValue
                             ? CellValue
                             : kReturns[static_cast<std::size_t>(settings.cellular_return_type)];
    const bool reads_second = combine != CellValue && combine != First;
    return {.metric = settings.cellular_distance_function,
            .combine = combine,
            .first = static_cast<std::size_t>(settings.cellular_index0),
            .second = static_cast<std::size_t>(reads_second ? settings.cellular_index1 : 0),
            .jitter = clamped_jitter(settings.cellular_jitter)};
}

TerracePlan terrace_plan(const FastNoise2Settings& settings) {
    constexpr double kSmallest = 1e-6;
    constexpr double kLargest = 1e6;
    TerracePlan plan;
    if (settings.terrace_enabled) {
        // Terraces are symmetric about zero, so the multiplier's sign does not matter.
        plan.steps_per_unit = std::abs(settings.terrace_multiplier);
        check_range("the size of terrace_multiplier", plan.steps_per_unit, kSmallest, kLargest);
        check_range("terrace_smoothness", settings.terrace_smoothness, 0, kLargest);
        plan.steepness = 1 + 1 / std::max(settings.terrace_smoothness, 1e-30);
    }
    if (settings.remap_enabled) {
        check_magnitude("remap_input_min", settings.remap_input_min, kLargestAmplitude);
        check_magnitude("remap_input_max", settings.remap_input_max, kLargestAmplitude);
        check_magnitude("remap_output_min", settings.remap_output_min, kLargestAmplitude);
        check_magnitude("remap_output_max", settings.remap_output_max, kLargestAmplitude);
        const double input_width = settings.remap_input_max - settings.remap_input_min;
        if (std::abs(input_width) < kSmallest) {
            throw Error(fmt::format(
                "remap_input_min and remap_input_max must differ by at least {:g}", kSmallest));
        }
        plan.scale = (settings.remap_output_max - settings.remap_output_min) / input_width;
        plan.bias = settings.remap_output_min - settings.remap_input_min * plan.scale;
    }
    return plan;
}

int octave_cost(NoiseType type, int dimensions) {
    constexpr std::array kIn2D = {12, 18, 25, 10, 18, 6};
    constexpr std::array kIn3D = {20, 35, 70, 20, 70, 10};
    return (dimensions == 2 ? kIn2D : kIn3D)[static_cast<std::size_t>(type)];
}

BasisPtr make_basis(NoiseType type, const CellularPlan& cellular, std::int32_t seed, int dimensions,
                    Simd simd) {
    switch (type) {
        case NoiseType::OpenSimplex2:
            return make_simplex_basis(SimplexKind::OpenSimplex2, seed, dimensions, simd);
        case NoiseType::OpenSimplex2S:
            return make_simplex_basis(SimplexKind::OpenSimplex2S, seed, dimensions, simd);
        case NoiseType::Cellular: return make_cellular_basis(cellular, seed, dimensions, simd);
        default: return make_grid_basis(type, seed, dimensions, simd);
    }
}

/// From the members that `NoiseSettings` and `FastNoise2Settings` have in common.
template <class Settings>
OctavePlan fractal_plan(const Settings& settings, NoiseType type, Rotation3D rotation,
                        int dimensions, Simd simd) {
    check_dimensions(dimensions);
    check_fractal(settings);
    const bool simplex = type == NoiseType::OpenSimplex2 || type == NoiseType::OpenSimplex2S;
    const int octaves = settings.fractal_type == FractalType::None ? 1 : settings.fractal_octaves;
    return {.basis = make_basis(type, cellular_plan(settings), settings.seed, dimensions, simd),
            .dimensions = dimensions,
            .frame = frame_for(simplex, rotation, dimensions),
            .octaves = make_octaves(octaves, 1 / settings.period, settings.fractal_lacunarity,
                                    settings.fractal_gain),
            .octave_cost = octave_cost(type, dimensions)};
}

}  // namespace

KernelPtr make_noise(const NoiseSettings& settings, int dimensions, Simd simd) {
    check_choice("noise_type", settings.noise_type, NoiseType::Value);
    check_magnitude("fractal_weighted_strength", settings.fractal_weighted_strength, 100);
    OctavePlan plan =
        fractal_plan(settings, settings.noise_type, settings.rotation_type_3d, dimensions, simd);
    check_weighted_growth(plan, settings.fractal_weighted_strength);
    const FractalShape shape = {settings.fractal_type,
                                static_cast<float>(settings.fractal_ping_pong_strength),
                                static_cast<float>(settings.fractal_weighted_strength)};
    return make_fractal_kernel(std::move(plan), shape, simd);
}

KernelPtr make_noise(const OpenSimplexSettings& settings, int dimensions, Simd simd) {
    check_dimensions(dimensions);
    check_range("period", settings.period, kShortestPeriod, kLongestPeriod);
    check_range("octaves", settings.octaves, 1, 9);
    check_magnitude("lacunarity", settings.lacunarity, kLargestLacunarity);
    check_range("persistence", settings.persistence, 0, kLargestGain);
    return make_fractal_kernel(
        {.basis = make_legacy_simplex_basis(settings.seed, settings.octaves, dimensions, simd),
         .dimensions = dimensions,
         .frame = dimensions == 2 ? kLegacySkew2D : kHalfTurn,
         .octaves = make_octaves(settings.octaves, 1 / settings.period, settings.lacunarity,
                                 settings.persistence),
         .octave_cost = dimensions == 2 ? 40 : 120},
        {}, simd);
}

KernelPtr make_noise(const FastNoise2Settings& settings, int dimensions, Simd simd) {
    using enum NoiseType;
    check_choice("noise_type", settings.noise_type, FastNoise2Settings::Type::CellularValue);
    constexpr std::array kClosest = {OpenSimplex2, OpenSimplex2, Perlin, Value, Cellular, Cellular};
    const NoiseType type = kClosest[static_cast<std::size_t>(settings.noise_type)];
    OctavePlan plan = fractal_plan(settings, type, Rotation3D::None, dimensions, simd);
    if (settings.noise_type == FastNoise2Settings::Type::Simplex) {
        plan.basis = make_simplex_basis(SimplexKind::Classic, settings.seed, dimensions, simd);
        plan.frame = dimensions == 2 ? kSimplexSkew2D : kSimplexSkew3D;
    }
    const FractalShape shape = {settings.fractal_type,
                                static_cast<float>(settings.fractal_ping_pong_strength)};
    KernelPtr noise = make_fractal_kernel(std::move(plan), shape, simd);
    if (!settings.terrace_enabled && !settings.remap_enabled) return noise;
    return make_terrace_kernel(std::move(noise), terrace_plan(settings), simd);
}

KernelPtr make_eroded(const ErodedSettings& settings, int octaves_used, Simd simd) {
    check_range("frequency", settings.frequency, 1 / kLongestPeriod, 1 / kShortestPeriod);
    check_range("octaves", settings.octaves, 1, kMostOctaves);
    check_magnitude("lacunarity", settings.lacunarity, kLargestLacunarity);
    check_magnitude("gain", settings.gain, kLargestGain);
    OctavePlan plan = {.basis = make_quintic_value_basis(settings.seed, simd),
                       .dimensions = 2,
                       .octaves = make_octaves(settings.octaves, settings.frequency,
                                               settings.lacunarity, settings.gain),
                       .octave_cost = 12};
    plan.octaves.resize(static_cast<std::size_t>(std::clamp(octaves_used, 1, settings.octaves)));
    return make_eroded_kernel(std::move(plan), simd);
}

KernelPtr make_warp(const WarpSettings& settings, int dimensions, Simd simd) {
    check_dimensions(dimensions);
    check_choice("noise_type", settings.noise_type, WarpType::BasicGrid);
    check_choice("fractal_type", settings.fractal_type, WarpFractal::DomainWarpIndependent);
    check_octaves(settings);
    check_magnitude("amplitude", settings.amplitude, kLargestAmplitude);

    const bool simplex = settings.noise_type != WarpType::BasicGrid;
    OctavePlan plan = {.basis = simplex ? make_simplex_warp_basis(settings.noise_type,
                                                                  settings.seed, dimensions, simd)
                                        : make_grid_warp_basis(settings.seed, dimensions, simd),
                       .dimensions = dimensions,
                       .frame = frame_for(simplex, settings.rotation_type_3d, dimensions),
                       .octaves = make_octaves(settings.fractal_octaves, 1 / settings.period,
                                               settings.fractal_lacunarity, settings.fractal_gain,
                                               settings.amplitude),
                       .octave_cost = dimensions == 2 ? 25 : 55};
    if (settings.fractal_type == WarpFractal::None) plan.octaves.resize(1);
    return make_warp_kernel(std::move(plan),
                            settings.fractal_type == WarpFractal::DomainWarpProgressive, simd);
}

}  // namespace karst
