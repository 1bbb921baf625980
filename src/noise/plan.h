#pragma once

#include <cmath>
#include <vector>

#include "noise/basis.h"

// Checked settings, reduced to what the kernels that sum octaves need.

namespace karst {

/// The linear map from the world to a basis's lattice, before scaling. With the unskewing that a
/// simplex basis does itself, each one preserves distances.
struct Frame {
    enum class Kind {
        Identity,
        Skew,             ///< Adds `factor` times the sum of the coordinates to each.
        HalfTurn,         ///< About the main diagonal.
        ImproveXYPlanes,  ///< Turns z onto the main diagonal.
        ImproveXZPlanes,  ///< Turns y onto the main diagonal.
        Turn2D            ///< By the angle whose cosine is `factor` and whose sine is `sine`.
    };

    Kind kind = Kind::Identity;
    double factor = 0;
    double sine = 0;
};

struct Octave {
    double frequency;  ///< 1e-20 to 1e30 in magnitude.
    float weight;
};

/// `count` octaves whose weights add up to `amplitude` in magnitude.
[[nodiscard]] std::vector<Octave> make_octaves(int count, double frequency, double lacunarity,
                                               double gain, double amplitude = 1);

struct OctavePlan {
    BasisPtr basis;
    int dimensions = 0;
    Frame frame;
    std::vector<Octave> octaves;
    int octave_cost = 20;  ///< In the units of `Kernel::cost`.

    [[nodiscard]] int cost() const { return octave_cost * static_cast<int>(octaves.size()); }

    [[nodiscard]] float total_weight() const {
        float total = 0;
        for (const Octave& octave : octaves) total += std::abs(octave.weight);
        return total;
    }
};

/// How octaves are shaped, and how each one weakens those that follow.
struct FractalShape {
    FractalType type = FractalType::FBm;
    float ping_pong_strength = 2;
    float weighted_strength = 0;

    /// Whether the fractal is just the weighted sum of its octaves.
    [[nodiscard]] bool is_plain() const {
        return type != FractalType::Ridged && type != FractalType::PingPong &&
               weighted_strength == 0;
    }
};

[[nodiscard]] KernelPtr make_fractal_kernel(OctavePlan plan, const FractalShape& shape, Simd simd);

/// Each octave of a `progressive` warp reads the position that the earlier ones have moved.
[[nodiscard]] KernelPtr make_warp_kernel(OctavePlan plan, bool progressive, Simd simd);

/// Turns each octave from the one before by the angle whose cosine is 0.8; ignores the plan's
/// frame.
[[nodiscard]] KernelPtr make_eroded_kernel(OctavePlan plan, Simd simd);

/// Rounds to a multiple of `1 / steps_per_unit`, then gives `scale` times that plus `bias`.
struct TerracePlan {
    double steps_per_unit = 0;  ///< 0 for no terraces.
    double steepness = 1;       ///< The slope between two terraces; at least 1.
    double scale = 1;
    double bias = 0;
};

[[nodiscard]] KernelPtr make_terrace_kernel(KernelPtr source, const TerracePlan& plan, Simd simd);

}  // namespace karst
