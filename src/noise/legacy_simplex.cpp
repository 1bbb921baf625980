// Kurt Spencer's 2014 OpenSimplex, with his gradients and his shuffle: bumps of squared radius 2 on
// a hexagonal or face-centred cubic lattice. Every bump in range is summed, so there are no jumps.

#include <numeric>
#include <utility>
#include <vector>

#include "base/glsl_writer.h"
#include "simd/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "noise/legacy_simplex.cpp"
#include <hwy/foreach_target.h>

#include "noise/bumps-inl.h"

HWY_BEFORE_NAMESPACE();
namespace karst::HWY_NAMESPACE {
namespace {

constexpr float kUnskew = 0.36602540378443865f;  // (sqrt(3) - 1) / 2

template <std::size_t D>
using LatticePoint = std::array<Bits, D>;

/// An octave's shuffle of 0 to 255, and the same reduced to gradient numbers.
struct Shuffle {
    std::array<std::uint32_t, 256> order;
    std::array<std::uint32_t, 256> gradient;
};

Shuffle make_shuffle(std::int64_t seed, std::size_t dimensions) {
    auto state = static_cast<std::uint64_t>(seed);
    const auto advance = [&state] { state = state * 6364136223846793005U + 1442695040888963407U; };
    for (int warm_up = 0; warm_up < 3; ++warm_up) advance();

    std::array<std::uint32_t, 256> unused;
    std::iota(unused.begin(), unused.end(), 0);
    Shuffle shuffle;
    for (std::size_t left = 256; left > 0; --left) {
        advance();
        const std::uint32_t drawn = std::exchange(unused[(state + 31) % left], unused[left - 1]);
        shuffle.order[left - 1] = drawn;
        shuffle.gradient[left - 1] = dimensions == 2 ? drawn / 2 % 8 : drawn % 24;
    }
    return shuffle;
}

/// A row an axis, normalised. In 2D: (5, 2) and (2, 5) with every choice of signs. In 3D: the turns
/// of (11, 4, 4) likewise, taken into the lattice's frame by the half turn.
template <std::size_t D>
alignas(64) constexpr auto kGradients = [] {
    std::array<std::array<float, 32>, D> rows{};
    for (std::size_t entry = 0; entry < (D << D); ++entry) {
        const std::size_t negative = D == 2 ? entry / 2 : (entry / 3) ^ 1;
        std::array<double, D> gradient{};
        double sum = 0;
        for (std::size_t axis = 0; axis < D; ++axis) {
            const bool is_long = axis == entry % D;
            const double size = D == 2 ? (is_long ? 5 : 2) / 47.0 : (is_long ? 11 : 4) / 103.0;
            gradient[axis] = (negative >> axis & 1) != 0 ? -size : size;
            sum += gradient[axis];
        }
        for (std::size_t axis = 0; axis < D; ++axis) {
            rows[axis][entry] =
                static_cast<float>(D == 2 ? gradient[axis] : sum * 2 / 3 - gradient[axis]);
        }
    }
    return rows;
}();

/// `point` is in the coordinates of the skewed lattice, which the shuffle reads.
template <Order O, std::size_t D>
HWY_INLINE Jet<O, D> shuffled_bump(const Shuffle& shuffle, const LatticePoint<D>& point,
                                   const Tuple<D>& offset) {
    Bits slot = point[0];
    for (std::size_t axis = 1; axis < D; ++axis) slot = gather(shuffle.order, slot) + point[axis];
    const Bits entry = gather(shuffle.gradient, slot);
    Tuple<D> gradient;
    for (std::size_t axis = 0; axis < D; ++axis) {
        gradient[axis] = look_up<(D == 2 ? 16 : 32)>(kGradients<D>[axis].data(), entry);
    }
    return ramp_bump<O>(gradient, offset, 2 - dot(offset, offset));
}

/// The number whose product with an odd one wraps to 1. Each of Newton's steps doubles its bits.
constexpr std::uint32_t inverse_of(std::uint32_t odd) {
    std::uint32_t inverse = odd;
    for (int step = 0; step < 4; ++step) inverse *= 2 - odd * inverse;
    return inverse;
}

/// A vector of cells, whose lattice points are named by whole steps from the cell's origin.
template <std::size_t D>
struct Cell {
    HWY_INLINE Cell(const Cells& cells, std::size_t i) {
        for (std::size_t axis = 0; axis < D; ++axis) {
            index[axis] = load(&cells.primed[axis][i]) * inverse_of(kPrimes[axis]);
            fraction[axis] = load(&cells.fraction[axis][i]);
        }
    }

    template <Order O>
    [[nodiscard]] HWY_INLINE Jet<O, D> bump(const Shuffle& shuffle, const Tuple<D>& steps) const {
        LatticePoint<D> point;
        Tuple<D> offset;
        for (std::size_t axis = 0; axis < D; ++axis) {
            point[axis] = index[axis] + to_bits(steps[axis]);
            offset[axis] = fraction[axis] - steps[axis];
        }
        if constexpr (D == 2) {
            offset = skewed(offset, kUnskew);
        } else {
            const Bits half_sum = hn::ShiftRight<1>(point[0] + point[1] + point[2]);
            for (Bits& coordinate : point) coordinate = half_sum - coordinate;
        }
        return shuffled_bump<O>(shuffle, point, offset);
    }

    LatticePoint<D> index;
    Tuple<D> fraction;
};

HWY_INLINE Floats direction_of(Floats value) { return choose(value > 0, floats(1), floats(-1)); }

/// The unit vector along an axis that is closest in direction to `offset`.
HWY_INLINE Tuple<3> nearest_axis_direction(const Tuple<3>& offset) {
    const auto [x, y, z] = offset;
    const Choice on_x = hn::Abs(x) >= hn::Max(hn::Abs(y), hn::Abs(z));
    const Choice on_y = hn::AndNot(on_x, hn::Abs(y) >= hn::Abs(z));
    return {hn::IfThenElseZero(on_x, direction_of(x)), hn::IfThenElseZero(on_y, direction_of(y)),
            hn::IfThenZeroElse(hn::Or(on_x, on_y), direction_of(z))};
}

/// The corners of the triangle, and the mirror image of the farthest one in the opposite side.
template <Order O>
HWY_INLINE Jet<O, 2> sum_bumps(const Cell<2>& cell, const Shuffle& shuffle) {
    const auto [x, y] = cell.fraction;
    const Floats zero = floats(0);
    const Floats one = floats(1);
    const Floats apex = choose(x + y > 1, one, zero);
    const Floats apex_share = hn::Abs(x + y - 1);
    const Choice past_base = apex_share < hn::Min(hn::Abs(x - apex), hn::Abs(y - apex));
    const Floats side = direction_of(x - y);
    const Tuple<2> mirrored = {choose(past_base, 1 - apex, apex + side),
                               choose(past_base, 1 - apex, apex - side)};
    Jet<O, 2> sum = cell.bump<O>(shuffle, mirrored);
    for (const Tuple<2>& corner :
         {Tuple<2>{one, zero}, Tuple<2>{zero, one}, Tuple<2>{apex, apex}}) {
        sum = plus(sum, cell.bump<O>(shuffle, corner));
    }
    return sum;
}

/// After the half turn, the lattice is the whole points with an even sum. The nearest of them is
/// the nearest whole point or, if that is odd, the second nearest.
HWY_INLINE Tuple<3> nearest_even_point(const Cell<3>& cell) {
    Tuple<3> steps, rest;
    Bits sum = bits(0);
    for (std::size_t axis = 0; axis < 3; ++axis) {
        steps[axis] = choose(cell.fraction[axis] > 0.5f, floats(1), floats(0));
        rest[axis] = cell.fraction[axis] - steps[axis];
        sum += cell.index[axis] + to_bits(steps[axis]);
    }
    return plus(steps, times(nearest_axis_direction(rest), signed_to_float(sum & 1)));
}

/// In range besides the nearest point are at most one of each opposite pair of its twelve
/// neighbours, as they are two radii apart, and the closest of the six points two steps along an
/// axis.
template <Order O>
HWY_INLINE Jet<O, 3> sum_bumps(const Cell<3>& cell, const Shuffle& shuffle) {
    const Tuple<3> home = nearest_even_point(cell);
    const Tuple<3> offset = plus(cell.fraction, times(home, -1));
    std::array<Tuple<3>, 7> others;
    others.fill(home);
    for (std::size_t axis = 0; axis < 3; ++axis) {
        const std::size_t next = (axis + 1) % 3;
        const Floats along = direction_of(offset[axis] + offset[next]);
        const Floats across = direction_of(offset[axis] - offset[next]);
        others[axis][axis] += along;
        others[axis][next] += along;
        others[3 + axis][axis] += across;
        others[3 + axis][next] -= across;
    }
    others[6] = plus(home, times(nearest_axis_direction(offset), 2));

    Jet<O, 3> sum = cell.bump<O>(shuffle, home);
    for (const Tuple<3>& steps : others) sum = plus(sum, cell.bump<O>(shuffle, steps));
    return sum;
}

template <std::size_t D>
class LegacySimplexBasis final : public SmoothBasis {
public:
    LegacySimplexBasis(std::int32_t seed, int octaves, const SmoothLimits& limits)
        : SmoothBasis(limits) {
        // Godot 3 steps the seed by two.
        for (std::int64_t octave = 0; octave < octaves; ++octave) {
            shuffles_.push_back(make_shuffle(seed + 2 * octave, D));
        }
    }

    void add_samples(const Positions& points, int octave, const WeightedSum& sum) const override {
        for_each<Order::Value>(points, octave,
                               [sum](std::size_t i, const Tuple<1>& value)
                                   HWY_ATTR { add_to(sum, i, value[0]); });
    }

    [[nodiscard]] std::string glsl(GlslWriter& out) const override {
        std::vector<std::uint32_t> orders;
        for (const Shuffle& shuffle : shuffles_)
            orders.insert(orders.end(), shuffle.order.begin(), shuffle.order.end());
        std::vector<float> gradients;
        for (const auto& row : kGradients<D>)
            gradients.insert(gradients.end(), row.begin(), row.end());
        return glsl_fill("karst_legacy_simplex_$0d(cell, $1 + 256u * octave, $2)",
                         {std::to_string(D), out.table(orders), out.table(gradients)});
    }

    void sample_tangents(const Positions& points, int octave, Tangents& out) const override {
        for_each<Order::Tangent>(points, octave,
                                 [&out](std::size_t i, const Tuple<1 + D>& jet)
                                     HWY_ATTR { store_channels(jet, pointers_to(out), i); });
    }

private:
    template <Order O, class Take>
    HWY_FLATTEN void for_each(const Positions& points, int octave, Take take) const {
        Cells spare;
        const Cells& cells = cells_of(points, D, spare);
        const Shuffle& shuffle = shuffles_[static_cast<std::size_t>(octave)];
        for (std::size_t i = 0; i < points.count; i += kStep) {
            take(i, sum_bumps<O>(Cell<D>(cells, i), shuffle));
        }
    }

    std::vector<Shuffle> shuffles_;
};

BasisPtr new_legacy_simplex_basis(std::int32_t seed, int octaves, int dimensions) {
    if (dimensions == 2) {
        return std::make_unique<LegacySimplexBasis<2>>(seed, octaves, kLegacySimplexLimits.in_2d);
    }
    return std::make_unique<LegacySimplexBasis<3>>(seed, octaves, kLegacySimplexLimits.in_3d);
}

}  // namespace
}  // namespace karst::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace karst {

BasisPtr make_legacy_simplex_basis(std::int32_t seed, int octaves, int dimensions, Simd simd) {
    return KARST_DISPATCH(simd, new_legacy_simplex_basis)(seed, octaves, dimensions);
}

}  // namespace karst
#endif
