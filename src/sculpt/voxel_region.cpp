#include "sculpt/voxel_region.h"

#include "voxels/lattice_sampler.h"

namespace karst {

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

VoxelBox VoxelBox::of_tile(const Vec3l& tile) {
    constexpr std::int64_t kSide = 1 << kTileBits;
    return {tile * kSide, tile * kSide + Vec3l{kSide - 1, kSide - 1, kSide - 1}};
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
void VoxelRegion::read_tile(const Field::State& state, const Vec3l& tile) {
    const VoxelBox wanted = VoxelBox::of_tile(tile).clipped(box_);
    LatticePatch patch{wanted.first, wanted.size(), 0, false, true};
    if (state.edits.has_shapes_near(patch.box(state.world.voxel_size))) {
        patch.origin = VoxelBox::of_tile(tile).first;
        patch.size = VoxelBox::of_tile(tile).size();
    }
    const auto lattice = state.borrow<LatticeSampler<T>>();
    lattice->sample(state, patch);
    wanted.for_each([&](const Vec3l& voxel) {
        const Vec3l at = voxel - patch.origin;
        const int index =
            lattice->index(static_cast<int>(at.x), static_cast<int>(at.y), static_cast<int>(at.z));
        voxels_[index_of(voxel)] = {to_sample(lattice->sdf()[index]) + 0.0F, 0,
                                    lattice->coat(index),
                                    static_cast<std::uint16_t>(lattice->types()[index])};
    });
}

VoxelRegion::VoxelRegion(const Field::State& state, const VoxelBox& box)
    : box_(box), size_(box.size()), voxels_(static_cast<std::size_t>(box.count())) {
    if (voxels_.empty()) return;
    box.cubes(kTileBits).for_each([&](const Vec3l& tile) {
        state.in_precision([&]<class T>(T) { read_tile<T>(state, tile); });
    });
}

void ChunkDrafts::store(const Vec3l& voxel, const StoredVoxel& value) {
    const Vec3i position = chunk_of(voxel);
    if (latest_ == nullptr || latest_->position != position) {
        Draft& draft = drafts_[{position.x, position.y, position.z}];
        if (!draft.voxels) {
            draft = {position, layer_.chunk_at(position), {voxel, voxel}};
            draft.voxels = draft.before ? std::make_shared<ChunkVoxels>(*draft.before->voxels())
                                        : std::make_shared<ChunkVoxels>();
        }
        latest_ = &draft;
    }
    latest_->touched.include(voxel);
    (*latest_->voxels)[ChunkVoxels::index_of(voxel)] = {value.sdf + 0.0F, order_, value.coat,
                                                        value.type};
}

}  // namespace karst
