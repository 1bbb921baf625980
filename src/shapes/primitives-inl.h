// Every primitive, each defined in one place. Compiled per target.
//
// A `Definition` has:
//   kName, kFirstFormat, kGlsl, fields, box, solid   as `PrimitiveKind` describes them;
//   distance   the signed distance at points in the primitive's frame;
//   bound      optional: its range over boxes, rounding included. Without one, the distance at a
//              box's centre and the solid's slope give the range;
//   stretched  optional, as in `PrimitiveKind`.
//
// Saves depend on the bits that a released `distance` gives, so its steps never change.

#if defined(KARST_SHAPES_PRIMITIVES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef KARST_SHAPES_PRIMITIVES_INL_H
#undef KARST_SHAPES_PRIMITIVES_INL_H
#else
#define KARST_SHAPES_PRIMITIVES_INL_H
#endif

#include "base/box_math.h"
#include "eval/basic_ops-inl.h"
#include "shapes/primitive_kind.h"
#include "shapes/tube_path.h"
#include "simd/kernel.h"

HWY_BEFORE_NAMESPACE();
namespace karst::HWY_NAMESPACE::primitives {

using ops::Interval;
using Rule = PrimitiveField::Rule;

/// The part of a `Solid` that a formula reads.
struct Numbers {
    Vec3 sizes;
    const double* table;
    const DistanceVolume* volume;
};

template <class V>
HWY_INLINE V length(V x, V y) {
    return hn::Sqrt(x * x + y * y);
}

template <class V>
HWY_INLINE V length(V x, V y, V z) {
    return hn::Sqrt(x * x + y * y + z * z);
}

template <class V>
HWY_INLINE V outside(V v) {
    return hn::Max(v, splat<V>(0));
}

template <class V>
HWY_INLINE V inside(V v) {
    return hn::Min(v, splat<V>(0));
}

template <class V>
HWY_INLINE Interval<V> sizes_of(Interval<V> range) {
    return ops::Abs<V>::bound(range);
}

/// The distance to where two slabs cross, from the distance to each.
template <class V>
HWY_INLINE V to_corner(V u, V v) {
    return inside(hn::Max(u, v)) + length(outside(u), outside(v));
}

/// The distance to the triangle (0, 0), (width, 0), (0, height). Unless it `has_back`, u is never
/// negative and the side at u = 0 is no surface.
template <class V>
HWY_INLINE V to_triangle(V u, V v, double width, double height, bool has_back) {
    const double side = std::sqrt(width * width + height * height);
    const double out = side > 0 ? height / side : 1, up = side > 0 ? width / side : 0;
    const V from_foot = u - width;
    const V across = from_foot * out + v * up, along = v * out - from_foot * up;
    // The two redundant sides keep a triangle without width or height from becoming endless.
    V deepest = hn::Max(hn::Max(across, hn::Neg(v)), hn::Max(from_foot, v - height));
    const auto squared = [](V a, V b) HWY_ATTR { return a * a + b * b; };
    V nearest = hn::Min(squared(across, along - clamp(along, 0.0, side)),
                        squared(u - clamp(u, 0.0, width), v));
    if (has_back) {
        deepest = hn::Max(deepest, hn::Neg(u));
        nearest = hn::Min(nearest, squared(u, v - clamp(v, 0.0, height)));
    }
    return hn::IfThenElse(deepest <= 0, deepest, hn::Sqrt(nearest));
}

inline Box around_y(double width, double height) {
    return {{-width, -height, -width}, {width, height, width}};
}

template <class Shape>
struct Definition;

/// For a distance that rises with the size of each coordinate at every step, rounding included. Its
/// values at the nearest and the farthest corner then need no margin. With one, a ray that runs
/// just above a wide face would have to sample all its way.
template <class Shape>
struct Symmetric {
    template <class V>
    static HWY_INLINE Interval<V> bound(const Numbers& n, Interval<V> x, Interval<V> y,
                                        Interval<V> z) {
        const Interval<V> u = sizes_of(x), v = sizes_of(y), w = sizes_of(z);
        return {Definition<Shape>::distance(n, u.low, v.low, w.low),
                Definition<Shape>::distance(n, u.high, v.high, w.high)};
    }
};

/// The shared parts of the kinds that have a `radius` around y and a `half_height` along it.
template <class Shape>
struct Upright {
    static PrimitiveFields fields(Shape& s) {
        return {{{"radius", &s.radius, "Around the y axis; a cone's is that of its base."},
                 {"half_height", &s.half_height, "Along y. A capsule's caps lie beyond it."}}};
    }
    static Box box(const Shape& s) { return around_y(s.radius, s.half_height); }
    static Solid solid(const Shape& s, double scale) {
        return {.sizes = Vec3{s.radius, s.half_height} * scale,
                .depth = std::min(s.radius, s.half_height) * scale};
    }
};

/// The shared parts of the kinds that have `half_extents`.
template <class Shape>
struct Boxed {
    static PrimitiveFields fields(Shape& s) {
        return {{{"half_extents", &s.half_extents, "From the centre to each face of its box."}}};
    }
    static Box box(const Shape& s) { return {Vec3{} - s.half_extents, s.half_extents}; }
    static Solid solid(const Shape& s, double scale) {
        const Vec3 sizes = s.half_extents * scale;
        return {.sizes = sizes, .depth = std::min({sizes.x, sizes.y, sizes.z})};
    }
    static Shape stretched(const Shape& s, const Vec3& by) { return {product(s.half_extents, by)}; }
};

template <>
struct Definition<shapes::Sphere> : Symmetric<shapes::Sphere> {
    static constexpr const char* kName = "Sphere";
    static constexpr int kFirstFormat = 1;
    static PrimitiveFields fields(shapes::Sphere& s) {
        return {{{"radius", &s.radius, "In world units, before the scale."}}};
    }
    static Box box(const shapes::Sphere& s) { return around_y(s.radius, s.radius); }
    static Solid solid(const shapes::Sphere& s, double scale) {
        const double radius = s.radius * scale;
        return {.sizes = {radius}, .depth = radius, .roundness = radius};
    }
    template <class V>
    static HWY_INLINE V distance(const Numbers& n, V x, V y, V z) {
        return length(x, y, z) - n.sizes.x;
    }
    static constexpr const char* kGlsl = "return length(p) - sizes.x;";
};

template <>
struct Definition<shapes::Box> : Symmetric<shapes::Box>, Boxed<shapes::Box> {
    static constexpr const char* kName = "Box";
    static constexpr int kFirstFormat = 1;
    template <class V>
    static HWY_INLINE V distance(const Numbers& n, V x, V y, V z) {
        const V u = hn::Abs(x) - n.sizes.x, v = hn::Abs(y) - n.sizes.y, w = hn::Abs(z) - n.sizes.z;
        return inside(hn::Max(u, hn::Max(v, w))) + length(outside(u), outside(v), outside(w));
    }
    static constexpr const char* kGlsl =
        "vec3 q = abs(p) - sizes;\n"
        "return min(max(q.x, max(q.y, q.z)), 0.0) + length(max(q, 0.0));";
};

template <>
struct Definition<shapes::Cylinder> : Symmetric<shapes::Cylinder>, Upright<shapes::Cylinder> {
    static constexpr const char* kName = "Cylinder";
    static constexpr int kFirstFormat = 1;
    template <class V>
    static HWY_INLINE V distance(const Numbers& n, V x, V y, V z) {
        return to_corner(length(x, z) - n.sizes.x, hn::Abs(y) - n.sizes.y);
    }
    static constexpr const char* kGlsl =
        "return karst_to_corner(vec2(length(p.xz), abs(p.y)) - sizes.xy);";
};

template <>
struct Definition<shapes::Capsule> : Symmetric<shapes::Capsule>, Upright<shapes::Capsule> {
    static constexpr const char* kName = "Capsule";
    static constexpr int kFirstFormat = 1;
    static Box box(const shapes::Capsule& s) {
        return around_y(s.radius, s.half_height + s.radius);
    }
    static Solid solid(const shapes::Capsule& s, double scale) {
        const Vec3 sizes = Vec3{s.radius, s.half_height} * scale;
        return {.sizes = sizes, .depth = sizes.x, .roundness = sizes.x};
    }
    template <class V>
    static HWY_INLINE V distance(const Numbers& n, V x, V y, V z) {
        return length(x, outside(hn::Abs(y) - n.sizes.y), z) - n.sizes.x;
    }
    static constexpr const char* kGlsl =
        "return length(vec3(p.x, max(abs(p.y) - sizes.y, 0.0), p.z)) - sizes.x;";
};

template <>
struct Definition<shapes::Torus> {
    static constexpr const char* kName = "Torus";
    static constexpr int kFirstFormat = 1;
    static PrimitiveFields fields(shapes::Torus& s) {
        return {{{"major_radius", &s.major_radius, "Of the ring, around y."},
                 {"minor_radius", &s.minor_radius, "Of the tube."}}};
    }
    static Box box(const shapes::Torus& s) {
        return around_y(s.major_radius + s.minor_radius, s.minor_radius);
    }
    static Solid solid(const shapes::Torus& s, double scale) {
        const Vec3 sizes = Vec3{s.major_radius, s.minor_radius} * scale;
        return {.sizes = sizes, .depth = sizes.y, .roundness = sizes.y};
    }
    template <class V>
    static HWY_INLINE V distance(const Numbers& n, V x, V y, V z) {
        return length(length(x, z) - n.sizes.x, y) - n.sizes.y;
    }
    /// The steps of `distance`, on the ends of ranges; each is monotonic.
    template <class V>
    static HWY_INLINE Interval<V> bound(const Numbers& n, Interval<V> x, Interval<V> y,
                                        Interval<V> z) {
        const Interval<V> u = sizes_of(x), v = sizes_of(y), w = sizes_of(z);
        const Interval<V> ring = sizes_of(
            Interval<V>{length(u.low, w.low) - n.sizes.x, length(u.high, w.high) - n.sizes.x});
        return {length(ring.low, v.low) - n.sizes.y, length(ring.high, v.high) - n.sizes.y};
    }
    static constexpr const char* kGlsl =
        "return length(vec2(length(p.xz) - sizes.x, p.y)) - sizes.y;";
};

template <>
struct Definition<shapes::Plane> {
    static constexpr const char* kName = "Plane";
    static constexpr int kFirstFormat = 1;
    static PrimitiveFields fields(shapes::Plane& s) {
        return {{{"normal", &s.normal, "Points into the air.", Rule::Direction},
                 {"offset", &s.offset, "How far along the normal it is solid.", Rule::Signed}}};
    }
    static std::optional<Box> box(const shapes::Plane& /*s*/) { return std::nullopt; }
    static Solid solid(const shapes::Plane& s, double scale) {
        return {.sizes = {s.offset * scale}, .up = normalized(s.normal), .depth = HUGE_VAL};
    }
    static shapes::Plane stretched(const shapes::Plane& s, const Vec3& by) {
        const Vec3 normal = product(normalized(s.normal), {1 / by.x, 1 / by.y, 1 / by.z});
        return {normal, s.offset / std::sqrt(dot(normal, normal))};
    }
    template <class V>
    static HWY_INLINE V distance(const Numbers& n, V /*x*/, V y, V /*z*/) {
        return y - n.sizes.x;
    }
    template <class V>
    static HWY_INLINE Interval<V> bound(const Numbers& n, Interval<V> /*x*/, Interval<V> y,
                                        Interval<V> /*z*/) {
        return {y.low - n.sizes.x, y.high - n.sizes.x};
    }
    static constexpr const char* kGlsl = "return p.y - sizes.x;";
};

template <>
struct Definition<shapes::Mesh> {
    static constexpr const char* kName = "Mesh";
    static constexpr int kFirstFormat = 1;
    static PrimitiveFields fields(shapes::Mesh& s) { return {{{"volume", &s, {}}}}; }
    static Box box(const shapes::Mesh& s) { return s.volume.bounds(); }
    static Solid solid(const shapes::Mesh& s, double scale) {
        const double slope = s.volume.steepest_slope();
        return {.sizes = {scale},
                .volume = &s.volume,
                .depth = farthest_coordinate(box(s)) * scale * slope,
                .slope = slope};
    }
    template <class V>
    static V distance(const Numbers& n, V x, V y, V z) {
        alignas(64) std::array<std::array<LaneOf<V>, kWidestVector>, 3> lanes;
        store(x, lanes[0].data());
        store(y, lanes[1].data());
        store(z, lanes[2].data());
        const double scale = n.sizes.x;
        for (std::size_t i = 0; i < kLanes<LaneOf<V>>; ++i) {
            const Vec3 point = Vec3{lanes[0][i], lanes[1][i], lanes[2][i]} * (1 / scale);
            lanes[0][i] =
                static_cast<LaneOf<V>>(std::clamp(n.volume->at(point) * scale, -1e30, 1e30));
        }
        return load(lanes[0].data());
    }
    static constexpr const char* kGlsl =
        "return clamp(karst_volume(p / sizes.x, table) * sizes.x, -1e30, 1e30);";
};

template <>
struct Definition<shapes::Cone> : Upright<shapes::Cone> {
    static constexpr const char* kName = "Cone";
    static constexpr int kFirstFormat = 2;
    template <class V>
    static HWY_INLINE V distance(const Numbers& n, V x, V y, V z) {
        return to_triangle(length(x, z), y + n.sizes.y, n.sizes.x, 2 * n.sizes.y, false);
    }
    static constexpr const char* kGlsl =
        "vec2 at = vec2(length(p.xz), p.y + sizes.y);\n"
        "return karst_to_triangle(at, vec2(sizes.x, 2.0 * sizes.y), false);";
};

template <>
struct Definition<shapes::Wedge> : Boxed<shapes::Wedge> {
    static constexpr const char* kName = "Wedge";
    static constexpr int kFirstFormat = 2;
    template <class V>
    static HWY_INLINE V distance(const Numbers& n, V x, V y, V z) {
        const V across =
            to_triangle(n.sizes.x - x, y + n.sizes.y, 2 * n.sizes.x, 2 * n.sizes.y, true);
        return to_corner(across, hn::Abs(z) - n.sizes.z);
    }
    static constexpr const char* kGlsl =
        "float across = karst_to_triangle(vec2(sizes.x - p.x, p.y + sizes.y), 2.0 * sizes.xy, "
        "true);\n"
        "return karst_to_corner(vec2(across, abs(p.z) - sizes.z));";
};

/// Its sizes are the radius and the number of segments; `tube_table` gives the rest.
template <>
struct Definition<shapes::Tube> {
    static constexpr const char* kName = "Tube";
    static constexpr int kFirstFormat = 2;
    static PrimitiveFields fields(shapes::Tube& s) {
        return {
            {{"points", &s.points, "2 to 256 points that its curve runs through.", Rule::Signed},
             {"radius", &s.radius, "Around the curve."}}};
    }
    static Box box(const shapes::Tube& s) { return grown(box_of_points(tube_path(s)), s.radius); }
    static Solid solid(const shapes::Tube& s, double scale) {
        const std::vector<Vec3> path = tube_path(s);
        const Box all = box_of_points(path);
        const Vec3 centre = all.min * 0.5 + all.max * 0.5;
        const double radius = s.radius * scale;
        return {.sizes = {radius, static_cast<double>(path.size() - 1)},
                .table = tube_table(path, centre, scale),
                .centre = centre,
                .depth = radius,
                .girth = radius,
                .roundness = radius,
                .steps = path.size()};
    }
    /// A group of segments is skipped if in every lane another group is surely nearer. That never
    /// changes the least distance, so the lanes do not depend on each other.
    template <class V>
    static V distance(const Numbers& n, V x, V y, V z) {
        const auto segments = static_cast<std::size_t>(n.sizes.y);
        const double* const balls = n.table + kTubeSegmentNumbers * segments;
        const auto ball_of = [&](std::size_t first) { return balls + first / kTubeGroup * 4; };
        const auto to_centre = [&](const double* ball) HWY_ATTR {
            return length(x - ball[0], y - ball[1], z - ball[2]);
        };
        V limit = splat<V>(ops::kLargest<V>), nearest = limit;
        for (std::size_t first = 0; first < segments; first += kTubeGroup)
            limit = hn::Min(limit, to_centre(ball_of(first)) * 1.001 + ball_of(first)[3]);
        for (std::size_t first = 0; first < segments; first += kTubeGroup) {
            if (hn::AllTrue(hn::DFromV<V>(), to_centre(ball_of(first)) - ball_of(first)[3] > limit))
                continue;
            for (std::size_t i = first; i < std::min(first + kTubeGroup, segments); ++i) {
                const double* const s = n.table + kTubeSegmentNumbers * i;
                const V u = x - s[0], v = y - s[1], w = z - s[2];
                const V along = clamp(u * s[3] + v * s[4] + w * s[5], 0.0, s[6]);
                const V a = u - along * s[3], b = v - along * s[4], c = w - along * s[5];
                nearest = hn::Min(nearest, a * a + b * b + c * c);
            }
        }
        return hn::Sqrt(nearest) - n.sizes.x;
    }
    static constexpr const char* kGlsl =
        "float nearest = 3e38;\n"
        "for (uint at = table; at < table + 7u * uint(sizes.y); at += 7u) {\n"
        "    vec3 from = p - karst_edit_vector(at), way = karst_edit_vector(at + 3u);\n"
        "    from -= way * clamp(dot(from, way), 0.0, karst_edit_real(at + 6u));\n"
        "    nearest = min(nearest, dot(from, from));\n"
        "}\n"
        "return sqrt(nearest) - sizes.x;";
};

/// The definition of the alternative of `Primitive` with this index.
template <std::size_t kIndex>
using DefinitionAt = Definition<std::variant_alternative_t<kIndex, Primitive>>;

using EveryKind = std::make_index_sequence<std::variant_size_v<Primitive>>;

}  // namespace karst::HWY_NAMESPACE::primitives
HWY_AFTER_NAMESPACE();

#endif
