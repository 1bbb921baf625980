#include "karst/changes.h"

#include <fmt/core.h>

#include <set>

#include "base/bytes.h"
#include "edits/difference.h"
#include "sculpt/voxel_region.h"

namespace karst {
namespace {

constexpr double kMostVoxelsToRead = 1 << 30;

VoxelBox checked_voxels(const Box& box, double voxel_size) {
    if (!is_finite(box.min) || !is_finite(box.max) || box.min.x > box.max.x ||
        box.min.y > box.max.y || box.min.z > box.max.z)
        throw Error("a box must be finite and not inverted");
    return VoxelBox::within(box, voxel_size);
}

void check_count(double voxels) {
    if (voxels <= kMostVoxelsToRead) return;
    throw Error(fmt::format(
        "that is {:.3g} voxels to read, and the limit is 2^30; give a smaller box", voxels));
}

/// Adds the voxels that are solid only in `solid` to a part of each material's change.
void count_solid(const Field& field, const VoxelRegion& solid, const VoxelRegion& other,
                 double VolumeChange::* part, std::map<std::uint16_t, VolumeChange>& counts) {
    const FieldView& view = view_of(field);
    std::vector<const StoredVoxel*> voxels;
    std::vector<Vec3> positions;
    solid.box().for_each([&](const Vec3l& at) {
        if (solid[at].sdf > 0 || other[at].sdf <= 0) return;
        voxels.push_back(&solid[at]);
        positions.push_back(position_of(at, view.world.voxel_size));
    });
    std::vector<Mixture> mixtures(voxels.size());
    if (field.info().has_materials) view.evaluate_mixtures(positions, mixtures);
    for (std::size_t i = 0; i < voxels.size(); ++i) {
        const std::uint16_t material =
            field.info().has_sdf
                ? heaviest(coated(mixtures[i], voxels[i]->coat, view.world.texture_mode))
                : voxels[i]->type;
        counts[material].*part += 1;
    }
}

std::uint64_t hash_block(const VoxelBlock& block, std::uint64_t hash) {
    for (const Channel channel :
         {Channel::Sdf, Channel::Type, Channel::Indices, Channel::Weights}) {
        const std::uint32_t first = block.raw(channel, {});
        hash =
            hash_bytes(block.bytes(channel), hash_bytes(std::as_bytes(std::span(&first, 1)), hash));
    }
    return hash;
}

}  // namespace

std::optional<std::vector<Box>> changed_regions(const Field& before, const Field& after,
                                                double largest) {
    if (!(largest >= 0)) throw Error("the largest distance of interest must not be negative");
    if (!have_same_generator(before, after)) return std::nullopt;
    const double voxel_size = after.world().voxel_size;
    const Difference difference(view_of(before).edits, view_of(after).edits);
    std::vector<Box> boxes;
    for (const Tree::NodePtr& leaf : difference.leaves()) {
        if (!is_finite(leaf->core.min)) return std::nullopt;
        // Between voxels, those of chunks blend whatever their neighbours hold.
        boxes.push_back(grown(leaf->core, difference.reach_of(*leaf, largest) + voxel_size));
    }

    return boxes;
}

std::map<std::uint16_t, VolumeChange> measure_volumes(const Field& before, const Field& after,
                                                      const std::optional<Box>& within) {
    const double voxel_size = after.world().voxel_size;
    if (before.world().voxel_size != voxel_size) throw Error("the two voxel sizes differ");
    std::optional<std::vector<Box>> boxes = changed_regions(before, after, 0);
    if (!boxes && !within) throw Error("this change reaches everywhere; give a box to measure in");
    const VoxelBox limits =
        within ? checked_voxels(*within, voxel_size) : VoxelBox{}.grown(kFarthestVoxel);
    std::set<std::array<std::int64_t, 3>> cubes;
    for (const Box& box : boxes ? *boxes : std::vector{*within}) {
        const VoxelBox voxels = VoxelBox::within(box, voxel_size).clipped(limits);
        if (voxels.count() == 0) continue;
        check_count(voxels.count());
        voxels.cubes(kRegionBits).for_each([&](const Vec3l& at) {
            cubes.insert({at.x, at.y, at.z});
        });
        check_count(static_cast<double>(cubes.size()) * VoxelBox::of_cube({}, kRegionBits).count() /
                    2);
    }
    std::map<std::uint16_t, VolumeChange> changes;
    for (const auto& [x, y, z] : cubes) {
        const VoxelBox box = VoxelBox::of_cube({x, y, z}, kRegionBits).clipped(limits);
        const VoxelRegion then(view_of(before), box), now(view_of(after), box);
        count_solid(before, then, now, &VolumeChange::removed, changes);
        count_solid(after, now, then, &VolumeChange::added, changes);
    }
    const double volume = voxel_size * voxel_size * voxel_size;
    for (auto& [material, change] : changes)
        change = {change.added * volume, change.removed * volume};
    return changes;
}

std::uint64_t region_hash(const Field& field, const Box& box) {
    constexpr int kBlockBits = 5;
    const VoxelBox voxels = checked_voxels(box, field.world().voxel_size);
    check_count(voxels.count());
    std::uint64_t hash = 0;
    if (voxels.count() == 0) return hash;
    voxels.cubes(kBlockBits).for_each([&](const Vec3l& block) {
        const VoxelBox part = VoxelBox::of_cube(block, kBlockBits).clipped(voxels);
        hash = hash_block(copy_voxels(field, part.first, part.size()), hash);
    });
    return hash;
}

VoxelBlock copy_voxels(const Field& field, const Vec3l& first, const Vec3i& size) {
    return generate_block(field, {first, size, 0, SdfDepth::Bits32}, Clipping::Never);
}

}  // namespace karst
