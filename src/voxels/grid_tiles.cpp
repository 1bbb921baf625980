#include "voxels/grid_tiles.h"

#include <cstring>

#include "voxels/generate_block.h"

namespace karst {

static_assert(kMaxSide <= 3 * kTileSide + 1, "a word must have a bit for each tile of a grid");

// Neighbouring grids overlap by three samples. In a pile those are dear, so large grids share their
// tiles through the folds. A small one would mostly read samples that it does not need.
template <class T>
void GridTiles<T>::start(const FieldView& view, const Patch& patch, bool is_pile) {
    const bool is_large = std::min({patch.size.x, patch.size.y, patch.size.z}) > 2 * kTileSide;
    const bool shares = is_pile && is_large && !patch.has_types && view.edits.folds &&
                        view.world.optimizations.pruning;
    view_ = &view;
    patch_ = patch;
    tiled_ = shares ? grown_to_fixed_tiles(patch) : patch;
    for (int axis = 0; axis < 3; ++axis)
        before_[axis] = static_cast<int>((patch.origin[axis] - tiled_.origin[axis]) >> patch.lod);
    chosen_ = filled_ = 0;
    coats_.clear();
}

template <class T>
bool GridTiles<T>::is_filled(const Place& sample) const {
    const auto tiles = [](int samples) { return (samples + kTileSide - 1) / kTileSide; };
    const Vec3i at = Vec3i{sample.x, sample.y, sample.z} + before_;
    const int row = at.y / kTileSide * tiles(tiled_.size.z) + at.z / kTileSide;
    return (filled_ >> (row * tiles(tiled_.size.x) + at.x / kTileSide) & 1) != 0;
}

/// The latest tile's values as a grid stores them.
template <class T>
const float* GridTiles<T>::samples() {
    if (patch_.has_types) {
        std::ranges::transform(sampler_.types(), converted_.begin(),
                               [](T type) { return 0.5F - static_cast<float>(type); });
    } else if constexpr (std::is_same_v<T, float>) {
        return sampler_.sdf().data();
    } else {
        to_samples_(sampler_.sdf().data(), sampler_.sdf().size(), converted_.data());
    }
    return converted_.data();
}

template <class T>
void GridTiles<T>::copy_values(const Part& part, SampleGrid& grid) {
    const float* const values = samples();
    std::array<std::uint8_t, kMostCarved / 8> signs;
    find_signs_(values, sampler_.sdf().size(), signs.data());
    const Vec3i from = part.from, corner = part.corner, size = part.size;
    const int width = part.tile.size.x;
    const std::uint64_t own = bits(corner.x, corner.x + size.x - 1);
    for (int y = 0; y < size.y; ++y) {
        for (int z = 0; z < size.z; ++z) {
            std::array<float, kTileSide> row;
            std::uint64_t solid = 0;
            for (int x = 0, at = sampler_.index(0, from.y + y, from.z + z); x < width;
                 x += 4, at += 16) {
                solid |= std::uint64_t{signs[at / 8] >> at % 8 & 15U} << x;
                std::memcpy(&row[x], values + at, 4 * sizeof(float));
            }
            float* const target = &grid.values[grid.index(corner.x, corner.y + y, corner.z + z)];
            for (int x = 0; x < kTileSide; ++x) {
                if (x < size.x) target[x] = row[from.x + x];
            }
            const int line = row_of(corner.y + y, corner.z + z);
            grid.solid[line] = (grid.solid[line] & ~own) | (solid >> from.x << corner.x & own);
            grid.known[line] |= own;
        }
    }
}

template <class T>
void GridTiles<T>::copy_coats(const Part& part, const SampleGrid& grid) {
    coats_.resize(static_cast<std::size_t>(grid.layer) * grid.size.y);
    for_each_voxel(part.size, [&](const Vec3i& at) {
        const Vec3i from = part.from + at, to = part.corner + at;
        coats_[grid.index(to.x, to.y, to.z)] =
            sampler_.coat(sampler_.index(from.x, from.y, from.z));
    });
}

template <class T>
void GridTiles<T>::fill_chosen(SampleGrid& grid, Counters& counters) {
    if (chosen_ == 0) return;
    for_each_part([&](const Part& part) {
        if ((chosen_ & part.bit) == 0) return;
        sampler_.sample(*view_, part.tile, counters);
        copy_values(part, grid);
        if (sampler_.may_have_coats() && !patch_.has_types) copy_coats(part, grid);
    });
    filled_ |= std::exchange(chosen_, 0);
}

template class GridTiles<float>;
template class GridTiles<double>;

}  // namespace karst
