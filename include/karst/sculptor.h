#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "karst/block_cache.h"
#include "karst/edit.h"
#include "karst/field.h"
#include "karst/storage.h"

namespace karst {

struct SaveStatus {
    /// The highest `Sculptor::revision()` that is durable.
    std::uint64_t saved_revision = 0;
    /// Why the last commit failed, or empty. Its edits are kept, and the next edit or `flush` tries
    /// again.
    std::string error;
};

struct SaveOptions {
    /// For chunks of voxels in memory; the least recently used are dropped, and read again when
    /// needed. Those not yet saved always stay. With none, all are loaded at the start and kept.
    std::optional<std::size_t> voxel_budget = std::size_t{256} << 20;
    /// Whether a thread of the sculptor's own saves each edit soon. Otherwise only `flush` saves.
    bool saves_in_background = true;
    /// Told after each commit, on the thread that made it. It must not throw or call the sculptor.
    std::function<void(const SaveStatus&)> on_commit;
    /// Opens a save that was made for other terrain, and records the new generator with the next
    /// edit. The voxel size must still be the same.
    bool accepts_other_generator = false;
    /// Whether the blocks of `Sculptor::block_cache()` are saved too.
    bool keeps_generated_blocks = false;
    std::size_t block_cache_budget = std::size_t{64} << 20;
};

struct SculptStatistics {
    std::size_t shapes = 0;       ///< Those that are kept.
    std::size_t chunks = 0;       ///< Of 8 voxels a side, with settled edits, paint or brush work.
    std::size_t voxel_bytes = 0;  ///< Of those that are in memory, the history's included.
    std::uint64_t chunks_paged_in = 0;
};

/// The player's edits to a world, with their history and their save. Each edit makes the next
/// snapshot. Call it from one thread at a time, except that `flush` and `save_status` are safe on
/// any. Its functions throw `Error` on a bad argument, and then change nothing.
class Sculptor {
public:
    /// Starts with the edits in `storage`, if there is one, in place of any that `field` has.
    /// Throws `Error`, leaving the storage as it was, if that is damaged, from a newer release, in
    /// use, or made for another generator. A read-only storage refuses edits.
    explicit Sculptor(const Field& field, std::shared_ptr<Storage> storage = nullptr,
                      const SaveOptions& options = {});
    /// Tries once more to save. To learn of a failure, call `flush` first.
    ~Sculptor();
    Sculptor(Sculptor&& other) noexcept;
    Sculptor& operator=(Sculptor&& other) noexcept;

    /// The world with all edits; give it to `Terrain::set_field`, or to any query.
    [[nodiscard]] const Field& field() const;
    /// Puts another generator, or other modifiers, beneath the edits. The voxel size must stay.
    void set_world(const Field& field);

    /// Gives the id of a kept shape that it added. The functions below are short forms of it.
    std::optional<ShapeId> apply(const Edit& edit);

    /// Merges a shape into the terrain: the edit for drills, shovels and explosions. It can be
    /// undone, but has no id. Throws `Error` for a plane, an intersection or a vast shape.
    void settle(const Shape& shape, History history = History::Record);
    /// Settles a spherical hole.
    void dig(const Vec3& centre, double radius, double smoothness = 0);

    /// Adds a kept shape, which can be modified or removed at any later time.
    ShapeId add(const Shape& shape, History history = History::Record);
    void modify(ShapeId id, const Shape& shape, History history = History::Record);
    void remove(ShapeId id, History history = History::Record);
    void brush(const Brush& brush, History history = History::Record);

    /// These four add kept shapes too.
    ShapeId add_sphere(const Vec3& centre, double radius,
                       std::optional<std::uint16_t> material = {}, double smoothness = 0);
    ShapeId add_box(const Vec3& centre, const Vec3& half_extents,
                    std::optional<std::uint16_t> material = {}, double smoothness = 0);
    ShapeId add_ground(double height, std::optional<std::uint16_t> material = {});
    ShapeId dig_sphere(const Vec3& centre, double radius, double smoothness = 0);
    void set_voxel(const Vec3l& voxel, const Voxel& value, History history = History::Record);

    /// The kept shapes that there are now, in their order.
    [[nodiscard]] std::vector<ShapeId> shapes() const;
    [[nodiscard]] std::optional<Shape> shape(ShapeId id) const;

    /// Strokes do not nest. Undo, redo and the start of another end the one that is open.
    void begin_stroke();
    void end_stroke();
    /// Each gives the number of steps that it took.
    std::size_t undo(std::size_t steps = 1);
    std::size_t redo(std::size_t steps = 1);
    [[nodiscard]] std::size_t undo_steps() const;
    [[nodiscard]] std::size_t redo_steps() const;
    void clear_history();
    /// 100 at first; it is saved with the history.
    void set_history_limit(std::size_t steps);
    [[nodiscard]] std::size_t history_limit() const;

    /// How many edits, of any kind, this object has applied.
    [[nodiscard]] std::uint64_t revision() const;
    [[nodiscard]] SaveStatus save_status() const;
    /// Returns once every edit so far is durable. Throws `Error` if that fails; nothing is lost,
    /// and it may be called again.
    void flush();

    /// For `JobOptions::cache`; see `SaveOptions::keeps_generated_blocks`.
    [[nodiscard]] BlockCache& block_cache();
    [[nodiscard]] SculptStatistics statistics() const;

private:
    class Impl;
    std::unique_ptr<Impl> impl_;
};

}  // namespace karst
