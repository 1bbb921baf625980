#pragma once

#include <vector>

#include "karst/mesh.h"
#include "mesh/side.h"
#include "voxels/sample_grid.h"

namespace karst {

/// A cube for each solid voxel. It reads a grid of `Program::blocky` whose corners are the voxels,
/// with one more on each side.
class BlockyMesher {
public:
    /// The extent to sample for the cubes that fill these cells.
    [[nodiscard]] static Extent sampled_extent(const Extent& cells) {
        return {cells.first - Vec3l{1, 1, 1}, cells.cells + Vec3i{1, 1, 1}};
    }

    /// From the signs alone: finds the voxels with an open face, and tells if there are any.
    bool find_exposed(const SampleGrid& grid);

    /// After `find_exposed`: the samples whose values `build` reads.
    [[nodiscard]] const RowMasks& wanted() const { return exposed_; }

    /// `offset` is the first cube within the block.
    void build(const SampleGrid& grid, const Vec3i& offset, const MeshOptions& options, Mesh& mesh);

private:
    static constexpr int kSide = 32;

    /// Faces merge if these are equal.
    struct Look {
        std::uint16_t type;
        std::uint16_t occlusion;  ///< Two bits for each corner, counter-clockwise from the lowest.

        friend bool operator==(const Look&, const Look&) = default;
    };

    struct Quad {
        int side;
        std::array<Vec3i, 4> corners;  ///< Counter-clockwise.
        Look look;
    };

    void find_faces(const SampleGrid& grid, const Side& facing, bool occludes);
    void merge_faces(int side, int slice, bool merges);
    [[nodiscard]] bool needs_vertex(const Vec3i& point) const;
    void add_quad(const Quad& quad, const Vec3i& offset, bool splits_borders, Mesh& mesh) const;

    RowMasks exposed_;
    RowMasks quad_corners_;
    std::array<std::array<std::uint64_t, kSide>, kSide> faces_{};  ///< By slice and v; bit u.
    std::array<std::array<std::array<Look, kSide>, kSide>, kSide> looks_;
    std::vector<Quad> quads_;
    Vec3i size_;
};

}  // namespace karst
