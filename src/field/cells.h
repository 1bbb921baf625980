#pragma once

#include <cmath>
#include <vector>

#include "eval/scalar_kernel.h"
#include "field/view.h"

// A cell is the cube between eight voxels. Within it the field is the trilinear blend of those, as
// the mesh is, if a chunk holds geometry for one that has any weight: a stored voxel, or a limit.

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
    const double farthest = farthest_coordinate(box);
    const double rounding = farthest * (world.precision == Precision::Single ? 0x1p-22 : 0x1p-50);
    return grown(box, world.voxel_size * (1 + 0x1p-20) + rounding);
}

/// Looks voxels up one by one, for runs of them that lie close together.
class ChunkReader {
public:
    explicit ChunkReader(const EditLayer& layer) : layer_(layer) {}

    /// As `ChunkVoxels::for_each_edit`.
    template <class Visit>
    void for_each_edit(const Vec3l& voxel, Visit&& visit) {
        const Vec3i position = chunk_of(voxel);
        Slot& slot = slots_[(position.x & 1) | (position.y & 1) << 1 | (position.z & 1) << 2];
        if (slot.position != position) slot = {position, layer_.chunk_at(position)};
        if (!slot.chunk) return;
        const std::size_t index = ChunkVoxels::index_of(voxel);
        if (index == 0) return slot.chunk->summary.for_each_edit_of_first(visit);
        if (!slot.voxels) slot.voxels = slot.chunk->voxels();
        slot.voxels->for_each_edit(index, visit);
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
