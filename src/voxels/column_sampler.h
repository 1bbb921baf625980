#pragma once

#include <optional>
#include <span>

#include "karst/world.h"
#include "voxels/subdivider.h"

namespace karst {

/// What to sample, and how much work may be skipped.
struct SampleRequest {
    const Tape* tape = nullptr;  ///< Its one output is solid at zero and below.
    double cell_size = 1;
    Optimizations optimizations;
    double clip_margin = 0;  ///< How far from zero a block's bounds must stay to be clipped.
    std::optional<double> distance_tolerance;
};

enum class Content : std::uint8_t { Air, Solid, Unknown };

inline constexpr Range kAnyValue{std::numeric_limits<double>::lowest(),
                                 std::numeric_limits<double>::max()};

/// Blocks that share one XZ cache, at most.
inline constexpr std::size_t kColumnHeight = kWidestVector;

/// Finds the signs of the corners in a column of blocks, computing as few values as it can: bounds
/// decide whole blocks, and the `Subdivider` takes those that they leave open.
template <class T>
class ColumnSampler {
public:
    explicit ColumnSampler(Simd simd);

    /// The extents differ only in y. Both arguments must outlive the calls below.
    void start(const SampleRequest& request, std::span<const Extent> column);

    [[nodiscard]] Content content(std::size_t block) const { return contents_[block]; }

    /// Holds every sample of the block, padding included.
    [[nodiscard]] const Range& range(std::size_t block) const { return ranges_[block]; }

    /// The column's planes, if their tape holds for the block; it is pruned for the unknown ones.
    [[nodiscard]] const XzCache<T>* planes_for(std::size_t block) const {
        return contents_[block] == Content::Unknown || is_cache_whole_ ? &cache_ : nullptr;
    }

    /// Resets the grid, and sets `solid` for every corner of a block of unknown content.
    void find_signs(std::size_t block, SampleGrid& grid);

    /// Makes more samples known in the latest grid.
    void complete(const RowMasks& wanted);

    /// Since `start`.
    [[nodiscard]] const Counters& counters() const { return effort_.counters; }

private:
    bool clip_blocks(const Tape& tape);
    void check_distances();
    [[nodiscard]] const Tape* prune(const Tape& tape, LaneList lanes, Tape& pruned);
    void flip_clipped_sections();

    void bound(Evaluator<T>& evaluator, const Tape& tape, std::size_t count);
    void set_range(int input, std::size_t lane, T low, T high);
    void set_box(std::size_t lane, const Vec3l& first, const Vec3l& last);

    BoxLanes<T> lanes_;
    XzCache<T> cache_;
    GridFiller<T> filler_;
    Evaluator<T> evaluator_;
    Evaluator<T> section_evaluator_;
    Effort effort_;
    Subdivider<T> subdivider_;

    const SampleRequest* request_ = nullptr;
    std::span<const Extent> column_;
    std::array<Content, kColumnHeight> contents_{};
    std::array<Range, kColumnHeight> ranges_{};
    Tape column_tape_;
    bool is_cache_whole_ = false;  ///< Whether it is prepared, with nothing pruned.

    SampleGrid* grid_ = nullptr;
    const Tape* block_tape_ = nullptr;
    Tape pruned_block_tape_;
};

}  // namespace karst
