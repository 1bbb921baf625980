#include "karst/slope.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <tuple>
#include <vector>

namespace karst {
namespace {

constexpr int kProbes = 32'768;
constexpr std::size_t kClimbers = 64;
constexpr int kRounds = 8;
constexpr double kSafetyMargin = 1.25;

struct Probe {
    Vec3 position;
    double slope = 0;
};

/// Point `n` of a sequence that covers the unit cube evenly: multiples of the inverse powers of
/// the root of x^4 = x + 1. Unlike a grid it cannot fall in step with a periodic field.
Vec3 scattered(int n) {
    const auto fraction = [n](double step) { return n * step - std::floor(n * step); };
    return {fraction(0.8191725133961645), fraction(0.6710436067037893),
            fraction(0.5497004779019703)};
}

void measure(const Field& field, std::vector<Probe>& probes) {
    const double step = field.world().voxel_size;
    std::vector<Vec3> positions;
    for (const Probe& probe : probes) {
        for (const Vec3& offset : {Vec3{}, Vec3{step, 0, 0}, Vec3{0, step, 0}, Vec3{0, 0, step}}) {
            positions.push_back(probe.position + offset);
        }
    }
    std::vector<double> values(positions.size());
    field.sample(positions, values);
    for (std::size_t i = 0; i < probes.size(); ++i) {
        const double* const v = &values[4 * i];
        const Vec3 change{v[1] - v[0], v[2] - v[0], v[3] - v[0]};
        const double size =
            std::sqrt(change.x * change.x + change.y * change.y + change.z * change.z);
        probes[i].slope = std::min(size / step, 1e300);
    }
    // Ties go by position, so that the report does not depend on the sorting algorithm.
    std::ranges::partial_sort(probes, probes.begin() + kClimbers, {}, [](const Probe& probe) {
        return std::tuple(-probe.slope, probe.position.x, probe.position.y, probe.position.z);
    });
    probes.resize(kClimbers);
}

}  // namespace

SlopeReport measure_slope(const Field& field, const Box& box) {
    static_cast<void>(field.range(box));  // Refuses a bad box.
    const auto near = [&](const Vec3& centre, double share, int n) {
        Vec3 position;
        for (int axis = 0; axis < 3; ++axis) {
            const double reach = (box.max[axis] / 2 - box.min[axis] / 2) * share;
            position[axis] = std::clamp(centre[axis] + reach * (2 * scattered(n)[axis] - 1),
                                        box.min[axis], box.max[axis]);
        }
        return Probe{position};
    };
    std::vector<Probe> probes(kProbes);
    int n = 0;
    for (Probe& probe : probes) probe = near(box.min * 0.5 + box.max * 0.5, 1, ++n);
    measure(field, probes);
    // The steepest probes then search ever closer around themselves.
    double share = 1.0 / 16;
    for (int round = 0; round < kRounds; ++round, share /= 2) {
        for (std::size_t i = 0; i < 16 * kClimbers; ++i) {
            probes.push_back(near(probes[i % kClimbers].position, share, ++n));
        }
        measure(field, probes);
    }
    // No point of a cube is farther from its nearest corner than half the diagonal.
    const double needed = probes[0].slope * std::numbers::sqrt3 / 2;
    return {probes[0].slope, probes[0].position,
            std::max(1.0, std::ceil(needed * kSafetyMargin * 10) / 10)};
}

}  // namespace karst
