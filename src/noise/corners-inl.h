// Bases that read one word from each corner of a point's cell. Compiled per target.
//
// Hashing the corners is most of their work. But the points of a batch tend to lie close together,
// and if they meet no more cells than a vector has lanes, each cell is hashed once, in a lane of
// its own. A point then fetches each corner with one permutation.

#if defined(KARST_NOISE_CORNERS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef KARST_NOISE_CORNERS_INL_H
#undef KARST_NOISE_CORNERS_INL_H
#else
#define KARST_NOISE_CORNERS_INL_H
#endif

#include <algorithm>
#include <cmath>
#include <utility>

#include "noise/smooth_basis-inl.h"

HWY_BEFORE_NAMESPACE();
namespace karst::HWY_NAMESPACE {

/// Bit n of a corner's number is its step along axis n.
template <std::size_t Number>
struct Corner {};

template <std::size_t Yes, std::size_t No>
struct EitherCorner {
    Choice choice;
};

template <std::size_t D>
using CornerWords = std::array<Bits, std::size_t{1} << D>;

/// `Source::words` turns an array of lattice points' keys into an array of their words.
template <class Source, std::size_t D>
struct HashedCorners {
    std::array<Bits, D> primed;
    Bits seed;

    template <std::size_t Number>
    [[nodiscard]] HWY_INLINE Bits key(Corner<Number> /*corner*/) const {
        Bits mixed = seed;
        for (std::size_t axis = D; axis-- > 0;)
            mixed ^= (Number >> axis & 1) != 0 ? primed[axis] + kPrimes[axis] : primed[axis];
        return mixed;
    }

    template <std::size_t Yes, std::size_t No>
    [[nodiscard]] HWY_INLINE Bits key(EitherCorner<Yes, No> corner) const {
        return choose(corner.choice, key(Corner<Yes>()), key(Corner<No>()));
    }

    template <class... Corners>
    [[nodiscard]] HWY_INLINE auto words(Corners... corners) const {
        return Source::words(std::array{key(corners)...});
    }
};

/// The same words, from the lane of each point's cell.
template <std::size_t D>
struct TabledCorners {
    const CornerWords<D>& table;
    Bits lane;

    template <std::size_t Number>
    [[nodiscard]] HWY_INLINE Bits word(Corner<Number> /*corner*/) const {
        return hn::TableLookupLanes(table[Number], hn::IndicesFromVec(Tag<std::uint32_t>(), lane));
    }

    template <std::size_t Yes, std::size_t No>
    [[nodiscard]] HWY_INLINE Bits word(EitherCorner<Yes, No> corner) const {
        return choose(corner.choice, word(Corner<Yes>()), word(Corner<No>()));
    }

    template <class... Corners>
    [[nodiscard]] HWY_INLINE auto words(Corners... corners) const {
        return std::array{word(corners)...};
    }
};

template <class Corners, std::size_t... Numbers>
HWY_INLINE auto words_at(const Corners& corners, std::index_sequence<Numbers...> /*numbers*/) {
    return corners.words(Corner<Numbers>()...);
}

template <std::size_t D, class Corners>
HWY_INLINE CornerWords<D> all_words(const Corners& corners) {
    return words_at(corners, std::make_index_sequence<std::size_t{1} << D>());
}

/// The box of cells around a batch, numbered with the first axis running fastest.
template <std::size_t D>
class CellPatch {
public:
    /// Rounding is monotonic, so the ends of the points' ranges fall in the first and last cell.
    CellPatch(const Huddle& points, float frequency) {
        for (std::size_t axis = 0; axis < D; ++axis) {
            const float from = std::floor(points.low[axis] * frequency);
            const float to = std::floor(points.high[axis] * frequency);
            is_near_ &= std::max(std::abs(from), std::abs(to)) < kFarthestCell;
            first_[axis] = std::min(from, to);
            stride_[axis] = cells_;
            start_ += first_[axis] * cells_;
            cells_ *= std::abs(to - from) + 1;
        }
    }

    [[nodiscard]] bool fits_a_vector() const { return is_near_ && cells_ <= kStep; }

    [[nodiscard]] HWY_INLINE Bits lane_of(const Tuple<D>& cell) const {
        Floats number = cell[0] - start_;
        for (std::size_t axis = 1; axis < D; ++axis) number += cell[axis] * stride_[axis];
        return to_bits(number);
    }

    /// The primed indices of each lane's cell.
    [[nodiscard]] HWY_INLINE std::array<Bits, D> primed() const {
        Floats rest = hn::Iota(Tag<float>(), 0);
        std::array<Bits, D> indices;
        for (std::size_t axis = D; axis-- > 0;) {
            const Floats steps = axis == 0 ? rest : hn::Floor(rest / stride_[axis]);
            rest -= steps * stride_[axis];
            indices[axis] = to_bits(steps + first_[axis]) * kPrimes[axis];
        }
        return indices;
    }

private:
    /// Within it, floats hold the sums of `lane_of` exactly.
    static constexpr float kFarthestCell = 1 << 17;

    std::array<float, D> first_{};
    std::array<float, D> stride_{};
    float start_ = 0;
    float cells_ = 1;
    bool is_near_ = true;
};

/// `Noise::at<Order>` takes a point's fractions and its corners, and gives a `Jet`; `Noise::Source`
/// makes the corners' words.
template <std::size_t D, class Noise>
struct HashedNoise {
    static constexpr const char* kGlsl = Noise::kGlsl;

    template <Order O>
    static HWY_INLINE Jet<O, D> at(const CellPoint<D>& point, Bits seed) {
        return Noise::template at<O>(point.fraction,
                                     HashedCorners<typename Noise::Source, D>{point.primed, seed});
    }
};

template <std::size_t D, class Noise>
class CornerBasis final : public ScalarBasis<D, HashedNoise<D, Noise>> {
public:
    using ScalarBasis<D, HashedNoise<D, Noise>>::ScalarBasis;

    [[nodiscard]] bool shares_cells() const override { return kStep > 1; }

    HWY_FLATTEN bool sample_huddle(const Huddle& points, float frequency, int octave,
                                   float* out) const override {
        const CellPatch<D> patch(points, frequency);
        if (!patch.fits_a_vector()) return false;
        const CornerWords<D> table = all_words<D>(HashedCorners<typename Noise::Source, D>{
            patch.primed(), octave_seed(this->seed(), octave)});
        const std::array coordinates = points.coordinates;
        const auto value_at = [&](std::size_t i) HWY_ATTR {
            Tuple<D> cell, fraction;
            for (std::size_t axis = 0; axis < D; ++axis) {
                const Floats position = load(coordinates[axis] + i) * frequency;
                cell[axis] = hn::Floor(position);
                fraction[axis] = position - cell[axis];
            }
            const TabledCorners<D> corners{table, patch.lane_of(cell)};
            return Noise::template at<Order::Value>(fraction, corners)[0];
        };
        // One vector is a long chain that leaves the processor waiting, so two go together where
        // every batch has an even number.
        constexpr bool kInPairs = 2 * kStep <= kWidestVector;
        for (std::size_t i = 0, count = points.count; i < count; i += (kInPairs ? 2 : 1) * kStep) {
            const Floats first = value_at(i);
            if constexpr (kInPairs) store(value_at(i + kStep), out + i + kStep);
            store(first, out + i);
        }
        return true;
    }
};

}  // namespace karst::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
