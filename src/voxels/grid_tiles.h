#pragma once

#include <utility>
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
    void start(const FieldView& view, const Patch& patch, bool is_pile);

    /// Chooses the tiles that are not yet filled and for which `wants(part, corner)` is true, where
    /// `part` is as much of the tile as lies in the grid, from `corner` on. Tells whether that
    /// leaves none.
    template <class Wants>
    bool choose(Wants&& wants) {
        bool has_all = true;
        for_each_part([&](const Part& part) {
            if ((filled_ & part.bit) != 0) return;
            Patch own = patch_;
            own.origin = patch_.voxel(part.corner);
            own.size = part.size;
            const bool is_wanted = wants(own, part.corner);
            chosen_ |= is_wanted ? part.bit : 0;
            has_all &= is_wanted;
        });
        return has_all;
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
    /// Where a tile and the grid overlap.
    struct Part {
        const Patch& tile;
        std::uint64_t bit;
        Vec3i from;    ///< Its first sample, in the tile.
        Vec3i corner;  ///< The same in the grid.
        Vec3i size;
    };

    template <class Visit>
    void for_each_part(Visit&& visit) const {
        std::uint64_t bit = 1;
        for_each_tile(tiled_, [&](const Patch& tile, const Vec3i& first) {
            Part part{tile, std::exchange(bit, bit << 1)};
            for (int axis = 0; axis < 3; ++axis) {
                const int start = first[axis] - before_[axis];
                part.corner[axis] = std::max(start, 0);
                part.from[axis] = part.corner[axis] - start;
                part.size[axis] =
                    std::min(start + tile.size[axis], patch_.size[axis]) - part.corner[axis];
            }
            visit(part);
        });
    }

    [[nodiscard]] const float* samples();
    void copy_values(const Part& part, SampleGrid& grid);
    void copy_coats(const Part& part, const SampleGrid& grid);

    TileSampler<T> sampler_;
    alignas(64) std::array<float, kMostCarved> converted_;
    FindSigns<float> find_signs_;
    ToSamples to_samples_;
    const FieldView* view_ = nullptr;
    Patch patch_;
    Patch tiled_;               ///< Holds `patch_`; the tiles are its own.
    Vec3i before_;              ///< The samples by which it starts earlier.
    std::uint64_t chosen_ = 0;  ///< A bit for each tile, in the order of `for_each_tile`.
    std::uint64_t filled_ = 0;
    std::vector<Coat> coats_;  ///< Laid out like the grid's values; empty if no tile has any.
};

}  // namespace karst
