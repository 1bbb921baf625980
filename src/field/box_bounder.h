#pragma once

#include <vector>

#include "edits/selection.h"
#include "eval/evaluator.h"
#include "field/point_sampler.h"

namespace karst {

/// Whether a row of boxes holds the generator's ranges already.
enum class GeneratorRanges : std::uint8_t { Missing, Given };

/// Ranges of the generator with its edits.
template <class T>
class BoxBounder {
public:
    explicit BoxBounder(Simd simd) : evaluator_(simd), selection_(simd), points_(simd) {}

    /// Writes the ranges of the SDF in the first `count` boxes; any others repeat one of those.
    /// Where a wide box meets more shapes than `limit`, its range is tight only as to signs.
    void bound(const FieldView& view, BoxRow<T>& boxes, std::size_t count, std::size_t limit,
               GeneratorRanges ranges = GeneratorRanges::Missing);

    /// Like `bound`, but tight only as to the signs. `sdf` is the generator within the boxes.
    /// `among`, if set, is a copy of what an earlier call gave for boxes around these. Gives shapes
    /// that yield the right signs there, until the next call, or nothing if it cannot tell.
    std::optional<ShapeList> bound_signs(const FieldView& view, const Tape& sdf, BoxRow<T>& boxes,
                                         std::optional<ShapeList> among);

    /// `Field::range`, for a box that was checked.
    [[nodiscard]] Range range(const FieldView& view, const Box& box, Output output);

private:
    void bound_generator(const Tape& tape, BoxRow<T>& boxes, std::size_t count);
    void bound_shapes(BoxRow<T>& boxes, std::size_t count, SelectionRequest request);
    void bound_by_chunks(BoxRow<T>& boxes, std::size_t count, std::size_t limit);
    void bound_by_cells(BoxRow<T>& boxes, std::size_t count, const Box& around);
    [[nodiscard]] Range over_cells(const Box& box, const Range& unheld) const;

    Evaluator<T> evaluator_;
    Selection<T> selection_;
    PointSampler<T> points_;
    const FieldView* view_ = nullptr;

    // The voxels around small boxes.
    std::vector<Vec3> voxel_positions_;
    std::span<const PointSample> voxels_;
    Vec3l first_voxel_;
    Vec3l voxel_counts_;
};

}  // namespace karst
