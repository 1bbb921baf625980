#include "sculpt/voxel_region.h"

#include "voxels/lattice_sampler.h"

namespace karst {
namespace {

/// Among few shapes, a region is read in parts of this size from its own corner.
constexpr int kPartBits = 5;

bool is_crowded(const Field::State& state, const VoxelBox& voxels) {
    constexpr int kFewShapes = 128;
    const double voxel_size = state.world.voxel_size;
    const Box box{position_of(voxels.first, voxel_size), position_of(voxels.last, voxel_size)};
    int shapes = 0;
    state.edits.shapes.walk([&](const TreeNode& node) {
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
void VoxelRegion::read(const Field::State& state, const VoxelBox& part, bool is_whole_tile) {
    const auto lattice = state.borrow<LatticeSampler<T>>();
    lattice->sample(state, {part.first, part.size(), 0, false, true, is_whole_tile});
    const VoxelBox wanted = part.clipped(box_);
    const int width = wanted.size().x;
    const bool has_coats = lattice->may_have_coats();
    VoxelBox{wanted.first, {wanted.first.x, wanted.last.y, wanted.last.z}}.for_each(
        [&](const Vec3l& first) {
            const Vec3l at = first - part.first;
            const int from = lattice->index(static_cast<int>(at.x), static_cast<int>(at.y),
                                            static_cast<int>(at.z));
            StoredVoxel* const row = &voxels_[index_of(first)];
            for (int x = 0; x < width; ++x) {
                row[x].sdf = to_sample(lattice->sdf()[from + x]) + 0.0F;
                row[x].type = static_cast<std::uint16_t>(lattice->types()[from + x]);
                if (has_coats) row[x].coat = lattice->coat(from + x);
            }
        });
}

VoxelRegion::VoxelRegion(const Field::State& state, const VoxelBox& box)
    : box_(box), size_(box.size()), voxels_(static_cast<std::size_t>(box.count())) {
    if (voxels_.empty()) return;
    const bool reads_tiles = is_crowded(state, box);
    const Vec3l start = reads_tiles ? Vec3l{} : box.first;
    const int bits = reads_tiles ? kTileBits : kPartBits;
    VoxelBox{box.first - start, box.last - start}.cubes(bits).for_each([&](const Vec3l& cube) {
        const VoxelBox own = VoxelBox::of_cube(cube, bits);
        const VoxelBox part{start + own.first, start + own.last};
        state.in_precision([&]<class T>(T) {
            read<T>(state, reads_tiles ? part : part.clipped(box), reads_tiles);
        });
    });
}

void ChunkDrafts::turn_to(const Vec3l& voxel) {
    const Vec3i position = chunk_of(voxel);
    Draft& draft = drafts_[{position.x, position.y, position.z}];
    if (!draft.voxels) {
        draft = {position, layer_.chunk_at(position), {voxel, voxel}};
        draft.voxels = draft.before ? std::make_shared<ChunkVoxels>(*draft.before->voxels())
                                    : std::make_shared<ChunkVoxels>();
    }
    latest_ = &draft;
}

}  // namespace karst
