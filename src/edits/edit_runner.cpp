#include "edits/edit_runner.h"

#include <algorithm>

#include "base/assertion.h"
#include "eval/scalar_kernel.h"

namespace karst {
namespace {

/// In voxels. Points in a wider box are compared with every branch of the tree, not only with runs.
constexpr double kSpreadWidth = 48;

}  // namespace

template <class T>
void EditRunner<T>::run(ShapeList shapes, const CarvedPoints<T>& points, Counters& counters) {
    vectors_.resize(std::max(vectors_.size(), points.count));
    for (const PlacedShape* const shape : shapes) {
        const VectorList near(
            vectors_.data(),
            kernels_.find_near(vicinity_of(*shape), points, {0, points.count}, vectors_.data()));
        if (!near.empty()) kernels_.carve(shape->carver, points, near, false);
        counters.shapes_run += near.size() * kernels_.lanes;
    }
}

template <class T>
void EditRunner<T>::start(const ShapeQuery& query, const EditedPoints<T>& points) {
    KARST_ASSERT((points.material == nullptr) == (points.coats == nullptr));
    points_ = points;
    step_ = static_cast<T>(points.voxel_size / Limit::kStepsInVoxel);
    blend_unit_ = step_ * static_cast<T>(Limit::kStepsInBlendUnit);
    prunes_ = query.prunes;
    is_spread_ = width_of(query.box) > kSpreadWidth * points.voxel_size;
    waiting_.clear();
    oldest_waiting_ = kAfterAll;
    box_ = query.box;
    due_ = {};
    shapes_run_ = 0;
    values_ = query.shapes->empty() ? Range{} : values();
    walk_.start(query, values_);
    first_shape_ = next_shape();
}

/// As for a shape: what turns to air gets type 0, and what turns solid that of the material, or 1.
template <class T>
void EditRunner<T>::retype(std::size_t point, const VoxelEdit& edit, T before) {
    const OverlayVoxel& voxel = edit.overlay;
    const bool is_solid = points_.sdf[point] <= 0;
    T& type = points_.type[point];
    if (edit.is_stored || voxel.type != 0) {
        type = edit.is_stored || is_solid ? voxel.type : 0;
    } else if (is_solid != (before <= 0)) {
        type = is_solid ? static_cast<T>(std::max(voxel.ceiling.material_index(), 1)) : 0;
    }
}

/// A limit shows its material where it has more weight than the terrain that it acts on.
template <class T>
void EditRunner<T>::recoat(std::size_t point, const VoxelEdit& edit, T before, T floored) {
    const OverlayVoxel& voxel = edit.overlay;
    T& material = points_.material[point];
    const auto show = [&](const Limit& limit, bool wins) {
        if (limit.material != 0 && (wins || (limit.material & Limit::kCertain) != 0))
            material = static_cast<T>(limit.material_index());
    };
    show(voxel.floor, level_of(voxel.floor) > before);
    show(voxel.ceiling, level_of(voxel.ceiling) < floored);
    if (!edit.is_stored && voxel.paint.cover() == 0) return;
    Coat& coat = points_.coats[point];
    coat = edit.is_stored ? voxel.paint
                          : laid_over(voxel.paint, coat_from(material, coat, points_.texture_mode));
    material = -1;
}

template <class T>
void EditRunner<T>::apply_waiting(Order before) {
    oldest_waiting_ = kAfterAll;
    std::size_t left = 0;
    for (const Waiting& waiting : waiting_) {
        if (waiting.edit.order < before) {
            apply(waiting.point, waiting.edit);
        } else {
            oldest_waiting_ = std::min(oldest_waiting_, waiting.edit.order);
            waiting_[left++] = waiting;
        }
    }
    waiting_.resize(left);
}

/// Either all points lie close to the run's core, or all values close to zero.
template <class T>
bool EditRunner<T>::is_close(const TreeNode& run) const {
    const Box both = hull(box_, run.core);
    const Vec3 diagonal = both.max - both.min;
    const double square = dot(diagonal, diagonal), close = 0.99 * kExactVoxels * points_.voxel_size;
    return prunes_ && square < 1e30 &&
           (square < close * close || reach_into(run, hull(values_, walk_.pushes())) < close);
}

/// Leaves out the layers that are too far above or below a node.
template <class T>
PointRange EditRunner<T>::layers_near(const TreeNode& node) const {
    PointRange near{0, points_.count};
    if (points_.layer == 0 || !prunes_) return near;
    const double reach = reach_into(node, hull(values_, walk_.pushes()));
    const T* const heights = points_.position[1];
    while (near.first < near.end && heights[near.first] < node.core.min.y - reach)
        near.first += points_.layer;
    while (near.first < near.end && heights[near.end - 1] > node.core.max.y + reach)
        near.end -= points_.layer;
    return near;
}

/// Tells whether any point is near the node, and for a run keeps the vectors that are.
template <class T>
bool EditRunner<T>::find_near(const TreeNode& node, bool is_run) {
    if (!is_run && !is_spread_) return true;
    const std::size_t first = runs_.empty() ? 0 : runs_.back().end;
    vectors_.resize(std::max(vectors_.size(), first + points_.count));
    Vicinity vicinity = vicinity_of(node, walk_.pushes());
    if (!prunes_) vicinity.bevel = HUGE_VAL;
    const auto end = static_cast<std::size_t>(
        kernels_.find_near(vicinity, points_, layers_near(node), &vectors_[first]) -
        vectors_.data());
    if (is_run && end > first) runs_.push_back({first, end, is_close(node)});
    return end > first;
}

template <class T>
Order EditRunner<T>::next_shape() {
    while (due_.empty() && !walk_.is_done()) {
        runs_.clear();
        due_ = walk_.next_epoch(
            values_, [this](const TreeNode& node, bool is_run) { return find_near(node, is_run); });
        shapes_run_ += due_.size();
        for (const ShapeWalk::Due& due : due_) {
            prefetch(&due.shape->carver.position);
            prefetch(&due.shape->carver.details);
        }
    }
    return due_.empty() ? kAfterAll : due_.front().order;
}

template <class T>
Order EditRunner<T>::run_before(Order order, Counters& counters) {
    for (;;) {
        const Order next = next_shape();
        if (oldest_waiting_ < next) apply_waiting(next);
        if (next >= order) return first_shape_ = next;
        const Run& run = runs_[due_.front().run];
        kernels_.carve(due_.front().shape->carver, points_,
                       {&vectors_[run.first], run.end - run.first}, run.is_close);
        counters.shapes_run += (run.end - run.first) * kernels_.lanes;
        due_ = due_.subspan(1);
        if (due_.empty() && !walk_.is_done()) values_ = values();
    }
}

template class EditRunner<float>;
template class EditRunner<double>;

}  // namespace karst
