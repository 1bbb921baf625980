#pragma once

#include <map>
#include <vector>

#include "field/state.h"

namespace karst {

/// Among many shapes, brushes and measurements read whole tiles of this size, whose folds are kept.
inline constexpr int kTileBits = 4;

/// The voxels from `first` to `last`; none if `last` is before `first` on an axis.
struct VoxelBox {
    Vec3l first;
    Vec3l last;

    /// Those in a box that is not NaN, as far as they can be stored.
    [[nodiscard]] static VoxelBox within(const Box& box, double voxel_size);
    /// One of those that `cubes` gives.
    [[nodiscard]] static VoxelBox of_cube(const Vec3l& cube, int bits);

    [[nodiscard]] double count() const;
    void include(const Vec3l& voxel) {
        first = {std::min(first.x, voxel.x), std::min(first.y, voxel.y),
                 std::min(first.z, voxel.z)};
        last = {std::max(last.x, voxel.x), std::max(last.y, voxel.y), std::max(last.z, voxel.z)};
    }
    [[nodiscard]] VoxelBox clipped(const VoxelBox& other) const;
    [[nodiscard]] VoxelBox grown(std::int64_t margin) const {
        return {first - Vec3l{margin, margin, margin}, last + Vec3l{margin, margin, margin}};
    }
    /// The positions of the cubes of 2^bits voxels a side that it overlaps.
    [[nodiscard]] VoxelBox cubes(int bits) const {
        return {{first.x >> bits, first.y >> bits, first.z >> bits},
                {last.x >> bits, last.y >> bits, last.z >> bits}};
    }
    [[nodiscard]] Vec3i size() const {
        const Vec3l steps = last - first;
        return {static_cast<int>(steps.x) + 1, static_cast<int>(steps.y) + 1,
                static_cast<int>(steps.z) + 1};
    }

    template <class Visit>
    void for_each(Visit&& visit) const {
        for (Vec3l at = first; at.y <= last.y; ++at.y) {
            for (at.z = first.z; at.z <= last.z; ++at.z) {
                for (at.x = first.x; at.x <= last.x; ++at.x) visit(at);
            }
        }
    }
};

/// A copy of the terrain in a box: true values, never clipped. Their `order` is 0.
class VoxelRegion {
public:
    VoxelRegion(const Field::State& state, const VoxelBox& box);

    [[nodiscard]] const VoxelBox& box() const { return box_; }
    [[nodiscard]] std::size_t index_of(const Vec3l& voxel) const {
        const Vec3l at = voxel - box_.first;
        return static_cast<std::size_t>((at.y * size_.z + at.z) * size_.x + at.x);
    }
    [[nodiscard]] const StoredVoxel& operator[](const Vec3l& voxel) const {
        return voxels_[index_of(voxel)];
    }

    [[nodiscard]] StoredVoxel& operator[](const Vec3l& voxel) { return voxels_[index_of(voxel)]; }

private:
    template <class T>
    void read(const Field::State& state, const VoxelBox& part, bool is_whole_tile);

    VoxelBox box_;
    Vec3i size_;
    std::vector<StoredVoxel> voxels_;
};

/// Collects one brush's voxels in copies of the chunks that they fall in.
class ChunkDrafts {
public:
    ChunkDrafts(const EditLayer& layer, Order order) : layer_(layer), order_(order) {}

    void store(const Vec3l& voxel, const StoredVoxel& value) {
        if (latest_ == nullptr || latest_->position != chunk_of(voxel)) turn_to(voxel);
        latest_->touched.include(voxel);
        (*latest_->voxels)[ChunkVoxels::index_of(voxel)] = {value.sdf + 0.0F, order_, value.coat,
                                                            value.type};
    }

    struct Draft {
        Vec3i position;
        ChunkPtr before;
        VoxelBox touched;
        std::shared_ptr<ChunkVoxels> voxels;
    };
    [[nodiscard]] const std::map<std::array<std::int32_t, 3>, Draft>& drafts() const {
        return drafts_;
    }

private:
    void turn_to(const Vec3l& voxel);

    const EditLayer& layer_;
    Order order_;
    std::map<std::array<std::int32_t, 3>, Draft> drafts_;
    Draft* latest_ = nullptr;
};

}  // namespace karst
