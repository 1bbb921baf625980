#pragma once

#include <map>
#include <optional>
#include <tuple>
#include <unordered_map>
#include <utility>
#include <vector>

#include "physics/block_body.h"
#include "streaming/stream.h"

namespace karst::godot {

/// The blocks from `first` to `last`, both included.
struct BlockRange {
    Vec3i first;
    Vec3i last{-1, -1, -1};
    friend bool operator==(const BlockRange&, const BlockRange&) = default;
};

/// The terrain's static bodies, one for each block of LOD 0 that has a surface.
///
/// A block gets its shapes in one of two ways. Around viewers, workers stream them. A *pinned*
/// block, which is one that a moving body may touch, cannot wait for that: it is meshed on the
/// spot, and again after each edit. Both ways give the same triangles, since there are no LODs.
class Colliders {
public:
    Colliders(const Field& field, const std::optional<Box>& bounds, double distance,
              Executor& executor, const BodySetup& setup);

    [[nodiscard]] Stream& stream() { return stream_; }
    [[nodiscard]] const BodySetup& setup() const { return setup_; }
    /// The stretch must stay the same.
    void set_setup(const BodySetup& setup);
    void advance(double elapsed_seconds, Clock::time_point deadline);

    /// Has the workers follow a field. One that comes on the heels of another waits for a later
    /// call, since a drill would have the same shapes built anew in every frame.
    void stream_field(const Field& field);
    [[nodiscard]] bool is_idle() { return !waiting_field_ && stream_.terrain().is_idle(); }
    [[nodiscard]] bool is_ready(const Box& region);

    /// The field of the pinned blocks.
    [[nodiscard]] const Field& field() const { return field_; }
    /// Remeshes the pinned blocks that differ, and gives the boxes of all that differs.
    std::vector<Box> update_pinned(const Field& field);

    [[nodiscard]] BlockRange blocks_in(const Box& box) const;
    /// Whether the terrain reaches this far.
    [[nodiscard]] bool covers(const Vec3& point) const {
        return !bounds_ || overlap(*bounds_, {point, point});
    }
    /// Pins are counted.
    void pin(const BlockRange& range);
    void unpin(const BlockRange& range);

    /// The pinned blocks that have lost a shape since the last call.
    [[nodiscard]] std::vector<Box> take_loosened() { return std::exchange(loosened_, {}); }
    [[nodiscard]] std::size_t shape_count() const;

private:
    struct Block {
        BlockBody body;
        std::optional<MeshId> shown;  ///< The stream's version.
        int versions = 0;             ///< Those in `streamed_`.
        int pins = 0;
        Shapes pinned;
    };
    struct Version {
        Vec3i block;
        Shapes shapes;
    };
    struct ByPosition {
        bool operator()(const Vec3i& a, const Vec3i& b) const {
            return std::tie(a.z, a.x, a.y) < std::tie(b.z, b.x, b.y);
        }
    };

    void apply(const TerrainChanges& changes);
    void mesh_now(const Vec3i& position, Block& block);
    /// Shows the block's best version, or forgets a block that has none.
    void refresh(const Vec3i& position);
    [[nodiscard]] Box box_of(const Vec3i& position) const;

    BodySetup setup_;
    Field field_;
    std::optional<Box> bounds_;
    std::unordered_map<MeshId, Version> streamed_;
    std::map<Vec3i, Block, ByPosition> blocks_;
    std::vector<Box> loosened_;
    Mesh scratch_;
    Clock::time_point next_field_at_;
    std::optional<Field> waiting_field_;  ///< For that time.
    Stream stream_;
};

}  // namespace karst::godot
