#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <list>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "edits/overlay.h"

// A chunk is a cube of voxels with all that edits have left in them: the voxels that brushes
// stored, and overlays of settled edits and paint. Chunks are paged in and out of a save.

namespace karst {

/// Chunk positions are 32-bit; this leaves room for a brush around the farthest.
inline constexpr std::int64_t kFarthestVoxel = std::int64_t{16'000'000'000};

/// A voxel as a brush left it. It hides the generator, and every edit before its order.
struct StoredVoxel {
    float sdf = 0;
    Order order = 0;  ///< 0 where nothing is stored.
    Coat coat;
    std::uint16_t type = 0;

    friend bool operator==(const StoredVoxel&, const StoredVoxel&) = default;
};

/// A stored voxel or a voxel of an overlay, as one step in the history of a voxel.
struct VoxelEdit {
    [[nodiscard]] static VoxelEdit of(const StoredVoxel& voxel) {
        return {voxel.order, {.type = voxel.type, .paint = voxel.coat}, true, voxel.sdf};
    }

    [[nodiscard]] bool holds_geometry() const { return is_stored || overlay.has_limits(); }

    Order order = 0;
    OverlayVoxel overlay;  ///< A stored voxel has only its type and its coat here.
    bool is_stored = false;
    float sdf = 0;  ///< Of a stored voxel.

    friend bool operator==(const VoxelEdit&, const VoxelEdit&) = default;
};

struct ChunkVoxels {
    /// Of a voxel of the world, in whichever chunk holds it.
    [[nodiscard]] static std::size_t index_of(const Vec3l& voxel) {
        constexpr std::int64_t kMask = kChunkSide - 1;
        return static_cast<std::size_t>(
            ((voxel.y & kMask) * kChunkSide + (voxel.z & kMask)) * kChunkSide + (voxel.x & kMask));
    }

    /// Calls `visit(VoxelEdit)` for each edit of a voxel, the oldest first.
    template <class Visit>
    void for_each_edit(std::size_t index, Visit&& visit) const {
        if (const StoredVoxel voxel = stored_at(index); voxel.order != 0)
            visit(VoxelEdit::of(voxel));
        for (const Overlay& overlay : overlays) {
            if (const OverlayVoxel voxel = overlay.at(index); !voxel.is_blank())
                visit(VoxelEdit{overlay.order, voxel});
        }
    }

    [[nodiscard]] StoredVoxel stored_at(std::size_t index) const {
        return stored.empty() ? StoredVoxel{} : stored[index];
    }

    /// Clears the voxel in every overlay. So what an overlay holds of a stored voxel is newer.
    void store(std::size_t index, const StoredVoxel& voxel) {
        stored.resize(kChunkVoxels);
        stored[index] = voxel;
        for (Overlay& overlay : overlays) overlay.set(index, {});
    }

    [[nodiscard]] std::size_t bytes() const;

    std::vector<StoredVoxel> stored;  ///< Empty, or `kChunkVoxels` of them.
    /// By rising order. A new one starts only where kept shapes may have to come in between.
    std::vector<Overlay> overlays;
};

/// Voxels that no longer change, with what is asked of them for every tile that is sampled.
struct FinalVoxels : ChunkVoxels {
    explicit FinalVoxels(ChunkVoxels voxels);

    Order oldest = kAfterAll;  ///< Of its stored voxels and overlays.
    bool has_coats = false;    ///< Whether any voxel may have a material or paint.
    /// Whether any may have another type than its sign implies: 1 in the ground and 0 in the air.
    bool has_types = false;
};

using VoxelsPtr = std::shared_ptr<const FinalVoxels>;

[[nodiscard]] inline Vec3i chunk_of(const Vec3l& voxel) {
    return {static_cast<std::int32_t>(voxel.x >> kChunkBits),
            static_cast<std::int32_t>(voxel.y >> kChunkBits),
            static_cast<std::int32_t>(voxel.z >> kChunkBits)};
}

[[nodiscard]] inline Vec3l first_voxel_of(const Vec3i& chunk) {
    return Vec3l{chunk.x, chunk.y, chunk.z} * kChunkSide;
}

[[nodiscard]] TreeKey chunk_key(const Vec3i& position);

/// The traits of a chunk with stored voxels.
inline constexpr std::uint8_t kStoredTraits = Adds | Cuts | Coats;

/// What stays in memory of a chunk.
struct ChunkSummary {
    std::uint64_t id = 0;  ///< Of this version of it; no two share one.
    Vec3i position;
    /// As in `TreeNode`, like the next two. Stored distances count too. Paint alone leaves `low`
    /// above `high`.
    float low = 0;
    float high = 0;
    std::uint8_t traits = 0;
    Order newest_overlay = 0;  ///< 0 if it has none.
    /// The first voxel: all that LOD 3 and beyond read, so distant terrain pages nothing in.
    StoredVoxel first;
    std::vector<VoxelEdit> first_in_overlays;

    /// `ChunkVoxels::for_each_edit` for that voxel.
    template <class Visit>
    void for_each_edit_of_first(Visit&& visit) const {
        if (first.order != 0) visit(VoxelEdit::of(first));
        for (const VoxelEdit& edit : first_in_overlays) visit(edit);
    }

    friend bool operator==(const ChunkSummary&, const ChunkSummary&) = default;
};

class ChunkPool;

/// One version of a chunk, as a leaf. Its voxels never change, but may be in storage.
class Chunk : public TreeNode {
public:
    Chunk(std::shared_ptr<ChunkPool> pool, ChunkSummary description, double voxel_size);
    Chunk(const Chunk&) = delete;
    Chunk& operator=(const Chunk&) = delete;
    ~Chunk();

    /// Reads them if it must, and throws `Error` if that fails.
    [[nodiscard]] VoxelsPtr voxels() const;

    const ChunkSummary summary;

    /// For one that an edit made: the version that it started from, and a box of the voxels that it
    /// changed.
    struct Origin {
        std::uint64_t parent;  ///< 0 if there was none.
        Box touched;
    };
    std::optional<Origin> origin;

    /// Whether an edit made it from `earlier`, which is null for no chunk.
    [[nodiscard]] bool follows(const Chunk* earlier) const {
        if (!origin) return false;
        return earlier == nullptr
                   ? origin->parent == 0
                   : earlier->pool_ == pool_ && earlier->summary.id == origin->parent;
    }

private:
    friend ChunkPool;

    std::shared_ptr<ChunkPool> pool_;
    // The pool's lock guards the rest.
    mutable VoxelsPtr resident_;
    mutable bool is_saved_ = true;
    mutable std::optional<std::list<const Chunk*>::iterator> use_;
};

using ChunkPtr = std::shared_ptr<const Chunk>;

/// Keeps the voxels of all versions of a sculptor's chunks within a budget. Safe on any thread.
class ChunkPool : public std::enable_shared_from_this<ChunkPool> {
public:
    using Loader = std::function<ChunkVoxels(std::uint64_t id)>;

    ChunkPool(double voxel_size, std::optional<std::size_t> budget, Loader load)
        : voxel_size_(voxel_size), budget_(budget), load_(std::move(load)) {}

    /// It stays in memory until `mark_saved`. Null if it holds nothing.
    [[nodiscard]] ChunkPtr create(std::uint64_t id, const Vec3i& position, ChunkVoxels voxels,
                                  const std::optional<Chunk::Origin>& origin);
    /// For one that is in storage.
    [[nodiscard]] ChunkPtr adopt(const ChunkSummary& summary);
    void mark_saved(const Chunk& chunk);
    [[nodiscard]] bool is_saved(const Chunk& chunk) const;

    /// The saved versions that nothing has referred to since the last call: no snapshot, however
    /// old, and no step of the history.
    [[nodiscard]] std::vector<std::uint64_t> take_unused();

    struct Statistics {
        std::size_t bytes = 0;
        std::uint64_t loads = 0;
    };
    [[nodiscard]] Statistics statistics() const;

private:
    friend Chunk;

    [[nodiscard]] VoxelsPtr fetch(const Chunk& chunk);
    void forget(const Chunk& chunk);
    void note_use(const Chunk& chunk);
    void trim();

    const double voxel_size_;
    const std::optional<std::size_t> budget_;
    const Loader load_;

    mutable std::mutex mutex_;
    std::list<const Chunk*> by_use_;  ///< Those that may be dropped, the least recent last.
    std::vector<std::uint64_t> unused_;
    Statistics statistics_;
};

}  // namespace karst
