#include "field/box_bounder.h"

#include "field/cells.h"

namespace karst {
namespace {

/// Up to this many voxels across, boxes are bounded cell by cell, which tightens as they shrink.
constexpr double kFewVoxels = 5;
/// Boxes wider than this may give up on a crowd of shapes.
constexpr double kWideVoxels = 64;
/// A ray does so sooner, since it needs only the last of its way in detail.
constexpr double kWideVoxelsOfRay = 4.5;
constexpr std::size_t kMostShapesToBound = 64;

/// Widens the generator's ranges to hold all that the shapes can make of them, without running any.
/// Only a union can make air solid, and only within its core; a subtraction mirrors that.
template <class T>
void widen_to_signs(const Tree& shapes, BoxRow<T>& boxes, std::size_t count) {
    using Limits = std::numeric_limits<T>;
    for (std::size_t lane = 0; lane < count; ++lane) {
        const Box box = box_at(boxes, lane);
        const auto has = [&](Trait trait) {
            return shapes.may_have(
                [&](const TreeNode& node) { return node.has(trait) && node.is_near(box); });
        };
        boxes.low[lane] = boxes.low[lane] > 0 && !has(Adds) ? Limits::min() : Limits::lowest();
        boxes.high[lane] = boxes.high[lane] <= 0 && !has(Cuts) ? 0 : Limits::max();
    }
}

/// A part of one cell.
struct CellPiece {
    Vec3 first_t;
    Vec3 last_t;
    std::array<double, 8> corners{};
    int held_corners = 0;

    /// A trilinear blend has its extremes at the corners of a box. Seven roundings move it by under
    /// four epsilon of its largest corner.
    [[nodiscard]] Range range() const {
        Range range = kNoValues;
        double largest = 0;
        for (int end = 0; end < 8; ++end) {
            const Vec3 t{((end & 1) != 0 ? last_t : first_t).x,
                         ((end & 2) != 0 ? last_t : first_t).y,
                         ((end & 4) != 0 ? last_t : first_t).z};
            const double value = trilinear(corners.data(), t);
            range = hull(range, {value, value});
            largest = std::max(largest, std::abs(corners[end]));
        }
        return {range.low - largest * 0x1p-48, range.high + largest * 0x1p-48};
    }

    /// On a face of the cell, only that face's corners count.
    [[nodiscard]] bool is_blended_throughout() const {
        const auto leaves_face = [&](int axis) { return first_t[axis] == 0 && last_t[axis] > 0; };
        return held_corners == 8 ||
               (held_corners > 0 && !leaves_face(0) && !leaves_face(1) && !leaves_face(2));
    }
};

}  // namespace

template <class T>
void BoxBounder<T>::bound_generator(const Tape& tape, BoxRow<T>& boxes, std::size_t count) {
    evaluator_.bound(tape, {boxes.min[0].data(), boxes.min[1].data(), boxes.min[2].data()},
                     {boxes.max[0].data(), boxes.max[1].data(), boxes.max[2].data()}, count);
    std::copy_n(evaluator_.low(tape.outputs[0]), kWidestVector, boxes.low.begin());
    std::copy_n(evaluator_.high(tape.outputs[0]), kWidestVector, boxes.high.begin());
}

template <class T>
void BoxBounder<T>::bound_shapes(BoxRow<T>& boxes, std::size_t count, SelectionRequest request) {
    request.shapes = &view_->edits.shapes;
    if (width_of(hull_of(boxes, count)) <= kWideVoxels * view_->world.voxel_size)
        request.limit = kNoLimit;
    if (!selection_.select(request, boxes, count)) widen_to_signs(*request.shapes, boxes, count);
}

/// A blend lies between its corners, so it is enough to bound the voxels around each box.
template <class T>
void BoxBounder<T>::bound_by_chunks(BoxRow<T>& boxes, std::size_t count, std::size_t limit) {
    BoxRow<T> wider = boxes;
    std::array<Range, kWidestVector> pushes;
    for (std::size_t lane = 0; lane < count; ++lane) {
        const Box around = with_cells(box_at(boxes, lane), view_->world);
        pushes[lane] = view_->edits.widened_by_chunks(around, kNoValues);
        if (pushes[lane] != kNoValues) set_box(wider, lane, around);
    }
    bound_generator(view_->program.sdf, wider, count);
    for (std::size_t lane = 0; lane < count; ++lane)
        set_range(wider, lane, hull(range_at(wider, lane), pushes[lane]));
    bound_shapes(wider, count, {.meets_chunks = true, .limit = limit});
    boxes.low = wider.low;
    boxes.high = wider.high;
}

template <class T>
Range BoxBounder<T>::over_cells(const Box& box, const Range& unheld) const {
    std::array<CellPosition, 3> first, last;
    for (int axis = 0; axis < 3; ++axis) {
        first[axis] = cell_position(static_cast<T>(box.min[axis]), view_->world.voxel_size);
        last[axis] = cell_position(static_cast<T>(box.max[axis]), view_->world.voxel_size);
    }
    const auto over_cell = [&](const Vec3l& cell) {
        CellPiece piece;
        for (int axis = 0; axis < 3; ++axis) {
            piece.first_t[axis] = cell[axis] == first[axis].cell ? first[axis].t : 0;
            piece.last_t[axis] = cell[axis] == last[axis].cell ? last[axis].t : 1;
        }
        for (int corner = 0; corner < 8; ++corner) {
            Vec3l at = cell - first_voxel_;
            for (int axis = 0; axis < 3; ++axis)
                at[axis] += piece.last_t[axis] > 0 ? corner >> axis & 1 : 0;
            const PointSample& voxel =
                voxels_[(at.y * voxel_counts_.z + at.z) * voxel_counts_.x + at.x];
            piece.corners[corner] = voxel.sdf;
            piece.held_corners += voxel.is_held ? 1 : 0;
        }
        if (piece.held_corners == 0) return unheld;
        return piece.is_blended_throughout() ? piece.range() : hull(piece.range(), unheld);
    };
    Range range = kNoValues;
    for (std::int64_t y = first[1].cell; y <= last[1].cell; ++y) {
        for (std::int64_t z = first[2].cell; z <= last[2].cell; ++z) {
            for (std::int64_t x = first[0].cell; x <= last[0].cell; ++x)
                range = hull(range, over_cell({x, y, z}));
        }
    }
    return range;
}

template <class T>
void BoxBounder<T>::bound_by_cells(BoxRow<T>& boxes, std::size_t count, const Box& around) {
    const double voxel_size = view_->world.voxel_size;
    for (int axis = 0; axis < 3; ++axis) {
        first_voxel_[axis] = cell_position(static_cast<T>(around.min[axis]), voxel_size).cell;
        voxel_counts_[axis] = cell_position(static_cast<T>(around.max[axis]), voxel_size).cell + 2 -
                              first_voxel_[axis];
    }
    voxel_positions_.clear();
    for (std::int64_t y = 0; y < voxel_counts_.y; ++y) {
        for (std::int64_t z = 0; z < voxel_counts_.z; ++z) {
            for (std::int64_t x = 0; x < voxel_counts_.x; ++x)
                voxel_positions_.push_back(position_of(first_voxel_ + Vec3l{x, y, z}, voxel_size));
        }
    }
    voxels_ = points_.sample(*view_, view_->program.sdf, voxel_positions_, false);
    for (std::size_t lane = 0; lane < count; ++lane)
        set_range(boxes, lane, over_cells(box_at(boxes, lane), range_at(boxes, lane)));
}

template <class T>
void BoxBounder<T>::bound(const FieldView& view, BoxRow<T>& boxes, std::size_t count,
                          std::size_t limit, GeneratorRanges ranges) {
    view_ = &view;
    const auto bound_unedited = [&] {
        if (ranges == GeneratorRanges::Missing) bound_generator(view.program.sdf, boxes, count);
    };
    if (view.edits.empty()) return bound_unedited();
    const Box around = hull_of(boxes, count);
    const bool meets_chunks = view.edits.has_chunks_in(with_cells(around, view.world), Adds | Cuts);
    if (meets_chunks && width_of(around) > kFewVoxels * view.world.voxel_size)
        return bound_by_chunks(boxes, count, limit);
    bound_unedited();
    bound_shapes(boxes, count, {.limit = limit});
    if (meets_chunks) bound_by_cells(boxes, count, around);
}

template <class T>
std::optional<ShapeList> BoxBounder<T>::bound_signs(const FieldView& view, const Tape& sdf,
                                                    BoxRow<T>& boxes,
                                                    std::optional<ShapeList> among) {
    view_ = &view;
    constexpr std::size_t kCount = kWidestVector;
    if (among || view.edits.empty()) {
        bound_generator(sdf, boxes, kCount);
        selection_.select_among(among.value_or(ShapeList()), boxes, kCount);
        return selection_.shapes();
    }
    const Box around = hull_of(boxes, kCount);
    // A blend of a chunk's voxels and their neighbours depends on more than their signs.
    if (view.edits.has_chunks_in(with_cells(around, view.world), Adds | Cuts)) {
        bound(view, boxes, kCount, kMostShapesToBound);
        return std::nullopt;
    }
    bound_generator(sdf, boxes, kCount);
    const Tree& shapes = view.edits.shapes;
    if (selection_.select_for_signs(shapes, kMostShapesToBound, boxes, kCount))
        return selection_.shapes();
    if (width_of(around) <= kWideVoxelsOfRay * view.world.voxel_size &&
        selection_.select({.shapes = &shapes}, boxes, kCount))
        return selection_.shapes();
    widen_to_signs(shapes, boxes, kCount);
    return std::nullopt;
}

template <class T>
Range BoxBounder<T>::range(const FieldView& view, const Box& box, Output output) {
    BoxRow<T> boxes = single_box<T>(box, {});
    if (output == Output::Sdf) {
        bound(view, boxes, 1, kNoLimit);
    } else {
        bound_generator(view.program.tape(output), boxes, 1);
    }
    const Range range{boxes.low[0] + T{0}, boxes.high[0] + T{0}};
    if (output == Output::Sdf) return range;
    const Box around = with_cells(box, view.world);
    return view.edits.reaches(around) ? Range{0, output == Output::Type ? 65'535.0 : 255.0} : range;
}

template class BoxBounder<float>;
template class BoxBounder<double>;

}  // namespace karst
