#include "bricks/level_grid.h"

#include <algorithm>
#include <functional>
#include <utility>

#include "bricks/level_change.h"

namespace karst {
namespace {

/// A GPU's values are only close to the field's.
float with_margin(double value) { return narrow<float>(value * 1.01); }

/// Of the member that holds `position`, in a group whose members are 2^`shift` wide.
int index_in_group(const Vec3l& position, int shift) {
    const auto along = [&](int axis) { return static_cast<int>(position[axis] >> shift & 3); };
    return along(0) | along(1) << 2 | along(2) << 4;
}

void set_member(GroupMask& mask, int index, bool is_in) {
    mask = is_in ? mask | member(index) : mask & ~member(index);
}

}  // namespace

LevelGrid::LevelGrid(const Field& field, const BrickOptions& options, int level, SlotList& slots)
    : slots_(&slots), level_(level), grid_size_(options.grid_size) {
    summary_.voxel_size = std::ldexp(options.voxel_size, level);
    set_field(field, nullptr);
}

int LevelGrid::sector_index(const Vec3l& brick) const {
    const int side = grid_size_ / kSectorBricks;
    const auto along = [&](int axis) {
        return static_cast<int>(brick[axis] & (grid_size_ - 1)) / kSectorBricks;
    };
    return (along(2) * side + along(1)) * side + along(0);
}

std::optional<LevelGrid::Place> LevelGrid::find(const Vec3l& brick) const {
    for (int axis = 0; axis < 3; ++axis) {
        const std::int64_t first = summary_.first_brick[axis];
        if (sectors_.empty() || brick[axis] < first || brick[axis] >= first + grid_size_) return {};
    }
    return Place{sector_index(brick), index_in_group(brick, 2), index_in_group(brick, 0)};
}

bool LevelGrid::move_to(const Vec3& camera) {
    Vec3l brick, first;
    for (int axis = 0; axis < 3; ++axis) {
        brick[axis] = static_cast<std::int64_t>(
            std::floor(camera[axis] / (summary_.voxel_size * kBrickCells)));
        first[axis] = ((brick[axis] + kSectorBricks / 2) & -kSectorBricks) - grid_size_ / 2;
    }
    if (!sectors_.empty() && brick == camera_brick_) return false;
    camera_brick_ = brick;
    is_ordered_ = is_occupied_ordered_ = is_published_ = false;
    if (sectors_.empty() || first != summary_.first_brick) scroll_to(first);
    return true;
}

void LevelGrid::scroll_to(const Vec3l& first_brick) {
    const int side = grid_size_ / kSectorBricks;
    sectors_.resize(static_cast<std::size_t>(side) * side * side);
    summary_.first_brick = first_brick;
    for (int i = 0; i < std::ssize(sectors_); ++i) {
        const Vec3l first =
            first_brick + Vec3l{i % side, i / side % side, i / side / side} * kSectorBricks;
        Sector& sector = sectors_[sector_index(first)];
        if (sector.first_brick == first) continue;
        make_uniform(sector, BrickContent::Unknown);
        sector.first_brick = first;
    }
}

void LevelGrid::set_field(const Field& field, const Difference* difference) {
    field_ = std::make_unique<LevelField>(field, summary_.voxel_size);
    const LevelChange change(*field_, difference);
    for (Sector& sector : sectors_) outdate(sector, change);
}

/// Air and solid depend only on signs, and a resident brick on values up to `largest`.
void LevelGrid::outdate(Sector& sector, const LevelChange& change) {
    if (!change.affects(sector.first_brick, kSectorBricks, sector.largest)) return;
    bool has_changed = !sector.clusters;
    const GroupMask near =
        sector.clusters ? change.members_near(sector.first_brick, kClusterBricks, sector.largest)
                        : 0;
    for_each_member(near, [&](int index) {
        Cluster& cluster = (*sector.clusters)[index];
        const Vec3l first = sector.first_brick_of(index);
        if (!change.affects(first, kClusterBricks, cluster.largest)) return;
        GroupMask outdated = change.members_near(first, 1, 0) & ~cluster.resident;
        for_each_member(cluster.resident, [&](int brick) {
            const double largest = (*cluster.residents)[brick].largest;
            if (change.affects(first + offset_in_group(brick), 1, largest))
                outdated |= member(brick);
        });
        cluster.unsurveyed |= outdated;
        has_changed |= outdated != 0;
        set_member(sector.pending, index, cluster.pending() != 0);
    });
    if (!has_changed) return;
    sector.is_unsurveyed = sector.may_be_outdated = may_be_outdated_ = true;
    is_ordered_ = false;
}

void LevelGrid::order_work() {
    if (std::exchange(is_ordered_, true)) return;
    pending_.clear();
    for (int index = 0; index < std::ssize(sectors_); ++index) {
        const Sector& sector = sectors_[index];
        if (sector.is_unsurveyed) pending_.push_back(whole_sector(index));
        for_each_part(index, sector.is_unsurveyed ? 0 : sector.pending,
                      [&](const GridPart& part) { pending_.push_back(part); });
    }
    std::ranges::make_heap(pending_, std::greater{});
}

void LevelGrid::add_pending(const GridPart& part) {
    pending_.push_back(part);
    std::ranges::push_heap(pending_, std::greater{});
}

void LevelGrid::add_occupied(const GridPart& part) {
    // Digging under a still camera would otherwise pile up entries that no longer apply.
    if (occupied_.size() > 2 * summary_.bricks + kGroupSize) is_occupied_ordered_ = false;
    if (!is_occupied_ordered_) return;
    occupied_.push_back(part);
    std::ranges::push_heap(occupied_);
}

std::optional<GridPart> LevelGrid::nearest_pending() {
    for (; !pending_.empty(); pending_.pop_back()) {
        const GridPart part = pending_.front();
        const Sector& sector = sectors_[part.sector];
        if (part.cluster == GridPart::kWholeSector ? sector.is_unsurveyed
                                                   : (sector.pending & member(part.cluster)) != 0)
            return part;
        std::ranges::pop_heap(pending_, std::greater{});
    }
    return std::nullopt;
}

std::optional<GridPart> LevelGrid::farthest_occupied() {
    if (!std::exchange(is_occupied_ordered_, true)) {
        occupied_.clear();
        for (int index = 0; index < std::ssize(sectors_); ++index)
            for_each_part(index, sectors_[index].occupied,
                          [&](const GridPart& part) { occupied_.push_back(part); });
        std::ranges::make_heap(occupied_);
    }
    for (; !occupied_.empty(); occupied_.pop_back()) {
        const GridPart part = occupied_.front();
        if ((sectors_[part.sector].occupied & member(part.cluster)) != 0) return part;
        std::ranges::pop_heap(occupied_);
    }
    return std::nullopt;
}

void LevelGrid::note_change(Sector& sector, int cluster) {
    const Cluster& bricks = (*sector.clusters)[cluster];
    set_member(sector.pending, cluster, bricks.pending() != 0);
    set_member(sector.incomplete, cluster, bricks.known() != kWholeGroup);
    set_member(sector.occupied, cluster, bricks.resident != 0);
    sector.changed |= member(cluster);
    is_published_ = false;
}

void LevelGrid::release(Cluster& cluster, GroupMask bricks) {
    for_each_member(cluster.resident & bricks, [&](int brick) {
        slots_->give_back((*cluster.residents)[brick].slot);
        --summary_.bricks;
    });
    cluster.unpublished |= cluster.resident & bricks;
    cluster.resident &= ~bricks;
    if (cluster.resident == 0) cluster.residents.reset();
}

void LevelGrid::make_uniform(Sector& sector, BrickContent content) {
    for_each_member(sector.occupied,
                    [&](int cluster) { release((*sector.clusters)[cluster], kWholeGroup); });
    const bool changes = sector.clusters || sector.content != content;
    sector = {.first_brick = sector.first_brick,
              .content = content,
              .is_unsurveyed = content == BrickContent::Unknown,
              .changed = changes ? kWholeGroup : sector.changed};
    is_published_ = false;
}

void LevelGrid::settle(Sector& sector, int cluster, GroupMask air, GroupMask solid) {
    Cluster& bricks = (*sector.clusters)[cluster];
    release(bricks, air | solid);
    bricks.unpublished |= (air & ~bricks.air) | (solid & ~bricks.solid);
    bricks.air = (bricks.air & ~solid) | air;
    bricks.solid = (bricks.solid & ~air) | solid;
    bricks.unsurveyed &= ~(air | solid);
    bricks.unfilled &= ~(air | solid);
    note_change(sector, cluster);
}

int LevelGrid::survey_sector(int index) {
    Sector& sector = sectors_[index];
    const BrickContent content = field_->content_of(sector.first_brick, kSectorBricks);
    if (content != BrickContent::Surface) {
        make_uniform(sector, content);
        return 1;
    }
    const Survey survey = field_->survey(sector.first_brick, kClusterBricks,
                                         sector.clusters ? sector.pending : kWholeGroup);
    if (!sector.clusters) {
        sector.clusters = std::make_unique<std::array<Cluster, kGroupSize>>();
        for (int i = 0; i < kGroupSize; ++i) {
            (*sector.clusters)[i].air = sector.content == BrickContent::Air ? kWholeGroup : 0;
            (*sector.clusters)[i].solid = sector.content == BrickContent::Solid ? kWholeGroup : 0;
            note_change(sector, i);
        }
    }
    sector.is_unsurveyed = false;
    for_each_member(sector.pending & survey.air, [&](int i) { settle(sector, i, kWholeGroup, 0); });
    for_each_member(sector.pending & survey.solid,
                    [&](int i) { settle(sector, i, 0, kWholeGroup); });
    for_each_part(index, sector.pending, [&](const GridPart& part) { add_pending(part); });
    return 1 + kGroupSize;
}

int LevelGrid::survey(const GridPart& part) {
    if (part.cluster == GridPart::kWholeSector) return survey_sector(part.sector);
    Sector& sector = sectors_[part.sector];
    Cluster& cluster = (*sector.clusters)[part.cluster];
    if (cluster.unsurveyed == 0) return 0;
    const Survey survey =
        field_->survey(sector.first_brick_of(part.cluster), 1, cluster.unsurveyed);
    cluster.largest =
        std::max(survey.largest, cluster.unsurveyed == kWholeGroup ? 0 : cluster.largest);
    sector.largest = std::max(sector.largest, cluster.largest);
    cluster.unfilled |= std::exchange(cluster.unsurveyed, 0);
    settle(sector, part.cluster, survey.air, survey.solid);
    return kGroupSize;
}

int LevelGrid::drop(const GridPart& part) {
    Sector& sector = sectors_[part.sector];
    Cluster& cluster = (*sector.clusters)[part.cluster];
    const int count = std::popcount(cluster.resident);
    if (cluster.pending() == 0 && !sector.is_unsurveyed) add_pending(part);
    cluster.unfilled |= cluster.resident;
    release(cluster, kWholeGroup);
    note_change(sector, part.cluster);
    return count;
}

int LevelGrid::unfilled_in(const GridPart& part) const {
    return std::popcount((*sectors_[part.sector].clusters)[part.cluster].unfilled);
}

bool LevelGrid::needs_slot(const GridPart& part) const {
    const Cluster& cluster = (*sectors_[part.sector].clusters)[part.cluster];
    return (cluster.unfilled & cluster.resident) == 0;
}

/// Bricks that have a slot go first, so that none stays outdated for want of one.
BrickRequest LevelGrid::request_next(const GridPart& part) {
    Sector& sector = sectors_[part.sector];
    Cluster& cluster = (*sector.clusters)[part.cluster];
    const bool is_new = needs_slot(part);
    const int brick =
        std::countr_zero(cluster.unfilled & (is_new ? kWholeGroup : cluster.resident));
    if (cluster.resident == 0) {
        cluster.residents = std::make_unique<std::array<ResidentBrick, kGroupSize>>();
        add_occupied(part);
    }
    ResidentBrick& resident = (*cluster.residents)[brick];
    if (is_new) {
        resident.slot = slots_->take();
        cluster.unpublished |= member(brick);
        ++summary_.bricks;
    }
    resident.largest = with_margin(cluster.largest);
    resident.serial = slots_->next_serial();
    cluster.resident |= member(brick);
    for (GroupMask* mask : {&cluster.air, &cluster.solid, &cluster.unfilled})
        *mask &= ~member(brick);
    note_change(sector, part.cluster);
    return {sector.first_brick_of(part.cluster) + offset_in_group(brick), summary_.voxel_size,
            level_, resident.slot, resident.serial};
}

bool LevelGrid::report(const BrickRequest& request, const Range& range) {
    const std::optional<Place> place = find(request.position);
    if (!place || !sectors_[place->sector].clusters) return false;
    Sector& sector = sectors_[place->sector];
    const Cluster& cluster = (*sector.clusters)[place->cluster];
    const GroupMask brick = member(place->brick);
    if ((cluster.resident & ~cluster.pending() & brick) == 0) return false;
    ResidentBrick& resident = (*cluster.residents)[place->brick];
    if (resident.serial != request.serial) return false;
    if (content_in(range) == BrickContent::Surface) {
        resident.largest = with_margin(std::max(-range.low, range.high));
        return false;
    }
    const bool is_air = range.low > 0;
    settle(sector, place->cluster, is_air ? brick : 0, is_air ? 0 : brick);
    return true;
}

void LevelGrid::forget_outdated() {
    if (!std::exchange(may_be_outdated_, false)) return;
    for (Sector& sector : sectors_) {
        if (!std::exchange(sector.may_be_outdated, false)) continue;
        if (sector.is_unsurveyed && !sector.clusters) make_uniform(sector, BrickContent::Unknown);
        for_each_member(sector.pending, [&](int index) {
            Cluster& cluster = (*sector.clusters)[index];
            if ((cluster.pending() & cluster.known()) == 0) return;
            release(cluster, cluster.pending());
            cluster.unpublished |= cluster.pending();
            cluster.air &= ~cluster.pending();
            cluster.solid &= ~cluster.pending();
            note_change(sector, index);
        });
    }
}

}  // namespace karst
