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
    static HWY_INLINE Sum bump(Bits word, const Tuple<D>& offset, Floats room) {
        return ramp_bump<O>(Gradients<D>::in(word), offset, room);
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
        Bits gradient;
    };

    template <std::size_t N>
    static HWY_INLINE std::array<Word, N> words(const std::array<Bits, N>& keys) {
        const std::array<Bits, N> hashes = Hashes::words(keys);
        const std::array<Bits, N> gradients = Gradients<D>::warp_words(hashes);
        std::array<Word, N> both;
        for (std::size_t i = 0; i < N; ++i) both[i] = {hashes[i], gradients[i]};
        return both;
    }

    static HWY_INLINE Sum bump(const Word& word, const Tuple<D>& offset, Floats room) {
        return times(random_vector<D>(hn::ShiftRight<(D == 2 ? 7 : 6)>(word.hash)),
                     ramp_bump<Order::Value>(Gradients<D>::in(word.gradient), offset, room)[0]);
    }
};

template <class Term>
using Sum = typename Term::Sum;

template <class Term, class Word>
HWY_INLINE Sum<Term> bump_2d(const Word& word, const Tuple<2>& offset, float radius_squared) {
    return Term::bump(word, offset, radius_squared - dot(offset, offset));
}

template <class Term>
HWY_INLINE Sum<Term> bump_3d(Bits key, const Tuple<3>& offset, Floats room) {
    return Term::bump(Term::words(std::array{key})[0], offset, room);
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
    const auto words = corners.words(Corner<0>(), Corner<3>(), EitherCorner<2, 1>{above});
    const Floats along = floats(kUnskew - 1);
    const Floats across = floats(kUnskew);
    const Tuple<2> offset = {x + choose(above, across, along), y + choose(above, along, across)};
    return plus(diagonal_bumps<Term>(fraction, words, 0.5f), bump_2d<Term>(words[2], offset, 0.5f));
}

template <class Term>
HWY_INLINE Sum<Term> narrow_sum(const CellPoint<2>& point, Bits seed) {
    return triangle_sum<Term>(point.fraction, HashedCorners<Term, 2>{point.primed, seed});
}

struct OuterPoint {
    Bits key;
    Tuple<2> offset;
};

/// One of the two further lattice points that wide bumps reach from: a corner of the cell, or the
/// point beyond the edge on this axis. `upper` is the half of the cell past its long diagonal.
template <std::size_t Axis>
HWY_INLINE OuterPoint outer_point(const CellPoint<2>& point, Bits seed, Choice upper) {
    constexpr std::size_t kOther = 1 - Axis;
    const Floats lean = point.fraction[Axis] + (point.fraction[Axis] - point.fraction[kOther]);
    // The step is 2 or 0 in the upper half, and 1 or -1 in the lower.
    const Floats other_step = hn::IfThenElseZero(upper, floats(1));
    const Choice is_farther = hn::Or(lean > 1, hn::AndNot(upper, lean >= 0));
    const Floats step = (other_step - 1) + hn::IfThenElseZero(is_farther, floats(2));
    Tuple<2> offset = point.fraction;
    offset[Axis] -= step;
    offset[kOther] -= other_step;
    const Bits across =
        hn::IfThenElseZero(hn::RebindMask(Tag<std::uint32_t>(), upper), bits(kPrimes[kOther]));
    return {seed ^ (point.primed[Axis] + to_bits(step) * kPrimes[Axis]) ^
                (point.primed[kOther] + across),
            skewed(offset, -kUnskew)};
}

/// The four lattice points whose wide bumps can reach the point.
template <class Term>
HWY_INLINE Sum<Term> wide_sum(const CellPoint<2>& point, Bits seed) {
    const Choice upper = point.fraction[0] + point.fraction[1] > 1;
    const OuterPoint first = outer_point<0>(point, seed, upper);
    const OuterPoint second = outer_point<1>(point, seed, upper);
    const HashedCorners<Term, 2> corners{point.primed, seed};
    const auto words = Term::words(
        std::array{corners.key(Corner<0>()), corners.key(Corner<3>()), first.key, second.key});
    const Sum<Term> outer = plus(bump_2d<Term>(words[2], first.offset, 2.0f / 3),
                                 bump_2d<Term>(words[3], second.offset, 2.0f / 3));
    return plus(diagonal_bumps<Term>(point.fraction, words, 2.0f / 3), outer);
}

/// The nearest point of one of the two cubic lattices that make up the 3D one, and for each axis
/// what changes on flipping to the neighbour on the other side of the sample.
struct NearestCorner {
    Bits key;
    Tuple<3> offset;
    std::array<Bits, 3> key_flip;
    Tuple<3> flipped_offset;
};

/// On the lattice of cell corners.
HWY_INLINE NearestCorner nearest_corner(const CellPoint<3>& point, Bits seed) {
    NearestCorner corner;
    corner.key = seed;
    for (std::size_t axis = 0; axis < 3; ++axis) {
        const Floats fraction = point.fraction[axis];
        const Bits here = point.primed[axis];
        const Bits next = here + kPrimes[axis];
        const Choice upper = fraction >= 0.5f;
        corner.key ^= choose(upper, next, here);
        corner.key_flip[axis] = here ^ next;
        corner.offset[axis] = choose(upper, fraction - 1, fraction);
        corner.flipped_offset[axis] = choose(upper, fraction, fraction - 1);
    }
    return corner;
}

/// On the lattice of cell centres, where each has the index of the corner above it.
HWY_INLINE NearestCorner nearest_centre(const CellPoint<3>& point, Bits seed) {
    NearestCorner centre;
    centre.key = seed;
    for (std::size_t axis = 0; axis < 3; ++axis) {
        const Floats fraction = point.fraction[axis];
        const Bits own = point.primed[axis] + kPrimes[axis];
        const Choice upper = fraction >= 0.5f;
        centre.key ^= own;
        centre.key_flip[axis] = own ^ choose(upper, own + kPrimes[axis], point.primed[axis]);
        centre.offset[axis] = fraction - 0.5f;
        centre.flipped_offset[axis] = fraction + choose(upper, floats(-1.5f), floats(0.5f));
    }
    return centre;
}

/// The nearest point and the second nearest. Others in range are left out, hence the jumps.
template <class Term>
HWY_INLINE Sum<Term> two_nearest(const NearestCorner& corner) {
    const auto [x, y, z] = corner.offset;
    const Floats room = 0.6f - dot(corner.offset, corner.offset);
    const Floats largest_yz = hn::Max(hn::Abs(y), hn::Abs(z));
    const Floats largest = hn::Max(hn::Abs(x), largest_yz);
    const Choice on_x = hn::Abs(x) >= largest_yz;
    const Choice y_over_z = hn::Abs(y) >= hn::Abs(z);
    const Bits flip =
        choose(on_x, corner.key_flip[0], choose(y_over_z, corner.key_flip[1], corner.key_flip[2]));
    const Tuple<3> second = {choose(on_x, corner.flipped_offset[0], x),
                             choose(hn::AndNot(on_x, y_over_z), corner.flipped_offset[1], y),
                             choose(hn::Or(on_x, y_over_z), z, corner.flipped_offset[2])};
    return plus(bump_3d<Term>(corner.key, corner.offset, room),
                bump_3d<Term>(corner.key ^ flip, second, (room - 1) + (largest + largest)));
}

template <class Term>
HWY_INLINE Sum<Term> narrow_sum(const CellPoint<3>& point, Bits seed, Bits second_seed) {
    return plus(two_nearest<Term>(nearest_corner(point, seed)),
                two_nearest<Term>(nearest_centre(point, second_seed)));
}

/// The room that flipping each axis costs.
HWY_INLINE Tuple<3> flip_costs(const NearestCorner& corner) {
    Tuple<3> costs;
    for (std::size_t axis = 0; axis < 3; ++axis) costs[axis] = 1 - 2 * hn::Abs(corner.offset[axis]);
    return costs;
}

/// The point flipped on `Axis` alone where `single`, else the one opposite it in the cube. They are
/// two radii apart, so at most one is in range.
template <class Term, std::size_t Axis>
HWY_INLINE Sum<Term> flipped_bump(const NearestCorner& corner, Floats room, Choice single) {
    constexpr std::size_t kU = (Axis + 1) % 3;
    constexpr std::size_t kV = (Axis + 2) % 3;
    const Tuple<3> costs = flip_costs(corner);
    Tuple<3> offset;
    offset[Axis] = choose(single, corner.flipped_offset[Axis], corner.offset[Axis]);
    offset[kU] = choose(single, corner.offset[kU], corner.flipped_offset[kU]);
    offset[kV] = choose(single, corner.offset[kV], corner.flipped_offset[kV]);
    const Bits flip =
        choose(single, corner.key_flip[Axis], corner.key_flip[kU] ^ corner.key_flip[kV]);
    const Floats cost = choose(single, costs[Axis], costs[kU] + costs[kV]);
    return bump_3d<Term>(corner.key ^ flip, offset, room - cost);
}

/// FastNoiseLite drops the centre's single flip where the corner's is in range, hence the jumps.
template <class Term, std::size_t Axis>
HWY_INLINE Sum<Term> flipped_bumps(const NearestCorner& corner, Floats corner_room,
                                   const NearestCorner& centre, Floats centre_room) {
    const Choice corner_single = corner_room > flip_costs(corner)[Axis];
    const Choice centre_single = hn::AndNot(corner_single, centre_room > flip_costs(centre)[Axis]);
    return plus(flipped_bump<Term, Axis>(corner, corner_room, corner_single),
                flipped_bump<Term, Axis>(centre, centre_room, centre_single));
}

template <class Term>
HWY_INLINE Sum<Term> wide_sum(const CellPoint<3>& point, Bits seed) {
    const NearestCorner corner = nearest_corner(point, seed);
    const NearestCorner centre = nearest_centre(point, seed + kSecondLatticeSeed);
    const Floats corner_room = 0.75f - dot(corner.offset, corner.offset);
    const Floats centre_room = 0.75f - dot(centre.offset, centre.offset);
    Sum<Term> sum = plus(bump_3d<Term>(corner.key, corner.offset, corner_room),
                         bump_3d<Term>(centre.key, centre.offset, centre_room));
    sum = plus(sum, flipped_bumps<Term, 0>(corner, corner_room, centre, centre_room));
    sum = plus(sum, flipped_bumps<Term, 1>(corner, corner_room, centre, centre_room));
    return plus(sum, flipped_bumps<Term, 2>(corner, corner_room, centre, centre_room));
}

/// The corner of a skewed cube that is one step up on each of the chosen axes.
template <class Term>
HWY_INLINE Sum<Term> cube_corner_bump(const CellPoint<3>& point, Bits key,
                                      const std::array<Choice, 3>& stepped) {
    Tuple<3> offset;
    for (std::size_t axis = 0; axis < 3; ++axis) {
        key ^= point.primed[axis] + choose(stepped[axis], bits(kPrimes[axis]), bits(0));
        offset[axis] = point.fraction[axis] - hn::IfThenElseZero(stepped[axis], floats(1));
    }
    offset = skewed(offset, -1.0f / 6);
    return bump_3d<Term>(key, offset, 0.6f - dot(offset, offset));
}

/// The corners of the tetrahedron around the point: a walk across the cube that takes the axes from
/// the largest fraction to the smallest. Others in range are left out, hence the jumps.
template <class Term>
HWY_INLINE Sum<Term> tetrahedron_sum(const CellPoint<3>& point, Bits seed) {
    const auto [x, y, z] = point.fraction;
    const Choice none = x < 0;
    const Choice all = hn::Not(none);
    const std::array first = {hn::And(x >= y, x >= z), hn::And(y > x, y >= z),
                              hn::And(z > x, z > y)};
    const std::array first_two = {hn::Or(x >= y, x >= z), hn::Or(y > x, y >= z),
                                  hn::Or(z > x, z > y)};
    return plus(plus(cube_corner_bump<Term>(point, seed, {none, none, none}),
                     cube_corner_bump<Term>(point, seed, first)),
                plus(cube_corner_bump<Term>(point, seed, first_two),
                     cube_corner_bump<Term>(point, seed, {all, all, all})));
}

constexpr float kNarrowScale3D = 32.69428253173828125f * kGradientScale<3>;

struct Simplex2D {
    using Source = Gradients<2>;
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

template <std::size_t D>
struct OpenSimplex2S {
    static constexpr const char* kGlsl = "open_simplex2s";
    template <Order O>
    static HWY_INLINE Jet<O, D> at(const CellPoint<D>& point, Bits seed) {
        constexpr float kScale = D == 2 ? 18.24196194486065f : 9.046026385208288f;
        return times(wide_sum<RampTerm<O, D>>(point, seed), kScale * kGradientScale<D>);
    }
};

struct ClassicSimplex3D {
    static constexpr const char* kGlsl = "classic_simplex";
    template <Order O>
    static HWY_INLINE Jet<O, 3> at(const CellPoint<3>& point, Bits seed) {
        return times(tetrahedron_sum<RampTerm<O, 3>>(point, seed), kNarrowScale3D);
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
        return make_scalar_basis<OpenSimplex2S<2>, OpenSimplex2S<3>>(seed, dimensions,
                                                                     kOpenSimplex2SLimits);
    }
    if (dimensions == 2)
        return std::make_unique<CornerBasis<2, Simplex2D>>(seed, kOpenSimplex2Limits.in_2d);
    if (kind == SimplexKind::OpenSimplex2)
        return std::make_unique<ScalarBasis<3, OpenSimplex2In3D>>(seed, kOpenSimplex2Limits.in_3d);
    return std::make_unique<ScalarBasis<3, ClassicSimplex3D>>(seed, kClassicSimplexLimits.in_3d);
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
