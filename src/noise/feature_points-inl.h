// The feature points around a vector of samples. Compiled per target.

#if defined(KARST_NOISE_FEATURE_POINTS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef KARST_NOISE_FEATURE_POINTS_INL_H
#undef KARST_NOISE_FEATURE_POINTS_INL_H
#else
#define KARST_NOISE_FEATURE_POINTS_INL_H
#endif

#include "noise/gradients-inl.h"

HWY_BEFORE_NAMESPACE();
namespace karst::HWY_NAMESPACE {

/// The lattice point nearest to each lane's sample, and the sample's offset from it.
template <std::size_t D>
struct Home {
    HWY_INLINE Home(const Cells& cells, std::size_t i) {
        for (std::size_t axis = 0; axis < D; ++axis) {
            const Floats fraction = load(&cells.fraction[axis][i]);
            const Choice upper = fraction >= 0.5f;
            primed[axis] = load(&cells.primed[axis][i]) + bits_if(upper, kPrimes[axis]);
            offset[axis] = choose(upper, fraction - 1, fraction);
        }
    }

    [[nodiscard]] HWY_INLINE bool is_at(const std::array<Bits, D>& other) const {
        Bits difference = bits(0);
        for (std::size_t axis = 0; axis < D; ++axis) difference |= primed[axis] ^ other[axis];
        return hn::AllTrue(Tag<std::uint32_t>(), difference == 0);
    }

    /// Whether every lane has the same one.
    [[nodiscard]] HWY_INLINE bool is_shared() const {
        std::array<Bits, D> first;
        for (std::size_t axis = 0; axis < D; ++axis) first[axis] = bits(hn::GetLane(primed[axis]));
        return is_at(first);
    }

    std::array<Bits, D> primed;
    Tuple<D> offset;
};

/// The feature points of the 3^D lattice points around each lane's home. Batches are coherent, so
/// they are kept for as long as the lanes stay in their cells.
template <std::size_t D>
class FeaturePoints {
public:
    static constexpr std::size_t kCount = D == 2 ? 9 : 27;

    /// `jitter` is the distance from a lattice point to its feature point.
    FeaturePoints(std::uint32_t seed, float jitter) : seed_(seed), jitter_(jitter) {}

    [[nodiscard]] HWY_INLINE bool are_around(const Home<D>& home) const {
        return is_set_ && home.is_at(home_);
    }

    HWY_INLINE void move_to(const Home<D>& home) {
        for (std::size_t axis = 0; axis < D; ++axis) home_[axis] = home.primed[axis];
        is_set_ = true;
        home.is_shared() ? find_shared() : find_for_each_lane();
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

    HWY_NOINLINE void find_shared() {
        std::array<std::uint32_t, D> home;
        for (std::size_t axis = 0; axis < D; ++axis) home[axis] = hn::GetLane(home_[axis]);
        for (std::size_t point = 0; point < kCount; ++point) {
            std::uint32_t key = seed_;
            for (std::size_t axis = 0; axis < D; ++axis) {
                key ^= home[axis] + static_cast<std::uint32_t>(kSteps[point][axis]) * kPrimes[axis];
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

    HWY_NOINLINE void find_for_each_lane() {
        for (std::size_t point = 0; point < kCount; ++point) {
            Bits key = bits(seed_);
            for (std::size_t axis = 0; axis < D; ++axis) {
                key ^=
                    home_[axis] + static_cast<std::uint32_t>(kSteps[point][axis]) * kPrimes[axis];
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
    std::array<Bits, D> home_;  ///< Primed.
    std::uint32_t seed_;
    float jitter_;
    bool is_set_ = false;
};

}  // namespace karst::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
