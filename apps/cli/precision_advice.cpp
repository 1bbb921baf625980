#include "precision_advice.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <random>
#include <vector>

namespace karst::cli {
namespace {

constexpr std::size_t kProbes = 500;

/// In cells. From here on, normals show a grain.
constexpr double kVisibleError = 0.01;

}  // namespace

// Measured rather than guessed from the box: a large constant in the graph costs digits too.
std::optional<std::string> precision_advice(const Field& field, const Box& box, int lod) {
    if (field.world().precision == Precision::Double || !field.info().has_sdf) return std::nullopt;
    World precise = field.world();
    precise.precision = Precision::Double;
    const double step = precise.voxel_size;

    std::minstd_rand random;
    std::vector<Vec3> points;
    for (std::size_t i = 0; i < kProbes; ++i) {
        Vec3 p;
        for (int axis = 0; axis < 3; ++axis) {
            p[axis] = std::lerp(box.min[axis], box.max[axis],
                                static_cast<double>(random()) / std::minstd_rand::max());
        }
        points.insert(points.end(),
                      {p, p + Vec3{step, 0, 0}, p + Vec3{0, step, 0}, p + Vec3{0, 0, step}});
    }
    std::vector<double> rough(points.size()), exact(points.size());
    field.sample(points, rough);
    Field(std::move(precise), field.info().simd).sample(points, exact);

    std::vector<double> errors;
    for (std::size_t i = 0; i < points.size(); i += 4) {
        const double change =
            std::hypot(exact[i + 1] - exact[i], exact[i + 2] - exact[i], exact[i + 3] - exact[i]);
        if (change > 0) errors.push_back(std::abs(rough[i] - exact[i]) / change);
    }
    // Not the very worst, which may sit on a jump of the field.
    std::ranges::sort(errors);
    const double error = errors.size() < 10 ? 0 : errors[errors.size() * 9 / 10];
    if (error < std::ldexp(kVisibleError, lod)) return std::nullopt;
    return fmt::format(
        "single precision moves the surface here by about {:.2g} voxels; set \"precision\": "
        "\"double\"",
        error);
}

}  // namespace karst::cli
