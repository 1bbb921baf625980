#pragma once

#include <cstdint>
#include <optional>

#include "karst/geometry.h"

namespace karst {

enum class NoiseType { OpenSimplex2, OpenSimplex2S, Cellular, Perlin, ValueCubic, Value };
enum class FractalType { None, FBm, Ridged, PingPong };
enum class CellularDistance { Euclidean, EuclideanSq, Manhattan, Hybrid };
enum class CellularReturn {
    CellValue,
    Distance,
    Distance2,
    Distance2Add,
    Distance2Sub,
    Distance2Mul,
    Distance2Div
};
enum class Rotation3D { None, ImproveXYPlanes, ImproveXZPlanes };
enum class WarpType { OpenSimplex2, OpenSimplex2Reduced, BasicGrid };
enum class WarpFractal { None, DomainWarpProgressive, DomainWarpIndependent };

/// A domain warp with FastNoiseLite's values; Voxel Tools' `ZN_FastNoiseLiteGradient`.
struct WarpSettings {
    WarpType noise_type = WarpType::BasicGrid;
    std::int32_t seed = 0;
    double period = 64;  ///< World units per lattice cell; at least 0.0001.
    double amplitude = 30;
    WarpFractal fractal_type = WarpFractal::None;
    int fractal_octaves = 3;  ///< 1 to 32. With the gain, it scales even a warp with no fractal.
    double fractal_lacunarity = 2;
    double fractal_gain = 0.5;
    Rotation3D rotation_type_3d = Rotation3D::None;

    friend bool operator==(const WarpSettings&, const WarpSettings&) = default;
};

/// Noise with FastNoiseLite's values; Voxel Tools' `ZN_FastNoiseLite`.
struct NoiseSettings {
    NoiseType noise_type = NoiseType::OpenSimplex2;
    std::int32_t seed = 0;
    double period = 64;  ///< World units per lattice cell; at least 0.0001.
    FractalType fractal_type = FractalType::FBm;
    int fractal_octaves = 3;  ///< 1 to 32.
    double fractal_lacunarity = 2;
    double fractal_gain = 0.5;
    double fractal_weighted_strength = 0;
    double fractal_ping_pong_strength = 2;
    CellularDistance cellular_distance_function = CellularDistance::EuclideanSq;
    CellularReturn cellular_return_type = CellularReturn::Distance;
    double cellular_jitter = 1;  ///< Clamped to 0..1.
    Rotation3D rotation_type_3d = Rotation3D::None;
    Vec3 offset;  ///< Added to the position before the warp. 2D noise uses its x and y.
    std::optional<WarpSettings> warp_noise;

    friend bool operator==(const NoiseSettings&, const NoiseSettings&) = default;
};

/// The 2014 OpenSimplex noise; Godot 3's `OpenSimplexNoise`.
struct OpenSimplexSettings {
    std::int32_t seed = 0;
    int octaves = 3;  ///< 1 to 9.
    double period = 64;
    double persistence = 0.5;
    double lacunarity = 2;

    friend bool operator==(const OpenSimplexSettings&, const OpenSimplexSettings&) = default;
};

/// The settings of Voxel Tools' `FastNoise2` resource, on Karst's kernels.
struct FastNoise2Settings {
    enum class Type { OpenSimplex2, Simplex, Perlin, Value, CellularDistance, CellularValue };
    enum class Distance { Euclidean, EuclideanSquared, Manhattan, Hybrid, MaxAxis };
    enum class Return { Index0, Index0Add1, Index0Sub1, Index0Mul1, Index0Div1 };

    Type noise_type = Type::OpenSimplex2;
    std::int32_t seed = 1337;
    double period = 64;
    FractalType fractal_type = FractalType::None;
    int fractal_octaves = 3;  ///< 1 to 32.
    double fractal_lacunarity = 2;
    double fractal_gain = 0.5;
    double fractal_ping_pong_strength = 2;
    Distance cellular_distance_function = Distance::Euclidean;
    Return cellular_return_type = Return::Index0;
    double cellular_jitter = 1;  ///< Clamped to 0..1.
    int cellular_index0 = 0;     ///< 0 to 3: the nearest feature point, the second nearest, ...
    int cellular_index1 = 1;
    bool terrace_enabled = false;
    double terrace_multiplier = 1;
    double terrace_smoothness = 0;
    bool remap_enabled = false;
    double remap_input_min = -1;
    double remap_input_max = 1;
    double remap_output_min = -1;
    double remap_output_max = 1;

    friend bool operator==(const FastNoise2Settings&, const FastNoise2Settings&) = default;
};

}  // namespace karst
