#pragma once

#include <vector>

#include "edits/chunk.h"
#include "edits/shape_walk.h"
#include "karst/counters.h"

namespace karst {

/// Points that have the generator's values, for edits to act on.
template <class T>
struct EditedPoints : CarvedPoints<T> {
    /// Set whenever `material` is. The coat that lies beneath that material; see `coat_from`.
    Coat* coats = nullptr;
    double voxel_size = 1;
    TextureMode texture_mode = TextureMode::Mixel4;
    /// If not 0, the points come in level layers of this many, from the lowest up.
    std::size_t layer = 0;
};

/// Applies modifiers and edits to a batch of points, in their order. Every sampler on the CPU goes
/// through it, so all give the same bits.
template <class T>
class EditRunner {
public:
    explicit EditRunner(Simd simd) : kernels_(carving_kernels<T>(simd)) {}

    /// Applies shapes that were selected already, where no chunk acts.
    void run(ShapeList shapes, const CarvedPoints<T>& points, Counters& counters);

    // For all edits: `start`, then `add` for what chunks hold of each point, then `finish`.

    /// The query's box holds every point that counts.
    void start(const ShapeQuery& query, const EditedPoints<T>& points);

    /// The edits of one point must come oldest first.
    void add(std::size_t point, const VoxelEdit& edit) {
        if (edit.order < first_shape_) return apply(point, edit);
        waiting_.push_back({edit, point});
        oldest_waiting_ = std::min(oldest_waiting_, edit.order);
    }

    /// Applies the shapes before an order, and what was added before the next shape. Gives an order
    /// before which no shape is left, so that the caller can apply limits of its own up to there.
    /// No edit that is older than `order` may be added afterwards.
    Order run_before(Order order, Counters& counters);
    void finish(Counters& counters) { run_before(kAfterAll, counters); }

    /// Applies a floor or a ceiling to every point at once; see `CarvingKernels::limit`.
    void limit(const std::uint32_t* words, bool is_floor) {
        kernels_.limit(words, step_, is_floor, points_);
    }

    /// Since `start`, like the next.
    [[nodiscard]] std::size_t shapes_run() const { return shapes_run_; }
    [[nodiscard]] std::size_t nodes_visited() const { return walk_.visits(); }

private:
    struct Waiting {
        VoxelEdit edit;
        std::size_t point;
    };

    void apply(std::size_t point, const VoxelEdit& edit) {
        const OverlayVoxel& voxel = edit.overlay;
        const T before = points_.sdf[point];
        T floored = before;
        if (voxel.floor.is_set())
            floored = -smooth_min(-before, -level_of(voxel.floor), blend_of(voxel.floor));
        T after = edit.is_stored ? edit.sdf : floored;
        if (voxel.ceiling.is_set())
            after = smooth_min(floored, level_of(voxel.ceiling), blend_of(voxel.ceiling));
        points_.sdf[point] = after;
        if (points_.type != nullptr) retype(point, edit, before);
        if (points_.material != nullptr) recoat(point, edit, before, floored);
    }

    [[nodiscard]] T level_of(const Limit& limit) const {
        return static_cast<T>(limit.steps()) * step_;
    }
    [[nodiscard]] T blend_of(const Limit& limit) const {
        return static_cast<T>(limit.blend) * blend_unit_;
    }
    void retype(std::size_t point, const VoxelEdit& edit, T before);
    void recoat(std::size_t point, const VoxelEdit& edit, T before, T floored);

    /// The order of the next shape, which is then at the front of `due_`, or `kAfterAll`.
    [[nodiscard]] Order next_shape();
    [[nodiscard]] bool is_close(const TreeNode& run) const;
    void apply_waiting(Order before);
    [[nodiscard]] PointRange layers_near(const TreeNode& node) const;
    [[nodiscard]] bool find_near(const TreeNode& node, bool is_run);
    [[nodiscard]] Range values() const { return kernels_.range_of({points_.sdf, points_.count}); }

    CarvingKernels<T> kernels_;
    ShapeWalk walk_;
    EditedPoints<T> points_{};
    T step_ = 0;        ///< Of a `Limit`'s level, in world units.
    T blend_unit_ = 0;  ///< The same for its blend.
    bool prunes_ = true;
    bool is_spread_ = false;  ///< Whether the points' box says little of where they are.

    Order first_shape_ = kAfterAll;  ///< Edits before it need not wait for any shape.
    std::vector<Waiting> waiting_;
    Order oldest_waiting_ = kAfterAll;

    /// Of one run of the epoch: its part of `vectors_`, which are those that it is near.
    struct Run {
        std::size_t first;
        std::size_t end;
        bool is_close;  ///< See `CarvingKernels::carve`.
    };

    Box box_;
    Range values_;                         ///< Of the points, after the last epoch.
    std::span<const ShapeWalk::Due> due_;  ///< What is left of this epoch.
    std::vector<Run> runs_;
    std::vector<std::uint16_t> vectors_;
    std::size_t shapes_run_ = 0;
};

}  // namespace karst
