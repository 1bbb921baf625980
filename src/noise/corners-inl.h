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
    template <class Source>
    using Words = std::array<typename Source::Word, sizeof...(Corners)>;

    template <class Source>
    static HWY_INLINE auto words_from(const Source& source) {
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

template <Vector V>
HWY_INLINE V from_lanes(V word, Bits lane) {
    return hn::TableLookupLanes(word, hn::IndicesFromVec(hn::DFromV<V>(), lane));
}

template <std::size_t D>
HWY_INLINE Tuple<D> from_lanes(const Tuple<D>& word, Bits lane) {
    Tuple<D> found;
    for (std::size_t axis = 0; axis < D; ++axis) found[axis] = from_lanes(word[axis], lane);
    return found;
}

template <std::size_t D>
HWY_INLINE Tuple<D> choose(Choice choice, const Tuple<D>& yes, const Tuple<D>& no) {
    Tuple<D> chosen;
    for (std::size_t axis = 0; axis < D; ++axis) chosen[axis] = choose(choice, yes[axis], no[axis]);
    return chosen;
}

/// The same words, from the lane of each point's cell.
template <class List, class Source>
struct TabledCorners {
    using Word = typename Source::Word;

    const typename List::template Words<Source>& table;
    Bits lane;

    template <int X, int Y, int Z>
    [[nodiscard]] HWY_INLINE Word word(Corner<X, Y, Z> /*corner*/) const {
        return from_lanes(std::get<List::template number_of<Corner<X, Y, Z>>()>(table), lane);
    }

    template <class Yes, class No>
    [[nodiscard]] HWY_INLINE Word word(const Either<Yes, No>& corner) const {
        return choose(corner.choice, word(corner.yes), word(corner.no));
    }

    template <class... Corners>
    [[nodiscard]] HWY_INLINE auto words(const Corners&... corners) const {
        return std::array<Word, sizeof...(Corners)>{word(corners)...};
    }
};

/// Where the points of a batch lie in a `CellPatch`.
template <std::size_t D>
struct PatchPoints {
    Lanes<std::uint32_t> lane;
    std::array<Lanes<float>, D> fraction;
};

/// The box of cells around a batch, numbered with the first axis running fastest.
template <std::size_t D>
class CellPatch {
public:
    /// Rounding is monotonic, so the ends of the points' ranges fall in the first and last cell.
    HWY_INLINE CellPatch(const Huddle& points, float scale) {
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

    /// A pass of its own, for the same reason as `cells_of`.
    HWY_INLINE void locate(const Positions& points, PatchPoints<D>& located) const {
        const Floats scale = floats(points.scale);
        const float* const coordinates[] = {points.coordinates[0], points.coordinates[1],
                                            points.coordinates[2]};
        for (std::size_t i = 0, count = points.count; i < count; i += kStep) {
            Floats lane = floats(-start_);
            for (std::size_t axis = 0; axis < D; ++axis) {
                const Floats position = load(coordinates[axis] + i) * scale;
                const Floats cell = hn::Floor(position);
                store(position - cell, &located.fraction[axis][i]);
                lane = add_exact_product(cell, floats(stride_[axis]), lane);
            }
            store(to_bits(lane), &located.lane[i]);
        }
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
    /// Within it, floats hold the sums of `locate` exactly.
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

    HWY_FLATTEN void add_samples(const Positions& points, int octave,
                                 const WeightedSum& sum) const override {
        if (points.huddle != nullptr) {
            const CellPatch<D> patch(*points.huddle, points.scale);
            if (patch.fits_a_vector()) return add_from_table(points, patch, octave, sum);
        }
        ScalarBasis<D, HashedNoise<D, Noise>>::add_samples(points, octave, sum);
    }

private:
    using List = typename Noise::List;
    using Source = typename Noise::Source;

    struct TabledSamples {
        const typename List::template Words<Source>& table;
        const PatchPoints<D>& points;

        [[nodiscard]] HWY_INLINE Floats at(std::size_t i) const {
            Tuple<D> fraction;
            for (std::size_t axis = 0; axis < D; ++axis)
                fraction[axis] = load(&points.fraction[axis][i]);
            const TabledCorners<List, Source> corners{table, load(&points.lane[i])};
            return Noise::template at<Order::Value>(fraction, corners)[0];
        }
    };

    HWY_INLINE void add_from_table(const Positions& points, const CellPatch<D>& patch, int octave,
                                   const WeightedSum& sum) const {
        const auto table = List::words_from(
            HashedCorners<Source, D>{patch.primed(), octave_seed(this->seed(), octave)});
        PatchPoints<D> located;
        patch.locate(points, located);
        add_each<true>(sum, points.count, TabledSamples{table, located});
    }
};

}  // namespace karst::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
