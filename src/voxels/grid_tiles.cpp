#include "voxels/grid_tiles.h"

#include <cstring>
#include <utility>

#include "voxels/generate_block.h"

namespace karst {

static_assert(kMaxSide <= 3 * kTileSide, "a word must have a bit for each tile of a grid");

template <class T>
void GridTiles<T>::start(const FieldView& view, const Patch& patch) {
    view_ = &view;
    patch_ = patch;
    chosen_ = filled_ = 0;
    coats_.clear();
}

template <class T>
bool GridTiles<T>::is_filled(const Place& sample) const {
    const auto tiles = [](int samples) { return (samples + kTileSide - 1) / kTileSide; };
    const int row = sample.y / kTileSide * tiles(patch_.size.z) + sample.z / kTileSide;
    return (filled_ >> (row * tiles(patch_.size.x) + sample.x / kTileSide) & 1) != 0;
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
void GridTiles<T>::copy_values(const Patch& tile, const Vec3i& corner, SampleGrid& grid) {
    const float* const values = samples();
    std::array<std::uint8_t, kMostCarved / 8> signs;
    find_signs_(values, sampler_.sdf().size(), signs.data());
    const int width = tile.size.x;
    const std::uint64_t own = bits(corner.x, corner.x + width - 1);
    for (int y = 0; y < tile.size.y; ++y) {
        for (int z = 0; z < tile.size.z; ++z) {
            float* const row = &grid.values[grid.index(corner.x, corner.y + y, corner.z + z)];
            std::uint64_t solid = 0;
            for (int x = 0, from = sampler_.index(0, y, z); x < width; x += 4, from += 16) {
                solid |= std::uint64_t{signs[from / 8] >> from % 8 & 15U} << x;
                if (x + 4 <= width) {
                    std::memcpy(row + x, values + from, 4 * sizeof(float));
                } else {
                    for (int i = 0; i < 3; ++i)
                        row[std::min(x + i, width - 1)] = values[from + std::min(i, width - 1 - x)];
                }
            }
            const int at = row_of(corner.y + y, corner.z + z);
            grid.solid[at] = (grid.solid[at] & ~own) | (solid << corner.x & own);
            grid.known[at] |= own;
        }
    }
}

template <class T>
void GridTiles<T>::copy_coats(const Patch& tile, const Vec3i& corner, const SampleGrid& grid) {
    coats_.resize(static_cast<std::size_t>(grid.layer) * grid.size.y);
    for_each_voxel(tile.size, [&](const Vec3i& at) {
        coats_[grid.index(corner.x + at.x, corner.y + at.y, corner.z + at.z)] =
            sampler_.coat(sampler_.index(at.x, at.y, at.z));
    });
}

template <class T>
void GridTiles<T>::fill_chosen(SampleGrid& grid, Counters& counters) {
    std::uint32_t bit = 1;
    for_each_tile(patch_, [&](const Patch& tile, const Vec3i& corner) {
        if ((chosen_ & std::exchange(bit, bit << 1)) == 0) return;
        sampler_.sample(*view_, tile, counters);
        copy_values(tile, corner, grid);
        if (sampler_.may_have_coats() && !tile.has_types) copy_coats(tile, corner, grid);
    });
    filled_ |= std::exchange(chosen_, 0);
}

template class GridTiles<float>;
template class GridTiles<double>;

}  // namespace karst
