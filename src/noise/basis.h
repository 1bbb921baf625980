#pragma once

#include <array>
#include <cstdint>
#include <memory>

#include "karst/noise.h"
#include "karst/simd.h"
#include "noise/smooth_limits.h"
#include "simd/kernel.h"

namespace karst {

/// A batch of lattice positions. Whatever the precision of the world, this is all a basis sees.
struct Cells {
    std::array<Lanes<std::uint32_t>, 3> index;  ///< The floor of each coordinate; it wraps.
    std::array<Lanes<float>, 3> fraction;       ///< The rest, from 0 to 1 inclusive.
    std::size_t count;
};

/// A batch of points in a basis's frame, before scaling, with the range of each coordinate.
struct Huddle {
    std::array<const float*, 3> coordinates;
    std::array<float, 3> low;
    std::array<float, 3> high;
    std::size_t count;
};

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

    virtual void sample(const Cells& cells, int octave, Channels out) const = 0;

    /// Whether `sample_huddle` is worth trying.
    [[nodiscard]] virtual bool shares_cells() const { return false; }

    /// Gives what `sample` gives, but faster, if the points meet few cells; tells whether they do.
    virtual bool sample_huddle(const Huddle& /*points*/, float /*frequency*/, int /*octave*/,
                               float* /*out*/) const {
        return false;
    }

    /// Holds every sample within the Euclidean distance `reach` of each centre, measured in cells
    /// before any skew.
    virtual void bound(const Cells& centres, const float* reach, int octave, Channels low,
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
    virtual void sample_tangents(const Cells& cells, int octave, Tangents& out) const = 0;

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
