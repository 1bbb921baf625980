#include "voxels/column_sampler.h"

#include <algorithm>
#include <cmath>

namespace karst {
namespace {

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
    : cache_(simd),
      filler_(simd, cache_),
      evaluator_(simd),
      section_evaluator_(simd),
      subdivider_(simd, cache_, filler_, lanes_, effort_) {}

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
void ColumnSampler<T>::start(const SampleRequest& request, std::span<const Extent> column) {
    request_ = &request;
    column_ = column;
    contents_.fill(Content::Unknown);
    effort_ = {{.blocks = column.size()}, request.tape->operations};
    is_cache_whole_ = false;
    if (request.distance_tolerance && request.optimizations.sdf_clipping) check_distances();
    if (clip_blocks(*request.tape)) {
        std::array<std::uint16_t, kColumnHeight> unknown;
        std::size_t count = 0;
        for (std::size_t block = 0; block < column.size(); ++block) {
            if (contents_[block] == Content::Unknown)
                unknown[count++] = static_cast<std::uint16_t>(block);
        }
        const Tape& tape = *prune(*request.tape, {unknown.data(), count}, column_tape_);
        cache_.prepare(tape, request.optimizations.xz_caching, first_sample(column[0]),
                       column[0].cells.x + 3, column[0].cells.z + 3, 1, request.cell_size,
                       effort_.counters);
        cache_.build_pyramids();
        effort_.cached_operations = tape.operations - cache_.tape().operations;
        is_cache_whole_ = tape.operations == request.tape->operations;
        // The planes' true ranges are far tighter than their bounds were.
        clip_blocks(cache_.tape());
    }
    for (std::size_t block = 0; block < column.size(); ++block) {
        if (contents_[block] == Content::Unknown) continue;
        ++effort_.counters.blocks_clipped;
        effort_.counters.samples_clipped += corners_of(column[block]);
    }
}

template <class T>
void ColumnSampler<T>::find_signs(std::size_t block, SampleGrid& grid) {
    const Optimizations& options = request_->optimizations;
    grid_ = &grid;
    grid.reset(column_[block]);
    filler_.start(grid, request_->cell_size);
    const auto lane = static_cast<std::uint16_t>(block);
    block_tape_ = prune(cache_.tape(), {&lane, 1}, pruned_block_tape_);
    if (options.subdivision && !options.debug_clipping &&
        (options.sdf_clipping || options.pruning)) {
        const std::uint64_t before = effort_.counters.samples_evaluated;
        subdivider_.run(*block_tape_, options, grid);
        const std::uint64_t corners = corners_of(grid.extent);
        effort_.counters.samples_subdivided +=
            corners - std::min(corners, effort_.counters.samples_evaluated - before);
        return;
    }
    RowMasks all;
    all.fill(~std::uint64_t{0});
    effort_.add_samples(*block_tape_, filler_.fill_dense(*block_tape_, all));
    if (options.debug_clipping && options.sdf_clipping) flip_clipped_sections();
}

template <class T>
void ColumnSampler<T>::complete(const RowMasks& wanted) {
    const Tape& tape = *block_tape_;
    effort_.add_samples(tape, tape.cost <= kCheapTape ? filler_.fill_dense(tape, wanted)
                                                      : filler_.fill_sparse(tape, wanted));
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
