#include "field/box_bounder.h"

#include "field/cells.h"

namespace karst {
namespace {

/// Up to this many voxels across, boxes are bounded cell by cell, which tightens as they shrink.
constexpr double kFewVoxels = 5;
/// Boxes wider than this may give up on a crowd of shapes.
constexpr double kWideVoxels = 64;
/// A ray does so sooner, since it needs only the last of its way in detail.
constexpr double kWideVoxelsOfRay = 1;
constexpr std::size_t kMostShapesToBound = 64;

constexpr double kHuge = std::numeric_limits<double>::max();
constexpr Range kNoValues{kHuge, -kHuge};

Range stored_range(const EditLayer& layer, const Box& box) {
    Range range = kNoValues;
    layer.chunks.walk([&](const TreeNode& node) {
        if (!is_within(node.core, box)) return false;
        if (!node.is_leaf() && !contains(box, node.core)) return true;
        range = hull(range, {node.low, node.high});
        return false;
    });
    return range;
}

/// Only a union can make air solid, and only within its core; a subtraction mirrors that.
template <class T>
Range signs_only(const EditLayer& layer, const Box& box, const Range& generated) {
    const auto has = [&](ShapeTrait trait) {
        return layer.shapes.has(
            [&](const TreeNode& node) { return (node.traits & trait) != 0 && node.is_near(box); });
    };
    constexpr double kMost = std::numeric_limits<T>::max();
    return {generated.low > 0 && !has(Adds) ? std::numeric_limits<T>::min() : -kMost,
            generated.high <= 0 && !has(Cuts) ? 0 : kMost};
}

/// A part of one cell.
struct CellPiece {
    Vec3 first_t;
    Vec3 last_t;
    std::array<double, 8> corners{};
    int stored_corners = 0;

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
        return stored_corners == 8 ||
               (stored_corners > 0 && !leaves_face(0) && !leaves_face(1) && !leaves_face(2));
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

/// False if it gave up, and left only signs.
template <class T>
bool BoxBounder<T>::bound_shapes(BoxRow<T>& boxes, std::size_t count, SelectionRequest request,
                                 double wide_voxels) {
    request.shapes = &state_->edits.shapes;
    request.folds = state_->edits.folds.get();
    request.voxel_size = state_->world.voxel_size;
    if (width_of(hull_of(boxes, count)) <= wide_voxels * request.voxel_size)
        request.limit = kNoLimit;
    const BoxRow<T> before = boxes;
    if (selection_.select(request, boxes, count)) return true;
    const bool knows_newest =
        request.exact_within == 0 && selection_.bound_newest(request, boxes, count);
    for (std::size_t lane = 0; lane < count; ++lane) {
        if (knows_newest && (boxes.low[lane] > 0 || boxes.high[lane] <= 0)) continue;
        set_range(boxes, lane,
                  signs_only<T>(state_->edits, box_at(boxes, lane), range_at(before, lane)));
    }
    return false;
}

/// A blend lies between its corners, so it is enough to bound the voxels around each box.
template <class T>
void BoxBounder<T>::bound_by_chunks(BoxRow<T>& boxes, std::size_t count, std::size_t limit) {
    BoxRow<T> wider = boxes;
    std::array<Range, kWidestVector> stored;
    for (std::size_t lane = 0; lane < count; ++lane) {
        const Box around = with_cells(box_at(boxes, lane), state_->world);
        stored[lane] = stored_range(state_->edits, around);
        if (stored[lane] != kNoValues) set_box(wider, lane, around);
    }
    bound_generator(state_->program.sdf, wider, count);
    for (std::size_t lane = 0; lane < count; ++lane)
        set_range(wider, lane, hull(range_at(wider, lane), stored[lane]));
    bound_shapes(wider, count, {.newest_stored = kAfterAll, .limit = limit}, kWideVoxels);
    boxes.low = wider.low;
    boxes.high = wider.high;
}

template <class T>
Range BoxBounder<T>::over_cells(const Box& box, const Range& unstored) const {
    std::array<CellPosition, 3> first, last;
    for (int axis = 0; axis < 3; ++axis) {
        first[axis] = cell_position(static_cast<T>(box.min[axis]), state_->world.voxel_size);
        last[axis] = cell_position(static_cast<T>(box.max[axis]), state_->world.voxel_size);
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
            piece.stored_corners += voxel.is_stored ? 1 : 0;
        }
        if (piece.stored_corners == 0) return unstored;
        return piece.is_blended_throughout() ? piece.range() : hull(piece.range(), unstored);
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
    const double voxel_size = state_->world.voxel_size;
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
    voxels_ = points_.sample(*state_, state_->program.sdf, voxel_positions_, false);
    for (std::size_t lane = 0; lane < count; ++lane)
        set_range(boxes, lane, over_cells(box_at(boxes, lane), range_at(boxes, lane)));
}

template <class T>
void BoxBounder<T>::bound(const Field::State& state, BoxRow<T>& boxes, std::size_t count,
                          std::size_t limit, GeneratorRanges ranges) {
    state_ = &state;
    const auto bound_unedited = [&] {
        if (ranges == GeneratorRanges::Missing) bound_generator(state.program.sdf, boxes, count);
    };
    if (state.edits.empty()) return bound_unedited();
    const Box around = hull_of(boxes, count);
    const bool meets_chunks = state.edits.has_chunks_in(with_cells(around, state.world));
    if (meets_chunks && width_of(around) > kFewVoxels * state.world.voxel_size)
        return bound_by_chunks(boxes, count, limit);
    bound_unedited();
    bound_shapes(boxes, count, {.limit = limit}, kWideVoxels);
    if (meets_chunks) bound_by_cells(boxes, count, around);
}

template <class T>
const std::vector<Carver>* BoxBounder<T>::bound_signs(const Field::State& state, const Tape& sdf,
                                                      BoxRow<T>& boxes,
                                                      const std::vector<Carver>* among) {
    state_ = &state;
    // A blend of stored voxels and their neighbours depends on more than their signs.
    if (among == nullptr && !state.edits.chunks.empty() &&
        state.edits.has_chunks_in(with_cells(hull_of(boxes, kWidestVector), state.world))) {
        bound(state, boxes, kWidestVector, kMostShapesToBound);
        return nullptr;
    }
    bound_generator(sdf, boxes, kWidestVector);
    if (among != nullptr ? among->empty() : state.edits.shapes.empty()) return &no_shapes_;
    const bool knows = bound_shapes(
        boxes, kWidestVector, {.limit = kMostShapesToBound, .exact_within = 0, .among = among},
        kWideVoxelsOfRay);
    return knows ? &selection_.carvers() : nullptr;
}

template <class T>
Range BoxBounder<T>::range(const Field::State& state, const Box& box, Output output) {
    BoxRow<T> boxes = single_box<T>(box, {});
    if (output == Output::Sdf) {
        bound(state, boxes, 1, kNoLimit);
    } else {
        bound_generator(state.program.tape(output), boxes, 1);
    }
    const Range range{boxes.low[0] + T{0}, boxes.high[0] + T{0}};
    if (output == Output::Sdf) return range;
    const Box around = with_cells(box, state.world);
    const bool is_edited = state.edits.has_chunks_in(around) || state.edits.has_shapes_near(around);
    return is_edited ? Range{0, output == Output::Type ? 65'535.0 : 255.0} : range;
}

template <class T>
Influence BoxBounder<T>::influence(const Field::State& state, const Box& box,
                                   const Range& generated) {
    const Range stored = stored_range(state.edits, box);
    const bool meets_chunks = stored != kNoValues;
    const Optimizations& options = state.world.optimizations;
    BoxRow<T> boxes = single_box<T>(box, hull(generated, stored));
    if (!selection_.select({.shapes = &state.edits.shapes,
                            .voxel_size = state.world.voxel_size,
                            .prunes = options.pruning,
                            .newest_stored = meets_chunks ? kAfterAll : kBeforeAll,
                            .limit = kMostShapesToBound,
                            .exact_within = options.pruning ? 0 : HUGE_VAL},
                           boxes, 1)) {
        set_range(boxes, 0, signs_only<T>(state.edits, box, hull(generated, stored)));
    } else if (!meets_chunks && selection_.carvers().empty()) {
        return Influence::None;
    }
    const bool is_uniform = boxes.low[0] > 0 || boxes.high[0] <= 0;
    return is_uniform && options.sdf_clipping ? Influence::Uniform : Influence::Mixed;
}

template class BoxBounder<float>;
template class BoxBounder<double>;

}  // namespace karst
