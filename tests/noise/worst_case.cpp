#include "noise/worst_case.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>

namespace karst::test {
namespace {

using Shape = std::function<Triple(const Triple&)>;

double dot(const Triple& a, const Triple& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

Triple moved(const Triple& from, double times, const Triple& step) {
    return {from[0] + times * step[0], from[1] + times * step[1], from[2] + times * step[2]};
}

Triple scaled(double times, const Triple& vector) { return moved({}, times, vector); }

Triple skewed(const Triple& p, double factor, int dimensions) {
    return moved(p, factor * (p[0] + p[1] + p[2]), {1, 1, dimensions == 3 ? 1.0 : 0.0});
}

/// The skewed whole points, shifted along the diagonal, that come within `radius` of the probed
/// cube.
std::vector<Triple> lattice(int dimensions, double radius, double skew = 0, double shift = 0) {
    std::vector<Triple> points;
    const int depth = dimensions == 3 ? 4 : 0;
    for (int x = -4; x <= 4; ++x) {
        for (int y = -4; y <= 4; ++y) {
            for (int z = -depth; z <= depth; ++z) {
                const Triple point = skewed({x + shift, y + shift, z + shift}, skew, dimensions);
                Triple gap;
                for (std::size_t i = 0; i < 3; ++i) gap[i] = std::max(std::abs(point[i]) - 1, 0.0);
                if (dot(gap, gap) < radius * radius) points.push_back(point);
            }
        }
    }
    return points;
}

std::vector<Triple> body_centred_lattice() {
    std::vector<Triple> points = lattice(3, 0.87);
    const std::vector<Triple> centres = lattice(3, 0.87, 0, 0.5);
    points.insert(points.end(), centres.begin(), centres.end());
    return points;
}

/// Every arrangement of the components with every choice of signs.
std::vector<Triple> arrangements(Triple sizes, int dimensions) {
    std::vector<Triple> all;
    const auto end = sizes.begin() + dimensions;
    std::sort(sizes.begin(), end);
    do {
        for (int signs = 0; signs < 1 << dimensions; ++signs) {
            Triple vector = sizes;
            for (std::size_t i = 0; i < 3; ++i) vector[i] *= (signs >> i & 1) != 0 ? -1 : 1;
            if (std::ranges::find(all, vector) == all.end()) all.push_back(vector);
        }
    } while (std::next_permutation(sizes.begin(), end));
    return all;
}

std::vector<Triple> fan_of_24() {
    std::vector<Triple> fan;
    for (int step = 0; step < 24; ++step) {
        const double angle = (step + 0.5) * std::numbers::pi / 12;
        fan.push_back({std::sin(angle), std::cos(angle), 0});
    }
    return fan;
}

// A shape for gradients is a weight times the offset; one for values has only a first component.

Shape bump(double radius_squared, double scale, bool ramped = true) {
    return [=](const Triple& offset) {
        const double room = std::max(radius_squared - dot(offset, offset), 0.0);
        return scaled(scale * room * room * room * room, ramped ? offset : Triple{1, 0, 0});
    };
}

using Weight = double (*)(double distance);

double hermite(double t) { return t >= 1 ? 0 : 1 - t * t * (3 - 2 * t); }
double quintic(double t) { return t >= 1 ? 0 : 1 - t * t * t * (t * (t * 6 - 15) + 10); }

double cubic(double t) {
    if (t >= 2) return 0;
    return (t >= 1 ? (1 - t) * (2 - t) * (2 - t) : 1 - t * t * (2 - t)) / 1.5;
}

Shape tent(Weight weight, int dimensions, double scale = 1, bool ramped = false) {
    return [=](const Triple& offset) {
        double product = scale * weight(std::abs(offset[0])) * weight(std::abs(offset[1]));
        if (dimensions == 3) product *= weight(std::abs(offset[2]));
        return scaled(product, ramped ? offset : Triple{1, 0, 0});
    };
}

/// A point of a cubic lattice is one of the two nearest if it is the nearest, or one step from that
/// along the axis on which the position is farthest from a lattice plane.
bool beyond_two_nearest(const Triple& position, const Triple& point) {
    Triple gaps = moved(position, -1, point);
    for (double& gap : gaps) gap = std::abs(gap);
    std::ranges::sort(gaps);
    return gaps[1] > 0.5 || gaps[2] + gaps[1] > 1;
}

/// A cell centre one step from the nearest, where the corner one step along that axis is in range.
bool shadowed_by_corner(const Triple& position, const Triple& point) {
    if (point[0] == std::round(point[0])) return false;
    Triple to_corner;
    int steps = 0;
    for (std::size_t i = 0; i < 3; ++i) {
        to_corner[i] = std::abs(position[i] - std::round(position[i]));
        if (std::abs(position[i] - point[i]) <= 0.5) continue;
        to_corner[i] = 1 - to_corner[i];
        ++steps;
    }
    return steps == 1 && dot(to_corner, to_corner) < 0.75;
}

/// Seen from a corner of its tetrahedron, a position's skewed coordinates and 0 span at most 1.
bool outside_tetrahedron(const Triple& position, const Triple& point) {
    const auto [x, y, z] = skewed(moved(position, -1, point), 1.0 / 3, 3);
    return std::max({x, y, z, 0.0}) - std::min({x, y, z, 0.0}) > 1;
}

double knot_share(const Omissions& omitted, Triple position) {
    if (omitted.knot_radius == 0) return 1;
    for (double& gap : position)
        gap = std::remainder(gap - omitted.knot_offset, 0.5) / omitted.knot_radius;
    return std::pow(std::max(1 - dot(position, position), 1e-9), 3);
}

struct Probe {
    Triple position;
    Triple direction;
    double worst = 0;
};

/// By central differences. Lattice points choose independently, so each takes its worst choice.
double worst_at(const LatticeModel& model, const Probe& probe, int order, bool omitted_only) {
    constexpr double kStep = 1e-4;
    const Triple unit =
        scaled(1 / std::sqrt(dot(probe.direction, probe.direction)), probe.direction);
    double sum = 0;
    for (const Triple& point : model.points) {
        const Triple offset = moved(probe.position, -1, point);
        Triple term = model.shape(offset);
        if (term == Triple{} || (omitted_only && !model.omits(probe.position, point))) continue;
        if (order > 0) {
            const Triple ahead = moved(model.shape(moved(offset, kStep, unit)), -1, term);
            const Triple behind = moved(term, -1, model.shape(moved(offset, -kStep, unit)));
            term = order == 1 ? scaled(0.5 / kStep, moved(ahead, 1, behind))
                              : scaled(1 / (kStep * kStep), moved(ahead, -1, behind));
        }
        double largest = 0;
        for (const Triple& choice : model.choices) largest = std::max(largest, dot(choice, term));
        sum += largest;
    }
    return omitted_only ? sum / knot_share(model.claimed.omitted, probe.position) : sum;
}

/// Scatters probes over a cube that holds a whole cell of any lattice, then climbs from the best.
double search(const LatticeModel& model, int order, bool omitted_only) {
    constexpr std::size_t kScatter = 3000;
    constexpr std::size_t kClimbs = 8;
    constexpr int kClimbSteps = 400;
    std::mt19937 random(1);
    const auto nudged = [&](Probe probe, double size) {
        for (std::size_t i = 0; i < static_cast<std::size_t>(model.dimensions); ++i) {
            const auto step = [&] { return size * (static_cast<double>(random()) * 0x1p-31 - 1); };
            probe.position[i] = std::clamp(probe.position[i] + step(), -1.0, 1.0);
            probe.direction[i] += step();
        }
        probe.worst = worst_at(model, probe, order, omitted_only);
        return probe;
    };
    std::vector<Probe> probes(kScatter);
    for (Probe& probe : probes) probe = nudged({}, 1);
    std::ranges::sort(probes, std::greater(), &Probe::worst);
    probes.resize(kClimbs);
    for (Probe& probe : probes) {
        for (int step = 0; step < kClimbSteps; ++step) {
            const Probe next = nudged(probe, 0.2 * std::pow(0.001, 1.0 * step / kClimbSteps));
            if (next.worst > probe.worst) probe = next;
        }
    }
    return std::ranges::max(probes, {}, &Probe::worst).worst;
}

}  // namespace

std::vector<LatticeModel> lattice_models() {
    const std::vector<Triple> signs = {{1, 0, 0}, {-1, 0, 0}};
    const std::vector<Triple> fan = fan_of_24();
    const std::vector<Triple> edges = arrangements({0, 1, 1}, 3);
    const std::vector<Triple> triangles = lattice(2, 0.82, -0.21132486540518713);
    const std::vector<Triple> body_centred = body_centred_lattice();
    const Shape narrow_3d = bump(0.6, 32.69428253173828125);
    return {
        {"OpenSimplex2_2D", kOpenSimplex2Limits.in_2d, 2, triangles, fan,
         bump(0.5, 99.83685446303647)},
        {"OpenSimplex2_3D", kOpenSimplex2Limits.in_3d, 3, body_centred, edges, narrow_3d,
         beyond_two_nearest},
        {"OpenSimplex2S_2D", kOpenSimplex2SLimits.in_2d, 2, triangles, fan,
         bump(2.0 / 3, 18.24196194486065)},
        {"OpenSimplex2S_3D", kOpenSimplex2SLimits.in_3d, 3, body_centred, edges,
         bump(0.75, 9.046026385208288), shadowed_by_corner},
        {"Simplex_3D", kClassicSimplexLimits.in_3d, 3, lattice(3, 0.78, -1.0 / 6), edges, narrow_3d,
         outside_tetrahedron},
        {"Legacy_2D", kLegacySimplexLimits.in_2d, 2, lattice(2, 1.42, 0.36602540378443865),
         arrangements({2, 5, 0}, 2), bump(2, 1.0 / 47)},
        {"Legacy_3D", kLegacySimplexLimits.in_3d, 3, lattice(3, 1.42, 1.0 / 3),
         arrangements({4, 4, 11}, 3), bump(2, 1.0 / 103)},
        {"Perlin_2D", kPerlinLimits.in_2d, 2, lattice(2, 1), fan,
         tent(quintic, 2, 1.4247691104677813, true)},
        {"Perlin_3D", kPerlinLimits.in_3d, 3, lattice(3, 1), edges,
         tent(quintic, 3, 0.964921414852142, true)},
        {"Value_2D", kValueLimits.in_2d, 2, lattice(2, 1), signs, tent(hermite, 2)},
        {"Value_3D", kValueLimits.in_3d, 3, lattice(3, 1), signs, tent(hermite, 3)},
        {"ValueCubic_2D", kValueCubicLimits.in_2d, 2, lattice(2, 2), signs, tent(cubic, 2)},
        {"ValueCubic_3D", kValueCubicLimits.in_3d, 3, lattice(3, 2), signs, tent(cubic, 3)},
        {"SimplexWarp_2D", kSimplexWarpLimits.in_2d, 2, triangles, fan,
         bump(0.5, 38.283687591552734375)},
        {"ReducedWarp_2D", kReducedWarpLimits.in_2d, 2, triangles, signs, bump(0.5, 16, false)},
        {"ReducedWarp_3D", kReducedWarpLimits.in_3d, 3, body_centred, signs,
         bump(0.6, 7.71604938271605, false), beyond_two_nearest},
        {"QuinticValue", kQuinticValueLimits, 2, lattice(2, 1), signs, tent(quintic, 2)},
    };
}

double worst_derivative(const LatticeModel& model, int order) {
    return search(model, order, false);
}

double worst_omitted_derivative(const LatticeModel& model, int order) {
    return model.omits ? search(model, order, true) : 0;
}

}  // namespace karst::test
