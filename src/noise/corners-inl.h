// Bases that read one word from each of a few lattice points around a point's cell. Compiled per
// target.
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
#include <type_traits>

#include "noise/smooth_basis-inl.h"

HWY_BEFORE_NAMESPACE();
namespace karst::HWY_NAMESPACE {

/// The lattice point so many steps along each axis from the first corner of a point's cell.
template <int X, int Y, int Z = 0>
struct Corner {};

/// Each of the two is a `Corner`, or again an `Either`.
template <class Yes, class No>
struct Either {
    Choice choice;
    Yes yes;
    No no;
};

template <class Yes, class No>
HWY_INLINE Either<Yes, No> either(Choice choice, Yes yes, No no) {
    return {choice, yes, no};
}

/// The corners that a noise reads.
template <class... Corners>
struct CornerList {
    using Words = std::array<Bits, sizeof...(Corners)>;

    template <class Source>
    static HWY_INLINE Words words_from(const Source& source) {
        return source.words(Corners()...);
    }

    template <class Wanted>
    static constexpr std::size_t number_of() {
        constexpr std::array kMatches = {std::is_same_v<Wanted, Corners>...};
        return static_cast<std::size_t>(std::ranges::find(kMatches, true) - kMatches.begin());
    }
};

/// With the first axis running fastest.
template <std::size_t D>
using CellCorners = std::conditional_t<
    D == 2, CornerList<Corner<0, 0>, Corner<1, 0>, Corner<0, 1>, Corner<1, 1>>,
    CornerList<Corner<0, 0>, Corner<1, 0>, Corner<0, 1>, Corner<1, 1>, Corner<0, 0, 1>,
               Corner<1, 0, 1>, Corner<0, 1, 1>, Corner<1, 1, 1>>>;

/// `Source::words` turns an array of lattice points' keys into an array of their words.
template <class Source, std::size_t D>
struct HashedCorners {
    std::array<Bits, D> primed;
    Bits seed;

    template <int X, int Y, int Z>
    [[nodiscard]] HWY_INLINE Bits key(Corner<X, Y, Z> /*corner*/) const {
        constexpr std::array kSteps = {X, Y, Z};
        Bits mixed = seed;
        for (std::size_t axis = D; axis-- > 0;)
            mixed ^= primed[axis] + static_cast<std::uint32_t>(kSteps[axis]) * kPrimes[axis];
        return mixed;
    }

    template <class Yes, class No>
    [[nodiscard]] HWY_INLINE Bits key(const Either<Yes, No>& corner) const {
        return choose(corner.choice, key(corner.yes), key(corner.no));
    }

    template <class... Corners>
    [[nodiscard]] HWY_INLINE auto words(const Corners&... corners) const {
        return Source::words(std::array{key(corners)...});
    }
};

/// The same words, from the lane of each point's cell.
template <class List>
struct TabledCorners {
    const typename List::Words& table;
    Bits lane;

    template <int X, int Y, int Z>
    [[nodiscard]] HWY_INLINE Bits word(Corner<X, Y, Z> /*corner*/) const {
        return hn::TableLookupLanes(std::get<List::template number_of<Corner<X, Y, Z>>()>(table),
                                    hn::IndicesFromVec(Tag<std::uint32_t>(), lane));
    }

    template <class Yes, class No>
    [[nodiscard]] HWY_INLINE Bits word(const Either<Yes, No>& corner) const {
        return choose(corner.choice, word(corner.yes), word(corner.no));
    }

    template <class... Corners>
    [[nodiscard]] HWY_INLINE auto words(const Corners&... corners) const {
        return std::array{word(corners)...};
    }
};

/// The box of cells around a batch, numbered with the first axis running fastest.
template <std::size_t D>
class CellPatch {
public:
    /// Rounding is monotonic, so the ends of the points' ranges fall in the first and last cell.
    CellPatch(const Huddle& points, float scale) {
        for (std::size_t axis = 0; axis < D; ++axis) {
            const float from = std::floor(points.low[axis] * scale);
            const float to = std::floor(points.high[axis] * scale);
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
        for (std::size_t axis = 1; axis < D; ++axis)
            number = add_exact_product(cell[axis], floats(stride_[axis]), number);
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
/// makes the words of the corners in `Noise::List`.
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

    void add_samples(const Positions& points, int octave, WeightedSum sum) const override {
        if (points.huddle != nullptr) {
            const CellPatch<D> patch(*points.huddle, points.scale);
            if (patch.fits_a_vector()) return add_from_table(points, patch, octave, sum);
        }
        ScalarBasis<D, HashedNoise<D, Noise>>::add_samples(points, octave, sum);
    }

private:
    using List = typename Noise::List;

    HWY_FLATTEN void add_from_table(Positions points, CellPatch<D> patch, int octave,
                                    WeightedSum sum) const {
        const auto table = List::words_from(HashedCorners<typename Noise::Source, D>{
            patch.primed(), octave_seed(this->seed(), octave)});
        const auto value_at = [&](std::size_t i) HWY_ATTR {
            Tuple<D> cell, fraction;
            for (std::size_t axis = 0; axis < D; ++axis) {
                const Floats position = load(points.coordinates[axis] + i) * points.scale;
                cell[axis] = hn::Floor(position);
                fraction[axis] = position - cell[axis];
            }
            const TabledCorners<List> corners{table, patch.lane_of(cell)};
            return Noise::template at<Order::Value>(fraction, corners)[0];
        };
        // One vector is a long chain that leaves the processor waiting, so two go together where
        // every batch has an even number.
        constexpr bool kInPairs = 2 * kStep <= kWidestVector;
        for (std::size_t i = 0; i < points.count; i += (kInPairs ? 2 : 1) * kStep) {
            const Floats first = value_at(i);
            if constexpr (kInPairs) add_to(sum, i + kStep, value_at(i + kStep));
            add_to(sum, i, first);
        }
    }
};

}  // namespace karst::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
