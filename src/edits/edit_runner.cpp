#include "edits/edit_runner.h"

#include <algorithm>

#include "base/assertion.h"

namespace karst {
namespace {

/// In voxels. Points in a wider box are compared with every branch of the tree, not only with runs.
constexpr double kSpreadWidth = 48;

}  // namespace

template <class T>
void EditRunner<T>::run(ShapeList shapes, const CarvedPoints<T>& points, Counters& counters) {
    vectors_.resize(std::max(vectors_.size(), points.count));
    for (const PlacedShape* const shape : shapes) {
        const VectorList near(vectors_.data(),
                              kernels_.find_near(vicinity_of(*shape), points, vectors_.data()));
        if (!near.empty()) kernels_.carve(shape->carver, points, near);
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
    const Range range = query.shapes->empty() ? Range{} : values();
    walk_.start(query, range);
    first_shape_ = walk_.next_order(range);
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

/// Tells whether any point is near the node, and for a run keeps the vectors that are.
template <class T>
bool EditRunner<T>::find_near(const TreeNode& node, bool is_run) {
    if (!is_run && !is_spread_) return true;
    const std::size_t first = run_starts_.back();
    vectors_.resize(std::max(vectors_.size(), first + points_.count));
    Vicinity vicinity = vicinity_of(node, walk_.pushes());
    if (!prunes_) vicinity.bevel = HUGE_VAL;
    const auto end = static_cast<std::size_t>(
        kernels_.find_near(vicinity, points_, &vectors_[first]) - vectors_.data());
    if (is_run && end > first) run_starts_.push_back(end);
    return end > first;
}

template <class T>
std::size_t EditRunner<T>::finish(Counters& counters) {
    std::size_t shapes = 0;
    Range range = walk_.is_done() ? Range{} : values();
    while (!walk_.is_done()) {
        run_starts_.assign(1, 0);
        const auto epoch = walk_.next_epoch(
            range, [this](const TreeNode& node, bool is_run) { return find_near(node, is_run); });
        for (const ShapeWalk::Due& due : epoch) {
            if (oldest_waiting_ < due.order) apply_waiting(due.order);
            const VectorList near(&vectors_[run_starts_[due.run]],
                                  run_starts_[due.run + 1] - run_starts_[due.run]);
            kernels_.carve(due.shape->carver, points_, near);
            counters.shapes_run += near.size() * kernels_.lanes;
        }
        shapes += epoch.size();
        if (!epoch.empty()) range = values();
    }
    apply_waiting(kAfterAll);
    return shapes;
}

template class EditRunner<float>;
template class EditRunner<double>;

}  // namespace karst
