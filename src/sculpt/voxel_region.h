#pragma once

#include <vector>

#include "field/view.h"

namespace karst {

/// Scattered writes and measurements read the terrain in cubes of 2^this voxels a side.
inline constexpr int kRegionBits = 4;

/// The voxels from `first` to `last`; none if `last` is before `first` on an axis.
struct VoxelBox {
    Vec3l first;
    Vec3l last;

    /// Those in a box that is not NaN, as far as they can be stored.
    [[nodiscard]] static VoxelBox within(const Box& box, double voxel_size);
    /// One of those that `cubes` gives.
    [[nodiscard]] static VoxelBox of_cube(const Vec3l& cube, int bits);

    [[nodiscard]] double count() const;
    [[nodiscard]] Box in_world(double voxel_size) const {
        return {position_of(first, voxel_size), position_of(last, voxel_size)};
    }
    [[nodiscard]] bool holds(const Vec3l& voxel) const {
        const Vec3l from = voxel - first, to = last - voxel;
        return std::min({from.x, from.y, from.z, to.x, to.y, to.z}) >= 0;
    }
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

/// Widens a box, or starts one, to hold a voxel.
inline void include(std::optional<VoxelBox>& box, const Vec3l& voxel) {
    box ? box->include(voxel) : static_cast<void>(box = VoxelBox{voxel, voxel});
}

/// A copy of the terrain in a box: true values, never clipped. Their `order` is 0.
class VoxelRegion {
public:
    VoxelRegion(const FieldView& view, const VoxelBox& box);

    [[nodiscard]] const VoxelBox& box() const { return box_; }
    /// From one voxel to the next along each axis, in memory.
    [[nodiscard]] Vec3l strides() const { return {1, std::int64_t{size_.x} * size_.z, size_.x}; }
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
    void read(const FieldView& view, bool keeps_folds);

    VoxelBox box_;
    Vec3i size_;
    std::vector<StoredVoxel> voxels_;
};

}  // namespace karst
