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

}  // namespace

template <class T>
ColumnSampler<T>::ColumnSampler(Simd simd)
    : cache_(simd), filler_(simd, cache_), evaluator_(simd), levels_(kTopLevel, Level(simd)) {}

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
            set_range(kFirstCachedInput + n, block, cache_.pyramid(n).whole.low,
                      cache_.pyramid(n).whole.high);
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
    std::size_t count = 0;
    for (int z = 0; z < Spans{cells.z, level}.count(); ++z) {
        for (int x = 0; x < Spans{cells.x, level}.count(); ++x) {
            for (int y = 0; y < Spans{cells.y, level}.count(); ++y)
                levels_[level - 1].boxes[count++] = place(x, y, z);
        }
    }
    solid_boxes_.reset(cells);
    leaves_.reset(cells);
    const std::uint64_t evaluated_before = counters_.samples_evaluated;
    refine(tape, level, count);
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

template <class T>
void ColumnSampler<T>::bound_boxes(const Tape& tape, int level, std::size_t count) {
    Level& state = levels_[level - 1];
    const Axis<T>* const axes[] = {&cache_.x(), &filler_.y(), &cache_.z()};
    constexpr std::uint8_t Place::* kMembers[] = {&Place::x, &Place::y, &Place::z};
    for (int axis = 0; axis < 3; ++axis) {
        if (!tape.reads(axis)) continue;
        const Spans spans{grid_->extent.cells[axis], level};
        std::array<typename XzCache<T>::Ends, kMaxBoxes> ranges;
        for (int box = 0; box < spans.count(); ++box)
            ranges[box] = {(*axes[axis])[spans.first(box)], (*axes[axis])[spans.last(box)]};
        for (std::size_t lane = 0; lane < count; ++lane) {
            const auto ends = ranges[state.boxes[lane].*kMembers[axis]];
            set_range(axis, lane, ends.low, ends.high);
        }
    }
    for (int n = 0; n < cache_.planes(); ++n) {
        if (!tape.reads(kFirstCachedInput + n)) continue;
        for (std::size_t lane = 0; lane < count; ++lane) {
            const auto ends = cache_.pyramid(n).over(level, state.boxes[lane]);
            set_range(kFirstCachedInput + n, lane, ends.low, ends.high);
        }
    }
    bound(state.evaluator, tape, count);
}

/// Decides the first `count` boxes of a level, or passes them down.
template <class T>
void ColumnSampler<T>::refine(const Tape& tape, int level, std::size_t count) {
    Level& state = levels_[level - 1];
    bound_boxes(tape, level, count);
    const T* const low = state.evaluator.low(tape.outputs[0]);
    const T* const high = state.evaluator.high(tape.outputs[0]);
    const std::size_t clips = request_->optimizations.sdf_clipping ? 1 : 0;
    std::array<std::uint16_t, kBatchSize> solid;
    std::size_t solids = 0;
    std::size_t open = 0;
    for (std::size_t lane = 0; lane < count; ++lane) {
        solid[solids] = state.undecided[open] = static_cast<std::uint16_t>(lane);
        const std::size_t is_solid = std::size_t{high[lane] <= 0} & clips;
        const std::size_t is_air = std::size_t{low[lane] > 0} & clips;
        solids += is_solid;
        open += 1 - is_solid - is_air;
    }
    for (std::size_t i = 0; i < solids; ++i) solid_boxes_.add(level, state.boxes[solid[i]]);

    if (block_tape_->cost <= kCheapTape) {
        for (std::size_t i = 0; i < open; ++i) leaves_.add(level, state.boxes[state.undecided[i]]);
        return;
    }
    const bool prunes = tape.choices > 0;
    const std::size_t together = prunes       ? kPrunedTogether[level]
                                 : level == 1 ? kBatchSize
                                              : kBatchSize / 8;
    for (std::size_t first = 0; first < open; first += together) {
        const LaneList lanes(&state.undecided[first], std::min(together, open - first));
        const Tape& local = prunes ? *prune(state.evaluator, tape, lanes, state.pruned) : tape;
        if (level == 1 || (level == 2 && local.cost < kCostlyTape)) {
            fill_boxes(local, level, lanes);
        } else {
            refine(local, level - 1, split(level, lanes));
        }
    }
}

/// Puts the children of these boxes on the level below, and gives their number.
template <class T>
std::size_t ColumnSampler<T>::split(int level, LaneList lanes) {
    const Vec3i& cells = grid_->extent.cells;
    const Vec3i limit{Spans{cells.x, level - 1}.count(), Spans{cells.y, level - 1}.count(),
                      Spans{cells.z, level - 1}.count()};
    Place* const children = levels_[level - 2].boxes.data();
    std::size_t count = 0;
    for (const std::uint16_t lane : lanes) {
        const Place box = levels_[level - 1].boxes[lane];
        for (int child = 0; child < 8; ++child) {
            const Vec3i at{2 * box.x + (child & 1), 2 * box.y + (child >> 2),
                           2 * box.z + (child >> 1 & 1)};
            if (at.x < limit.x && at.y < limit.y && at.z < limit.z)
                children[count++] = place(at.x, at.y, at.z);
        }
    }
    return count;
}

template <class T>
void ColumnSampler<T>::fill_boxes(const Tape& tape, int level, LaneList lanes) {
    const Vec3i& cells = grid_->extent.cells;
    const Spans along_x{cells.x, level}, along_y{cells.y, level}, along_z{cells.z, level};
    const auto side = static_cast<std::size_t>(1 << level) + 1;
    points_.resize(std::max(points_.size(), lanes.size() * side * side * side));
    Place* next = points_.data();
    std::array<Place, kBatchSize> cubes;
    std::size_t cube_count = 0;
    for (const std::uint16_t lane : lanes) {
        const Place box = levels_[level - 1].boxes[lane];
        leaves_.add(level, box);
        const Vec3i first{along_x.first(box.x), along_y.first(box.y), along_z.first(box.z)};
        const Vec3i last{along_x.last(box.x), along_y.last(box.y), along_z.last(box.z)};
        if (last - first == Vec3i{1, 1, 1}) {
            cubes[cube_count++] = place(first.x, first.y, first.z);
            continue;
        }
        for (int x = first.x; x <= last.x; ++x) {
            for (int y = first.y; y <= last.y; ++y) {
                for (int z = first.z; z <= last.z; ++z) *next++ = place(x, y, z);
            }
        }
    }
    count_samples(tape,
                  filler_.fill_chosen(tape, {{cubes.data(), cube_count}, {points_.data(), next}}));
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
