#pragma once

#include <span>
#include <vector>

#include "field/view.h"
#include "karst/mesh.h"
#include "voxels/encoding.h"

namespace karst {

/// Gives a smooth mesh its materials.
class VertexMaterials {
public:
    /// Computes the generator's mixture at each vertex's own position.
    void evaluate(const FieldView& view, const Mesh& mesh);

    /// One for each vertex; the caller may fill them instead of `evaluate`.
    [[nodiscard]] std::vector<Mixture>& mixtures() { return mixtures_; }

    /// Picks four materials for each triangle, and writes its vertices' weights for those four.
    /// A vertex whose triangles pick differently is copied.
    void assign(Mesh& mesh);

private:
    using Indices = std::array<std::uint8_t, 4>;

    [[nodiscard]] Indices choose(const std::uint32_t* triangle) const;
    [[nodiscard]] std::uint32_t vertex_with(std::uint32_t vertex, const Indices& indices,
                                            Mesh& mesh);

    std::vector<Vec3> positions_;

    std::vector<Mixture> mixtures_;
    std::vector<std::uint32_t> next_copy_;
};

}  // namespace karst
