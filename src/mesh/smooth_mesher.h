#pragma once

#include <span>
#include <vector>

#include "karst/mesh.h"
#include "mesh/vertices.h"

namespace karst {

/// Regular cells: one vertex for each edge whose ends differ in sign, shared by the cells around
/// it.
class SmoothMesher {
public:
    explicit SmoothMesher(Simd simd) : place_(vertex_placer(simd)) {}

    /// From the signs alone: finds the vertices' edges and the triangles, and tells if there are
    /// any.
    bool connect(const SampleGrid& grid);

    /// After `connect`: the samples whose values `place_vertices` reads.
    [[nodiscard]] const RowMasks& wanted() const { return wanted_; }
    [[nodiscard]] std::span<const GridEdge> edges() const { return {edges_.data(), edge_count_}; }

    /// Writes positions, normals and indices. `offset` is the grid's first corner within the block.
    void place_vertices(const SampleGrid& grid, const Vec3i& offset, Mesh& mesh) const;

private:
    /// For each corner of two layers, the vertex on each edge that starts there.
    static constexpr int kSlots = 6;

    void find_edges(const SampleGrid& grid, int y);
    void add_edges(std::uint64_t crossed, int y, int z, int axis);
    void add_cells(const SampleGrid& grid, int y);
    void want_neighbours(const SampleGrid& grid, int first_y, int last_y);

    PlaceVertices place_;
    std::array<std::uint32_t, kMaxLayer * kSlots> vertex_at_{};
    RowMasks ends_;
    RowMasks wanted_;
    std::vector<GridEdge> edges_;
    std::vector<std::uint32_t> indices_;
    std::size_t edge_count_ = 0;
    std::size_t index_count_ = 0;

    friend struct CaseTable;
};

}  // namespace karst
