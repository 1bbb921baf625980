#include "voxels/column_sampler.h"

#include <algorithm>
#include <cmath>

#include "base/assertion.h"

namespace karst {
namespace {

/// The width of the sections whose sign `debug_clipping` flips.
constexpr std::int64_t kSectionBits = 4;

/// A block with more shapes in reach is a pile.
constexpr std::size_t kMostShapesInFormula = 32;

std::uint64_t corners_of(const Extent& extent) {
    const Vec3i corners = extent.cells + Vec3i{1, 1, 1};
    return static_cast<std::uint64_t>(corners.x) * corners.y * corners.z;
}

Vec3l first_sample(const Extent& extent) { return extent.first - Vec3l{1, 1, 1}; }

Vec3l last_sample(const Extent& extent) {
    return extent.first + Vec3l{extent.cells.x + 1, extent.cells.y + 1, extent.cells.z + 1};
}

}  // namespace

template <class T>
ColumnSampler<T>::ColumnSampler(Simd simd)
    : cache_(simd),
      filler_(simd, cache_, effort_),
      evaluator_(simd),
      section_evaluator_(simd),
      subdivider_(simd, cache_, filler_, lanes_, effort_),
      selection_(simd),
      tiles_(simd),
      find_largest_(largest_finder(simd)) {}

template <class T>
void ColumnSampler<T>::set_range(int input, std::size_t lane, T low, T high) {
    lanes_.lows[input][lane] = low;
    lanes_.highs[input][lane] = high;
}

template <class T>
void ColumnSampler<T>::set_box(std::size_t lane, const Vec3l& first, const Vec3l& last) {
    for (int axis = 0; axis < 3; ++axis) {
        set_range(axis, lane, coordinate<T>(first[axis], request_->cell_size),
                  coordinate<T>(last[axis], request_->cell_size));
    }
}

template <class T>
void ColumnSampler<T>::bound(Evaluator<T>& evaluator, const Tape& tape, std::size_t count) {
    lanes_.bound(evaluator, tape, count);
    effort_.counters.boxes_bounded += count;
}

template <class T>
const Tape* ColumnSampler<T>::prune(const Tape& tape, LaneList lanes, Tape& pruned) {
    if (!request_->optimizations.pruning) return &tape;
    evaluator_.prune(tape, lanes, pruned);
    return &pruned;
}

/// Bounds each block, padding included, and tells whether any is still unknown.
template <class T>
bool ColumnSampler<T>::clip_blocks(const Tape& tape) {
    const Optimizations& options = request_->optimizations;
    for (std::size_t block = 0; block < column_.size(); ++block) {
        set_box(block, first_sample(column_[block]), last_sample(column_[block]));
        for (int n = 0; &tape == &cache_.tape() && n < cache_.planes(); ++n) {
            set_range(kFirstCachedInput + n, block, cache_.pyramid(n).low.whole,
                      cache_.pyramid(n).high.whole);
        }
    }
    const bool bounds = options.sdf_clipping || options.pruning;
    if (bounds) bound(evaluator_, tape, column_.size());
    bool any_unknown = false;
    for (std::size_t block = 0; block < column_.size(); ++block) {
        const Range& range = ranges_[block] = bounds
                                                  ? Range{evaluator_.low(tape.outputs[0])[block],
                                                          evaluator_.high(tape.outputs[0])[block]}
                                                  : kAnyValue;
        if (options.sdf_clipping && !options.debug_clipping) {
            if (range.low > request_->clip_margin) contents_[block] = Content::Air;
            if (range.high < -request_->clip_margin) contents_[block] = Content::Solid;
        }
        if (is_edited_ && edits_[block].touches) contents_[block] = Content::Unknown;
        any_unknown |= contents_[block] == Content::Unknown;
    }
    return any_unknown;
}

template <class T>
void ColumnSampler<T>::check_distances() {
    const Tape& tape = *request_->tape;
    for (std::size_t lane = 0; lane < padded(8 * column_.size()); ++lane) {
        const Extent& extent = column_[std::min(lane / 8, column_.size() - 1)];
        Vec3l corner = extent.first;
        for (int axis = 0; axis < 3; ++axis)
            corner[axis] += (lane >> axis & 1) != 0 ? extent.cells[axis] : 0;
        set_box(lane, corner, corner);
    }
    evaluator_.evaluate(tape, {lanes_.lows[0].data(), lanes_.lows[1].data(), lanes_.lows[2].data()},
                        8 * column_.size());
    effort_.add_samples(tape, 8 * column_.size());
    for (std::size_t block = 0; block < column_.size(); ++block) {
        const Vec3i& cells = column_[block].cells;
        const double width = std::max({cells.x, cells.y, cells.z}) * request_->cell_size;
        const double limit = width * request_->distance_tolerance.value_or(0);
        const auto [low, high] =
            std::ranges::minmax(std::span(evaluator_.values(tape.outputs[0]) + 8 * block, 8));
        if (low > limit) contents_[block] = Content::Air;
        if (high < -limit) contents_[block] = Content::Solid;
    }
}

template <class T>
void ColumnSampler<T>::find_touching_edits() {
    const FieldView& view = *request_->field;
    for (std::size_t block = 0; block < column_.size(); ++block) {
        const Patch patch = request_->patch_of(column_[block]);
        BlockEdits& edits = edits_[block];
        edits.meets_chunks = meets_chunks(view, patch);
        edits.touches =
            edits.meets_chunks || view.edits.has_shapes_near(patch.box(view.world.voxel_size), 0);
    }
}

/// Lists a block's shapes, unless they are a pile, and gives the range that all its edits leave.
template <class T>
Range ColumnSampler<T>::select_shapes(std::size_t block) {
    const FieldView& view = *request_->field;
    const Box box = request_->patch_of(column_[block]).box(view.world.voxel_size);
    BlockEdits& edits = edits_[block];
    edits.shapes.clear();
    edits.is_pile = true;
    if (!request_->optimizations.pruning) return kAnyValue;
    // Cubes read types, which only tiles carry. Beside an SDF a type may be anywhere, like water.
    if (request_->is_blocky && view.program.info.has_sdf) return kAnyValue;
    const Range generated = request_->is_blocky ? Range{-1, 1} : ranges_[block];
    BoxRow<T> row = single_box<T>(
        box, edits.meets_chunks ? view.edits.widened_by_chunks(box, generated) : generated);
    const bool is_listed = selection_.select({.shapes = &view.edits.shapes,
                                              .meets_chunks = edits.meets_chunks,
                                              .limit = kMostShapesInFormula},
                                             row, 1);
    effort_.counters.shapes_bounded += selection_.bounded();
    if (!is_listed) return kAnyValue;
    edits.is_pile = request_->is_blocky;
    if (!edits.is_pile) edits.shapes.assign(selection_.shapes().begin(), selection_.shapes().end());
    return range_at(row, 0);
}

template <class T>
void ColumnSampler<T>::clip_edited_blocks() {
    const Optimizations& options = request_->optimizations;
    for (std::size_t block = 0; block < column_.size(); ++block) {
        if (contents_[block] != Content::Unknown) continue;
        const Range range = select_shapes(block);
        if (!edits_[block].touches || !options.sdf_clipping) continue;
        if (range.low > 0) contents_[block] = Content::Air;
        if (range.high <= 0) contents_[block] = Content::Solid;
    }
}

template <class T>
void ColumnSampler<T>::start(const SampleRequest& request, std::span<const Extent> column) {
    request_ = &request;
    column_ = column;
    contents_.fill(Content::Unknown);
    effort_ = {{.blocks = column.size()}, request.tape->operations};
    is_edited_ = request.field != nullptr && !request.field->edits.empty();
    if (is_edited_) find_touching_edits();
    if (request.distance_tolerance && request.optimizations.sdf_clipping) check_distances();
    if (clip_blocks(*request.tape)) {
        std::array<std::uint16_t, kColumnHeight> unknown;
        std::size_t count = 0;
        for (std::size_t block = 0; block < column.size(); ++block) {
            if (contents_[block] == Content::Unknown)
                unknown[count++] = static_cast<std::uint16_t>(block);
        }
        const Tape& tape = *prune(*request.tape, {unknown.data(), count}, column_tape_);
        cache_.prepare(tape, request.optimizations.xz_caching,
                       {first_sample(column[0]), column[0].cells.x + 3, column[0].cells.z + 3, 1,
                        request.cell_size},
                       effort_.counters);
        cache_.build_pyramids();
        effort_.cached_operations = tape.operations - cache_.tape().operations;
        // The planes' true ranges are far tighter than their bounds were.
        clip_blocks(cache_.tape());
        if (is_edited_) clip_edited_blocks();
    }
    for (std::size_t block = 0; block < column.size(); ++block) {
        if (contents_[block] == Content::Unknown) continue;
        ++effort_.counters.blocks_clipped;
        effort_.counters.samples_clipped += corners_of(column[block]);
    }
}

/// Chooses the tiles in which the formula may have wrong signs, and tells whether that is all.
template <class T>
bool ColumnSampler<T>::choose_tiles() {
    const FieldView& view = *request_->field;
    const BlockEdits& edits = edits_[block_];
    tiles_.start(view, request_->patch_of(column_[block_]), edits.is_pile);
    if (!edits.meets_chunks && !edits.is_pile) return false;
    const double near = request_->optimizations.pruning ? 0 : HUGE_VAL;
    return tiles_.choose([&](const Patch& tile, const Vec3i& /*corner*/) {
        return (edits.is_pile &&
                view.edits.has_shapes_near(tile.box(view.world.voxel_size), near)) ||
               (edits.meets_chunks && meets_chunks(view, tile));
    });
}

template <class T>
void ColumnSampler<T>::sign_by_formula() {
    const Optimizations& options = request_->optimizations;
    const auto lane = static_cast<std::uint16_t>(block_);
    formula_ = {prune(cache_.tape(), {&lane, 1}, pruned_block_tape_),
                is_edited_ ? edits_[block_].shapes : ShapeList()};
    if (options.subdivision && !options.debug_clipping &&
        (options.sdf_clipping || options.pruning)) {
        const std::uint64_t before = effort_.counters.samples_evaluated;
        subdivider_.run(formula_, options, *grid_);
        const std::uint64_t corners = corners_of(grid_->extent);
        effort_.counters.samples_subdivided +=
            corners - std::min(corners, effort_.counters.samples_evaluated - before);
        return;
    }
    RowMasks all;
    all.fill(~std::uint64_t{0});
    filler_.fill_dense(formula_, all);
    if (options.debug_clipping && options.sdf_clipping && !(is_edited_ && edits_[block_].touches))
        flip_clipped_sections();
}

template <class T>
void ColumnSampler<T>::find_signs(std::size_t block, SampleGrid& grid) {
    KARST_ASSERT(contents_[block] == Content::Unknown);
    grid_ = &grid;
    block_ = block;
    formula_ = {};
    grid.reset(column_[block]);
    filler_.start(grid, request_->cell_size);
    if (!is_edited_ || !choose_tiles()) sign_by_formula();
    if (is_edited_) tiles_.fill_chosen(grid, effort_.counters);
}

/// The signs are right by now. In a pile the values so far are the generator's, except in the
/// filled tiles, so it fills each other tile in which a shape is near enough to change one.
template <class T>
void ColumnSampler<T>::complete_pile(const RowMasks& wanted) {
    const FieldView& view = *request_->field;
    tiles_.choose([&](const Patch& tile, const Vec3i& corner) {
        const Box box = tile.box(view.world.voxel_size);
        if (!view.edits.has_shapes_near(box)) return false;
        const double largest = find_largest_(*grid_, wanted, corner, tile.size);
        return largest > 0 && view.edits.has_shapes_near(box, largest);
    });
    tiles_.fill_chosen(*grid_, effort_.counters);
}

template <class T>
void ColumnSampler<T>::complete(const RowMasks& wanted) {
    if (formula_.tape == nullptr) return;
    // Whole rows would run over the tiles.
    if (formula_.cost() <= kCheapFormula && !has_tiles()) {
        filler_.fill_dense(formula_, wanted);
    } else {
        filler_.fill_sparse(formula_, wanted);
    }
    if (is_edited_ && edits_[block_].is_pile && !request_->is_blocky) complete_pile(wanted);
}

template <class T>
bool ColumnSampler<T>::may_have_coats() const {
    const auto coats = [](const PlacedShape* shape) { return shape->has(Coats); };
    return is_edited_ && (tiles_.may_have_coats() || std::ranges::any_of(formula_.shapes, coats));
}

template <class T>
void ColumnSampler<T>::find_coats(std::span<const Place> samples, std::span<Coat> coats) {
    const bool runs_shapes = !formula_.shapes.empty();
    for (std::size_t first = 0; first < samples.size(); first += kBatchSize) {
        const auto batch = samples.subspan(first, std::min(kBatchSize, samples.size() - first));
        const T* const materials = runs_shapes ? filler_.find_materials(formula_, batch) : nullptr;
        for (std::size_t i = 0; i < batch.size(); ++i) {
            coats[first + i] = tiles_.is_filled(batch[i])
                                   ? tiles_.coat(*grid_, batch[i])
                                   : coat_from(runs_shapes ? materials[i] : -1, {},
                                               request_->field->world.texture_mode);
        }
    }
}

/// The sections are fixed in the world, so that neighbouring blocks agree on every sample.
template <class T>
void ColumnSampler<T>::flip_clipped_sections() {
    SampleGrid& grid = *grid_;
    const Tape& tape = *request_->tape;
    const Vec3l first = first_sample(grid.extent);
    constexpr std::int64_t kSize = 1 << kSectionBits;
    for (std::size_t lane = 0; lane < 64; ++lane) {  // A grid meets at most four sections a side.
        Vec3l start;
        for (int axis = 0; axis < 3; ++axis) {
            start[axis] =
                ((first[axis] >> kSectionBits) + static_cast<int>(lane >> 2 * axis & 3)) * kSize;
        }
        set_box(lane, start, start + Vec3l{kSize - 1, kSize - 1, kSize - 1});
    }
    Evaluator<T>& evaluator = section_evaluator_;
    bound(evaluator, tape, 64);
    const auto section = [&](int axis, int at) {
        return (((first[axis] + at) >> kSectionBits) - (first[axis] >> kSectionBits)) << 2 * axis;
    };
    for (int y = 0; y < grid.size.y; ++y) {
        for (int z = 0; z < grid.size.z; ++z) {
            for (int x = 0; x < grid.size.x; ++x) {
                const std::int64_t lane = section(0, x) + section(1, y) + section(2, z);
                if (evaluator.low(tape.outputs[0])[lane] > request_->clip_margin ||
                    evaluator.high(tape.outputs[0])[lane] < -request_->clip_margin) {
                    grid.values[grid.index(x, y, z)] *= -1;
                    grid.solid[row_of(y, z)] ^= bits(x, x);
                }
            }
        }
    }
}

template class ColumnSampler<float>;
template class ColumnSampler<double>;

}  // namespace karst
