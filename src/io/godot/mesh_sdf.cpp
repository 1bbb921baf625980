#include "io/godot/mesh_sdf.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

namespace karst::godot {
namespace {

constexpr int kLongestSdfSide = 512;
/// The most cells that a stretched volume gets along a side, unless it had more.
constexpr double kMostStretchedCells = 128;

Vec3 vector_of(const Value& value) {
    const auto [x, y, z] = value.as_numbers<3>();
    return {x, y, z};
}

/// The samples at whole positions from 1, within a layer of air.
DistanceVolume padded_samples(const Value& data, const Vec3i& size, double isolevel, double air) {
    const std::vector<float> samples = floats_of(data.at("sdf_f32"));
    if (std::ssize(samples) != std::int64_t{size.x} * size.y * size.z) {
        data.fail(fmt::format("a VoxelMeshSDF of {} x {} x {} cannot have {} samples", size.x,
                              size.y, size.z, samples.size()));
    }
    std::vector<float> padded;
    for (int y = -1; y <= size.y; ++y) {
        for (int z = -1; z <= size.z; ++z) {
            for (int x = -1; x <= size.x; ++x) {
                const Vec3i own{std::clamp(x, 0, size.x - 1), std::clamp(y, 0, size.y - 1),
                                std::clamp(z, 0, size.z - 1)};
                const double value = samples[own.y + size.y * (own.x + size.x * own.z)] - isolevel;
                const bool is_padding = own != Vec3i{x, y, z};
                padded.push_back(
                    static_cast<float>(is_padding ? std::max(value, 0.0) + air : value));
            }
        }
    }
    return data.blame(
        [&] { return DistanceVolume(size + Vec3i{2, 2, 2}, {}, 1, std::move(padded)); });
}

/// `to_model` maps the positions of `source` to those of the result.
DistanceVolume resampled(const DistanceVolume& source, const Affine& to_model) {
    const Vec3 cells = source.bounds().max;
    Vec3 origin = to_model.origin;
    Vec3 extent;
    for (int axis = 0; axis < 3; ++axis) {
        for (int row = 0; row < 3; ++row) {
            origin[row] += std::min(to_model.axes[axis][row] * cells[axis], 0.0);
            extent[row] += std::abs(to_model.axes[axis][row] * cells[axis]);
        }
    }
    const double spacing = std::max(length(std::ranges::min(to_model.axes, {}, length)),
                                    std::max({extent.x, extent.y, extent.z}) /
                                        std::max({cells.x, cells.y, cells.z, kMostStretchedCells}));
    Vec3i size;
    for (int axis = 0; axis < 3; ++axis)
        size[axis] = 1 + static_cast<int>(std::ceil(extent[axis] / spacing - 1e-6));

    const Affine to_source = to_model.inverse();
    std::vector<float> distances;
    for (Vec3i at; at.y < size.y; ++at.y) {
        for (at.z = 0; at.z < size.z; ++at.z) {
            for (at.x = 0; at.x < size.x; ++at.x) {
                const Vec3 position = origin + Vec3{1.0 * at.x, 1.0 * at.y, 1.0 * at.z} * spacing;
                Vec3 inside = to_source(position);
                for (int axis = 0; axis < 3; ++axis)
                    inside[axis] = std::clamp(inside[axis], 0.0, cells[axis]);
                distances.push_back(
                    static_cast<float>(source.at(inside) + length(position - to_model(inside))));
            }
        }
    }
    return {size, origin, spacing, std::move(distances)};
}

}  // namespace

std::optional<DistanceVolume> import_mesh_sdf(const Resource& resource, const Affine& stretch,
                                              double isolevel) {
    const Value* data = resource.properties.find("_data");
    if (data == nullptr || data->items.empty()) return std::nullopt;
    const Value& sides = data->at("res");
    if (sides.items.size() != 3) sides.fail_expecting("a Vector3i");
    const Vec3 low = vector_of(data->at("min_pos"));
    const Vec3 high = vector_of(data->at("max_pos"));
    Vec3i size;
    Affine to_model;
    for (int axis = 0; axis < 3; ++axis) {
        size[axis] = static_cast<int>(sides.items[axis].as_integer(1, kLongestSdfSide));
        const double cell = (high[axis] - low[axis]) / size[axis];
        if (cell < 1e-9 || cell > 1e9)
            data->fail("the bounds of the VoxelMeshSDF are empty or vast");
        to_model.axes[axis][axis] = cell;
        to_model.origin[axis] = low[axis] - cell;
    }
    const DistanceVolume samples = padded_samples(*data, size, isolevel, to_model.axes[0].x);
    return data->blame([&] { return resampled(samples, stretch * to_model); });
}

}  // namespace karst::godot
