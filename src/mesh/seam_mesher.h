#pragma once

#include <span>
#include <vector>

#include "karst/seams.h"
#include "mesh/crossing.h"
#include "mesh/side.h"
#include "voxels/sample_grid.h"

namespace karst {

/// Turns a block's regular mesh into the shader form.
///
/// A transition cell covers 2 by 2 cells of a side. Its inner face has the block's own samples, and
/// moves inward with the regular cells; its outer face has every other sample, as the coarser
/// neighbour does, and stays on the border.
class SeamMesher {
public:
    /// Appends the transition cells. The grid is a whole block's, and is complete for its vertices.
    void add_cells(const SampleGrid& grid, SideMask sides, Mesh& mesh);

    /// After `add_cells`: the samples, on the grid's lattice but some beyond it, that the coarser
    /// neighbours' normals read.
    [[nodiscard]] std::span<const Vec3i> wanted() const { return wanted_; }

    /// Given those samples, writes the missing normals and then `Mesh::seams`.
    void finish(const SampleGrid& grid, std::span<const float> samples, Mesh& mesh) const;

    /// For each appended vertex, the samples at the ends of its edge.
    [[nodiscard]] std::span<const std::array<Vec3i, 2>> ends() const { return ends_; }

private:
    struct Added {
        Vec3i first;
        std::uint8_t axis;
        std::uint8_t side;
        bool is_coarse;
    };

    void add_side(const SampleGrid& grid, int side, Mesh& mesh);
    std::uint32_t add_vertex(const SampleGrid& grid, const Added& vertex, Mesh& mesh);

    /// By corner of the side: the vertices on its fine edges along u and v, then on its coarse
    /// ones.
    std::array<std::uint32_t, 4 * kMaxLayer> vertex_at_;
    std::vector<Added> added_;
    std::vector<Vec3i> wanted_;
    std::vector<std::array<Vec3i, 2>> ends_;
};

}  // namespace karst
