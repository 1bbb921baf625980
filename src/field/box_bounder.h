#pragma once

#include <vector>

#include "eval/evaluator.h"
#include "field/point_sampler.h"

namespace karst {

/// Whether a row of boxes holds the generator's ranges already.
enum class GeneratorRanges : std::uint8_t { Missing, Given };

/// What the edits do to a patch of lattice.
enum class Influence : std::uint8_t {
    None,     ///< Every sign and type is the generator's.
    Uniform,  ///< Some may differ, but all are air or all are solid.
    Mixed,
};

/// Ranges of the generator with its edits.
template <class T>
class BoxBounder {
public:
    explicit BoxBounder(Simd simd) : evaluator_(simd), selection_(simd), points_(simd) {}

    /// Writes the ranges of the SDF in the first `count` boxes; any others repeat one of those.
    /// Where a wide box meets more shapes than `limit`, its range is only right in its signs.
    void bound(const Field::State& state, BoxRow<T>& boxes, std::size_t count, std::size_t limit,
               GeneratorRanges ranges = GeneratorRanges::Missing);

    /// Like `bound`, but right only in the signs. `sdf` is the generator within the boxes. `among`,
    /// if set, is what an earlier call gave for boxes around these. Gives the shapes that decide
    /// those signs, until the next call, or null if it cannot tell.
    const std::vector<Carver>* bound_signs(const Field::State& state, const Tape& sdf,
                                           BoxRow<T>& boxes, const std::vector<Carver>* among);

    /// `Field::range`, for a box that was checked.
    [[nodiscard]] Range range(const Field::State& state, const Box& box, Output output);

    /// For the voxels in a box, whose generated SDF is within `generated`.
    [[nodiscard]] Influence influence(const Field::State& state, const Box& box,
                                      const Range& generated);

private:
    void bound_generator(const Tape& tape, BoxRow<T>& boxes, std::size_t count);
    bool bound_shapes(BoxRow<T>& boxes, std::size_t count, SelectionRequest request,
                      double wide_voxels);
    void bound_by_chunks(BoxRow<T>& boxes, std::size_t count, std::size_t limit);
    void bound_by_cells(BoxRow<T>& boxes, std::size_t count, const Box& around);
    [[nodiscard]] Range over_cells(const Box& box, const Range& unstored) const;

    Evaluator<T> evaluator_;
    Selection<T> selection_;
    PointSampler<T> points_;
    const Field::State* state_ = nullptr;
    const std::vector<Carver> no_shapes_;

    // The voxels around small boxes.
    std::vector<Vec3> voxel_positions_;
    std::span<const PointSample> voxels_;
    Vec3l first_voxel_;
    Vec3l voxel_counts_;
};

}  // namespace karst
