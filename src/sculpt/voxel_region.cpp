#include "sculpt/voxel_region.h"

#include "voxels/tile_sampler.h"

namespace karst {
namespace {

bool is_in_pile(const FieldView& view, const VoxelBox& voxels) {
    constexpr int kFewShapes = 128;
    const Box box = voxels.in_world(view.world.voxel_size);
    int shapes = 0;
    view.edits.shapes.walk([&](const TreeNode& node) {
        if (shapes > kFewShapes || !node.is_near(box, node.reach)) return false;
        shapes += node.is_leaf() ? 1 : 0;
        return true;
    });
    return shapes > kFewShapes;
}

}  // namespace

VoxelBox VoxelBox::within(const Box& box, double voxel_size) {
    // 0.3 / 0.1 is not quite 3, and that must not lose a layer.
    const auto voxels = [&](double at, double side) {
        constexpr auto kLimit = static_cast<double>(kFarthestVoxel);
        const double count = std::clamp(at / voxel_size, -kLimit, kLimit);
        return count + side * std::abs(count) * 1e-15;
    };
    VoxelBox result;
    for (int axis = 0; axis < 3; ++axis) {
        result.first[axis] = static_cast<std::int64_t>(std::ceil(voxels(box.min[axis], -1)));
        result.last[axis] = static_cast<std::int64_t>(std::floor(voxels(box.max[axis], 1)));
    }
    return result;
}

VoxelBox VoxelBox::of_cube(const Vec3l& cube, int bits) {
    const std::int64_t side = std::int64_t{1} << bits;
    return {cube * side, cube * side + Vec3l{side - 1, side - 1, side - 1}};
}

double VoxelBox::count() const {
    double total = 1;
    for (int axis = 0; axis < 3; ++axis)
        total *= static_cast<double>(std::max<std::int64_t>(last[axis] - first[axis] + 1, 0));
    return total;
}

VoxelBox VoxelBox::clipped(const VoxelBox& other) const {
    VoxelBox result;
    for (int axis = 0; axis < 3; ++axis) {
        result.first[axis] = std::max(first[axis], other.first[axis]);
        result.last[axis] = std::min(last[axis], other.last[axis]);
    }
    return result;
}

template <class T>
void VoxelRegion::read(const FieldView& view, bool keeps_folds) {
    const Patch patch{box_.first, size_, 0, false, true, keeps_folds};
    const auto sampler = view.borrow<TileSampler<T>>();
    Counters unused;
    for_each_tile(keeps_folds ? grown_to_fixed_tiles(patch) : patch, [&](const Patch& tile,
                                                                         const Vec3i& /*corner*/) {
        sampler->sample(view, tile, unused);
        const VoxelBox wanted = box_.clipped({tile.origin, tile.voxel(tile.size - Vec3i{1, 1, 1})});
        const int width = wanted.size().x;
        VoxelBox{wanted.first, {wanted.first.x, wanted.last.y, wanted.last.z}}.for_each(
            [&](const Vec3l& first) {
                const Vec3i at = VoxelBox{tile.origin, first}.size() - Vec3i{1, 1, 1};
                StoredVoxel* const row = &voxels_[index_of(first)];
                for (int x = 0; x < width; ++x) {
                    const int from = sampler->index(at.x + x, at.y, at.z);
                    row[x].sdf = to_sample(sampler->sdf()[from]) + 0.0F;
                    row[x].type = static_cast<std::uint16_t>(sampler->types()[from]);
                    if (sampler->may_have_coats()) row[x].coat = sampler->coat(from);
                }
            });
    });
}

VoxelRegion::VoxelRegion(const FieldView& view, const VoxelBox& box)
    : box_(box), size_(box.size()), voxels_(static_cast<std::size_t>(box.count())) {
    if (voxels_.empty()) return;
    const bool keeps_folds = is_in_pile(view, box);
    view.in_precision([&]<class T>(T) { read<T>(view, keeps_folds); });
}

}  // namespace karst
