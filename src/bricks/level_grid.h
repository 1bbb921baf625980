#pragma once

#include <algorithm>
#include <optional>

#include "bricks/sector.h"

namespace karst {

class Difference;
class LevelChange;

/// A sector, or one of its clusters.
struct GridPart {
    static constexpr std::int16_t kWholeSector = -1;

    std::int32_t distance = 0;  ///< Squared, in bricks, from the camera's brick.
    std::int16_t sector = 0;
    std::int16_t cluster = kWholeSector;

    friend auto operator<=>(const GridPart&, const GridPart&) = default;
};

/// The pointers of one level, and its work in order of distance.
class LevelGrid {
public:
    /// `slots` is shared by all levels, and outlives them.
    LevelGrid(const Field& field, const BrickOptions& options, int level, SlotList& slots);

    /// Scrolls by whole sectors. Returns whether the camera is in another brick than before.
    bool move_to(const Vec3& camera);
    /// Without a difference, anything may have changed.
    void set_field(const Field& field, const Difference* difference);
    /// Call it after those two and before the next four.
    void order_work();

    [[nodiscard]] std::optional<GridPart> nearest_pending();
    [[nodiscard]] std::optional<GridPart> farthest_occupied();
    /// Bounds a part, if it needs that; returns how many boxes that took.
    int survey(const GridPart& part);
    /// Frees the slots of a cluster, which then waits for them again; returns how many.
    int drop(const GridPart& part);

    // For a cluster that is pending but surveyed.
    [[nodiscard]] int unfilled_in(const GridPart& part) const;
    /// Whether its next brick has no slot yet.
    [[nodiscard]] bool needs_slot(const GridPart& part) const;
    [[nodiscard]] BrickRequest request_next(const GridPart& part);
    /// Returns whether that freed a slot.
    bool report(const BrickRequest& request, const Range& range);

    /// Makes unknown whatever still tells of an earlier field.
    void forget_outdated();

    /// Appends the pointers that changed, and brings `summary` up to date.
    void publish(std::vector<PointerWrite>& writes);
    [[nodiscard]] const BrickLevel& summary() const { return summary_; }
    [[nodiscard]] BrickPointer pointer_at(const Vec3l& brick) const;

private:
    struct Place {
        int sector;
        int cluster;
        int brick;
    };

    [[nodiscard]] int sector_index(const Vec3l& brick) const;
    [[nodiscard]] std::optional<Place> find(const Vec3l& brick) const;
    /// Between some bricks and the camera's, along one axis. It is the gap between two boxes, so it
    /// holds for a camera anywhere in its brick.
    [[nodiscard]] std::int32_t squared_gap(int axis, std::int64_t first, int bricks) const {
        const auto offset = static_cast<std::int32_t>(first - camera_brick_[axis]);
        const std::int32_t gap = std::max(std::max(offset - 1, -offset - bricks), 0);
        return gap * gap;
    }

    [[nodiscard]] GridPart whole_sector(int sector) const {
        const auto along = [&](int axis) {
            return squared_gap(axis, sectors_[sector].first_brick[axis], kSectorBricks);
        };
        return {along(0) + along(1) + along(2), static_cast<std::int16_t>(sector)};
    }

    template <class Visit>
    void for_each_part(int sector, GroupMask clusters, Visit&& visit) const {
        if (clusters == 0) return;
        std::array<Vec3i, kGroupSide> gaps;
        for (int axis = 0; axis < 3; ++axis) {
            for (std::int64_t i = 0; i < kGroupSide; ++i)
                gaps[i][axis] = squared_gap(
                    axis, sectors_[sector].first_brick[axis] + i * kClusterBricks, kClusterBricks);
        }
        for_each_member(clusters, [&](int cluster) {
            const Vec3l at = offset_in_group(cluster);
            visit(GridPart{gaps[at.x].x + gaps[at.y].y + gaps[at.z].z,
                           static_cast<std::int16_t>(sector), static_cast<std::int16_t>(cluster)});
        });
    }
    [[nodiscard]] double reach() const;

    void scroll_to(const Vec3l& first_brick);
    void outdate(Sector& sector, const LevelChange& change);
    void make_uniform(Sector& sector, BrickContent content);
    int survey_sector(int index);
    void settle(Sector& sector, int cluster, GroupMask air, GroupMask solid);
    void release(Cluster& cluster, GroupMask bricks);
    void note_change(Sector& sector, int cluster);
    void add_pending(const GridPart& part);
    void add_occupied(const GridPart& part);

    std::unique_ptr<LevelField> field_;
    SlotList* slots_;
    int level_;
    int grid_size_;
    BrickLevel summary_;
    Vec3l camera_brick_;
    std::vector<Sector> sectors_;  ///< Toroidal, like the pointers. Empty until the first move.

    // Heaps. An entry that no longer applies is skipped when it comes to the top.
    std::vector<GridPart> pending_;
    std::vector<GridPart> occupied_;
    bool is_ordered_ = false;
    bool is_occupied_ordered_ = false;  ///< That heap is needed only once the atlas is full.
    bool is_published_ = true;
    bool may_be_outdated_ = false;
};

}  // namespace karst
