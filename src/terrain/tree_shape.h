#pragma once

#include <array>
#include <compare>
#include <span>

#include "karst/terrain.h"

namespace karst {

/// Ordered so that the blocks of a column follow one another.
struct BlockKey {
    std::int32_t lod;
    std::int32_t z;
    std::int32_t x;
    std::int32_t y;

    [[nodiscard]] static BlockKey at(int lod, const Vec3i& block) {
        return {lod, block.z, block.x, block.y};
    }
    [[nodiscard]] Vec3i block() const { return {x, y, z}; }
    [[nodiscard]] BlockKey parent() const { return {lod + 1, z >> 1, x >> 1, y >> 1}; }
    [[nodiscard]] bool shares_column_with(const BlockKey& other) const {
        return lod == other.lod && z == other.z && x == other.x;
    }

    friend auto operator<=>(const BlockKey&, const BlockKey&) = default;
};

/// The geometry of the octrees for one field.
struct TreeShape {
    TreeShape(const Field& field, const TerrainOptions& options);

    [[nodiscard]] double width(int lod) const { return block_width * (1 << lod); }
    [[nodiscard]] double view_of(const Viewer& viewer) const;
    /// How near a node of this LOD must be for the viewer to split it.
    [[nodiscard]] double split_reach(const Viewer& viewer, int lod) const;
    /// A node stays split, or a block loaded, until the viewer is this much farther off.
    [[nodiscard]] double hysteresis(int lod) const { return width(lod) / 4; }
    [[nodiscard]] Box box(const BlockKey& key) const;
    [[nodiscard]] double distance_squared(const BlockKey& key, const Vec3& point) const;

    /// The first and last block of a LOD that overlap `region` within the bounds. There are none if
    /// the last is before the first on any axis.
    [[nodiscard]] std::array<Vec3i, 2> blocks_in(const Box& region, int lod) const;

    /// The sides on which a block can ever have a coarser neighbour: those of its parent.
    [[nodiscard]] SideMask outer_sides(const BlockKey& key) const;

    int lod_count;
    int collision_lod_count;
    bool is_blocky;
    double block_width;
    double lod_distance;
    double view_distance;
    std::optional<Box> bounds;
};

/// Each throws `Error`, naming the setting at fault.
void check_options(const TerrainOptions& options);
void check_viewer(const Viewer& viewer, const TreeShape& shape);

/// The squared distance to the nearest viewer.
[[nodiscard]] double remoteness(const TreeShape& shape, std::span<const Viewer> viewers,
                                const BlockKey& key);

}  // namespace karst
