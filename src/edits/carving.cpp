#include "edits/carving.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "base/lattice.h"
#include "simd/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "edits/carving.cpp"
#include <hwy/foreach_target.h>

#include "eval/basic_ops-inl.h"

HWY_BEFORE_NAMESPACE();
namespace karst::HWY_NAMESPACE {
namespace {

template <class T>
class Carving {
    using V = Pack<T>;
    using Range = ops::Interval<V>;
    using Positions = std::array<const T*, 3>;

    /// Offsets from a shape are held to this, so that no square overflows.
    static constexpr T kFarthest = T{1e18};

    /// Where one vector of points lies: in the arrays of x and z, in that of y, and in the others.
    struct Offsets {
        std::uint32_t across;
        std::uint32_t up;
        std::uint32_t value;
    };
    using Vectors = std::span<const Offsets>;
    static constexpr std::size_t kVectorsInBatch = kBatchSize / kLanes<T>;
    static constexpr std::size_t kVectorsInList = 2 * kVectorsInBatch;

public:
    static void carve(const Carver& carver, std::size_t number, const CarvedPoints<T>& points) {
        std::array<Offsets, kVectorsInBatch> vectors;
        for (std::uint32_t at = 0; at < points.count;) {
            std::size_t count = 0;
            for (; count < vectors.size() && at < points.count; at += kLanes<T>)
                vectors[count++] = {at, at, at};
            carve_vectors(carver, number, points, {vectors.data(), count});
        }
    }

    /// A value changes only if the shape's core is nearer to it than the surface is; see
    /// `reach_into`. The core's margin covers the roundings of this test too.
    static void carve_layers(const Carver& carver, std::size_t shape, const CarvedPoints<T>& points,
                             const Layers& layers) {
        const TreeNode& node = *carver.source;
        const Box inner = grown(node.core, -node.bevel);
        const auto squared_gap = [&](int axis, std::size_t at) HWY_ATTR {
            const V position = load(points.position[axis] + at);
            const V gap = outside(hn::Max(splat<V>(narrow<T>(inner.min[axis])) - position,
                                          position - narrow<T>(inner.max[axis])));
            return gap * gap;
        };
        const V sign = splat<V>(carver.cuts ? -1 : 1);
        const V bevel = number(layers.reach ? node.bevel : HUGE_VAL),
                farthest = number(layers.reach.value_or(0));
        const T* const sdf = points.sdf;
        std::array<Offsets, kVectorsInList> vectors;
        std::size_t count = 0;
        Lanes<T> gaps;
        for (std::size_t first = 0; first < points.count; first += kBatchSize) {
            const std::size_t width = std::min(kBatchSize, points.count - first);
            for (std::size_t i = 0; i < width; i += kLanes<T>)
                store(squared_gap(0, first + i) + squared_gap(2, first + i), &gaps[i]);
            for (std::size_t layer = 0; layer < layers.count; ++layer) {
                const std::size_t up = layer * kWidestVector, row = layer * layers.stride + first;
                const V gap_y = squared_gap(1, up);
                std::array<std::uint32_t, kVectorsInBatch> near;
                std::size_t found = 0;
                for (std::uint32_t i = 0; i < width; i += kLanes<T>) {
                    const V reach = hn::Min(outside(load(sdf + row + i) * sign), farthest) + bevel;
                    near[found] = i;
                    found +=
                        hn::AllFalse(Tag<T>(), load(&gaps[i]) + gap_y <= reach * reach) ? 0 : 1;
                }
                for (std::size_t n = 0; n < found; ++n) {
                    vectors[count++] = {static_cast<std::uint32_t>(first + near[n]),
                                        static_cast<std::uint32_t>(up),
                                        static_cast<std::uint32_t>(row + near[n])};
                }
                if (count >= kVectorsInBatch)
                    carve_vectors(carver, shape, points, {vectors.data(), std::exchange(count, 0)});
            }
        }
        if (count > 0) carve_vectors(carver, shape, points, {vectors.data(), count});
    }

    static bool bound(const Carver& carver, bool may_be_hidden, std::size_t count,
                      BoxRow<T>& boxes) {
        bool matters = false;
        for (std::size_t i = 0; i < count; i += kLanes<T>) {
            const Range x = offsets(carver, boxes, 0, i), y = offsets(carver, boxes, 1, i),
                        z = offsets(carver, boxes, 2, i);
            const Range d = carver.kind == Carver::Kind::Mesh ? around(carver, x, y, z)
                                                              : between(carver, x, y, z);
            const Range before{load(&boxes.low[i]), load(&boxes.high[i])};
            Range after = bound_one(carver, before, d, matters);
            if (may_be_hidden) after = ops::hull(after, before);
            store(after.low, &boxes.low[i]);
            store(after.high, &boxes.high[i]);
        }
        return matters;
    }

private:
    static HWY_INLINE V number(double value) {
        return splat<V>(std::min<double>(value, std::numeric_limits<T>::max()));
    }
    static HWY_INLINE V length(V x, V y) { return hn::Sqrt(x * x + y * y); }
    static HWY_INLINE V length(V x, V y, V z) { return hn::Sqrt(x * x + y * y + z * z); }
    static HWY_INLINE V outside(V v) { return hn::Max(v, hn::Zero(Tag<T>())); }
    static HWY_INLINE V inside(V v) { return hn::Min(v, hn::Zero(Tag<T>())); }
    static HWY_INLINE V offset(V at, V centre) { return clamp(at - centre, -kFarthest, kFarthest); }

    /// Writes `formula` of the points in the primitive's frame.
    template <class Formula>
    static HWY_INLINE void each(const Carver& carver, const Positions& shared, Vectors vectors,
                                T* out, Formula formula) {
        const auto [xs, ys, zs] = shared;
        const V cx = splat<V>(carver.position.x), cy = splat<V>(carver.position.y),
                cz = splat<V>(carver.position.z);
        const bool is_rotated = carver.is_rotated;
        const std::array<Vec3, 3> axes = carver.axes;
        for (const Offsets& at : vectors) {
            V x = offset(load(xs + at.across), cx);
            V y = offset(load(ys + at.up), cy);
            V z = offset(load(zs + at.across), cz);
            if (is_rotated) {
                const V u = project(axes[0], x, y, z), v = project(axes[1], x, y, z);
                z = project(axes[2], x, y, z);
                x = u;
                y = v;
            }
            store(formula(x, y, z), out);
            out += kLanes<T>;
        }
    }

    static V look_up(const Carver& carver, V x, V y, V z) {
        std::array<Row<T>, 3> lanes;
        store(x, lanes[0].data());
        store(y, lanes[1].data());
        store(z, lanes[2].data());
        const double scale = carver.sizes.x;
        for (std::size_t i = 0; i < kLanes<T>; ++i) {
            const Vec3 point = Vec3{lanes[0][i], lanes[1][i], lanes[2][i]} * (1 / scale);
            lanes[0][i] = static_cast<T>(std::clamp(carver.volume->at(point) * scale, -1e30, 1e30));
        }
        return load(lanes[0].data());
    }

    static void carve_vectors(const Carver& carver, std::size_t number,
                              const CarvedPoints<T>& points, Vectors vectors) {
        alignas(64) std::array<T, kVectorsInList * kLanes<T>> distances;
        with_formula(carver, [&](auto formula) HWY_ATTR {
            each(carver, points.position, vectors, distances.data(), formula);
        });
        combine(carver, number, points, vectors, distances.data());
    }

    /// Calls `run` with the primitive's distance, as a function of a point in its frame.
    template <class Run>
    static HWY_INLINE auto with_formula(const Carver& carver, Run run) {
        const V a = splat<V>(carver.sizes.x), b = splat<V>(carver.sizes.y),
                c = splat<V>(carver.sizes.z);
        switch (carver.kind) {
            case Carver::Kind::Sphere:
                return run([&](V x, V y, V z) HWY_ATTR { return length(x, y, z) - a; });
            case Carver::Kind::Box:
                return run([&](V x, V y, V z) HWY_ATTR {
                    const V u = hn::Abs(x) - a, v = hn::Abs(y) - b, w = hn::Abs(z) - c;
                    return inside(hn::Max(u, hn::Max(v, w))) +
                           length(outside(u), outside(v), outside(w));
                });
            case Carver::Kind::Cylinder:
                return run([&](V x, V y, V z) HWY_ATTR {
                    const V u = length(x, z) - a, v = hn::Abs(y) - b;
                    return inside(hn::Max(u, v)) + length(outside(u), outside(v));
                });
            case Carver::Kind::Capsule:
                return run([&](V x, V y, V z)
                               HWY_ATTR { return length(x, outside(hn::Abs(y) - b), z) - a; });
            case Carver::Kind::Torus:
                return run([&](V x, V y, V z) HWY_ATTR { return length(length(x, z) - a, y) - b; });
            case Carver::Kind::Plane: return run([&](V, V y, V) HWY_ATTR { return y - a; });
            case Carver::Kind::Mesh: break;
        }
        return run([&](V x, V y, V z) HWY_ATTR { return look_up(carver, x, y, z); });
    }

    /// The constants of one shape. Multiplying by 1 or -1 is exact.
    struct Blend {
        explicit Blend(const Carver& carver)
            : terrain_sign(splat<V>(carver.cuts ? -1 : 1)),
              shape_sign(splat<V>(carver.is_inverted ? -1 : 1)),
              smoothness(number(carver.smoothness)),
              exact(number(carver.exact)),
              reach(number(carver.reach)),
              steepness(number(carver.steepness)) {}

        /// Rising in d, rounding included, since each step is.
        [[nodiscard]] HWY_INLINE V ramp(V d) const {
            const V beyond = hn::Min(hn::Max(d, exact), reach) - exact;
            return d + beyond * beyond * steepness;
        }

        V terrain_sign, shape_sign, smoothness, exact, reach, steepness;
    };

    static void combine(const Carver& carver, std::size_t shape, const CarvedPoints<T>& shared,
                        Vectors vectors, const T* distances) {
        const CarvedPoints<T> points = shared;
        const Blend blend(carver);
        const bool is_smooth = carver.smoothness > 0;
        const bool paints = carver.material >= 0 && points.material != nullptr;
        const V own = splat<V>(shape), material = number(carver.material),
                skin = number(carver.skin);
        for (const Offsets& at : vectors) {
            const std::size_t i = at.value;
            const V d = load(distances) * blend.shape_sign;
            distances += kLanes<T>;
            auto acts = d < blend.reach;
            if (points.first_shape != nullptr)
                acts = hn::And(acts, load(points.first_shape + i) <= own);
            const V before = load(points.sdf + i);
            const V a = before * blend.terrain_sign;
            const V b = blend.ramp(d);
            const V least =
                is_smooth ? ops::SmoothMin<V>::point(a, b, blend.smoothness) : hn::Min(a, b);
            const V after = hn::IfThenElse(acts, least * blend.terrain_sign, before);
            store(after, points.sdf + i);
            if (paints) {
                const auto wins = hn::And(acts, hn::And(b < a, d <= skin));
                store(hn::IfThenElse(wins, material, load(points.material + i)),
                      points.material + i);
            }
            if (points.type != nullptr)
                retype(carver, before, after, hn::And(acts, d <= 0), points.type + i);
        }
    }

    /// What turns to air gets type 0, and what turns solid the shape's. A union with a material
    /// also gives its type to all that it encloses.
    template <class Mask>
    static HWY_INLINE void retype(const Carver& carver, V before, V after, Mask encloses, T* type) {
        auto is_filled = hn::And(before > 0, after <= 0);
        if (!carver.cuts && carver.material >= 0) is_filled = hn::Or(is_filled, encloses);
        const V kept = hn::IfThenZeroElse(hn::And(before <= 0, after > 0), load(type));
        store(hn::IfThenElse(is_filled, number(std::max(carver.material, 1.0)), kept), type);
    }

    static HWY_INLINE Range offsets(const Carver& carver, const BoxRow<T>& boxes, int axis,
                                    std::size_t i) {
        const V centre = splat<V>(carver.position[axis]);
        return {offset(load(&boxes.min[axis][i]), centre),
                offset(load(&boxes.max[axis][i]), centre)};
    }

    static HWY_INLINE V project(const Vec3& axis, V x, V y, V z) {
        return x * axis.x + y * axis.y + z * axis.z;
    }

    static HWY_INLINE Range project(const Vec3& axis, Range x, Range y, Range z) {
        return {project(axis, axis.x < 0 ? x.high : x.low, axis.y < 0 ? y.high : y.low,
                        axis.z < 0 ? z.high : z.low),
                project(axis, axis.x < 0 ? x.low : x.high, axis.y < 0 ? y.low : y.high,
                        axis.z < 0 ? z.low : z.high)};
    }

    static HWY_INLINE Range sizes_of(Range range) { return ops::Abs<V>::bound(range); }

    /// Every step of a formula is monotonic in these ends, rounding included, so they need no
    /// margin. With one, a ray that runs just above a wide face would have to sample all its way.
    static HWY_INLINE Range between(const Carver& carver, Range x, Range y, Range z) {
        if (carver.is_rotated) {
            const Range u = project(carver.axes[0], x, y, z), v = project(carver.axes[1], x, y, z);
            z = project(carver.axes[2], x, y, z);
            x = u;
            y = v;
        }
        x = sizes_of(x);
        z = sizes_of(z);
        if (carver.kind != Carver::Kind::Plane) y = sizes_of(y);
        if (carver.kind == Carver::Kind::Torus) {
            const V a = splat<V>(carver.sizes.x), b = splat<V>(carver.sizes.y);
            const Range ring = sizes_of({length(x.low, z.low) - a, length(x.high, z.high) - a});
            return {length(ring.low, y.low) - b, length(ring.high, y.high) - b};
        }
        return with_formula(carver, [&](auto formula) HWY_ATTR {
            return Range{formula(x.low, y.low, z.low), formula(x.high, y.high, z.high)};
        });
    }

    /// No distance of a mesh is farther from that at the box's centre than the slope times the half
    /// diagonal. Each of the two passes through fewer than 20 roundings, of numbers no larger than
    /// the offset and the size together.
    static Range around(const Carver& carver, Range x, Range y, Range z) {
        const auto middle = [](Range r) HWY_ATTR { return r.low * 0.5 + r.high * 0.5; };
        const auto in_frame = [&](int axis) HWY_ATTR {
            return project(carver.axes[axis], middle(x), middle(y), middle(z));
        };
        const V at_centre = look_up(carver, in_frame(0), in_frame(1), in_frame(2));
        const V half_diagonal = length(x.high - x.low, y.high - y.low, z.high - z.low) * 0.5;
        const V scale =
            number(3 * carver.size) + sizes_of(x).high + sizes_of(y).high + sizes_of(z).high;
        const V slack = scale * (20 * ops::kEpsilon<V>)+1e-18;
        const V radius = ops::saturate((half_diagonal + slack) * number(carver.slope));
        const V deepest = number(carver.depth * (1 + 0x1p-16));
        return {hn::Max(at_centre - radius, hn::Neg(deepest)), ops::saturate(at_centre + radius)};
    }

    static HWY_INLINE Range negated(Range range) { return ops::Negate<V>::bound(range); }

    static HWY_INLINE Range bound_one(const Carver& carver, Range terrain, Range d, bool& matters) {
        const Blend blend(carver);
        if (carver.is_inverted) d = negated(d);
        const Range a = carver.cuts ? negated(terrain) : terrain;
        const Range b{blend.ramp(d.low), hn::IfThenElse(d.high < blend.reach, blend.ramp(d.high),
                                                        splat<V>(ops::kLargest<V>))};
        auto changes = hn::And(d.low < blend.reach, b.low - a.high < blend.smoothness);
        const Range least = carver.smoothness > 0 ? ops::SmoothMin<V>::bound(
                                                        a, b, {blend.smoothness, blend.smoothness})
                                                  : ops::Min<V>::bound(a, b);
        const Range after = ops::pick(changes, carver.cuts ? negated(least) : least, terrain);
        if (!carver.cuts && carver.material >= 0) changes = hn::Or(changes, d.low <= 0);
        matters |= !hn::AllFalse(Tag<T>(), changes);
        return after;
    }
};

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

/// As `reach_into` and `TreeNode::is_near`, in floats; a core's margin covers their roundings.
std::size_t next_near(const Crowd& crowd, std::size_t first, const Box& box, const Range& values) {
    using V = Pack<float>;
    const Tag<float> tag;
    const auto number = [](double value) HWY_ATTR { return splat<V>(narrow<float>(value)); };
    const V above = number(std::max(values.high, 0.0)), below = number(std::max(-values.low, 0.0));
    const V low_x = number(box.min.x), low_y = number(box.min.y), low_z = number(box.min.z);
    const V high_x = number(box.max.x), high_y = number(box.max.y), high_z = number(box.max.z);
    for (; first < crowd.shapes.size(); first += kLanes<float>) {
        const auto read = [&](const std::vector<float>& all)
                              HWY_ATTR { return hn::LoadU(tag, &all[first]); };
        const auto squared_gap = [&](int axis, V low, V high) HWY_ATTR {
            const V gap = hn::Max(
                hn::Max(read(crowd.min[axis]) - high, low - read(crowd.max[axis])), hn::Zero(tag));
            return gap * gap;
        };
        const V reach = hn::IfThenElse(read(crowd.cuts) > 0, below, above) + read(crowd.bevel);
        const auto is_near = squared_gap(0, low_x, high_x) + squared_gap(1, low_y, high_y) +
                                 squared_gap(2, low_z, high_z) <=
                             reach * reach;
        if (!hn::AllFalse(tag, is_near))
            return first + static_cast<std::size_t>(hn::FindFirstTrue(tag, is_near));
    }
    return first;
}

template <class T>
CarvingKernels<T> kernels() {
    return {Carving<T>::carve, Carving<T>::carve_layers, Carving<T>::bound, range_of<T>, next_near};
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
