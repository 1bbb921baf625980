// OpenSimplex2, OpenSimplex2S, Simplex and their warps: sums of round bumps on lattice points.

#include "noise/scheduling.h"
#include "simd/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "noise/simplex.cpp"
#include <hwy/foreach_target.h>

#include "noise/bumps-inl.h"
#include "noise/corners-inl.h"
#include "noise/gradients-inl.h"

HWY_BEFORE_NAMESPACE();
namespace karst::HWY_NAMESPACE {
namespace {

constexpr float kUnskew = 0.21132486540518713f;  // (3 - sqrt(3)) / 6
constexpr std::uint32_t kSecondLatticeSeed = 1293373;

// A term is what one lattice point gives. Its `words` takes the keys of some lattice points, and
// gives for each what its `bump` reads.

template <Order O, std::size_t D>
struct RampTerm : Gradients<D> {
    using Sum = Jet<O, D>;
    static HWY_INLINE Sum bump(const GradientWord<D>& word, const Tuple<D>& offset, Floats room) {
        return ramp_bump<O, kGradientProducts<D>>(Gradients<D>::in(word), offset, room);
    }
};

template <std::size_t D>
struct VectorTerm : Hashes {
    using Sum = Tuple<D>;
    static HWY_INLINE Sum bump(Bits hash, const Tuple<D>& /*offset*/, Floats room) {
        return times(random_vector<D>(hash), falloff(room));
    }
};

template <std::size_t D>
struct RampedVectorTerm {
    using Sum = Tuple<D>;
    struct Word {
        Bits hash;
        GradientWord<D> gradient;
    };

    template <std::size_t N>
    static HWY_INLINE std::array<Word, N> words(const std::array<Bits, N>& keys) {
        const std::array<Bits, N> hashes = Hashes::words(keys);
        const auto gradients = Gradients<D>::warp_words(hashes);
        std::array<Word, N> both;
        for (std::size_t i = 0; i < N; ++i) both[i] = {hashes[i], gradients[i]};
        return both;
    }

    static HWY_INLINE Sum bump(const Word& word, const Tuple<D>& offset, Floats room) {
        return times(random_vector<D>(hn::ShiftRight<(D == 2 ? 7 : 6)>(word.hash)),
                     ramp_bump<Order::Value, kGradientProducts<D>>(Gradients<D>::in(word.gradient),
                                                                   offset, room)[0]);
    }
};

template <class Term>
using Sum = typename Term::Sum;

template <class Term, class Word>
HWY_INLINE Sum<Term> bump_2d(const Word& word, const Tuple<2>& offset, float radius_squared) {
    return Term::bump(word, offset, radius_squared - dot(offset, offset));
}

/// A lattice point as a sample sees it. GCC copies a whole array of vectors through memory, so the
/// offset is given by its components, and neighbours go by reference.
struct Neighbour {
    Bits key;
    Floats x;
    Floats y;
    Floats z;
    Floats room;
};

/// The bumps of two pairs of points, since gradients are found for four at once.
template <class Term>
HWY_INLINE std::array<Sum<Term>, 2> pair_sums(const Neighbour& a, const Neighbour& b,
                                              const Neighbour& c, const Neighbour& d) {
    const auto words = Term::words(std::array{a.key, b.key, c.key, d.key});
    const auto bump = [&](std::size_t n, const Neighbour& point) HWY_ATTR {
        return Term::bump(words[n], {point.x, point.y, point.z}, point.room);
    };
    return {plus(bump(0, a), bump(1, b)), plus(bump(2, c), bump(3, d))};
}

template <class Term>
HWY_INLINE Sum<Term> sum_of_four(const Neighbour& a, const Neighbour& b, const Neighbour& c,
                                 const Neighbour& d) {
    const auto sums = pair_sums<Term>(a, b, c, d);
    return plus(sums[0], sums[1]);
}

/// The two ends of the cell's short diagonal, which both of its triangles share.
template <class Term, class Words>
HWY_INLINE Sum<Term> diagonal_bumps(const Tuple<2>& fraction, const Words& words,
                                    float radius_squared) {
    const auto [x, y] = skewed(fraction, -kUnskew);
    constexpr float kDiagonal = 1 - 2 * kUnskew;
    return plus(bump_2d<Term>(words[0], {x, y}, radius_squared),
                bump_2d<Term>(words[1], {x - kDiagonal, y - kDiagonal}, radius_squared));
}

/// The three corners of the triangle around the point.
template <class Term, class Corners>
HWY_INLINE Sum<Term> triangle_sum(const Tuple<2>& fraction, const Corners& corners) {
    const auto [x, y] = skewed(fraction, -kUnskew);
    const Choice above = y > x;
    const auto words = corners.words(Corner<0, 0>(), Corner<1, 1>(),
                                     either(above, Corner<0, 1>(), Corner<1, 0>()));
    const Floats along = floats(kUnskew - 1);
    const Floats across = floats(kUnskew);
    const Tuple<2> offset = {x + choose(above, across, along), y + choose(above, along, across)};
    return plus(diagonal_bumps<Term>(fraction, words, 0.5f), bump_2d<Term>(words[2], offset, 0.5f));
}

template <class Term>
HWY_INLINE Sum<Term> narrow_sum(const CellPoint<2>& point, Bits seed) {
    return triangle_sum<Term>(point.fraction, HashedCorners<Term, 2>{point.primed, seed});
}

/// Wide bumps also reach a point from two further lattice points, one for each axis. Each lies a
/// step to either side of the end of the short diagonal that is nearer, the `upper` one or not.
struct OuterPoint {
    Choice is_farther;
    Floats along;   ///< The point's offset on this axis, before unskewing.
    Floats across;  ///< On the other.
};

HWY_INLINE OuterPoint outer_point(Floats along, Floats across, Choice upper) {
    constexpr float kJustOverOne = 1 + 0x1p-23f;
    const Floats end = hn::IfThenElseZero(upper, floats(1));
    const Choice is_farther =
        along + (along - across) >= hn::IfThenElseZero(upper, floats(kJustOverOne));
    return {is_farther, along - choose(is_farther, end + 1, end - 1), across - end};
}

/// The four lattice points whose wide bumps can reach the point.
template <class Term, class Corners>
HWY_INLINE Sum<Term> wide_sum(const Tuple<2>& fraction, const Corners& corners) {
    const Choice upper = fraction[0] + fraction[1] > 1;
    const OuterPoint x = outer_point(fraction[0], fraction[1], upper);
    const OuterPoint y = outer_point(fraction[1], fraction[0], upper);
    const auto words =
        corners.words(Corner<0, 0>(), Corner<1, 1>(),
                      either(upper, either(x.is_farther, Corner<2, 1>(), Corner<0, 1>()),
                             either(x.is_farther, Corner<1, 0>(), Corner<-1, 0>())),
                      either(upper, either(y.is_farther, Corner<1, 2>(), Corner<1, 0>()),
                             either(y.is_farther, Corner<0, 1>(), Corner<0, -1>())));
    const Sum<Term> outer =
        plus(bump_2d<Term>(words[2], skewed<2>({x.along, x.across}, -kUnskew), 2.0f / 3),
             bump_2d<Term>(words[3], skewed<2>({y.across, y.along}, -kUnskew), 2.0f / 3));
    return plus(diagonal_bumps<Term>(fraction, words, 2.0f / 3), outer);
}

/// Along one axis: the nearest lattice plane, and the one on the other side of the sample.
struct NearestPlane {
    Bits primed;
    Bits key_flip;
    Floats offset;
    Floats flipped_offset;
};

HWY_INLINE NearestPlane corner_plane(const CellPoint<3>& point, std::size_t axis) {
    const Floats fraction = point.fraction[axis];
    const Bits here = point.primed[axis];
    const Choice upper = fraction >= 0.5f;
    return {here + bits_if(upper, kPrimes[axis]), here ^ (here + kPrimes[axis]),
            choose(upper, fraction - 1, fraction), choose(upper, fraction, fraction - 1)};
}

/// Each cell centre has the index of the corner above it.
HWY_INLINE NearestPlane centre_plane(const CellPoint<3>& point, std::size_t axis) {
    const Floats fraction = point.fraction[axis];
    const Bits own = point.primed[axis] + kPrimes[axis];
    const Choice upper = fraction >= 0.5f;
    const Bits step = bits_if(upper, kPrimes[axis]);
    return {own, own ^ (point.primed[axis] + step + step), fraction - 0.5f,
            fraction + choose(upper, floats(-1.5f), floats(0.5f))};
}

/// The nearest point of one of the two cubic lattices that make up the 3D one.
struct NearestCorner {
    Bits seed;
    NearestPlane x;
    NearestPlane y;
    NearestPlane z;

    [[nodiscard]] HWY_INLINE Bits key() const { return seed ^ x.primed ^ y.primed ^ z.primed; }
    [[nodiscard]] HWY_INLINE const NearestPlane& along(std::size_t axis) const {
        return axis == 0 ? x : axis == 1 ? y : z;
    }
};

HWY_INLINE NearestCorner nearest_corner(const CellPoint<3>& point, Bits seed) {
    return {seed, corner_plane(point, 0), corner_plane(point, 1), corner_plane(point, 2)};
}

HWY_INLINE NearestCorner nearest_centre(const CellPoint<3>& point, Bits seed) {
    return {seed, centre_plane(point, 0), centre_plane(point, 1), centre_plane(point, 2)};
}

HWY_INLINE Neighbour nearest_of(const NearestCorner& corner, float radius_squared) {
    const Floats x = corner.x.offset, y = corner.y.offset, z = corner.z.offset;
    return {corner.key(), x, y, z, radius_squared - (x * x + y * y + z * z)};
}

/// The second nearest point, given the room of the nearest.
HWY_INLINE Neighbour second_nearest(const NearestCorner& corner, Floats room) {
    const auto& [seed, x, y, z] = corner;
    const Floats largest_yz = hn::Max(hn::Abs(y.offset), hn::Abs(z.offset));
    const Floats largest = hn::Max(hn::Abs(x.offset), largest_yz);
    const Choice on_x = hn::Abs(x.offset) >= largest_yz;
    const Choice y_over_z = hn::Abs(y.offset) >= hn::Abs(z.offset);
    return {corner.key() ^ choose(on_x, x.key_flip, choose(y_over_z, y.key_flip, z.key_flip)),
            choose(on_x, x.flipped_offset, x.offset),
            choose(hn::AndNot(on_x, y_over_z), y.flipped_offset, y.offset),
            choose(hn::Or(on_x, y_over_z), z.offset, z.flipped_offset),
            add_exact_product(largest, floats(2), room - 1)};
}

/// The two nearest points of each lattice. Others in range are left out, hence the jumps.
template <class Term>
HWY_INLINE Sum<Term> narrow_sum(const CellPoint<3>& point, Bits seed, Bits second_seed) {
    const NearestCorner corner = nearest_corner(point, seed);
    const Neighbour first = nearest_of(corner, 0.6f);
    const Neighbour second = second_nearest(corner, first.room);
    const NearestCorner centre = nearest_centre(point, second_seed);
    const Neighbour third = nearest_of(centre, 0.6f);
    return sum_of_four<Term>(first, second, third, second_nearest(centre, third.room));
}

/// The room that flipping an axis costs.
HWY_INLINE Floats flip_cost(const NearestPlane& plane) {
    return add_exact_product(hn::Abs(plane.offset), floats(-2), floats(1));
}

/// The point flipped on `Axis` alone where `single`, else the one opposite it in the cube. They are
/// two radii apart, so at most one is in range.
template <std::size_t Axis>
HWY_INLINE Neighbour flipped(const NearestCorner& corner, Floats room, Choice single) {
    const NearestPlane& own = corner.along(Axis);
    const NearestPlane& u = corner.along((Axis + 1) % 3);
    const NearestPlane& v = corner.along((Axis + 2) % 3);
    const auto offset = [&](std::size_t axis) HWY_ATTR {
        const NearestPlane& plane = corner.along(axis);
        return axis == Axis ? choose(single, plane.flipped_offset, plane.offset)
                            : choose(single, plane.offset, plane.flipped_offset);
    };
    return {corner.key() ^ choose(single, own.key_flip, u.key_flip ^ v.key_flip), offset(0),
            offset(1), offset(2),
            room - choose(single, flip_cost(own), flip_cost(u) + flip_cost(v))};
}

/// FastNoiseLite drops the centre's single flip where the corner's is in range, hence the jumps.
template <std::size_t Axis>
HWY_INLINE std::array<Neighbour, 2> flipped_pair(const NearestCorner& corner, Floats corner_room,
                                                 const NearestCorner& centre, Floats centre_room) {
    const Choice corner_single = corner_room > flip_cost(corner.along(Axis));
    const Choice centre_single =
        hn::AndNot(corner_single, centre_room > flip_cost(centre.along(Axis)));
    return {flipped<Axis>(corner, corner_room, corner_single),
            flipped<Axis>(centre, centre_room, centre_single)};
}

template <class Term>
HWY_INLINE Sum<Term> wide_sum(const CellPoint<3>& point, Bits seed) {
    const NearestCorner corner = nearest_corner(point, seed);
    const NearestCorner centre = nearest_centre(point, seed + kSecondLatticeSeed);
    const Neighbour first = nearest_of(corner, 0.75f);
    const Neighbour second = nearest_of(centre, 0.75f);
    const auto on_x = flipped_pair<0>(corner, first.room, centre, second.room);
    const Sum<Term> sum = sum_of_four<Term>(first, second, on_x[0], on_x[1]);
    const auto on_y = flipped_pair<1>(corner, first.room, centre, second.room);
    const auto on_z = flipped_pair<2>(corner, first.room, centre, second.room);
    const auto rest = pair_sums<Term>(on_y[0], on_y[1], on_z[0], on_z[1]);
    return plus(plus(sum, rest[0]), rest[1]);
}

/// `offset` is from the corner of a skewed cube, before unskewing.
template <class Term, class Word>
HWY_INLINE Sum<Term> cube_bump(const Word& word, const Tuple<3>& offset) {
    const Tuple<3> unskewed = skewed(offset, -1.0f / 6);
    return Term::bump(word, unskewed, 0.6f - dot(unskewed, unskewed));
}

HWY_INLINE Floats less_one_if(Choice choice, Floats value) {
    if constexpr (HWY_TARGET == HWY_AVX3) return choose(choice, value - 1, value);
    return value - hn::IfThenElseZero(choice, floats(1));
}

/// The corners of the tetrahedron around the point: a walk across the cube that takes the axes from
/// the largest fraction to the smallest. Others in range are left out, hence the jumps.
template <class Term, class Corners>
HWY_INLINE Sum<Term> tetrahedron_sum(const Tuple<3>& fraction, const Corners& corners) {
    const auto [x, y, z] = fraction;
    const Choice x_first = hn::And(x >= y, x >= z), x_early = hn::Or(x >= y, x >= z);
    const Choice y_first = hn::AndNot(x >= y, y >= z), y_early = hn::Or(y > x, y >= z);
    const Choice z_first = hn::And(z > x, z > y), z_early = hn::Or(z > x, z > y);
    const auto words = corners.words(
        Corner<0, 0, 0>(),
        either(x_first, Corner<1, 0, 0>(), either(y_first, Corner<0, 1, 0>(), Corner<0, 0, 1>())),
        either(x_early, either(y_early, Corner<1, 1, 0>(), Corner<1, 0, 1>()), Corner<0, 1, 1>()),
        Corner<1, 1, 1>());
    const Tuple<3> second = {less_one_if(x_first, x), less_one_if(y_first, y),
                             less_one_if(z_first, z)};
    const Tuple<3> third = {less_one_if(x_early, x), less_one_if(y_early, y),
                            less_one_if(z_early, z)};
    return plus(
        plus(cube_bump<Term>(words[0], fraction), cube_bump<Term>(words[1], second)),
        plus(cube_bump<Term>(words[2], third), cube_bump<Term>(words[3], {x - 1, y - 1, z - 1})));
}

constexpr float kNarrowScale3D = 32.69428253173828125f * kGradientScale<3>;

struct Simplex2D {
    using Source = Gradients<2>;
    using List = CellCorners<2>;
    static constexpr const char* kGlsl = "open_simplex2";
    template <Order O, class Corners>
    static HWY_INLINE Jet<O, 2> at(const Tuple<2>& fraction, const Corners& corners) {
        return times(triangle_sum<RampTerm<O, 2>>(fraction, corners),
                     99.83685446303647f * kGradientScale<2>);
    }
};

struct OpenSimplex2In3D {
    static constexpr const char* kGlsl = "open_simplex2";
    template <Order O>
    static HWY_INLINE Jet<O, 3> at(const CellPoint<3>& point, Bits seed) {
        return times(narrow_sum<RampTerm<O, 3>>(point, seed, hn::Not(seed)), kNarrowScale3D);
    }
};

struct OpenSimplex2SIn2D {
    using Source = Gradients<2>;
    using List = CornerList<Corner<0, 0>, Corner<1, 0>, Corner<0, 1>, Corner<1, 1>, Corner<2, 1>,
                            Corner<1, 2>, Corner<-1, 0>, Corner<0, -1>>;
    static constexpr const char* kGlsl = "open_simplex2s";
    template <Order O, class Corners>
    static HWY_INLINE Jet<O, 2> at(const Tuple<2>& fraction, const Corners& corners) {
        return times(wide_sum<RampTerm<O, 2>>(fraction, corners),
                     18.24196194486065f * kGradientScale<2>);
    }
};

struct OpenSimplex2SIn3D {
    static constexpr const char* kGlsl = "open_simplex2s";
    template <Order O>
    static HWY_INLINE Jet<O, 3> at(const CellPoint<3>& point, Bits seed) {
        return times(wide_sum<RampTerm<O, 3>>(point, seed), 9.046026385208288f * kGradientScale<3>);
    }
};

struct ClassicSimplex3D {
    using Source = Gradients<3>;
    using List = CellCorners<3>;
    static constexpr const char* kGlsl = "classic_simplex";
    template <Order O, class Corners>
    static HWY_INLINE Jet<O, 3> at(const Tuple<3>& fraction, const Corners& corners) {
        return times(tetrahedron_sum<RampTerm<O, 3>>(fraction, corners), kNarrowScale3D);
    }
};

HWY_INLINE Tuple<2> warp_2d(const CellPoint<2>& point, Bits seed) {
    return times(narrow_sum<RampedVectorTerm<2>>(point, seed),
                 38.283687591552734375f * kGradientScale<2>);
}

HWY_INLINE Tuple<3> warp_3d(const CellPoint<3>& point, Bits seed) {
    return times(narrow_sum<RampedVectorTerm<3>>(point, seed, seed + kSecondLatticeSeed),
                 kNarrowScale3D);
}

HWY_INLINE Tuple<2> reduced_warp_2d(const CellPoint<2>& point, Bits seed) {
    return times(narrow_sum<VectorTerm<2>>(point, seed), 16);
}

HWY_INLINE Tuple<3> reduced_warp_3d(const CellPoint<3>& point, Bits seed) {
    return times(narrow_sum<VectorTerm<3>>(point, seed, seed + kSecondLatticeSeed),
                 7.71604938271605f);
}

BasisPtr new_simplex_basis(SimplexKind kind, std::int32_t seed, int dimensions) {
    if (kind == SimplexKind::OpenSimplex2S) {
        if (dimensions == 2)
            return std::make_unique<CornerBasis<2, OpenSimplex2SIn2D>>(seed,
                                                                       kOpenSimplex2SLimits.in_2d);
        return std::make_unique<ScalarBasis<3, OpenSimplex2SIn3D>>(seed,
                                                                   kOpenSimplex2SLimits.in_3d);
    }
    if (dimensions == 2)
        return std::make_unique<CornerBasis<2, Simplex2D>>(seed, kOpenSimplex2Limits.in_2d);
    if (kind == SimplexKind::OpenSimplex2)
        return std::make_unique<ScalarBasis<3, OpenSimplex2In3D>>(seed, kOpenSimplex2Limits.in_3d);
    return std::make_unique<CornerBasis<3, ClassicSimplex3D>>(seed, kClassicSimplexLimits.in_3d);
}

BasisPtr new_simplex_warp_basis(WarpType type, std::int32_t seed, int dimensions) {
    if (type == WarpType::OpenSimplex2) {
        return make_vector_basis<warp_2d, warp_3d>(seed, dimensions, kSimplexWarpLimits,
                                                   "simplex_warp");
    }
    return make_vector_basis<reduced_warp_2d, reduced_warp_3d>(seed, dimensions, kReducedWarpLimits,
                                                               "reduced_warp");
}

}  // namespace
}  // namespace karst::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace karst {

BasisPtr make_simplex_basis(SimplexKind kind, std::int32_t seed, int dimensions, Simd simd) {
    return KARST_DISPATCH(simd, new_simplex_basis)(kind, seed, dimensions);
}

BasisPtr make_simplex_warp_basis(WarpType type, std::int32_t seed, int dimensions, Simd simd) {
    return KARST_DISPATCH(simd, new_simplex_warp_basis)(type, seed, dimensions);
}

}  // namespace karst
#endif
