#pragma once

#include <array>
#include <cstdint>
#include <memory>

#include "karst/noise.h"
#include "karst/simd.h"
#include "noise/smooth_limits.h"
#include "simd/kernel.h"

namespace karst {

/// Lattice positions, split into their cells and the rest.
struct Cells {
    /// The floor of each coordinate, times the prime that hashes its axis; it wraps.
    std::array<Lanes<std::uint32_t>, 3> primed;
    std::array<Lanes<float>, 3> fraction;  ///< From 0 to 1 inclusive.
};

/// The range of each coordinate of a batch.
struct Huddle {
    std::array<float, 3> low;
    std::array<float, 3> high;
};

/// A batch of lattice positions. Whatever the precision of the world, this is all a basis sees.
struct Positions {
    std::size_t count = 0;
    /// Times `scale` they are the positions, all well within the range of int32.
    std::array<const float*, 3> coordinates{};
    float scale = 1;
    /// Set if they are split already; `coordinates` are then the fractions.
    const Cells* cells = nullptr;
    const Huddle* huddle = nullptr;  ///< Of `coordinates`, if it is known and `cells` is not set.
};

/// Asks for `before + weight * sample` in `after`, which may be the same array.
struct WeightedSum {
    const float* before;
    float weight;
    float* after;
};

inline constexpr Lanes<float> kZeroLanes{};

/// One array for each result of a basis.
using Channels = std::array<float*, 3>;

/// What holds for each channel of a basis everywhere.
struct BasisExtent {
    float low;
    float high;
    float useful_reach;  ///< From this reach on, `Basis::bound` gives just `low` and `high`.
};

class DifferentiableBasis;

/// One octave of noise, as a function of lattice position.
class Basis {
public:
    virtual ~Basis() = default;

    virtual void sample(const Positions& points, int octave, Channels out) const = 0;

    /// Whether it is faster on points that meet few cells, if it is given their `Huddle`.
    [[nodiscard]] virtual bool shares_cells() const { return false; }

    /// Holds every sample within the Euclidean distance `reach` of each centre, measured in cells
    /// before any skew.
    virtual void bound(const Positions& centres, const float* reach, int octave, Channels low,
                       Channels high) const = 0;

    /// An expression of `cell` and the `uint` `octave`, with a component for each channel.
    [[nodiscard]] virtual std::string glsl(GlslWriter& out) const = 0;

    [[nodiscard]] virtual BasisExtent extent() const = 0;

    /// This basis, or null if it has no gradient to offer.
    [[nodiscard]] virtual const DifferentiableBasis* as_differentiable() const { return nullptr; }
};

/// A value, then its derivative along each axis of the lattice, before any skew.
using Tangents = std::array<Lanes<float>, 4>;

/// A basis of one channel whose tangent planes stay close to it, which allows tighter bounds.
class DifferentiableBasis : public Basis {
public:
    void sample(const Positions& points, int octave, Channels out) const final {
        add_samples(points, octave, {kZeroLanes.data(), 1, out[0]});
    }

    virtual void add_samples(const Positions& points, int octave, const WeightedSum& sum) const = 0;

    virtual void sample_tangents(const Positions& points, int octave, Tangents& out) const = 0;

    [[nodiscard]] virtual SmoothLimits limits() const = 0;

    [[nodiscard]] const DifferentiableBasis* as_differentiable() const final { return this; }
};

using BasisPtr = std::unique_ptr<const Basis>;

/// `Classic` is Perlin's simplex noise, which in 2D is `OpenSimplex2`.
enum class SimplexKind { OpenSimplex2, OpenSimplex2S, Classic };

[[nodiscard]] BasisPtr make_simplex_basis(SimplexKind kind, std::int32_t seed, int dimensions,
                                          Simd simd);

/// Perlin, Value or ValueCubic.
[[nodiscard]] BasisPtr make_grid_basis(NoiseType type, std::int32_t seed, int dimensions,
                                       Simd simd);

/// These two have a channel for each axis: the displacement at amplitude 1.
[[nodiscard]] BasisPtr make_simplex_warp_basis(WarpType type, std::int32_t seed, int dimensions,
                                               Simd simd);
[[nodiscard]] BasisPtr make_grid_warp_basis(std::int32_t seed, int dimensions, Simd simd);

/// 2D value noise with quintic interpolation. It is differentiable.
[[nodiscard]] BasisPtr make_quintic_value_basis(std::int32_t seed, Simd simd);

/// The 2014 OpenSimplex, with a permutation for each of `octaves`. Its frame is a skew by
/// (1 / sqrt(3) - 1) / 2 in 2D and a half turn in 3D.
[[nodiscard]] BasisPtr make_legacy_simplex_basis(std::int32_t seed, int octaves, int dimensions,
                                                 Simd simd);

/// Cellular noise: `combine(first, second) * scale + bias`, where `first` and `second` are the
/// distances to the feature points of those ranks, 0 being the nearest.
struct CellularPlan {
    using Metric = FastNoise2Settings::Distance;
    /// `CellValue` is the random value of the feature point of rank `first`.
    enum class Combine { CellValue, First, Add, Subtract, Multiply, Divide };

    Metric metric = Metric::Euclidean;
    Combine combine = Combine::First;
    std::size_t first = 0;
    std::size_t second = 0;
    float scale = 1;
    float bias = 0;
    float jitter = 1;  ///< 0 to 1.
};

[[nodiscard]] BasisPtr make_cellular_basis(const CellularPlan& plan, std::int32_t seed,
                                           int dimensions, Simd simd);

}  // namespace karst
