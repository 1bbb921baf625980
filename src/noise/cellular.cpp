// Cellular noise and its bounds.

// A sample ranks only the 3^D feature points around it, so distances jump where that set changes.
// While a ball stays in one set's cell, every distance, and so the k-th smallest, moves no more
// than the metric allows. Across cells, a point outside the set is at least 1.5 - jitter away on
// some axis: call that distance the horizon. Up to it, the ranking is that of the endless lattice,
// which has no jumps; beyond it, only the largest possible distance is known.

#include <algorithm>
#include <cmath>

#include "noise/glsl_forms.h"
#include "simd/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "noise/cellular.cpp"
#include <hwy/foreach_target.h>

#include "noise/ranking-inl.h"

HWY_BEFORE_NAMESPACE();
namespace karst::HWY_NAMESPACE {
namespace {

using Combine = CellularPlan::Combine;
using RankFunction = void (*)(const Cells&, std::size_t, std::uint32_t, float, std::size_t,
                              Ranking&);

/// Added to a reach, it covers the rounding of two distances, which are under 8 and take a dozen
/// roundings of 6e-8 each.
constexpr float kDistanceRounding = 1e-5f;

/// Keeps a ratio finite when its divisor is the distance to the nearest point.
constexpr float kSmallestDivisor = 1e-3f;

/// A ball this large holds the whole range of the nearest distance almost everywhere.
constexpr float kUsefulReach = 1;

template <std::size_t D, Metric M>
RankFunction rank_function(const CellularPlan& plan) {
    if (plan.combine == Combine::CellValue) {
        return plan.first == 0 ? rank_features<D, M, 2, true>
                               : rank_features<D, M, kMostRanks, true>;
    }
    switch (std::max(plan.first, plan.second)) {
        case 0: return rank_features<D, M, 1, false>;
        case 1: return rank_features<D, M, 2, false>;
        default: return rank_features<D, M, kMostRanks - 1, false>;
    }
}

template <std::size_t D>
RankFunction rank_function(const CellularPlan& plan) {
    switch (plan.metric) {
        case Metric::Manhattan: return rank_function<D, Metric::Manhattan>(plan);
        case Metric::Hybrid: return rank_function<D, Metric::Hybrid>(plan);
        case Metric::MaxAxis: return rank_function<D, Metric::MaxAxis>(plan);
        default: return rank_function<D, Metric::EuclideanSquared>(plan);
    }
}

float length_of(Metric metric, float x, float y = 0, float z = 0) {
    const float squared = x * x + y * y + z * z;
    switch (metric) {
        case Metric::Euclidean: return std::sqrt(squared);
        case Metric::EuclideanSquared: return squared;
        case Metric::Manhattan: return x + y + z;
        case Metric::Hybrid: return x + y + z + squared;
        default: return std::max({x, y, z});
    }
}

/// With no jitter. For an offset 0.5 >= a >= b >= c >= 0, take the lattice point itself, its
/// neighbours along a and along b, and that along c (in 2D, the diagonal one). Every metric is
/// convex, so the distance to each is largest at a corner of that region.
std::array<float, kMostRanks> farthest_lattice_points(Metric metric, int dimensions) {
    const bool flat = dimensions == 2;
    const float first = length_of(metric, 0.5f, 0.5f, flat ? 0 : 0.5f);
    const float second = std::max(first, length_of(metric, 1));
    const float third = std::max(second, length_of(metric, 1, 0.5f));
    const float fourth = flat ? length_of(metric, 1, 1) : length_of(metric, 1, 0.5f, 0.5f);
    return {first, second, third, fourth, length_of(metric, 1.5f, 1.5f, flat ? 0 : 1.5f)};
}

class CellularBasis final : public Basis {
public:
    CellularBasis(const CellularPlan& plan, std::int32_t seed, int dimensions)
        : plan_(plan),
          seed_(static_cast<std::uint32_t>(seed)),
          dimensions_(static_cast<std::size_t>(dimensions)),
          rank_(dimensions == 2 ? rank_function<2>(plan) : rank_function<3>(plan)),
          jitter_(plan.jitter * (dimensions == 2 ? 0.43701595f : 0.39614353f)),
          diagonal_(dimensions == 2 ? 1.41422f : 1.73206f),
          horizon_(length_of(plan.metric, 1.5f - jitter_ - kDistanceRounding)),
          farthest_(farthest_lattice_points(plan.metric, dimensions)) {
        for (float& distance : farthest_) {
            distance =
                hn::GetLane(within(floats(distance), floats(jitter_ + kDistanceRounding)).high);
        }
        const Span all = plan.combine == Combine::CellValue
                             ? Span{floats(-1), floats(1)}
                             : combined(Span{floats(0), floats(farthest_[plan.first])},
                                        Span{floats(0), floats(farthest_[plan.second])});
        extent_ = {hn::GetLane(all.low), hn::GetLane(all.high), kUsefulReach};
    }

    void sample(const Positions& points, int octave, Channels out) const override {
        Ranking ranking;
        Cells spare;
        rank_(cells_of(points, dimensions_, spare), points.count,
              seed_ + static_cast<std::uint32_t>(octave), jitter_, plan_.first, ranking);
        for (std::size_t i = 0; i < points.count; i += kStep) {
            store(value_at(ranking, i), out[0] + i);
        }
    }

    void bound(const Positions& centres, const float* reach, int octave, Channels low,
               Channels high) const override {
        Ranking ranking;
        Cells spare;
        const Cells& cells = cells_of(centres, dimensions_, spare);
        rank_(cells, centres.count, seed_ + static_cast<std::uint32_t>(octave), jitter_,
              plan_.first, ranking);
        for (std::size_t i = 0; i < centres.count; i += kStep) {
            const Ball ball = ball_at(cells, reach, i);
            const Span span = plan_.combine == Combine::CellValue
                                  ? cell_value_span(ranking, i, ball)
                                  : combined(distance_span(ranking, plan_.first, i, ball),
                                             distance_span(ranking, plan_.second, i, ball));
            const Choice useful = load(reach + i) < kUsefulReach;
            store(choose(useful, span.low, floats(extent_.low)), low[0] + i);
            store(choose(useful, span.high, floats(extent_.high)), high[0] + i);
        }
    }

    [[nodiscard]] std::string glsl(GlslWriter& out) const override {
        const std::string plan =
            glsl_call("KarstCellular",
                      {out.choice(plan_.metric), out.choice(plan_.combine), out.choice(plan_.first),
                       out.choice(plan_.second), out.number(plan_.scale), out.number(plan_.bias),
                       out.number(jitter_)});
        return seeded_basis_glsl(out, "cellular", dimensions_, seed_, plan);
    }

    [[nodiscard]] BasisExtent extent() const override { return extent_; }

private:
    struct Ball {
        Floats reach;
        Choice in_one_cell;
    };

    [[nodiscard]] HWY_INLINE Ball ball_at(const Cells& centres, const float* reach,
                                          std::size_t i) const {
        Floats to_border = floats(1);
        for (std::size_t axis = 0; axis < dimensions_; ++axis) {
            to_border = hn::Min(to_border, hn::Abs(load(&centres.fraction[axis][i]) - 0.5f));
        }
        const Floats padded_reach = load(reach + i) + kDistanceRounding;
        return {padded_reach, padded_reach < to_border};
    }

    [[nodiscard]] HWY_INLINE Floats distance_at(const Ranking& ranking, std::size_t rank,
                                                std::size_t i) const {
        const Floats measured = load(&ranking.distance[rank][i]);
        return plan_.metric == Metric::Euclidean ? hn::Sqrt(measured) : measured;
    }

    [[nodiscard]] HWY_INLINE Floats value_at(const Ranking& ranking, std::size_t i) const {
        if (plan_.combine == Combine::CellValue) return load(&ranking.value[i]);
        Floats value = distance_at(ranking, plan_.first, i);
        if (plan_.combine != Combine::First)
            value = applied(value, distance_at(ranking, plan_.second, i));
        return value * plan_.scale + plan_.bias;
    }

    [[nodiscard]] HWY_INLINE Floats applied(Floats first, Floats second) const {
        switch (plan_.combine) {
            case Combine::Add: return first + second;
            case Combine::Subtract: return first - second;
            case Combine::Multiply: return first * second;
            case Combine::Divide: return first / hn::Max(second, floats(kSmallestDivisor));
            default: return first;
        }
    }

    [[nodiscard]] HWY_INLINE Span combined(Span first, Span second) const {
        const bool subtracts = plan_.combine == Combine::Subtract;
        const bool divides = plan_.combine == Combine::Divide;
        if (subtracts || divides) second = {second.high, second.low};
        Span span = {applied(first.low, second.low), applied(first.high, second.high)};
        // The ranks tell which distance is the larger.
        if (subtracts && plan_.first >= plan_.second) span.low = hn::Max(span.low, floats(0));
        if (subtracts && plan_.first <= plan_.second) span.high = hn::Min(span.high, floats(0));
        if (divides && plan_.first <= plan_.second) span.high = hn::Min(span.high, floats(1));
        return {span.low * plan_.scale + plan_.bias, span.high * plan_.scale + plan_.bias};
    }

    /// What a distance can become when one end moves by the Euclidean length `reach`.
    [[nodiscard]] HWY_INLINE Span within(Floats distance, Floats reach) const {
        Floats slack = reach;
        if (plan_.metric == Metric::EuclideanSquared) {
            const Floats root = hn::Sqrt(distance);
            const Floats least = hn::Max(root - reach, floats(0));
            return {least * least, (root + reach) * (root + reach)};
        }
        if (plan_.metric == Metric::Manhattan) slack = reach * diagonal_;
        if (plan_.metric == Metric::Hybrid) {
            // The Euclidean length e has e + e^2 <= distance; its square moves by (2e + reach)
            // reach.
            const Floats twice_length = hn::Sqrt(1 + 4 * distance) - 1;
            slack = reach * (diagonal_ + twice_length + reach);
        }
        return {hn::Max(distance - slack, floats(0)), distance + slack};
    }

    [[nodiscard]] HWY_INLINE Span distance_span(const Ranking& ranking, std::size_t rank,
                                                std::size_t i, const Ball& ball) const {
        const Floats distance = distance_at(ranking, rank, i);
        const Floats trusted =
            choose(ball.in_one_cell, distance, hn::Min(distance, floats(horizon_)));
        const Span span = within(trusted, ball.reach);
        const Floats farthest = floats(farthest_[rank]);
        const Choice has_no_jump = hn::Or(ball.in_one_cell, span.high < horizon_);
        return {span.low, choose(has_no_jump, hn::Min(span.high, farthest), farthest)};
    }

    /// One value, if the point of that rank cannot swap with the one before or after it.
    [[nodiscard]] HWY_INLINE Span cell_value_span(const Ranking& ranking, std::size_t i,
                                                  const Ball& ball) const {
        const std::size_t rank = plan_.first;
        const Span own = distance_span(ranking, rank, i, ball);
        Choice settled = own.high < distance_span(ranking, rank + 1, i, ball).low;
        if (rank > 0)
            settled = hn::And(settled, distance_span(ranking, rank - 1, i, ball).high < own.low);
        const Floats value = load(&ranking.value[i]);
        return {choose(settled, value, floats(-1)), choose(settled, value, floats(1))};
    }

    CellularPlan plan_;
    std::uint32_t seed_;
    std::size_t dimensions_;
    RankFunction rank_;
    float jitter_;
    float diagonal_;  ///< The most Manhattan length in a unit of Euclidean length.
    float horizon_;
    std::array<float, kMostRanks> farthest_;
    BasisExtent extent_{};
};

BasisPtr new_cellular_basis(const CellularPlan& plan, std::int32_t seed, int dimensions) {
    return std::make_unique<CellularBasis>(plan, seed, dimensions);
}

}  // namespace
}  // namespace karst::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace karst {

BasisPtr make_cellular_basis(const CellularPlan& plan, std::int32_t seed, int dimensions,
                             Simd simd) {
    return KARST_DISPATCH(simd, new_cellular_basis)(plan, seed, dimensions);
}

}  // namespace karst
#endif
