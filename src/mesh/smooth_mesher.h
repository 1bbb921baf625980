#pragma once

#include <span>

#include "karst/mesh.h"
#include "mesh/connections.h"
#include "mesh/vertices.h"

namespace karst {

/// Regular cells: one vertex for each edge whose ends differ in sign, shared by the cells around
/// it.
class SmoothMesher {
public:
    explicit SmoothMesher(Simd simd) : connect_(connector(simd)), place_(vertex_placer(simd)) {}

    /// From the signs alone: finds the vertices' edges and the triangles, and tells if there are
    /// any.
    bool connect(const SampleGrid& grid);

    /// After `connect`: the samples whose values `place_vertices` reads.
    [[nodiscard]] const RowMasks& wanted() const { return found_.wanted; }
    [[nodiscard]] std::span<const GridEdge> edges() const {
        return {found_.edges.data(), found_.edge_count};
    }

    /// Writes positions, normals and indices. `offset` is the grid's first corner within the block.
    void place_vertices(const SampleGrid& grid, const Vec3i& offset, Mesh& mesh) const;

private:
    Connect connect_;
    PlaceVertices place_;
    Connections found_;
};

}  // namespace karst
