#include "support/random_edits.h"

#include <algorithm>
#include <cmath>

namespace karst::testing {
namespace {

Vec3 cross_product(const Vec3& a, const Vec3& b) {
    return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

Vec3 unrotated(const Quaternion& q, const Vec3& v) {
    const double norm = std::sqrt(q.x * q.x + q.y * q.y + q.z * q.z + q.w * q.w);
    const Vec3 axis = Vec3{q.x, q.y, q.z} * (-1 / norm);
    return v + cross_product(axis, cross_product(axis, v) + v * (q.w / norm)) * 2;
}

double to_corner(const Vec3& q) {
    return length({std::max(q.x, 0.0), std::max(q.y, 0.0), std::max(q.z, 0.0)}) +
           std::min(std::max({q.x, q.y, q.z}), 0.0);
}

double to_segment(const Vec3& a, const Vec3& b, const Vec3& p) {
    const Vec3 way = b - a, from = p - a;
    const double along =
        (way.x * from.x + way.y * from.y + way.z * from.z) / std::pow(length(way), 2);
    return length(from - way * std::clamp(along, 0.0, 1.0));
}

/// It is convex, and runs anticlockwise in the plane z = 0.
double to_polygon(const std::vector<Vec3>& corners, const Vec3& p) {
    double nearest = HUGE_VAL;
    bool is_inside = true;
    for (std::size_t i = 0; i < corners.size(); ++i) {
        const Vec3 &a = corners[i], &b = corners[(i + 1) % corners.size()];
        nearest = std::min(nearest, to_segment(a, b, p));
        is_inside &= cross_product(b - a, p - a).z >= 0;
    }
    return is_inside ? -nearest : nearest;
}

struct LocalDistance {
    Vec3 p;

    double operator()(const shapes::Sphere& s) const { return length(p) - s.radius; }
    double operator()(const shapes::Box& s) const {
        return to_corner(Vec3{std::abs(p.x), std::abs(p.y), std::abs(p.z)} - s.half_extents);
    }
    double operator()(const shapes::Cylinder& s) const {
        return to_corner({std::hypot(p.x, p.z) - s.radius, std::abs(p.y) - s.half_height, -1e30});
    }
    double operator()(const shapes::Capsule& s) const {
        return length(p - Vec3{0, std::clamp(p.y, -s.half_height, s.half_height), 0}) - s.radius;
    }
    double operator()(const shapes::Torus& s) const {
        return std::hypot(std::hypot(p.x, p.z) - s.major_radius, p.y) - s.minor_radius;
    }
    double operator()(const shapes::Plane& s) const {
        const Vec3& n = s.normal;
        return (p.x * n.x + p.y * n.y + p.z * n.z) / length(n) - s.offset;
    }
    double operator()(const shapes::Mesh& s) const { return s.volume.at(p); }
    double operator()(const shapes::Cone& s) const {
        const double r = s.radius, h = s.half_height;
        return to_polygon({{-r, -h, 0}, {r, -h, 0}, {0, h, 0}}, {std::hypot(p.x, p.z), p.y, 0});
    }
    double operator()(const shapes::Wedge& s) const {
        const auto [x, y, z] = s.half_extents;
        return to_corner({to_polygon({{-x, -y, 0}, {x, -y, 0}, {x, y, 0}}, {p.x, p.y, 0}),
                          std::abs(p.z) - z, -1e30});
    }
    /// Of a straight tube; a curved one has no textbook formula.
    double operator()(const shapes::Tube& s) const {
        return to_segment(s.points.front(), s.points.back(), p) - s.radius;
    }
};

double polynomial_min(double a, double b, double k) {
    if (k == 0) return std::min(a, b);
    const double h = std::clamp(0.5 + 0.5 * (b - a) / k, 0.0, 1.0);
    return b + (a - b) * h - k * h * (1 - h);
}

}  // namespace

double distance_to(const Shape& shape, const Vec3& position) {
    const Vec3 local = unrotated(shape.rotation, position - shape.position) * (1 / shape.scale);
    return std::visit(LocalDistance{local}, shape.primitive) * shape.scale;
}

double combined(const Shape& shape, double terrain, const Vec3& position) {
    return combined(shape, terrain, distance_to(shape, position));
}

double combined(const Shape& shape, double terrain, double d) {
    if (shape.operation == Operation::Union) return polynomial_min(terrain, d, shape.smoothness);
    return -polynomial_min(-terrain, shape.operation == Operation::Subtraction ? d : -d,
                           shape.smoothness);
}

DistanceVolume ball_volume() {
    std::vector<float> distances(13 * 13 * 13);
    for (int i = 0; i < 13 * 13 * 13; ++i) {
        const Vec3i at{i % 13 - 6, i / 169 - 6, i / 13 % 13 - 6};
        distances[i] =
            static_cast<float>(std::sqrt(at.x * at.x + at.y * at.y + at.z * at.z) / 4 - 1);
    }
    return {{13, 13, 13}, {-1.5, -1.5, -1.5}, 0.25, distances};
}

Shape random_shape(Random& random, const Box& box, double size) {
    const auto part = [&] { return random.between(0.1, 0.5) * size; };
    Shape shape{.position = random.in(box),
                .scale = random.below(2) == 0 ? 1 : random.between(0.5, 2)};
    switch (random.below(7)) {
        case 0: shape.primitive = shapes::Box{{part(), part(), part()}}; break;
        case 1: shape.primitive = shapes::Cylinder{part(), part()}; break;
        case 2: shape.primitive = shapes::Capsule{part(), part()}; break;
        case 3: shape.primitive = shapes::Torus{part(), part() / 2}; break;
        case 4:
            shape.primitive = shapes::Mesh{ball_volume()};
            shape.scale = part();
            break;
        default: shape.primitive = shapes::Sphere{part()};
    }
    const Vec3 axis = random.in(cube(1));
    if (random.below(2) == 0) shape.rotation = {axis.x, axis.y, axis.z, random.between(-1, 1)};
    if (random.below(2) == 0) shape.operation = Operation::Subtraction;
    if (random.below(2) == 0) shape.smoothness = part();
    if (random.below(3) == 0) shape.material = random.below(6);
    return shape;
}

Shape random_shape_of_any_kind(Random& random, const Box& box, double size) {
    const auto part = [&] { return random.between(0.1, 0.5) * size; };
    const auto point = [&] { return random.in(cube(size / 2)); };
    Shape shape = random_shape(random, box, size);
    const int kind = random.below(8);
    if (kind < 3) shape.scale = 1;
    if (kind == 0) shape.primitive = shapes::Cone{part(), part()};
    if (kind == 1) shape.primitive = shapes::Wedge{{part(), part(), part()}};
    if (kind == 2) shape.primitive = shapes::Tube{{point(), point(), point(), point()}, part() / 2};
    if (random.below(4) == 0) shape.axis_scale = random.in({{0.4, 0.4, 0.4}, {1.6, 1.6, 1.6}});
    return shape;
}

Brush random_brush(Random& random, const Box& box, double size) {
    const Vec3 position = random.in(box);
    const double radius = random.between(0.2, 0.6) * size;
    const double strength = random.between(0.2, 1);
    const auto index = static_cast<std::uint8_t>(random.below(6));
    switch (random.below(6)) {
        case 0: return brushes::Smooth{position, radius, strength};
        case 1: return brushes::Flatten{position, radius, strength};
        case 2: return brushes::Paint{position, radius, index, strength};
        case 3: return brushes::SetType{position, radius / 2, index};
        default:
            return brushes::Grow{position, radius,
                                 (index % 2 == 0 ? strength : -strength) * radius};
    }
}

void sculpt_at_random(Sculptor& sculptor, Random& random, int edits, const Box& box, double size) {
    for (int i = 0; i < edits; ++i) {
        if (random.below(3) == 0) {
            sculptor.brush(random_brush(random, box, size));
        } else {
            sculptor.add(random_shape(random, box, size));
        }
    }
}

void assert_first_hit(const Field& field, const Field& reference, const Ray& ray, Random& random,
                      int probes) {
    const std::optional<Hit> hit = raycast(field, ray);
    ASSERT_TRUE(!hit || reference.sample(hit->position) <= 0);
    const double clear = hit ? hit->distance - 2 * kRayTolerance : ray.max_distance;
    std::vector<Vec3> points(clear > 0 ? probes : 0);
    for (Vec3& point : points)
        point = ray.origin + ray.direction * (random.between(0, clear) / length(ray.direction));
    std::vector<double> values(points.size());
    reference.sample(points, values);
    for (const double value : values) ASSERT_GT(value, 0);
}

}  // namespace karst::testing
