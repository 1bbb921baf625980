// The feature points around a vector of samples, ranked by distance. Compiled per target.

#if defined(KARST_NOISE_RANKING_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef KARST_NOISE_RANKING_INL_H
#undef KARST_NOISE_RANKING_INL_H
#else
#define KARST_NOISE_RANKING_INL_H
#endif

#include <algorithm>
#include <limits>

#include "noise/feature_points-inl.h"

HWY_BEFORE_NAMESPACE();
namespace karst::HWY_NAMESPACE {

using Metric = CellularPlan::Metric;

/// `Metric::Euclidean` is ranked by its square, so it has no case here.
template <Metric M, std::size_t D>
HWY_INLINE Floats measure(const Tuple<D>& delta) {
    if constexpr (M == Metric::EuclideanSquared) return dot(delta, delta);
    Floats total = hn::Abs(delta[0]);
    for (std::size_t axis = 1; axis < D; ++axis) {
        const Floats size = hn::Abs(delta[axis]);
        total = M == Metric::MaxAxis ? hn::Max(total, size) : total + size;
    }
    return M == Metric::Hybrid ? total + dot(delta, delta) : total;
}

/// One more than the ranks that settings can name: a cell value's bound looks at the next too.
inline constexpr std::size_t kMostRanks = 5;

/// For a batch: the distances to the nearest feature points, in order, and one point's value.
struct Ranking {
    std::array<Lanes<float>, kMostRanks> distance;
    Lanes<float> value;
};

/// The smallest distances so far, in order, and if `WithValue` the hashes of their points.
template <std::size_t Ranks, bool WithValue>
struct Nearest {
    HWY_INLINE Nearest() {
        for (Floats& distance : distances) distance = floats(std::numeric_limits<float>::max());
        for (Bits& hash : hashes) hash = bits(0);
    }

    HWY_INLINE void add(Floats distance, Bits hash) {
        for (std::size_t rank = 0; rank < Ranks; ++rank) {
            if constexpr (WithValue) {
                const Choice closer = distance < distances[rank];
                const Bits kept = choose(closer, hash, hashes[rank]);
                hash = choose(closer, hashes[rank], hash);
                hashes[rank] = kept;
            }
            const Span pair = ordered(distance, distances[rank]);
            distances[rank] = pair.low;
            distance = pair.high;
        }
    }

    HWY_INLINE void write(std::size_t value_rank, std::size_t i, Ranking& ranking) const {
        for (std::size_t rank = 0; rank < Ranks; ++rank) {
            store(distances[rank], &ranking.distance[rank][i]);
            if (WithValue && rank == value_rank)
                store(signed_to_float(hashes[rank]) * kInt32ToUnit, &ranking.value[i]);
        }
    }

    Tuple<Ranks> distances;
    std::array<Bits, Ranks> hashes;
};

/// Squared Euclidean distances for samples that share no feature points. It takes the corners of
/// the cell around each sample, then only those other lattice points that could still be nearer.
template <std::size_t D, std::size_t Ranks>
class OutwardSearch {
public:
    HWY_INLINE OutwardSearch(const Home<D>& home, std::uint32_t seed, float jitter)
        : offset_(home.offset), jitter_(jitter) {
        for (std::size_t axis = 0; axis < D; ++axis) {
            const Choice below = home.offset[axis] < 0;
            const Floats toward = choose(below, floats(-1), floats(1));
            const Bits stride = choose(below, bits(0 - kPrimes[axis]), bits(kPrimes[axis]));
            const Bits own = home.primed[axis];
            const Bits mixed = bits(axis == 0 ? seed : 0);
            steps_[axis] = {floats(0), toward, hn::Neg(toward)};
            keys_[axis] = {own ^ mixed, (own + stride) ^ mixed, (own - stride) ^ mixed};
        }
    }

    HWY_INLINE void run(Nearest<Ranks, false>& nearest) const {
        HWY_UNROLL(8)
        for (std::size_t corner = 0; corner < kCorners; ++corner) visit(kOrder[corner], nearest);
        // The table's vectors, and the distances, are exact to far less than the margin.
        const Floats reach = hn::Sqrt(nearest.distances[Ranks - 1]) + (jitter_ + 1e-3f);
        std::array<std::uint8_t, kCount> wanted;
        std::size_t count = 0;
        HWY_UNROLL(19)
        for (std::size_t point = kCorners; point < kCount; ++point) {
            Tuple<D> delta;
            for (std::size_t axis = 0; axis < D; ++axis)
                delta[axis] = steps_[axis][kOrder[point][axis]] - offset_[axis];
            wanted[count] = static_cast<std::uint8_t>(point);
            count += hn::AllFalse(Tag<float>(), dot(delta, delta) < reach * reach) ? 0 : 1;
        }
        for (std::size_t n = 0; n < count; ++n) visit(kOrder[wanted[n]], nearest);
    }

private:
    static constexpr std::size_t kCorners = std::size_t{1} << D;
    static constexpr std::size_t kCount = FeaturePoints<D>::kCount;

    /// For each axis: 0 to stay, 1 to step toward the sample, 2 to step away.
    using Way = std::array<std::uint8_t, D>;

    static constexpr auto kOrder = [] {
        std::array<Way, kCount> order{};
        std::size_t corners = 0;
        std::size_t others = kCorners;
        for (std::size_t point = 0; point < kCount; ++point) {
            Way way{};
            for (std::size_t axis = 0, digits = point; axis < D; ++axis, digits /= 3)
                way[axis] = static_cast<std::uint8_t>(digits % 3);
            order[std::ranges::max(way) < 2 ? corners++ : others++] = way;
        }
        return order;
    }();

    HWY_INLINE void visit(const Way& way, Nearest<Ranks, false>& nearest) const {
        Bits key = keys_[0][way[0]];
        for (std::size_t axis = 1; axis < D; ++axis) key ^= keys_[axis][way[axis]];
        Tuple<D> delta = random_vector<D>(hash_of(key));
        for (std::size_t axis = 0; axis < D; ++axis)
            delta[axis] = (delta[axis] * jitter_ + steps_[axis][way[axis]]) - offset_[axis];
        nearest.add(dot(delta, delta), key);
    }

    std::array<Tuple<3>, D> steps_;
    std::array<std::array<Bits, 3>, D> keys_;
    const Tuple<D>& offset_;
    float jitter_;
};

template <std::size_t D, std::size_t Ranks>
HWY_NOINLINE HWY_FLATTEN void rank_outward(const Cells& cells, std::size_t i, std::uint32_t seed,
                                           float jitter, Ranking& ranking) {
    const Home<D> home(cells, i);
    Nearest<Ranks, false> nearest;
    OutwardSearch<D, Ranks>(home, seed, jitter).run(nearest);
    nearest.write(0, i, ranking);
}

/// Whether the feature points around the samples from `i` on would serve only once.
template <std::size_t D>
HWY_INLINE bool is_scattered(const Home<D>& home, const Cells& cells, std::size_t i,
                             std::size_t count) {
    return !home.is_shared() &&
           (i + kStep == count || !Home<D>(cells, i + kStep).is_at(home.primed));
}

/// Fills in `Ranks` distances and, if `WithValue`, the value of the point of rank `value_rank`.
template <std::size_t D, Metric M, std::size_t Ranks, bool WithValue>
void rank_features(const Cells& cells, std::size_t count, std::uint32_t seed, float jitter,
                   std::size_t value_rank, Ranking& ranking) {
    // A value depends on the order in which ties are met.
    constexpr bool kSearchesOutward = M == Metric::EuclideanSquared && !WithValue && kStep > 1;
    FeaturePoints<D> features(seed, jitter);
    for (std::size_t i = 0; i < count; i += kStep) {
        const Home<D> home(cells, i);
        if (!features.are_around(home)) {
            if constexpr (kSearchesOutward) {
                if (is_scattered(home, cells, i, count)) {
                    rank_outward<D, Ranks>(cells, i, seed, jitter, ranking);
                    continue;
                }
            }
            features.move_to(home);
        }
        Nearest<Ranks, WithValue> nearest;
        for (std::size_t point = 0; point < FeaturePoints<D>::kCount; ++point) {
            Tuple<D> delta;
            for (std::size_t axis = 0; axis < D; ++axis)
                delta[axis] = features.position(point)[axis] - home.offset[axis];
            nearest.add(measure<M>(delta), features.hash(point));
        }
        nearest.write(value_rank, i, ranking);
    }
}

}  // namespace karst::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
