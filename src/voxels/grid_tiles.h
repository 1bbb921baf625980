#pragma once

#include <vector>

#include "voxels/signs.h"
#include "voxels/tile_sampler.h"

namespace karst {

/// The tiles of one block's grid, and which of them have been computed in full.
template <class T>
class GridTiles {
public:
    explicit GridTiles(Simd simd)
        : sampler_(simd),
          find_signs_(sign_finder<float>(simd)),
          to_samples_(sample_converter(simd)) {}

    /// `patch` has the grid's samples. With types, their values are those of `Program::blocky`.
    void start(const FieldView& view, const Patch& patch);

    /// Chooses the tiles that are not yet filled and for which `wants(tile, corner)` is true. Tells
    /// whether that leaves none.
    template <class Wants>
    bool choose(Wants&& wants) {
        std::uint32_t bit = 1;
        for_each_tile(patch_, [&](const Patch& tile, const Vec3i& corner) {
            if ((filled_ & bit) == 0 && wants(tile, corner)) chosen_ |= bit;
            bit <<= 1;
        });
        return (filled_ | chosen_) == bit - 1;
    }

    /// Writes the values and signs of the chosen tiles, over any that the grid has.
    void fill_chosen(SampleGrid& grid, Counters& counters);

    [[nodiscard]] bool has_any() const { return filled_ != 0; }
    [[nodiscard]] bool is_filled(const Place& sample) const;
    [[nodiscard]] bool may_have_coats() const { return !coats_.empty(); }
    /// Of a sample in a filled tile.
    [[nodiscard]] Coat coat(const SampleGrid& grid, const Place& sample) const {
        return coats_.empty() ? Coat{} : coats_[grid.index(sample.x, sample.y, sample.z)];
    }

private:
    [[nodiscard]] const float* samples();
    void copy_values(const Patch& tile, const Vec3i& corner, SampleGrid& grid);
    void copy_coats(const Patch& tile, const Vec3i& corner, const SampleGrid& grid);

    TileSampler<T> sampler_;
    alignas(64) std::array<float, kMostCarved> converted_;
    FindSigns<float> find_signs_;
    ToSamples to_samples_;
    const FieldView* view_ = nullptr;
    Patch patch_;
    std::uint32_t chosen_ = 0;  ///< A bit for each tile, in the order of `for_each_tile`.
    std::uint32_t filled_ = 0;
    std::vector<Coat> coats_;  ///< Laid out like the grid's values; empty if no tile has any.
};

}  // namespace karst
