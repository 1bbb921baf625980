#include "voxels/column_sampler.h"

#include <algorithm>
#include <cmath>

namespace karst {
namespace {

/// Up to this cost, computing whole rows beats picking out samples.
constexpr std::int64_t kCheapTape = 16;

/// From this cost on, bounding boxes of 2 corners a side saves more than it takes.
constexpr std::int64_t kCostlyTape = 48;

/// By level: how many boxes share a pruned tape. Fewer prune better; more fill the batches.
constexpr std::size_t kPrunedTogether[kTopLevel + 1] = {0, 64, 32, 4, 1};

/// The width of the sections whose sign `debug_clipping` flips.
constexpr std::int64_t kSectionBits = 4;

std::uint64_t corners_of(const Extent& extent) {
    const Vec3i corners = extent.cells + Vec3i{1, 1, 1};
    return static_cast<std::uint64_t>(corners.x) * corners.y * corners.z;
}

Vec3l first_sample(const Extent& extent) { return extent.first - Vec3l{1, 1, 1}; }

Vec3l last_sample(const Extent& extent) {
    return extent.first + Vec3l{extent.cells.x + 1, extent.cells.y + 1, extent.cells.z + 1};
}

Place* list_samples(const Vec3i& first, const Vec3i& size, Place* list) {
    for (int y = 0; y < size.y; ++y) {
        for (int z = 0; z < size.z; ++z) {
            for (int x = 0; x < size.x; ++x) *list++ = place(first.x + x, first.y + y, first.z + z);
        }
    }
    return list;
}

}  // namespace

template <class T>
ColumnSampler<T>::ColumnSampler(Simd simd)
    : cache_(simd),
      filler_(simd, cache_),
      evaluator_(simd),
      find_signs_(sign_finder<T>(simd)),
      levels_(kTopLevel, Level(simd)) {}

template <class T>
void ColumnSampler<T>::set_range(int input, std::size_t lane, T low, T high) {
    lows_[input][lane] = low;
    highs_[input][lane] = high;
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
    Inputs<T> low, high;
    for (int input = 0; input < kMaxInputs && (tape.inputs >> input) != 0; ++input) {
        if (!tape.reads(input)) continue;
        for (std::size_t lane = count; lane < padded(count); ++lane) {
            set_range(input, lane, lows_[input][0], highs_[input][0]);
        }
        low[input] = lows_[input].data();
        high[input] = highs_[input].data();
    }
    evaluator.bound(tape, low, high, count);
    counters_.boxes_bounded += count;
}

template <class T>
const Tape* ColumnSampler<T>::prune(Evaluator<T>& evaluator, const Tape& tape, LaneList lanes,
                                    Tape& pruned) const {
    if (!request_->optimizations.pruning) return &tape;
    evaluator.prune(tape, lanes, pruned);
    return &pruned;
}

template <class T>
void ColumnSampler<T>::count_samples(const Tape& tape, std::size_t samples) {
    counters_.samples_evaluated += samples;
    counters_.operations_run += samples * tape.operations;
    counters_.operations_cached += samples * cached_operations_;
    counters_.operations_pruned +=
        samples * (request_->tape->operations - cached_operations_ - tape.operations);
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
    evaluator_.evaluate(tape, {lows_[0].data(), lows_[1].data(), lows_[2].data()},
                        8 * column_.size());
    count_samples(tape, 8 * column_.size());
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
void ColumnSampler<T>::start(const SampleRequest& request, std::span<const Extent> column) {
    request_ = &request;
    column_ = column;
    contents_.fill(Content::Unknown);
    counters_ = {.blocks = column.size()};
    cached_operations_ = 0;
    is_cache_whole_ = false;
    if (request.distance_tolerance && request.optimizations.sdf_clipping) check_distances();
    if (clip_blocks(*request.tape)) {
        std::array<std::uint16_t, kColumnHeight> unknown;
        std::size_t count = 0;
        for (std::size_t block = 0; block < column.size(); ++block) {
            if (contents_[block] == Content::Unknown)
                unknown[count++] = static_cast<std::uint16_t>(block);
        }
        const Tape& tape = *prune(evaluator_, *request.tape, {unknown.data(), count}, column_tape_);
        cache_.prepare(tape, request.optimizations.xz_caching, first_sample(column[0]),
                       column[0].cells.x + 3, column[0].cells.z + 3, 1, request.cell_size,
                       counters_);
        cache_.build_pyramids();
        cached_operations_ = tape.operations - cache_.tape().operations;
        is_cache_whole_ = tape.operations == request.tape->operations;
        // The planes' true ranges are far tighter than their bounds were.
        clip_blocks(cache_.tape());
    }
    for (std::size_t block = 0; block < column.size(); ++block) {
        if (contents_[block] == Content::Unknown) continue;
        ++counters_.blocks_clipped;
        counters_.samples_clipped += corners_of(column[block]);
    }
}

template <class T>
void ColumnSampler<T>::find_signs(std::size_t block, SampleGrid& grid) {
    const Optimizations& options = request_->optimizations;
    grid_ = &grid;
    grid.reset(column_[block]);
    filler_.start(grid, request_->cell_size);
    const auto lane = static_cast<std::uint16_t>(block);
    block_tape_ = prune(evaluator_, cache_.tape(), {&lane, 1}, pruned_block_tape_);
    if (options.subdivision && !options.debug_clipping &&
        (options.sdf_clipping || options.pruning)) {
        return subdivide();
    }
    wanted_.fill(~std::uint64_t{0});
    count_samples(*block_tape_, filler_.fill_dense(*block_tape_, wanted_));
    if (options.debug_clipping && options.sdf_clipping) flip_clipped_sections();
}

template <class T>
void ColumnSampler<T>::complete(const RowMasks& wanted) {
    const Tape& tape = *block_tape_;
    count_samples(tape, tape.cost <= kCheapTape ? filler_.fill_dense(tape, wanted)
                                                : filler_.fill_sparse(tape, wanted));
}

template <class T>
void ColumnSampler<T>::subdivide() {
    const Tape& tape = *block_tape_;
    const Vec3i& cells = grid_->extent.cells;
    const int level = tape.choices > 0 && tape.cost >= kCostlyTape ? kTopLevel : kTopLevel - 1;
    for (int n = tape.cost <= kCheapTape ? level : 1; n <= level; ++n) lay_out(n);
    std::array<Place, kCubesInBatch> cubes;
    Place* end = cubes.data();
    const Vec3i count = box_counts(cells, level + 1);
    for (int z = 0; z < count.z; ++z) {
        for (int x = 0; x < count.x; ++x) {
            for (int y = 0; y < count.y; ++y) *end++ = place(x, y, z);
        }
    }
    solid_boxes_.reset(cells);
    leaves_.reset(cells);
    const std::uint64_t evaluated_before = counters_.samples_evaluated;
    refine(tape, level, {cubes.data(), end});
    solid_boxes_.add_to(grid_->solid);
    if (tape.cost <= kCheapTape) {
        wanted_.fill(0);
        leaves_.add_to(wanted_);
        complete(wanted_);
    } else {
        leaves_.add_to(grid_->known);
    }
    const std::uint64_t corners = corners_of(grid_->extent);
    counters_.samples_subdivided +=
        corners - std::min(corners, counters_.samples_evaluated - evaluated_before);
}

/// A cube's children that lie beyond the grid repeat the last box.
template <class T>
void ColumnSampler<T>::lay_out(int level) {
    Level& state = levels_[level - 1];
    state.counts = box_counts(grid_->extent.cells, level);
    const Axis<T>* const axes[] = {&cache_.x(), &filler_.y(), &cache_.z()};
    for (int axis = 0; axis < 3; ++axis) {
        const Spans spans{grid_->extent.cells[axis], level};
        for (int box = 0; box <= spans.count(); ++box) {
            const int shown = std::min(box, spans.count() - 1);
            state.lows[axis][box] = (*axes[axis])[spans.first(shown)];
            state.highs[axis][box] = (*axes[axis])[spans.last(shown)];
        }
    }
}

template <class T>
void ColumnSampler<T>::bound_boxes(const Tape& tape, int level, Cubes cubes) {
    Level& state = levels_[level - 1];
    using Pyramid = typename XzCache<T>::Pyramid;
    const auto spread = [&](const std::array<Axis<T>, 3>& axes, auto Pyramid::* end, auto& lanes) {
        if (tape.reads(0)) spread_axis<0>(axes[0].data(), cubes, lanes[0].data());
        if (tape.reads(1)) spread_axis<1>(axes[1].data(), cubes, lanes[1].data());
        if (tape.reads(2)) spread_axis<2>(axes[2].data(), cubes, lanes[2].data());
        for (int n = 0; n < cache_.planes(); ++n) {
            if (!tape.reads(kFirstCachedInput + n)) continue;
            spread_plane((cache_.pyramid(n).*end).levels[level - 1].data(), kMaxBoxes, cubes,
                         lanes[kFirstCachedInput + n].data());
        }
    };
    spread(state.lows, &Pyramid::low, lows_);
    spread(state.highs, &Pyramid::high, highs_);
    bound(state.evaluator, tape, 8 * cubes.size());
}

/// After `bound_boxes`: notes the solid boxes, lists the open ones and gives their number.
template <class T>
std::size_t ColumnSampler<T>::sort_boxes(const Tape& tape, int level, Cubes cubes) {
    Level& state = levels_[level - 1];
    std::array<std::uint8_t, kCubesInBatch> all_solid{}, any_solid;
    any_solid.fill(0xff);
    if (request_->optimizations.sdf_clipping) {
        find_signs_(state.evaluator.high(tape.outputs[0]), 8 * cubes.size(), all_solid.data());
        find_signs_(state.evaluator.low(tape.outputs[0]), 8 * cubes.size(), any_solid.data());
    }
    const Vec3i counts = state.counts;
    std::size_t count = 0;
    for (std::size_t cube = 0; cube < cubes.size(); ++cube) {
        const unsigned children = children_of(cubes[cube], counts);
        const unsigned open = any_solid[cube] & ~all_solid[cube] & children;
        all_solid[cube] &= children;
        for (unsigned child = 0; child < 8; ++child) {
            state.open_lanes[count] = static_cast<std::uint16_t>(8 * cube + child);
            count += open >> child & 1;
        }
    }
    for (std::size_t i = 0; i < count; ++i)
        state.open[i] = child_of(cubes[state.open_lanes[i] / 8], state.open_lanes[i] % 8);
    solid_boxes_.add_children(level, cubes, all_solid.data());
    return count;
}

/// Decides boxes of a level, or passes them down.
template <class T>
void ColumnSampler<T>::refine(const Tape& tape, int level, Cubes cubes) {
    Level& state = levels_[level - 1];
    bound_boxes(tape, level, cubes);
    const Cubes open(state.open.data(), sort_boxes(tape, level, cubes));
    if (block_tape_->cost <= kCheapTape) {
        for (const Place box : open) leaves_.add(level, box);
        return;
    }
    const bool prunes = tape.choices > 0;
    const std::size_t together = prunes       ? kPrunedTogether[level]
                                 : level == 1 ? kBatchSize
                                              : kCubesInBatch;
    for (std::size_t first = 0; first < open.size(); first += together) {
        const Cubes boxes = open.subspan(first, std::min(together, open.size() - first));
        const LaneList lanes(&state.open_lanes[first], boxes.size());
        const Tape& local = prunes ? *prune(state.evaluator, tape, lanes, state.pruned) : tape;
        if (level == 1) {
            fill_boxes(local, boxes);
        } else if (level == 2 && local.cost < kCostlyTape) {
            fill_children(local, boxes);
        } else {
            refine(local, level - 1, boxes);
        }
    }
}

/// Computes the samples of boxes of level 2.
template <class T>
void ColumnSampler<T>::fill_children(const Tape& tape, Cubes parents) {
    Level& below = levels_[0];
    std::size_t count = 0;
    for (const Place parent : parents) {
        const unsigned children = children_of(parent, below.counts);
        for (unsigned child = 0; child < 8; ++child) {
            below.open[count] = child_of(parent, child);
            count += children >> child & 1;
        }
    }
    fill_boxes(tape, {below.open.data(), count});
}

/// Computes the samples of boxes of level 1: a cube each, and the rest of those that are wider.
template <class T>
void ColumnSampler<T>::fill_boxes(const Tape& tape, Cubes boxes) {
    const Vec3i cells = grid_->extent.cells;
    points_.resize(std::max(points_.size(), boxes.size() * (27 - 8)));
    Place* next = points_.data();
    for (const Place box : boxes) {
        leaves_.add(1, box);
        const Vec3i first{2 * box.x + 1, 2 * box.y + 1, 2 * box.z + 1};
        Vec3i size{2, 2, 2};
        // Each further layer covers the box as it has grown so far.
        if (first.x + 1 == cells.x)
            next = list_samples(first + Vec3i{size.x++, 0, 0}, {1, 2, 2}, next);
        if (first.y + 1 == cells.y)
            next = list_samples(first + Vec3i{0, size.y++, 0}, {size.x, 1, 2}, next);
        if (first.z + 1 == cells.z)
            next = list_samples(first + Vec3i{0, 0, 2}, {size.x, size.y, 1}, next);
    }
    count_samples(tape, filler_.fill_chosen(tape, {boxes, {points_.data(), next}}));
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
    Evaluator<T>& evaluator = levels_[0].evaluator;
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
