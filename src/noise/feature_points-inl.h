// The feature points around a vector of samples, ranked by distance. Compiled per target.

#if defined(KARST_NOISE_FEATURE_POINTS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef KARST_NOISE_FEATURE_POINTS_INL_H
#undef KARST_NOISE_FEATURE_POINTS_INL_H
#else
#define KARST_NOISE_FEATURE_POINTS_INL_H
#endif

#include <limits>

#include "noise/gradients-inl.h"

HWY_BEFORE_NAMESPACE();
namespace karst::HWY_NAMESPACE {

using Metric = CellularPlan::Metric;

/// The feature points of the 3^D lattice points around the one nearest to each lane's sample.
/// Batches are coherent, so they are kept for as long as the lanes stay in their cells.
template <std::size_t D>
class FeaturePoints {
public:
    static constexpr std::size_t kCount = D == 2 ? 9 : 27;

    /// `jitter` is the distance from a lattice point to its feature point.
    FeaturePoints(std::uint32_t seed, float jitter) : seed_(seed), jitter_(jitter) {}

    /// Moves to the samples from `i` on, and returns their offsets from the nearest lattice point.
    HWY_INLINE Tuple<D> visit(const Cells& cells, std::size_t i) {
        Tuple<D> offset;
        Bits moved = bits(i == 0 ? 1 : 0);
        for (std::size_t axis = 0; axis < D; ++axis) {
            const Floats fraction = load(&cells.fraction[axis][i]);
            const Bits index = load(&cells.index[axis][i]);
            const Choice upper = fraction >= 0.5f;
            const Bits nearest = choose(upper, index + 1, index);
            offset[axis] = choose(upper, fraction - 1, fraction);
            if (i != 0) moved |= nearest ^ home_[axis];
            home_[axis] = nearest;
        }
        if (!is_zero(moved)) find();
        return offset;
    }

    /// Relative to the nearest lattice point.
    [[nodiscard]] HWY_INLINE const Tuple<D>& position(std::size_t point) const {
        return positions_[point];
    }
    [[nodiscard]] HWY_INLINE Bits hash(std::size_t point) const { return hashes_[point]; }

private:
    /// The last axis runs fastest, which is FastNoiseLite's order and so settles ties its way.
    static constexpr auto kSteps = [] {
        std::array<std::array<int, D>, kCount> steps{};
        for (std::size_t point = 0; point < kCount; ++point) {
            std::size_t digits = point;
            for (std::size_t axis = D; axis-- > 0; digits /= 3) {
                steps[point][axis] = static_cast<int>(digits % 3) - 1;
            }
        }
        return steps;
    }();

    static HWY_INLINE bool is_zero(Bits value) {
        return hn::AllTrue(Tag<std::uint32_t>(), value == 0);
    }

    HWY_NOINLINE void find() {
        Bits spread = bits(0);
        for (const Bits& index : home_) spread |= index ^ bits(hn::GetLane(index));
        if (is_zero(spread)) {
            find_shared();
        } else {
            find_for_each_lane();
        }
    }

    HWY_INLINE void find_shared() {
        std::array<std::uint32_t, D> home;
        for (std::size_t axis = 0; axis < D; ++axis) home[axis] = hn::GetLane(home_[axis]);
        for (std::size_t point = 0; point < kCount; ++point) {
            std::uint32_t key = seed_;
            for (std::size_t axis = 0; axis < D; ++axis) {
                key ^=
                    (home[axis] + static_cast<std::uint32_t>(kSteps[point][axis])) * kPrimes[axis];
            }
            const std::uint32_t hash = key * kHashMultiplier;
            const std::uint32_t slot = (hash >> kSlotShift<D>)&255;
            hashes_[point] = bits(hash);
            for (std::size_t axis = 0; axis < D; ++axis) {
                positions_[point][axis] =
                    floats(random_vector_row<D>(axis)[slot]) * jitter_ + kSteps[point][axis];
            }
        }
    }

    HWY_INLINE void find_for_each_lane() {
        std::array<Bits, D> primed;
        for (std::size_t axis = 0; axis < D; ++axis) primed[axis] = home_[axis] * kPrimes[axis];
        for (std::size_t point = 0; point < kCount; ++point) {
            Bits key = bits(seed_);
            for (std::size_t axis = 0; axis < D; ++axis) {
                key ^=
                    primed[axis] + static_cast<std::uint32_t>(kSteps[point][axis]) * kPrimes[axis];
            }
            hashes_[point] = hash_of(key);
        }
        for (std::size_t point = 0; point < kCount; ++point) {
            const Tuple<D> direction = random_vector<D>(hashes_[point]);
            for (std::size_t axis = 0; axis < D; ++axis) {
                positions_[point][axis] = direction[axis] * jitter_ + kSteps[point][axis];
            }
        }
    }

    std::array<Tuple<D>, kCount> positions_;
    std::array<Bits, kCount> hashes_;
    std::array<Bits, D> home_;
    std::uint32_t seed_;
    float jitter_;
};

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

/// Fills in `Ranks` distances and, if `WithValue`, the value of the point of rank `value_rank`.
template <std::size_t D, Metric M, std::size_t Ranks, bool WithValue>
void rank_features(const Cells& cells, std::uint32_t seed, float jitter, std::size_t value_rank,
                   Ranking& ranking) {
    FeaturePoints<D> features(seed, jitter);
    for (std::size_t i = 0; i < cells.count; i += kStep) {
        const Tuple<D> offset = features.visit(cells, i);
        Tuple<Ranks> nearest;
        std::array<Bits, Ranks> hashes;
        for (std::size_t rank = 0; rank < Ranks; ++rank) {
            nearest[rank] = floats(std::numeric_limits<float>::max());
            hashes[rank] = bits(0);
        }
        for (std::size_t point = 0; point < FeaturePoints<D>::kCount; ++point) {
            Tuple<D> delta;
            for (std::size_t axis = 0; axis < D; ++axis) {
                delta[axis] = features.position(point)[axis] - offset[axis];
            }
            Floats distance = measure<M>(delta);
            Bits hash = features.hash(point);
            for (std::size_t rank = 0; rank < Ranks; ++rank) {
                if constexpr (WithValue) {
                    const Choice closer = distance < nearest[rank];
                    const Bits kept = choose(closer, hash, hashes[rank]);
                    hash = choose(closer, hashes[rank], hash);
                    hashes[rank] = kept;
                }
                const Span pair = ordered(distance, nearest[rank]);
                nearest[rank] = pair.low;
                distance = pair.high;
            }
        }
        for (std::size_t rank = 0; rank < Ranks; ++rank) {
            store(nearest[rank], &ranking.distance[rank][i]);
            if (WithValue && rank == value_rank) {
                store(signed_to_float(hashes[rank]) * kInt32ToUnit, &ranking.value[i]);
            }
        }
    }
}

}  // namespace karst::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
