#pragma once

#include <span>

#include "detail/tiles.h"
#include "karst/detail_map.h"

// A texel is a point of the mesh. From there a search runs along the mesh's smooth normal to the
// true surface, and the texel gets the field's gradient at that place. Neither step knows of cells
// or blocks, so tiles agree where they meet, whatever their axes.

namespace karst {

// shaders/detail_bake.comp has the same four numbers. Lengths are in cells.
inline constexpr float kDepthMargin = 0.25F;  ///< How far a facet is extended out of its cell.
inline constexpr float kFirstStride = 0.25F;
inline constexpr float kSearchReach = 1;
inline constexpr int kSearchRounds = 6;

/// All that it takes to compute one map's texels. They are numbered by tile, then v, then u.
struct DetailPlan {
    Field field;
    Tiling tiling;
    Vec3 origin;
    double cell_size;
    int tile_size;
    float step;       ///< In cells: half the width of the gradient's central differences.
    float tolerance;  ///< In cells: the search ends with a stride shorter than this.
    float least_cosine;
    NormalEncoding encoding;
    Box sampled_box;  ///< In the world: every texel's samples are in it.

    /// In cells: how far from its tile's cell a texel may read the field.
    [[nodiscard]] double margin() const { return kDepthMargin + 1.01 * (kSearchReach + step); }
    [[nodiscard]] std::size_t texel_count() const {
        return tiling.tiles.size() * tile_size * tile_size;
    }
};

class DetailBackend {
public:
    virtual ~DetailBackend() = default;

    /// Writes every texel, its first channel in the low byte. Gives the largest magnitude that it
    /// read from the field, or nothing if it cannot run this field. Safe on many threads at once.
    [[nodiscard]] virtual std::optional<float> compute(const DetailPlan& plan,
                                                       std::span<std::uint32_t> texels) = 0;
};

/// The same on the CPU, for the texels from `first` on.
float compute_texels(const DetailPlan& plan, std::size_t first, std::span<std::uint32_t> texels);

}  // namespace karst
