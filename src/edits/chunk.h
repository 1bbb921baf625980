#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <list>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "edits/coat.h"
#include "edits/tree.h"

// The voxels that brushes stored, and their paging.

namespace karst {

inline constexpr int kChunkBits = 3;
inline constexpr int kChunkSide = 1 << kChunkBits;
/// Chunk positions are 32-bit; this leaves room for a brush around the farthest.
inline constexpr std::int64_t kFarthestVoxel = std::int64_t{16'000'000'000};

/// It hides the generator, and every shape before its order.
struct StoredVoxel {
    float sdf = 0;
    Order order = 0;  ///< 0 where nothing is stored.
    Coat coat;
    std::uint16_t type = 0;

    friend bool operator==(const StoredVoxel&, const StoredVoxel&) = default;
};

struct ChunkVoxels : std::array<StoredVoxel, kChunkSide * kChunkSide * kChunkSide> {
    /// Of a voxel of the world, in whichever chunk holds it.
    [[nodiscard]] static std::size_t index_of(const Vec3l& voxel) {
        constexpr std::int64_t kMask = kChunkSide - 1;
        return static_cast<std::size_t>(
            ((voxel.y & kMask) * kChunkSide + (voxel.z & kMask)) * kChunkSide + (voxel.x & kMask));
    }
};

using VoxelsPtr = std::shared_ptr<const ChunkVoxels>;

[[nodiscard]] inline Vec3i chunk_of(const Vec3l& voxel) {
    return {static_cast<std::int32_t>(voxel.x >> kChunkBits),
            static_cast<std::int32_t>(voxel.y >> kChunkBits),
            static_cast<std::int32_t>(voxel.z >> kChunkBits)};
}

[[nodiscard]] inline Vec3l first_voxel_of(const Vec3i& chunk) {
    return Vec3l{chunk.x, chunk.y, chunk.z} * kChunkSide;
}

[[nodiscard]] TreeKey chunk_key(const Vec3i& position);

/// What stays in memory of a chunk.
struct ChunkSummary {
    std::uint64_t id = 0;  ///< Of this version of it; no two share one.
    Vec3i position;
    float low = 0;
    float high = 0;
    /// All that LOD 3 and beyond read of it, so distant terrain pages nothing in.
    StoredVoxel first;
};

class ChunkPool;

/// One version of a chunk, as a leaf. Its voxels never change, but may be in storage.
class Chunk : public TreeNode {
public:
    Chunk(std::shared_ptr<ChunkPool> pool, const ChunkSummary& description, double voxel_size);
    Chunk(const Chunk&) = delete;
    Chunk& operator=(const Chunk&) = delete;
    ~Chunk();

    /// Reads them if it must, and throws `Error` if that fails.
    [[nodiscard]] VoxelsPtr voxels() const;

    const ChunkSummary summary;

    /// For one that a brush made: the version that it started from, and a box of the voxels that it
    /// stored.
    struct Origin {
        std::uint64_t parent;  ///< 0 if there was none.
        Box touched;
    };
    std::optional<Origin> origin;

    /// Whether a brush made it from `earlier`, which is null for no chunk.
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
    using Loader = std::function<VoxelsPtr(std::uint64_t id)>;

    ChunkPool(double voxel_size, std::optional<std::size_t> budget, Loader load)
        : voxel_size_(voxel_size), budget_(budget), load_(std::move(load)) {}

    /// It stays in memory until `mark_saved`. Null if no voxel is stored.
    [[nodiscard]] ChunkPtr create(std::uint64_t id, const Vec3i& position, VoxelsPtr voxels,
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
