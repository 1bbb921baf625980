#pragma once

#include <optional>
#include <span>

#include "edits/selection.h"
#include "karst/world.h"
#include "voxels/grid_tiles.h"
#include "voxels/subdivider.h"

namespace karst {

/// What to sample, and how much work may be skipped.
struct SampleRequest {
    const Tape* tape = nullptr;  ///< Its one output is solid at zero and below.
    double cell_size = 1;
    Optimizations optimizations;
    double clip_margin = 0;  ///< How far from zero a block's bounds must stay to be clipped.
    std::optional<double> distance_tolerance;

    const FieldView* field = nullptr;  ///< If set, its modifiers and edits lie over the tape.
    int lod = 0;
    bool coarsens = false;   ///< As in `Patch`.
    bool is_blocky = false;  ///< Whether the tape is `Program::blocky`.

    /// The samples of an extent's grid.
    [[nodiscard]] Patch patch_of(const Extent& extent) const {
        return {(extent.first - Vec3l{1, 1, 1}) * (std::int64_t{1} << lod),
                extent.cells + Vec3i{3, 3, 3}, lod, coarsens, is_blocky};
    }
};

enum class Content : std::uint8_t { Air, Solid, Unknown };

inline constexpr Range kAnyValue{std::numeric_limits<double>::lowest(),
                                 std::numeric_limits<double>::max()};

/// Blocks that share one XZ cache, at most.
inline constexpr std::size_t kColumnHeight = kWidestVector;

/// Finds the signs of the corners in a column of blocks, computing as few values as it can: bounds
/// decide whole blocks, and the `Subdivider` takes those that they leave open. Shapes are bounded
/// and pruned along with the generator. Only the tiles in chunks or in piles are computed in full.
template <class T>
class ColumnSampler {
public:
    explicit ColumnSampler(Simd simd);

    /// The extents differ only in y. Both arguments must outlive the calls below.
    void start(const SampleRequest& request, std::span<const Extent> column);

    [[nodiscard]] Content content(std::size_t block) const { return contents_[block]; }

    /// Resets the grid, and sets `solid` for every corner of a block of unknown content.
    void find_signs(std::size_t block, SampleGrid& grid);

    /// Makes more samples known in the latest grid.
    void complete(const RowMasks& wanted);

    /// Whether any sample of the latest grid may have a coat.
    [[nodiscard]] bool may_have_coats() const;
    /// Writes the coat of each of these known samples of the latest grid.
    void find_coats(std::span<const Place> samples, std::span<Coat> coats);
    /// Whether the latest grid lies in chunks or in a pile.
    [[nodiscard]] bool has_tiles() const { return is_edited_ && tiles_.has_any(); }

    /// Since `start`.
    [[nodiscard]] const Counters& counters() const { return effort_.counters; }

private:
    /// The modifiers and edits in one block.
    struct BlockEdits {
        bool touches = false;  ///< Whether they can change a sign.
        bool meets_chunks = false;
        bool is_pile = false;  ///< Whether the shapes are left to tiles, and not listed.
        std::vector<const PlacedShape*> shapes;
    };

    void find_touching_edits();
    [[nodiscard]] Range select_shapes(std::size_t block);
    void clip_edited_blocks();
    [[nodiscard]] bool choose_tiles();
    void sign_by_formula();
    void complete_pile(const RowMasks& wanted);

    bool clip_blocks(const Tape& tape);
    void check_distances();
    [[nodiscard]] const Tape* prune(const Tape& tape, LaneList lanes, Tape& pruned);
    void flip_clipped_sections();

    void bound(Evaluator<T>& evaluator, const Tape& tape, std::size_t count);
    void set_range(int input, std::size_t lane, T low, T high);
    void set_box(std::size_t lane, const Vec3l& first, const Vec3l& last);

    BoxLanes<T> lanes_;
    XzCache<T> cache_;
    Effort effort_;
    GridFiller<T> filler_;
    Evaluator<T> evaluator_;
    Evaluator<T> section_evaluator_;
    Subdivider<T> subdivider_;
    Selection<T> selection_;
    GridTiles<T> tiles_;
    FindLargest find_largest_;

    const SampleRequest* request_ = nullptr;
    std::span<const Extent> column_;
    std::array<Content, kColumnHeight> contents_{};
    std::array<Range, kColumnHeight> ranges_{};
    std::array<BlockEdits, kColumnHeight> edits_;
    bool is_edited_ = false;  ///< Whether the field has any edits; `edits_` is unused otherwise.
    Tape column_tape_;

    SampleGrid* grid_ = nullptr;
    std::size_t block_ = 0;
    Formula formula_;
    Tape pruned_block_tape_;
};

}  // namespace karst
