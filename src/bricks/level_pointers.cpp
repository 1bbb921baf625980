// What a `LevelGrid` tells the host.

#include <algorithm>
#include <cmath>
#include <utility>

#include "bricks/level_grid.h"

namespace karst {
namespace {

BrickPointer make_pointer(BrickContent content, std::uint32_t payload) {
    if (content == BrickContent::Unknown) return {};
    return {payload << 2 | static_cast<std::uint32_t>(content)};
}

BrickPointer pointer_in(const Cluster& cluster, int brick) {
    if ((cluster.resident & member(brick)) != 0)
        return make_pointer(BrickContent::Surface, (*cluster.residents)[brick].slot);
    if ((cluster.known() & member(brick)) == 0) return {};
    return make_pointer(
        (cluster.air & member(brick)) != 0 ? BrickContent::Air : BrickContent::Solid,
        cluster.is_uniform() ? kClusterBricks : 1);
}

}  // namespace

/// It stops at what the grid covers wherever the camera is, so that scrolling does not show.
double LevelGrid::reach() const {
    const int covered = (grid_size_ - kSectorBricks) / 2;
    std::int32_t nearest = covered * covered;
    for (int index = 0; index < std::ssize(sectors_); ++index) {
        const Sector& sector = sectors_[index];
        if (sector.clusters ? sector.incomplete == 0 : sector.content != BrickContent::Unknown)
            continue;
        const std::int32_t distance = whole_sector(index).distance;
        if (distance >= nearest) continue;
        if (!sector.clusters) nearest = distance;
        for_each_part(index, sector.incomplete,
                      [&](const GridPart& part) { nearest = std::min(nearest, part.distance); });
    }
    return std::sqrt(nearest) * kBrickCells * summary_.voxel_size;
}

void LevelGrid::publish(std::vector<PointerWrite>& writes) {
    if (std::exchange(is_published_, true)) return;
    summary_.reach = reach();
    const auto write = [&](const Vec3l& first, int size, BrickPointer pointer) {
        const auto wrap = [&](std::int64_t at) { return static_cast<int>(at & (grid_size_ - 1)); };
        writes.emplace_back() = {
            level_, {wrap(first.x), wrap(first.y), wrap(first.z)}, size, pointer};
    };
    for (Sector& sector : sectors_) {
        const GroupMask changed = std::exchange(sector.changed, 0);
        if (changed != 0 && !sector.clusters) {
            write(sector.first_brick, kSectorBricks, make_pointer(sector.content, kSectorBricks));
            continue;
        }
        for_each_member(changed, [&](int index) {
            Cluster& cluster = (*sector.clusters)[index];
            const Vec3l first = sector.first_brick_of(index);
            // The pointers of a uniform cluster say so, and all change once it no longer is.
            const GroupMask bricks =
                std::exchange(cluster.unpublished, cluster.is_uniform() ? kWholeGroup : 0);
            if (cluster.is_uniform()) return write(first, kClusterBricks, pointer_in(cluster, 0));
            for_each_member(bricks, [&](int brick) {
                write(first + offset_in_group(brick), 1, pointer_in(cluster, brick));
            });
        });
    }
}

BrickPointer LevelGrid::pointer_at(const Vec3l& brick) const {
    const std::optional<Place> place = find(brick);
    if (!place) return {};
    const Sector& sector = sectors_[place->sector];
    if (!sector.clusters) return make_pointer(sector.content, kSectorBricks);
    return pointer_in((*sector.clusters)[place->cluster], place->brick);
}

}  // namespace karst
