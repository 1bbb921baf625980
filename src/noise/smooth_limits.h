#pragma once

// What bounds the smooth bases, for every seed.
//
// Each is a sum over lattice points c of w(p - c) * v, with v a random number in [-1, 1], or of
// w(p - c) * dot(g, p - c), with g a random gradient. The choices are independent, so the worst
// case at a position p, in a direction u, takes the worst v or g for each term separately. Each
// limit is the largest such sum over all p and u, found by a search and rounded up; the tests
// repeat the search.
//
// Some 3D kernels leave out small terms, and so jump where their choice of terms changes. They are
// the full, smooth sum less the omitted terms. Two samples a distance r apart therefore differ by
// at most
//
//     slope * r + 2 * omitted.peak,
//
// and by Taylor's theorem a sample differs from the tangent plane at the other by at most
//
//     curvature * r^2 / 2 + omitted.slope * r + 2 * omitted.peak.

#include <algorithm>
#include <cmath>

namespace karst {

/// Covers the float rounding of two samples and a gradient, relative to the peak. Each is under a
/// hundred roundings of 6e-8, on fractions whose own rounding the slope magnifies less than
/// tenfold.
inline constexpr float kSampleRounding = 5e-5f;

/// The terms that a kernel leaves out.
///
/// OpenSimplex2 and OpenSimplex2S omit a bump only where it overlaps a certain other one, and those
/// overlaps are centred on knots: a cubic grid with two points to a cell on each axis. A bump's
/// slope falls with the cube of its room, so at a distance d from the nearest knot both limits
/// shrink by the factor (1 - d^2 / knot_radius^2)^3.
struct Omissions {
    float peak = 0;
    float slope = 0;
    float knot_radius = 0;  ///< 0 if the limits are the same everywhere.
    float knot_offset = 0;  ///< From the cell's corner to a knot, on each axis: 0 or 0.25.
};

struct SmoothLimits {
    float peak;
    float slope;
    float curvature = 0;  ///< Only for a basis that offers its tangents.
    Omissions omitted;

    [[nodiscard]] constexpr float rounding() const { return kSampleRounding * peak; }

    /// Farther out, only the rare centre near a peak would still exclude anything.
    [[nodiscard]] constexpr float useful_reach() const { return 1.25f * peak / slope; }

    /// Within it, a tangent plane misses by under a third of the peak.
    [[nodiscard]] float flat_reach() const {
        return std::min(std::sqrt(0.6f * peak / curvature), useful_reach());
    }
};

struct LimitsByDimension {
    SmoothLimits in_2d;
    SmoothLimits in_3d;
};

/// The bases are scaled to peak at 1.
inline constexpr float kUnitPeak = 1.0001f;

inline constexpr LimitsByDimension kOpenSimplex2Limits = {
    {kUnitPeak, 7.39f, 55.9f}, {kUnitPeak, 6.54f, 44.6f, {0.0066f, 0.26f, 0.33f, 0}}};
inline constexpr LimitsByDimension kOpenSimplex2SLimits = {
    {kUnitPeak, 4.63f, 30.6f}, {kUnitPeak, 5.5f, 33.5f, {0.004f, 0.19f, 0.273f, 0.25f}}};
inline constexpr LimitsByDimension kClassicSimplexLimits = {
    kOpenSimplex2Limits.in_2d, {kUnitPeak, 6.54f, 44.6f, {0.0061f, 0.24f}}};
inline constexpr LimitsByDimension kLegacySimplexLimits = {{0.867f, 2.35f, 8.91f},
                                                           {0.989f, 2.84f, 10.26f}};
inline constexpr LimitsByDimension kPerlinLimits = {{kUnitPeak, 2.96f, 13.15f},
                                                    {kUnitPeak, 3.63f, 14}};
inline constexpr LimitsByDimension kValueLimits = {{kUnitPeak, 3.01f, 12.03f},
                                                   {kUnitPeak, 3.01f, 12.03f}};
inline constexpr LimitsByDimension kValueCubicLimits = {{kUnitPeak, 2.01f, 8.02f},
                                                        {kUnitPeak, 2.01f, 8.02f}};

// Each component of a warp. That of BasicGrid is bounded like Value noise.
inline constexpr LimitsByDimension kSimplexWarpLimits = {{0.384f, 2.84f},
                                                         kOpenSimplex2Limits.in_3d};
inline constexpr LimitsByDimension kReducedWarpLimits = {
    {kUnitPeak, 3.88f}, {.peak = kUnitPeak, .slope = 3.76f, .omitted = {0.00156f}}};

inline constexpr SmoothLimits kQuinticValueLimits = {kUnitPeak, 3.76f, 14.1f};

}  // namespace karst
