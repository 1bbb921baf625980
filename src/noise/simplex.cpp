// OpenSimplex2, OpenSimplex2S and their warps: sums of round bumps on lattice points.

#include "simd/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "noise/simplex.cpp"
#include <hwy/foreach_target.h>

#include "noise/gradients-inl.h"
#include "noise/smooth_basis-inl.h"

HWY_BEFORE_NAMESPACE();
namespace karst::HWY_NAMESPACE {
namespace {

constexpr float kUnskew = 0.21132486540518713f;  // (3 - sqrt(3)) / 6
constexpr std::uint32_t kSecondLatticeSeed = 1293373;

// A term is what one lattice point gives, before its falloff. `room` below is always the squared
// radius of a bump less the squared distance to its lattice point.

template <std::size_t D>
struct RampTerm {
    static constexpr std::size_t kChannels = 1;
    static HWY_INLINE Tuple<1> at(Bits key, const Tuple<D>& offset) { return {ramp(key, offset)}; }
};

template <std::size_t D>
struct VectorTerm {
    static constexpr std::size_t kChannels = D;
    static HWY_INLINE Tuple<D> at(Bits key, const Tuple<D>& /*offset*/) {
        return random_vector<D>(hash_of(key));
    }
};

template <std::size_t D>
struct RampedVectorTerm {
    static constexpr std::size_t kChannels = D;
    static HWY_INLINE Tuple<D> at(Bits key, const Tuple<D>& offset) {
        const Bits hash = hash_of(key);
        const Floats height = gradient_dot(hn::ShiftRight<kSlotShift<D>>(hash), offset);
        Tuple<D> vector = random_vector<D>(hn::ShiftRight<(D == 2 ? 7 : 6)>(hash));
        for (Floats& component : vector) component *= height;
        return vector;
    }
};

template <class Term>
using Sum = Tuple<Term::kChannels>;

template <class Term, std::size_t D>
HWY_INLINE Sum<Term> bump(Bits key, const Tuple<D>& offset, Floats room) {
    const Floats inside = hn::Max(room, floats(0));
    const Floats squared = inside * inside;
    Sum<Term> term = Term::at(key, offset);
    for (Floats& channel : term) channel *= squared * squared;
    return term;
}

template <std::size_t N>
HWY_INLINE Tuple<N> plus(Tuple<N> a, const Tuple<N>& b) {
    for (std::size_t i = 0; i < N; ++i) a[i] += b[i];
    return a;
}

template <std::size_t N>
HWY_INLINE Tuple<N> times(Tuple<N> a, float factor) {
    for (Floats& channel : a) channel = channel * factor;
    return a;
}

template <class Term>
HWY_INLINE Sum<Term> bump_2d(Bits key, const Tuple<2>& offset, float radius_squared) {
    return bump<Term>(key, offset, radius_squared - dot(offset, offset));
}

HWY_INLINE Tuple<2> unskewed(Floats x, Floats y) {
    const Floats shift = (x + y) * kUnskew;
    return {x - shift, y - shift};
}

/// The two ends of the cell's short diagonal, which both of its triangles share.
template <class Term>
HWY_INLINE Sum<Term> diagonal_bumps(const CellPoint<2>& point, Bits seed, float radius_squared) {
    const auto [x, y] = unskewed(point.fraction[0], point.fraction[1]);
    const auto [i, j] = point.primed;
    constexpr float kDiagonal = 1 - 2 * kUnskew;
    return plus(bump_2d<Term>(seed ^ i ^ j, {x, y}, radius_squared),
                bump_2d<Term>(seed ^ (i + kPrimes[0]) ^ (j + kPrimes[1]),
                              {x - kDiagonal, y - kDiagonal}, radius_squared));
}

/// The three corners of the triangle around the point.
template <class Term>
HWY_INLINE Sum<Term> narrow_sum(const CellPoint<2>& point, Bits seed) {
    const auto [x, y] = unskewed(point.fraction[0], point.fraction[1]);
    const auto [i, j] = point.primed;
    const Choice above = y > x;
    const Bits key = choose(above, i ^ (j + kPrimes[1]), (i + kPrimes[0]) ^ j);
    const Floats along = floats(kUnskew - 1);
    const Floats across = floats(kUnskew);
    const Tuple<2> offset = {x + choose(above, across, along), y + choose(above, along, across)};
    return plus(diagonal_bumps<Term>(point, seed, 0.5f), bump_2d<Term>(seed ^ key, offset, 0.5f));
}

/// One of the two further lattice points that wide bumps reach from: a corner of the cell, or the
/// point beyond the edge on this axis. `upper` is the half of the cell past its long diagonal.
template <std::size_t Axis>
HWY_INLINE Tuple<1> outer_bump(const CellPoint<2>& point, Bits seed, Choice upper) {
    constexpr std::size_t kOther = 1 - Axis;
    constexpr std::uint32_t kPrime = kPrimes[Axis];
    const Floats lean = point.fraction[Axis] + (point.fraction[Axis] - point.fraction[kOther]);
    const Choice past_end = lean > 1;
    const Choice past_start = lean < 0;
    Tuple<2> skewed = point.fraction;
    skewed[Axis] -= choose(upper, choose(past_end, floats(2), floats(0)),
                           choose(past_start, floats(-1), floats(1)));
    skewed[kOther] -= choose(upper, floats(1), floats(0));
    const Bits along = choose(upper, choose(past_end, bits(2 * kPrime), bits(0)),
                              choose(past_start, bits(0 - kPrime), bits(kPrime)));
    const Bits across = choose(upper, bits(kPrimes[kOther]), bits(0));
    const Bits key = seed ^ (point.primed[Axis] + along) ^ (point.primed[kOther] + across);
    return bump_2d<RampTerm<2>>(key, unskewed(skewed[0], skewed[1]), 2.0f / 3);
}

HWY_INLINE Tuple<1> open_simplex2s_2d(const CellPoint<2>& point, Bits seed) {
    const Choice upper = point.fraction[0] + point.fraction[1] > 1;
    const Tuple<1> outer =
        plus(outer_bump<0>(point, seed, upper), outer_bump<1>(point, seed, upper));
    return times(plus(diagonal_bumps<RampTerm<2>>(point, seed, 2.0f / 3), outer),
                 18.24196194486065f);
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
    return plus(bump<Term>(corner.key, corner.offset, room),
                bump<Term>(corner.key ^ flip, second, (room - 1) + (largest + largest)));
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
template <std::size_t Axis>
HWY_INLINE Tuple<1> flipped_bump(const NearestCorner& corner, Floats room, Choice single) {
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
    return bump<RampTerm<3>>(corner.key ^ flip, offset, room - cost);
}

/// FastNoiseLite drops the centre's single flip where the corner's is in range, hence the jumps.
template <std::size_t Axis>
HWY_INLINE Tuple<1> flipped_bumps(const NearestCorner& corner, Floats corner_room,
                                  const NearestCorner& centre, Floats centre_room) {
    const Choice corner_single = corner_room > flip_costs(corner)[Axis];
    const Choice centre_single = hn::AndNot(corner_single, centre_room > flip_costs(centre)[Axis]);
    return plus(flipped_bump<Axis>(corner, corner_room, corner_single),
                flipped_bump<Axis>(centre, centre_room, centre_single));
}

HWY_INLINE Tuple<1> open_simplex2s_3d(const CellPoint<3>& point, Bits seed) {
    const NearestCorner corner = nearest_corner(point, seed);
    const NearestCorner centre = nearest_centre(point, seed + kSecondLatticeSeed);
    const Floats corner_room = 0.75f - dot(corner.offset, corner.offset);
    const Floats centre_room = 0.75f - dot(centre.offset, centre.offset);
    Tuple<1> sum = plus(bump<RampTerm<3>>(corner.key, corner.offset, corner_room),
                        bump<RampTerm<3>>(centre.key, centre.offset, centre_room));
    sum = plus(sum, flipped_bumps<0>(corner, corner_room, centre, centre_room));
    sum = plus(sum, flipped_bumps<1>(corner, corner_room, centre, centre_room));
    sum = plus(sum, flipped_bumps<2>(corner, corner_room, centre, centre_room));
    return times(sum, 9.046026385208288f * kGradientScale<3>);
}

constexpr float kNarrowScale3D = 32.69428253173828125f * kGradientScale<3>;

HWY_INLINE Tuple<1> open_simplex2_2d(const CellPoint<2>& point, Bits seed) {
    return times(narrow_sum<RampTerm<2>>(point, seed), 99.83685446303647f);
}

HWY_INLINE Tuple<1> open_simplex2_3d(const CellPoint<3>& point, Bits seed) {
    return times(narrow_sum<RampTerm<3>>(point, seed, hn::Not(seed)), kNarrowScale3D);
}

HWY_INLINE Tuple<2> warp_2d(const CellPoint<2>& point, Bits seed) {
    return times(narrow_sum<RampedVectorTerm<2>>(point, seed), 38.283687591552734375f);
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

BasisPtr new_simplex_basis(NoiseType type, std::int32_t seed, int dimensions) {
    if (type == NoiseType::OpenSimplex2) {
        return make_seeded_basis<open_simplex2_2d, open_simplex2_3d>(seed, dimensions,
                                                                     kOpenSimplex2Limits);
    }
    return make_seeded_basis<open_simplex2s_2d, open_simplex2s_3d>(seed, dimensions,
                                                                   kOpenSimplex2SLimits);
}

BasisPtr new_simplex_warp_basis(WarpType type, std::int32_t seed, int dimensions) {
    if (type == WarpType::OpenSimplex2) {
        return make_seeded_basis<warp_2d, warp_3d>(seed, dimensions, kSimplexWarpLimits,
                                                   dimensions);
    }
    return make_seeded_basis<reduced_warp_2d, reduced_warp_3d>(seed, dimensions, kReducedWarpLimits,
                                                               dimensions);
}

}  // namespace
}  // namespace karst::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace karst {

BasisPtr make_simplex_basis(NoiseType type, std::int32_t seed, int dimensions, Simd simd) {
    return KARST_DISPATCH(simd, new_simplex_basis)(type, seed, dimensions);
}

BasisPtr make_simplex_warp_basis(WarpType type, std::int32_t seed, int dimensions, Simd simd) {
    return KARST_DISPATCH(simd, new_simplex_warp_basis)(type, seed, dimensions);
}

}  // namespace karst
#endif
