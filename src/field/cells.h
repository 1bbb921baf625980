#pragma once

#include <cmath>
#include <vector>

#include "eval/scalar_kernel.h"
#include "field/state.h"

// Between voxels, the field is the trilinear blend of a cell's corners if one that counts is
// stored.

namespace karst {

/// A coordinate's cell, and how far through it, from 0 to below 1.
struct CellPosition {
    std::int64_t cell;
    double t;
};

/// The coordinate of a voxel gives exactly that voxel.
template <class T>
[[nodiscard]] CellPosition cell_position(T at, double voxel_size) {
    constexpr double kBeyondAllChunks = kFarthestVoxel + 1e6;
    const double voxels = std::clamp(at / voxel_size, -kBeyondAllChunks, kBeyondAllChunks);
    auto cell = static_cast<std::int64_t>(std::floor(voxels + 0.5));
    if (coordinate<T>(cell, voxel_size) > at) --cell;
    const double first = coordinate<T>(cell, voxel_size);
    const double last = coordinate<T>(cell + 1, voxel_size);
    return {cell, first < at && at < last ? (at - first) / (last - first) : 0};
}

/// Bits 0, 1 and 2 of a corner's number are its x, y and z.
[[nodiscard]] inline double trilinear(const double* corners, const Vec3& t) {
    const auto row = [&](int first) { return blend(corners[first], corners[first + 1], t.x); };
    return blend(blend(row(0), row(2), t.y), blend(row(4), row(6), t.y), t.z);
}

/// Holds every voxel that is a corner of a cell that the box touches.
[[nodiscard]] inline Box with_cells(const Box& box, const World& world) {
    const double farthest = std::max(largest_component(box.min), largest_component(box.max));
    const double rounding = farthest * (world.precision == Precision::Single ? 0x1p-22 : 0x1p-50);
    return grown(box, world.voxel_size * (1 + 0x1p-20) + rounding);
}

/// Looks voxels up one by one, for runs of them that lie close together.
class StoredVoxelReader {
public:
    explicit StoredVoxelReader(const EditLayer& layer) : layer_(layer) {}

    [[nodiscard]] StoredVoxel at(const Vec3l& voxel) {
        const Vec3i position = chunk_of(voxel);
        Slot& slot = slots_[(position.x & 1) | (position.y & 1) << 1 | (position.z & 1) << 2];
        if (slot.position != position) slot = {position, layer_.chunk_at(position)};
        if (!slot.chunk) return {};
        const std::size_t index = ChunkVoxels::index_of(voxel);
        if (index == 0) return slot.chunk->summary.first;
        if (!slot.voxels) slot.voxels = slot.chunk->voxels();
        return (*slot.voxels)[index];
    }

private:
    struct Slot {
        std::optional<Vec3i> position;
        ChunkPtr chunk;
        VoxelsPtr voxels;
    };

    const EditLayer& layer_;
    std::array<Slot, 8> slots_;
};

}  // namespace karst
