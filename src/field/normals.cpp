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

/// From the values at -x, +x, -y, +y, -z and +z.
Vec3 direction_of(const double* values) {
    const Vec3 rise{values[1] / 2 - values[0] / 2, values[3] / 2 - values[2] / 2,
                    values[5] / 2 - values[4] / 2};
    return rise == Vec3{} ? rise : normalized(rise);
}

}  // namespace

void normals_at(const Field& field, std::span<const Vec3> positions, std::span<Vec3> normals) {
    if (positions.size() != normals.size()) {
        throw Error(fmt::format("{} positions need as many normals, not {}", positions.size(),
                                normals.size()));
    }
    std::array<Vec3, 6 * kNormalsPerBatch> around;
    std::array<double, 6 * kNormalsPerBatch> values;
    for (std::size_t first = 0; first < positions.size(); first += kNormalsPerBatch) {
        const std::size_t count = std::min(kNormalsPerBatch, positions.size() - first);
        for (std::size_t i = 0; i < count; ++i) {
            const double step = step_at(field.world(), positions[first + i]);
            for (int side = 0; side < 6; ++side) {
                Vec3& point = around[6 * i + side] = positions[first + i];
                point[side / 2] += side % 2 == 0 ? -step : step;
            }
        }
        field.sample({around.data(), 6 * count}, {values.data(), 6 * count});
        for (std::size_t i = 0; i < count; ++i) normals[first + i] = direction_of(&values[6 * i]);
    }
}

Vec3 normal_at(const Field& field, const Vec3& position) {
    Vec3 normal;
    normals_at(field, {&position, 1}, {&normal, 1});
    return normal;
}

}  // namespace karst
