#pragma once

#include <array>
#include <bit>
#include <memory>
#include <vector>

#include "bricks/level_field.h"

// A level's grid is held as a shallow tree: sectors of 4^3 clusters of 4^3 bricks.

namespace karst {

inline constexpr int kClusterBricks = kGroupSide;  ///< Along each side, like the next.
inline constexpr int kSectorBricks = kGroupSide * kClusterBricks;

template <class Visit>
void for_each_member(GroupMask mask, Visit&& visit) {
    for (; mask != 0; mask &= mask - 1) visit(std::countr_zero(mask));
}

[[nodiscard]] constexpr GroupMask member(int index) { return GroupMask{1} << index; }

/// Hands out the slots of the atlas, lowest first, so that a small scene touches little memory.
class SlotList {
public:
    explicit SlotList(std::size_t capacity) : capacity_(capacity) {}

    [[nodiscard]] std::size_t used() const { return untouched_ - free_.size(); }
    [[nodiscard]] bool has_room() const { return used() < capacity_; }

    std::uint32_t take() {
        if (free_.empty()) return untouched_++;
        const std::uint32_t slot = free_.back();
        free_.pop_back();
        return slot;
    }
    void give_back(std::uint32_t slot) { free_.push_back(slot); }

    std::uint64_t next_serial() { return ++requests_; }
    [[nodiscard]] std::uint64_t requests() const { return requests_; }

private:
    std::size_t capacity_;
    std::vector<std::uint32_t> free_;
    std::uint32_t untouched_ = 0;  ///< The first slot that was never taken.
    std::uint64_t requests_ = 0;
};

/// Kept by place rather than by slot: neighbours are requested and reported together.
struct ResidentBrick {
    std::uint32_t slot = 0;
    float largest = 0;         ///< None of its values is farther from zero.
    std::uint64_t serial = 0;  ///< Of its last request.
};

struct Cluster {
    // What the pointers say. A brick is in at most one of these, and unknown if in none.
    GroupMask air = 0;
    GroupMask solid = 0;
    GroupMask resident = 0;

    // What is left to do. Meanwhile a pointer may still tell of an earlier field.
    GroupMask unsurveyed = kWholeGroup;
    GroupMask unfilled = 0;

    GroupMask unpublished = kWholeGroup;  ///< Those whose pointers the host may have wrong.

    double largest = 0;  ///< No value in a resident brick is farther from zero.
    std::unique_ptr<std::array<ResidentBrick, kGroupSize>> residents;  ///< For those.

    [[nodiscard]] GroupMask pending() const { return unsurveyed | unfilled; }
    [[nodiscard]] GroupMask known() const { return air | solid | resident; }
    [[nodiscard]] bool is_uniform() const {
        return air == kWholeGroup || solid == kWholeGroup || known() == 0;
    }
};

struct Sector {
    Vec3l first_brick;
    /// Null while all of the sector is `content`.
    std::unique_ptr<std::array<Cluster, kGroupSize>> clusters;
    BrickContent content = BrickContent::Unknown;
    bool is_unsurveyed = true;
    bool may_be_outdated = false;  ///< Whether a pointer may tell of an earlier field.

    // Summaries of the clusters, so that a walk need not touch them.
    GroupMask pending = 0;
    GroupMask incomplete = 0;  ///< Those with unknown bricks.
    GroupMask occupied = 0;
    double largest = 0;
    GroupMask changed = 0;  ///< Since the host last got the pointers.

    [[nodiscard]] Vec3l first_brick_of(int cluster) const {
        return first_brick + offset_in_group(cluster) * kClusterBricks;
    }
};

}  // namespace karst
