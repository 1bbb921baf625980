#include "shapes/carving.h"

#include <algorithm>
#include <bit>
#include <limits>
#include <utility>

#include "base/assertion.h"
#include "base/lattice.h"
#include "shapes/limit.h"
#include "simd/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "shapes/carving.cpp"
#include <hwy/foreach_target.h>

#include "shapes/primitives-inl.h"

HWY_BEFORE_NAMESPACE();
namespace karst::HWY_NAMESPACE {
namespace {

using primitives::length;
using primitives::outside;
using primitives::sizes_of;

template <class V>
HWY_INLINE V finite_number(double value) {
    return splat<V>(narrow<LaneOf<V>>(value));
}

/// How far a range lies outside `low` to `high`; `from` and `to` are the same for a point.
template <class V>
HWY_INLINE V gap_between(V from, V to, V low, V high) {
    return outside(hn::Max(low - to, from - high));
}

/// The distance to a placed primitive of one kind, at points and over boxes.
template <class T, class Definition>
class Placed {
public:
    using V = Pack<T>;
    using Range = ops::Interval<V>;

    explicit Placed(const Carver& carver) : carver_(carver), numbers_{carver.sizes} {
        if (!carver.details) return;
        const Carver::Details& details = *carver.details;
        numbers_.table = details.table.data();
        if (details.volume) numbers_.volume = &*details.volume;
        if (details.axes) axes_ = details.axes->data();
        if (details.fence) fence_ = &*details.fence;
    }

    /// `at`, for points close to a shape without `details`.
    [[nodiscard]] HWY_INLINE V close_at(V x, V y, V z) const {
        return Definition::distance(numbers_, x - position_.x, y - position_.y, z - position_.z);
    }

    /// `at`, for a shape without `details`.
    [[nodiscard]] HWY_INLINE V far_at(V x, V y, V z) const {
        return Definition::distance(numbers_, offset(x, 0), offset(y, 1), offset(z, 2));
    }

    [[nodiscard]] HWY_INLINE V at(V x, V y, V z) const {
        const std::array<V, 3> p{offset(x, 0), offset(y, 1), offset(z, 2)};
        return fenced(in_frame(p), p, p);
    }

    [[nodiscard]] HWY_INLINE Range over(Range x, Range y, Range z) const {
        const std::array<V, 3> low{offset(x.low, 0), offset(y.low, 1), offset(z.low, 2)};
        const std::array<V, 3> high{offset(x.high, 0), offset(y.high, 1), offset(z.high, 2)};
        const Range d = unfenced(low, high);
        // With its ends exchanged, a range gives the farthest gap in place of the nearest.
        return {fenced(d.low, low, high), fenced(d.high, high, low)};
    }

private:
    using Point = std::array<V, 3>;

    /// Offsets from a shape are held to this, so that no square overflows.
    static constexpr T kFarthest = T{1e18};

    [[nodiscard]] HWY_INLINE V offset(V at, int axis) const {
        return clamp(at - position_[axis], -kFarthest, kFarthest);
    }

    [[nodiscard]] HWY_INLINE V in_frame(Point p) const {
        if (axes_ != nullptr) p = {project(0, p, p), project(1, p, p), project(2, p, p)};
        return Definition::distance(numbers_, p[0], p[1], p[2]);
    }

    /// The least projection on an axis of any point from `from` to `to`.
    [[nodiscard]] HWY_INLINE V project(int number, const Point& from, const Point& to) const {
        const Vec3& axis = axes_[number];
        return (axis.x < 0 ? to : from)[0] * axis.x + (axis.y < 0 ? to : from)[1] * axis.y +
               (axis.z < 0 ? to : from)[2] * axis.z;
    }

    /// Rising in d and in the gap, since d is not negative outside the fence.
    [[nodiscard]] HWY_INLINE V fenced(V d, const Point& from, const Point& to) const {
        if (fence_ == nullptr) return d;
        const auto gap = [&](int axis) HWY_ATTR {
            return gap_between(from[axis], to[axis], splat<V>(fence_->min[axis]),
                               splat<V>(fence_->max[axis]));
        };
        const V beyond = length(gap(0), gap(1), gap(2)) - carver_.margin;
        return hn::IfThenElse(beyond > 0, hn::Max(d, beyond), d);
    }

    [[nodiscard]] HWY_INLINE Range unfenced(const Point& low, const Point& high) const {
        if constexpr (requires(Range r) { Definition::bound(numbers_, r, r, r); }) {
            const auto along = [&](int axis) HWY_ATTR {
                return axes_ != nullptr ? Range{project(axis, low, high), project(axis, high, low)}
                                        : Range{low[axis], high[axis]};
            };
            return Definition::bound(numbers_, along(0), along(1), along(2));
        } else {
            return around_centre(low, high);
        }
    }

    /// No distance is farther from that at the box's centre than the slope times the half diagonal.
    /// Each of the two passes through fewer than 32 roundings, of numbers no larger than the offset
    /// and the size together.
    [[nodiscard]] HWY_INLINE Range around_centre(const Point& low, const Point& high) const {
        const auto middle = [&](int axis) HWY_ATTR { return low[axis] * 0.5 + high[axis] * 0.5; };
        const auto farthest = [&](int axis)
                                  HWY_ATTR { return sizes_of(Range{low[axis], high[axis]}).high; };
        const V at_centre = in_frame({middle(0), middle(1), middle(2)});
        const V half_diagonal = length(high[0] - low[0], high[1] - low[1], high[2] - low[2]) * 0.5;
        const V scale = farthest(0) + farthest(1) + farthest(2) + 3 * carver_.size;
        const V slack = scale * (32 * ops::kEpsilon<V>)+1e-18;
        const V radius = ops::saturate((half_diagonal + slack) * carver_.slope);
        const V deepest = slack + finite_number<V>(carver_.depth * (1 + 0x1p-16));
        return {hn::Max(at_centre - radius, hn::Neg(deepest)), ops::saturate(at_centre + radius)};
    }

    const Carver& carver_;
    primitives::Numbers numbers_;
    const Vec3 position_ = carver_.position;
    const Vec3* axes_ = nullptr;
    const Box* fence_ = nullptr;
};

/// A shape's operation: what it makes of the terrain, given the distance to its primitive.
template <class T>
class Combination {
public:
    using V = Pack<T>;
    using Range = ops::Interval<V>;

    /// Multiplying by 1 or -1 is exact.
    explicit Combination(const Carver& carver)
        : terrain_sign_(splat<V>(carver.cuts ? -1 : 1)),
          shape_sign_(splat<V>(carver.is_inverted ? -1 : 1)),
          smoothness_(finite_number<V>(carver.smoothness)),
          exact_(finite_number<V>(carver.exact)),
          reach_(finite_number<V>(carver.reach)),
          steepness_(finite_number<V>(carver.steepness)),
          carver_(carver),
          is_smooth_(carver.smoothness > 0) {}

    [[nodiscard]] HWY_INLINE V value(V before, V distance) const {
        const V d = distance * shape_sign_, a = before * terrain_sign_, b = ramp(d);
        const V least = is_smooth_ ? ops::SmoothMin<V>::point(a, b, smoothness_) : hn::Min(a, b);
        return hn::IfThenElse(d < reach_, least * terrain_sign_, before);
    }

    /// `value`, for a shape that is not inverted, and close; see `CarvingKernels::carve`.
    template <bool kIsSmooth>
    [[nodiscard]] HWY_INLINE V close_value(V before, V d) const {
        const V a = before * terrain_sign_;
        if constexpr (!kIsSmooth) return hn::Min(a, d) * terrain_sign_;
        // `ops::SmoothMin`, which cannot overflow with a smoothness of a shape's size.
        const V overlap = outside(smoothness_ - hn::Abs(a - d));
        return (hn::Min(a, d) - overlap * (overlap / smoothness_) * 0.25) * terrain_sign_;
    }

    /// The shape gives its material where it has more weight than the terrain.
    [[nodiscard]] HWY_INLINE V material(V before, V distance, V material) const {
        const V d = distance * shape_sign_;
        const auto wins = hn::And(hn::And(d < reach_, ramp(d) < before * terrain_sign_),
                                  d <= finite_number<V>(carver_.skin));
        return hn::IfThenElse(wins, splat<V>(carver_.material), material);
    }

    /// What turns to air gets type 0, and what turns solid the shape's. A union with a material
    /// also gives its type to all that it encloses.
    [[nodiscard]] HWY_INLINE V type(V before, V after, V distance, V type) const {
        auto is_filled = hn::And(before > 0, after <= 0);
        if (types_what_it_encloses()) is_filled = hn::Or(is_filled, distance <= 0);
        const V kept = hn::IfThenZeroElse(hn::And(before <= 0, after > 0), type);
        return hn::IfThenElse(is_filled, splat<V>(std::max(carver_.material, 1)), kept);
    }

    /// Gives the terrain's new range. The lanes' bits of the effect start at `first`.
    [[nodiscard]] HWY_INLINE Range bound(Range terrain, Range d, std::size_t first,
                                         ShapeEffect& effect) const {
        if (carver_.is_inverted) d = negated(d);
        const Range a = carver_.cuts ? negated(terrain) : terrain;
        const Range b{ramp(d.low),
                      hn::IfThenElse(d.high < reach_, ramp(d.high), splat<V>(ops::kLargest<V>))};
        const auto changes = hn::And(d.low < reach_, b.low - a.high < smoothness_);
        const Range least = is_smooth_ ? ops::SmoothMin<V>::bound(a, b, {smoothness_, smoothness_})
                                       : ops::Min<V>::bound(a, b);
        note(types_what_it_encloses() ? hn::Or(changes, d.low <= 0) : changes, first,
             effect.matters);
        note(hn::And(d.high<reach_, a.low - b.high> smoothness_), first, effect.decides);
        return ops::pick(changes, carver_.cuts ? negated(least) : least, terrain);
    }

private:
    static HWY_INLINE Range negated(Range range) { return ops::Negate<V>::bound(range); }

    static HWY_INLINE void note(hn::Mask<Tag<T>> lanes, std::size_t first, BoxMask& mask) {
        std::uint64_t word = 0;
        hn::StoreMaskBits(Tag<T>(), lanes, reinterpret_cast<std::uint8_t*>(&word));
        mask[first / 64] |= word << first % 64;
    }

    [[nodiscard]] bool types_what_it_encloses() const {
        return !carver_.cuts && carver_.material >= 0;
    }

    /// Rising in d, rounding included, since each step is.
    [[nodiscard]] HWY_INLINE V ramp(V d) const {
        const V beyond = hn::Min(hn::Max(d, exact_), reach_) - exact_;
        return d + beyond * beyond * steepness_;
    }

    V terrain_sign_, shape_sign_, smoothness_, exact_, reach_, steepness_;
    const Carver& carver_;
    bool is_smooth_;
};

/// The loops for one kind of primitive. They copy the batch, or each store would make the compiler
/// read its pointers again.
template <class T, class Definition>
struct KindLoops {
    using V = Pack<T>;

    enum class Form : std::uint8_t { CloseAndHard, CloseAndSmooth, Far };

    /// What a pile mostly runs: a shape without details, materials or types. The longer forms take
    /// two passes, since more of a short chain's steps fit in the processor at once.
    template <Form kForm>
    static HWY_NOINLINE HWY_FLATTEN void carve_plain(const Carver& carver,
                                                     const CarvedPoints<T>& points,
                                                     VectorList vectors) {
        const auto [xs, ys, zs] = points.position;
        T* const sdf = points.sdf;
        const Placed<T, Definition> primitive(carver);
        const Combination<T> operation(carver);
        alignas(64) std::array<T, kMostCarved> distances;
        for (T* next = distances.data(); const std::size_t i : vectors) {
            const V x = load(xs + i), y = load(ys + i), z = load(zs + i);
            const V d =
                kForm == Form::Far ? primitive.far_at(x, y, z) : primitive.close_at(x, y, z);
            kForm == Form::CloseAndHard
                ? store(operation.template close_value<false>(load(sdf + i), d), sdf + i)
                : store(d, next);
            next += kLanes<T>;
        }
        if (kForm == Form::CloseAndHard) return;
        for (const T* next = distances.data(); const std::size_t i : vectors) {
            const V before = load(sdf + i), d = load(next);
            store(kForm == Form::Far ? operation.value(before, d)
                                     : operation.template close_value<true>(before, d),
                  sdf + i);
            next += kLanes<T>;
        }
    }

    static void carve(const Carver& carver, const CarvedPoints<T>& points, VectorList vectors,
                      bool is_close) {
        const bool coats = carver.material >= 0 && points.material != nullptr;
        if (carver.details || carver.is_inverted || coats || points.type != nullptr)
            return carve_any(carver, points, vectors);
        if (!is_close) return carve_plain<Form::Far>(carver, points, vectors);
        carver.smoothness > 0 ? carve_plain<Form::CloseAndSmooth>(carver, points, vectors)
                              : carve_plain<Form::CloseAndHard>(carver, points, vectors);
    }

    static HWY_NOINLINE HWY_FLATTEN void carve_any(const Carver& carver,
                                                   const CarvedPoints<T>& shared,
                                                   VectorList vectors) {
        const CarvedPoints<T> points = shared;
        const auto [xs, ys, zs] = points.position;
        const Placed<T, Definition> primitive(carver);
        const Combination<T> operation(carver);
        T* const materials = carver.material >= 0 ? points.material : nullptr;
        for (const std::size_t i : vectors) {
            const V d = primitive.at(load(xs + i), load(ys + i), load(zs + i));
            const V before = load(points.sdf + i), after = operation.value(before, d);
            store(after, points.sdf + i);
            if (materials != nullptr)
                store(operation.material(before, d, load(materials + i)), materials + i);
            if (points.type != nullptr)
                store(operation.type(before, after, d, load(points.type + i)), points.type + i);
        }
    }

    static void measure(const Carver& carver, const CarvedPoints<T>& shared) {
        const CarvedPoints<T> points = shared;
        const auto [xs, ys, zs] = points.position;
        const Placed<T, Definition> primitive(carver);
        for (std::size_t i = 0; i < points.count; i += kLanes<T>)
            store(primitive.at(load(xs + i), load(ys + i), load(zs + i)), points.sdf + i);
    }

    static ShapeEffect bound(const Carver& carver, const CarvedBoxes<T>& shared,
                             bool may_be_hidden) {
        using Range = ops::Interval<V>;
        const CarvedBoxes<T> boxes = shared;
        const Placed<T, Definition> primitive(carver);
        const Combination<T> operation(carver);
        ShapeEffect effect{};
        for (std::size_t i = 0; i < boxes.count; i += kLanes<T>) {
            const auto along = [&](int axis) HWY_ATTR {
                return Range{load(boxes.min[axis] + i), load(boxes.max[axis] + i)};
            };
            const Range before{load(boxes.low + i), load(boxes.high + i)};
            Range after =
                operation.bound(before, primitive.over(along(0), along(1), along(2)), i, effect);
            if (may_be_hidden) after = ops::hull(after, before);
            store(after.low, boxes.low + i);
            store(after.high, boxes.high + i);
        }
        return effect;
    }
};

template <class T, class Kinds>
struct Dispatch;

template <class T, std::size_t... kKinds>
struct Dispatch<T, std::index_sequence<kKinds...>> {
    template <std::size_t kKind>
    using Loops = KindLoops<T, primitives::DefinitionAt<kKind>>;

    static void carve(const Carver& carver, const CarvedPoints<T>& points, VectorList vectors,
                      bool is_close) {
        static constexpr std::array kForms{Loops<kKinds>::carve...};
        kForms[carver.kind](carver, points, vectors, is_close);
    }
    static void measure(const Carver& carver, const CarvedPoints<T>& points) {
        static constexpr std::array kForms{Loops<kKinds>::measure...};
        kForms[carver.kind](carver, points);
    }
    static ShapeEffect bound(const Carver& carver, const CarvedBoxes<T>& boxes,
                             bool may_be_hidden) {
        KARST_ASSERT(boxes.count <= kBatchSize);
        static constexpr std::array kForms{Loops<kKinds>::bound...};
        return kForms[carver.kind](carver, boxes, may_be_hidden);
    }
};

/// Lists the vectors with a point whose gap is within the depth of its value, plus the bevel.
/// The margin around a shape's core covers the roundings of this test, so it may fuse them.
template <class T, class Depth, class SquaredGap>
HWY_INLINE std::uint16_t* list_near(const CarvedPoints<T>& batch, PointRange among, double reach,
                                    double bevel, std::uint16_t* list, Depth depth_of,
                                    SquaredGap squared_gap) {
    using V = Pack<T>;
    const CarvedPoints<T> points = batch;
    const auto [xs, ys, zs] = points.position;
    const V most = finite_number<V>(reach), margin = finite_number<V>(bevel);
    // Bits first: a store whose address hangs on the test would hold up the loads after it.
    for (std::size_t first = among.first; first < among.end; first += 64 * kLanes<T>) {
        std::uint64_t near = 0, bit = 1;
        for (std::size_t i = first, end = std::min(among.end, first + 64 * kLanes<T>); i < end;
             i += kLanes<T>, bit <<= 1) {
            const V limit = hn::Min(depth_of(load(points.sdf + i)), most) + margin;
            const V gap = squared_gap(std::array{load(xs + i), load(ys + i), load(zs + i)});
            near |= bit & (std::uint64_t{hn::AllFalse(Tag<T>(), gap <= limit * limit)} - 1);
        }
        for (; near != 0; near &= near - 1)
            *list++ = static_cast<std::uint16_t>(first + kLanes<T> * std::countr_zero(near));
    }
    return list;
}

template <class T>
HWY_FLATTEN std::uint16_t* find_near(const Vicinity& vicinity, const CarvedPoints<T>& points,
                                     PointRange among, std::uint16_t* list) {
    using V = Pack<T>;
    using Point = std::array<V, 3>;
    KARST_ASSERT(among.end <= kMostCarved && (among.first | among.end) % kWidestVector == 0);
    const auto point = [](const Vec3& at) HWY_ATTR {
        return Point{finite_number<V>(at.x), finite_number<V>(at.y), finite_number<V>(at.z)};
    };
    const auto squared = [](V x, V y, V z)
                             HWY_ATTR { return hn::MulAdd(x, x, hn::MulAdd(y, y, z * z)); };
    const V least = finite_number<V>(vicinity.least);
    const V above = splat<V>(vicinity.adds ? 1 : -1), below = splat<V>(vicinity.cuts ? -1 : 1);
    const Box& inner = vicinity.inner;
    // A ball is quicker to test than a box, and as good for the short runs that drills leave.
    if (vicinity.adds != vicinity.cuts && width_of(inner) <= 2 * vicinity.bevel &&
        vicinity.bevel < HUGE_VAL) {
        const Vec3 half = (inner.max - inner.min) * 0.5;
        const Point centre = point(inner.min + half);
        return list_near(
            points, among, vicinity.reach, vicinity.bevel + std::sqrt(dot(half, half)), list,
            [&](V value) HWY_ATTR { return hn::Max(value * above, least); },
            [&](const Point& p)
                HWY_ATTR { return squared(p[0] - centre[0], p[1] - centre[1], p[2] - centre[2]); });
    }
    const Point low = point(inner.min), high = point(inner.max);
    return list_near(
        points, among, vicinity.reach, vicinity.bevel, list,
        [&](V value) HWY_ATTR { return hn::Max(hn::Max(value * above, value * below), least); },
        [&](const Point& p) HWY_ATTR {
            const auto gap = [&](int axis) HWY_ATTR {
                return gap_between(p[axis], p[axis], low[axis], high[axis]);
            };
            return squared(gap(0), gap(1), gap(2));
        });
}

/// As `EditRunner` does for one voxel, bit for bit.
template <class T>
void limit(const std::uint32_t* words, T step, bool cuts, const CarvedPoints<T>& points) {
    using V = Pack<T>;
    const hn::Rebind<std::uint32_t, Tag<T>> word_tag;
    const auto real = [](auto half) HWY_ATTR {
        const auto whole = hn::BitCast(hn::Rebind<std::int32_t, Tag<T>>(), half);
        if constexpr (std::is_same_v<T, float>) {
            return hn::ConvertTo(Tag<T>(), whole);
        } else {
            return hn::PromoteTo(Tag<T>(), whole);
        }
    };
    const V sign = splat<V>(cuts ? -1 : 1), tiny = splat<V>(ops::kTiny<V>);
    const T blend_unit = step * static_cast<T>(Limit::kStepsInBlendUnit);
    T* const sdf = points.sdf;
    for (std::size_t i = 0, count = points.count; i < count; i += kLanes<T>) {
        const auto word = hn::Load(word_tag, words + i);
        const V level = real(hn::And(word, hn::Set(word_tag, 0xffff))),
                width = real(hn::ShiftRight<16>(word)) * blend_unit;
        const V before = load(sdf + i), a = before * sign, b = (level - Limit::kZero) * step * sign;
        const V overlap = outside(width - hn::Abs(a - b));
        const V least = hn::Min(a, b) - overlap * (overlap / hn::Max(width, tiny)) * 0.25;
        store(hn::IfThenElse(level > 0, least * sign, before), sdf + i);
    }
}

template <class T>
Range range_of(std::span<const T> values) {
    Pack<T> low = load(values.data()), high = low;
    for (std::size_t i = 0; i < values.size(); i += kLanes<T>) {
        low = hn::Min(low, load(&values[i]));
        high = hn::Max(high, load(&values[i]));
    }
    return {hn::GetLane(hn::MinOfLanes(Tag<T>(), low)),
            hn::GetLane(hn::MaxOfLanes(Tag<T>(), high))};
}

template <class T>
CarvingKernels<T> kernels() {
    using Kinds = Dispatch<T, primitives::EveryKind>;
    return {Kinds::carve, Kinds::measure, find_near<T>, Kinds::bound,
            limit<T>,     range_of<T>,    kLanes<T>};
}

}  // namespace
}  // namespace karst::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace karst {

template <class T>
CarvingKernels<T> carving_kernels(Simd simd) {
    return KARST_DISPATCH(simd, kernels<T>)();
}

template CarvingKernels<float> carving_kernels(Simd);
template CarvingKernels<double> carving_kernels(Simd);

}  // namespace karst
#endif
