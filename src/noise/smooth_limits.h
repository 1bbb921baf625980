#pragma once

// What bounds the smooth bases, for every seed.
//
// Each is a sum over lattice points c of w(p - c) * v, with v a random number in [-1, 1], or of
// w(p - c) * dot(g, p - c), with g a random gradient. The choices are independent, so the worst
// case at a point p takes the worst v or g for each term separately:
//
//   peak   max over p of the sum of each term's largest value;
//   slope  max over p and unit vectors u of the sum of each term's largest derivative along u;
//   jump   twice the max over p of the sum of the largest values of the terms that the algorithm
//          leaves out. Such a noise is the full, smooth sum plus a deviation, at each of two
//          points.
//
// So two samples a distance r apart differ by at most slope * r + jump. The maxima come from a
// search over the cell and over directions, rounded up by 0.2% or more; the tests repeat it.

namespace karst {

struct SmoothLimits {
    float peak;
    float slope;
    float jump = 0;
};

/// Covers the float rounding of two samples, relative to the peak. A sample is under a hundred
/// roundings of 6e-8 each, on fractions whose own rounding the slope magnifies less than tenfold.
inline constexpr float kSampleRounding = 2e-5f;

/// One entry for 2D and one for 3D.
struct LimitsByDimension {
    SmoothLimits in_2d;
    SmoothLimits in_3d;

    [[nodiscard]] constexpr SmoothLimits in(int dimensions) const {
        return dimensions == 2 ? in_2d : in_3d;
    }
};

inline constexpr LimitsByDimension kOpenSimplex2Limits = {{1.01f, 9}, {1.01f, 9, 0.03f}};
inline constexpr LimitsByDimension kOpenSimplex2SLimits = {{1.01f, 7}, {1.01f, 7, 0.03f}};
inline constexpr LimitsByDimension kPerlinLimits = {{1.01f, 4}, {1.01f, 4}};
inline constexpr LimitsByDimension kValueLimits = {{1.01f, 3.1f}, {1.01f, 3.1f}};
inline constexpr LimitsByDimension kValueCubicLimits = {{1.01f, 3}, {1.01f, 3}};
inline constexpr LimitsByDimension kLegacySimplexLimits = {{1.01f, 4}, {1.01f, 4}};

// Each component of a warp. That of BasicGrid is bounded like Value noise.
inline constexpr LimitsByDimension kSimplexWarpLimits = {{1.01f, 4}, kOpenSimplex2Limits.in_3d};
inline constexpr LimitsByDimension kReducedWarpLimits = {{1.01f, 6}, {1.01f, 6, 0.03f}};

// Quintic value noise, and each of its partial derivatives.
inline constexpr SmoothLimits kQuinticValueLimits = {1.01f, 4};
inline constexpr SmoothLimits kQuinticDerivativeLimits = {3.8f, 20};

}  // namespace karst
