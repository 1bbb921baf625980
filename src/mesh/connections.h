#pragma once

#include <vector>

#include "karst/simd.h"
#include "mesh/cases.h"
#include "mesh/crossing.h"
#include "voxels/sample_grid.h"

namespace karst {

/// What the signs of a grid say about its mesh. The vectors only grow, so that they can be reused.
struct Connections {
    std::vector<GridEdge> edges;  ///< One for each vertex.
    /// The low 16 bits of each index. Neighbours in this list are never 2^15 apart, since a layer
    /// of cells reads only the vertices of two layers.
    std::vector<std::uint16_t> indices;
    std::size_t edge_count = 0;
    std::size_t index_count = 0;
    RowMasks wanted;  ///< The samples whose values the vertices read.

    RowMasks ends;
    std::array<std::uint16_t, kMaxLayer * kSlots> vertex_at{};
};

/// Leaves `wanted` unset if there is no edge.
using Connect = void (*)(const SampleGrid& grid, Connections& found);

/// `simd` is a resolved target.
[[nodiscard]] Connect connector(Simd simd);

}  // namespace karst
