#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "karst/executor.h"
#include "karst/field.h"

// The field around a camera as sparse bricks of samples, for ray marching. None of this needs a
// GPU: the clipmap decides what goes where, and the host keeps the pointer grids and the atlas.

namespace karst {

inline constexpr int kBrickCells = 8;  ///< Along each side.
inline constexpr int kBrickSamples = kBrickCells + 1;

struct BrickOptions {
    int level_count = 10;       ///< 1 to 24.
    double voxel_size = 0.125;  ///< A cell of level 0, in world units. It doubles with each level.
    int grid_size = 128;        ///< Pointers along each side of a level: 32, 64, 128 or 256.
    std::size_t capacity = 125'000;  ///< Slots in the atlas; 1 to 2^24.
    std::size_t budget = 4'000;      ///< The most bricks that one update asks for; at least 1.

    friend bool operator==(const BrickOptions&, const BrickOptions&) = default;
};

enum class BrickContent : std::uint8_t {
    Unknown,  ///< Not loaded: read a coarser level.
    Air,
    Solid,
    Surface,
};

/// One entry of a pointer grid, as shaders read it. All zeros is `Unknown`.
struct BrickPointer {
    std::uint32_t bits = 0;

    [[nodiscard]] constexpr BrickContent content() const {
        return static_cast<BrickContent>(bits & 3);
    }
    /// For `Surface`: the brick's place in the atlas.
    [[nodiscard]] constexpr std::uint32_t slot() const { return bits >> 2; }
    /// For `Air` and `Solid`: the aligned cube of this many bricks a side is all the same.
    [[nodiscard]] constexpr int extent() const { return static_cast<int>(bits >> 2); }

    friend constexpr bool operator==(const BrickPointer&, const BrickPointer&) = default;
};

/// Sets a cube of a level's grid. A brick's entry is its position modulo the grid's size.
struct PointerWrite {
    int level = 0;
    Vec3i first;   ///< A multiple of `size`, so a cube never wraps.
    int size = 1;  ///< 1, 4 or 16.
    BrickPointer pointer;
};

/// A brick to fill. Its sample i lies at (8 * `position` + i) * `voxel_size`.
struct BrickRequest {
    Vec3l position;
    double voxel_size = 0;
    int level = 0;
    std::uint32_t slot = 0;
    std::uint64_t serial = 0;  ///< Tells this request from later ones for the slot.
};

/// What the host does before it next draws. No two items of a list overlap.
struct BrickChanges {
    std::vector<BrickRequest> fills;  ///< Nearest first.
    std::vector<PointerWrite> pointers;
};

struct BrickLevel {
    double voxel_size = 0;
    Vec3l first_brick;  ///< The lowest corner of what the grid covers.
    /// No pointer within this many world units of the camera is `Unknown`.
    double reach = 0;
    std::size_t bricks = 0;
};

struct BrickStatistics {
    std::size_t bricks = 0;  ///< Slots in use.
    /// Whether bricks are left out for want of slots. More `capacity` then gives more reach.
    bool is_full = false;
    std::uint64_t bricks_requested = 0;  ///< Since the start, like the next two.
    std::uint64_t bricks_dropped = 0;    ///< To make room for nearer ones.
    std::uint64_t boxes_bounded = 0;
};

/// Nested grids of bricks that follow a camera. Near and far are measured in a level's own bricks,
/// between groups of 4 x 4 x 4: a small budget or atlas costs every level the same share of its
/// reach. Call it from one thread at a time. Its functions throw `Error` on a bad argument, and
/// then change nothing.
class BrickClipmap {
public:
    explicit BrickClipmap(const Field& field, const BrickOptions& options = {});
    ~BrickClipmap();
    BrickClipmap(BrickClipmap&& other) noexcept;
    BrickClipmap& operator=(BrickClipmap&& other) noexcept;

    /// After edits or moved modifiers, asks again for the bricks that they change; otherwise for
    /// all. Either way the old bricks stay until their turn comes.
    void set_field(const Field& field);
    [[nodiscard]] const Field& field() const;

    /// Call it once a frame. The result is valid until the next `update`. What a generator threw is
    /// thrown from here; the work is then tried again.
    const BrickChanges& update(const Vec3& camera);

    /// Tells the least and greatest of a filled brick's distances. Bounds cannot rule out every
    /// brick with no surface: this frees such a one's slot, and narrows what later edits ask for
    /// again. It may come frames later; one that is outdated does nothing.
    void report(const BrickRequest& request, const Range& range);

    /// Whether an update from the same place would change nothing.
    [[nodiscard]] bool is_idle() const;

    /// `Unknown` outside the level's grid.
    [[nodiscard]] BrickPointer pointer_at(int level, const Vec3l& brick) const;

    [[nodiscard]] const BrickOptions& options() const;
    /// From the finest to the coarsest. Valid until the next `update`.
    [[nodiscard]] std::span<const BrickLevel> levels() const;
    [[nodiscard]] BrickStatistics statistics() const;

private:
    class Impl;
    std::unique_ptr<Impl> impl_;
};

/// In both arrays x varies fastest, then y, then z.
struct Brick {
    /// The field at the corners of the cells. Neighbours have the same values on a shared face.
    std::array<float, std::size_t{kBrickSamples} * kBrickSamples * kBrickSamples> distances{};
    /// For each cell, the material where the surface is nearest; in a world with only block types,
    /// the type, up to 255. All 0 in a brick with no surface.
    std::array<std::uint8_t, std::size_t{kBrickCells} * kBrickCells * kBrickCells> materials{};
    Range range;  ///< Of the distances, for `BrickClipmap::report`.
};

/// Fills one brick for each request, on this thread and the executor's. Coarse bricks leave out the
/// octaves of eroded terrain that their cells cannot show. Safe on any thread. Throws `Error` if
/// the sizes differ or a request is out of range.
void fill_bricks(const Field& field, std::span<const BrickRequest> requests,
                 std::span<Brick> bricks, Executor* executor = nullptr);

}  // namespace karst
