#pragma once

#include <span>
#include <vector>

#include "voxels/cubes.h"
#include "voxels/signs.h"
#include "voxels/xz_cache.h"

namespace karst {

/// Computes the values of chosen samples of one grid, with the planes of its column.
template <class T>
class GridFiller {
public:
    GridFiller(Simd simd, const XzCache<T>& cache)
        : evaluator_(simd),
          find_solid_(solid_finder(simd)),
          find_signs_(sign_finder<float>(simd)),
          to_samples_(sample_converter(simd)),
          find_missing_rows_(missing_row_finder(simd)),
          claim_missing_(missing_claimer(simd)),
          cache_(cache) {}

    void start(SampleGrid& grid, double cell_size);
    [[nodiscard]] const Axis<T>& y() const { return y_; }

    // Each marks the samples that it computes as known, and gives their number.

    /// Corners, whose `solid` bits it sets. A cube is the first eight of a box of level 1.
    std::size_t fill_chosen(const Tape& tape, Chosen chosen);
    /// The wanted samples that are not yet known.
    std::size_t fill_sparse(const Tape& tape, const RowMasks& wanted);
    /// The same with `solid` bits, by whole rows: more samples, but none to gather or scatter.
    std::size_t fill_dense(const Tape& tape, const RowMasks& wanted);

private:
    [[nodiscard]] const float* compute(const Tape& tape, const Chosen& chosen);
    void fill_values(const Tape& tape, std::span<const Place> samples);
    [[nodiscard]] Inputs<T> gather(const Tape& tape, Chosen chosen);
    void scatter(const float* values, Chosen chosen);
    void fill_rows(const Tape& tape, int y, int first_z, int last_z);

    Evaluator<T> evaluator_;
    std::array<Lanes<T>, kMaxInputs> lanes_;
    Lanes<float> narrowed_{};
    FindSolid find_solid_;
    FindSigns<float> find_signs_;
    ToSamples to_samples_;
    FindMissingRows find_missing_rows_;
    ClaimMissing claim_missing_;
    const XzCache<T>& cache_;
    SampleGrid* grid_ = nullptr;
    Axis<T> y_;
};

}  // namespace karst
