#pragma once

#include <span>
#include <vector>

#include "edits/edit_runner.h"
#include "voxels/cubes.h"
#include "voxels/formula.h"
#include "voxels/signs.h"
#include "voxels/xz_cache.h"

namespace karst {

/// Computes the values of chosen samples of one grid, with the planes of its column.
template <class T>
class GridFiller {
public:
    /// The cache and the effort must outlive it.
    GridFiller(Simd simd, const XzCache<T>& cache, Effort& effort)
        : evaluator_(simd),
          runner_(simd),
          find_solid_(solid_finder(simd)),
          find_signs_(sign_finder<float>(simd)),
          to_samples_(sample_converter(simd)),
          find_missing_rows_(missing_row_finder(simd)),
          claim_missing_(missing_claimer(simd)),
          cache_(cache),
          effort_(effort) {}

    void start(SampleGrid& grid, double cell_size);
    [[nodiscard]] const Axis<T>& y() const { return y_; }

    // Each marks the samples that it computes as known.

    /// Corners, whose `solid` bits it sets. A cube is the first eight of a box of level 1.
    void fill_chosen(const Formula& formula, Chosen chosen);
    /// The wanted samples that are not yet known.
    void fill_sparse(const Formula& formula, const RowMasks& wanted);
    /// The same with `solid` bits, by whole rows: more samples, but none to gather or scatter.
    void fill_dense(const Formula& formula, const RowMasks& wanted);

    /// The material that the shapes give each of up to `kBatchSize` samples, or -1, until the next
    /// call.
    [[nodiscard]] const T* find_materials(const Formula& formula, std::span<const Place> samples);

private:
    void carve(ShapeList shapes, const Inputs<T>& inputs, std::size_t count, T* values,
               T* materials = nullptr);
    [[nodiscard]] const float* compute(const Formula& formula, const Chosen& chosen);
    void fill_values(const Formula& formula, std::span<const Place> samples);
    [[nodiscard]] Inputs<T> gather(const Formula& formula, Chosen chosen);
    void scatter(const float* values, Chosen chosen);
    void fill_rows(const Formula& formula, int y, int first_z, int last_z);

    Evaluator<T> evaluator_;
    EditRunner<T> runner_;
    std::array<Lanes<T>, kMaxInputs> lanes_;
    Lanes<T> carved_;
    Lanes<T> materials_;
    Lanes<float> narrowed_{};
    FindSolid find_solid_;
    FindSigns<float> find_signs_;
    ToSamples to_samples_;
    FindMissingRows find_missing_rows_;
    ClaimMissing claim_missing_;
    const XzCache<T>& cache_;
    Effort& effort_;
    SampleGrid* grid_ = nullptr;
    Axis<T> y_;
};

}  // namespace karst
