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

constexpr double kSimplexSkew = 0.36602540378443865;  // (sqrt(3) - 1) / 2

Frame frame_for(bool simplex, Rotation3D rotation, int dimensions) {
    check_choice("rotation_type_3d", rotation, Rotation3D::ImproveXZPlanes);
    if (dimensions == 2) return simplex ? Frame{Frame::Kind::Skew, kSimplexSkew} : Frame{};
    if (rotation == Rotation3D::ImproveXYPlanes) return {Frame::Kind::ImproveXYPlanes};
    if (rotation == Rotation3D::ImproveXZPlanes) return {Frame::Kind::ImproveXZPlanes};
    return simplex ? Frame{Frame::Kind::HalfTurn} : Frame{};
}

template <class Settings>
void check_octaves(const Settings& settings) {
    check_range("period", settings.period, kShortestPeriod, kLongestPeriod);
    check_range("fractal_octaves", settings.fractal_octaves, 1, kMostOctaves);
    check_magnitude("fractal_lacunarity", settings.fractal_lacunarity, kLargestLacunarity);
    check_magnitude("fractal_gain", settings.fractal_gain, kLargestGain);
}

void check_settings(const NoiseSettings& settings) {
    check_choice("noise_type", settings.noise_type, NoiseType::Value);
    check_choice("fractal_type", settings.fractal_type, FractalType::PingPong);
    check_octaves(settings);
    check_magnitude("fractal_weighted_strength", settings.fractal_weighted_strength, 100);
    check_magnitude("fractal_ping_pong_strength", settings.fractal_ping_pong_strength, 1000);
    check_finite("cellular_jitter", settings.cellular_jitter);
}

/// Weighted strength multiplies from octave to octave, so moderate settings can still overflow.
void check_weighted_growth(const OctavePlan& plan, double strength) {
    const Extent extent = plan.basis->extent();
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

float clamped_jitter(double jitter) { return static_cast<float>(std::clamp(jitter, 0.0, 1.0)); }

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

int octave_cost(NoiseType type, int dimensions) {
    constexpr std::array kIn2D = {12, 18, 25, 10, 18, 6};
    constexpr std::array kIn3D = {20, 35, 70, 20, 70, 10};
    return (dimensions == 2 ? kIn2D : kIn3D)[static_cast<std::size_t>(type)];
}

/// `cellular` stands in for the cellular members of the checked `settings`.
KernelPtr make_fractal(const NoiseSettings& settings, const CellularPlan& cellular, int dimensions,
                       Simd simd) {
    const NoiseType type = settings.noise_type;
    const bool simplex = type == NoiseType::OpenSimplex2 || type == NoiseType::OpenSimplex2S;
    const int octaves = settings.fractal_type == FractalType::None ? 1 : settings.fractal_octaves;
    OctavePlan plan = {.dimensions = dimensions,
                       .frame = frame_for(simplex, settings.rotation_type_3d, dimensions),
                       .octaves = make_octaves(octaves, 1 / settings.period,
                                               settings.fractal_lacunarity, settings.fractal_gain),
                       .octave_cost = octave_cost(type, dimensions)};
    if (type == NoiseType::Cellular) {
        plan.basis = make_cellular_basis(cellular, settings.seed, dimensions, simd);
    } else {
        plan.basis =
            (simplex ? make_simplex_basis : make_grid_basis)(type, settings.seed, dimensions, simd);
    }
    check_weighted_growth(plan, settings.fractal_weighted_strength);
    const FractalShape shape = {settings.fractal_type,
                                static_cast<float>(settings.fractal_ping_pong_strength),
                                static_cast<float>(settings.fractal_weighted_strength)};
    return make_fractal_kernel(std::move(plan), shape, simd);
}

}  // namespace

KernelPtr make_noise(const NoiseSettings& settings, int dimensions, Simd simd) {
    check_dimensions(dimensions);
    check_settings(settings);
    return make_fractal(settings, cellular_plan(settings), dimensions, simd);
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
