#include "field/normals.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "base/box_math.h"
#include "karst/error.h"
#include "karst/queries.h"

namespace karst {
namespace {

constexpr std::size_t kNormalsPerBatch = 40;

/// Small enough for thin features, yet many roundings wide wherever the position is. It passes half
/// a voxel only where positions are too coarse for that, and is then a power of two, so that both
/// ends round alike.
double step_at(const World& world, const Vec3& p) {
    const double ample =
        largest_component(p) * (world.precision == Precision::Single ? 0x1p-14 : 0x1p-40);
    const double widest = std::ldexp(1.0, std::ilogb(std::max(world.voxel_size / 2, ample / 32)));
    return std::max(world.voxel_size / 32, std::min(ample, widest));
}

}  // namespace

void place_normal_samples(const World& world, const Vec3& position,
                          std::span<Vec3, kNormalSamples> samples) {
    const double step = step_at(world, position);
    for (int side = 0; side < std::ssize(samples); ++side) {
        samples[side] = position;
        samples[side][side / 2] += side % 2 == 0 ? -step : step;
    }
}

Vec3 normal_from(std::span<const double, kNormalSamples> values) {
    const Vec3 rise{values[1] / 2 - values[0] / 2, values[3] / 2 - values[2] / 2,
                    values[5] / 2 - values[4] / 2};
    return rise == Vec3{} ? rise : normalized(rise);
}

void normals_at(const Field& field, std::span<const Vec3> positions, std::span<Vec3> normals) {
    if (positions.size() != normals.size()) {
        throw Error(fmt::format("{} positions need as many normals, not {}", positions.size(),
                                normals.size()));
    }
    std::array<Vec3, kNormalSamples * kNormalsPerBatch> around;
    std::array<double, kNormalSamples * kNormalsPerBatch> values;
    for (std::size_t first = 0; first < positions.size(); first += kNormalsPerBatch) {
        const std::size_t count = std::min(kNormalsPerBatch, positions.size() - first);
        for (std::size_t i = 0; i < count; ++i) {
            place_normal_samples(
                field.world(), positions[first + i],
                std::span(around).subspan(kNormalSamples * i).first<kNormalSamples>());
        }
        field.sample({around.data(), kNormalSamples * count},
                     {values.data(), kNormalSamples * count});
        for (std::size_t i = 0; i < count; ++i)
            normals[first + i] =
                normal_from(std::span(values).subspan(kNormalSamples * i).first<kNormalSamples>());
    }
}

Vec3 normal_at(const Field& field, const Vec3& position) {
    Vec3 normal;
    normals_at(field, {&position, 1}, {&normal, 1});
    return normal;
}

}  // namespace karst
