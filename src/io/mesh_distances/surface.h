#pragma once

#include <cstdint>
#include <span>

#include "io/mesh_distances/facet_tree.h"
#include "io/mesh_distances/topology.h"
#include "karst/executor.h"

namespace karst::solid {

/// A mesh whose facets face the air.
struct Surface {
    FacetTree tree;
    std::vector<Neighbours> neighbours;
    bool is_closed = false;  ///< If so, inside and outside meet only at a facet.

    [[nodiscard]] bool contains(const Vec3& point) const;
    /// Walks from facet to facet for as long as that leads nearer to the point.
    [[nodiscard]] Nearest descend(std::uint32_t facet, const Vec3& point) const;
    /// Whether there is matter in front of that point of a facet, as where parts overlap.
    [[nodiscard]] bool is_buried(std::uint32_t facet, const Vec3& point) const;
};

/// Drops needless faces, and turns each patch to the side from which more rays escape. A patch that
/// is hidden, such as the wall of a cavity, keeps its winding relative to the rest. Throws `Error`
/// if no face has an area.
[[nodiscard]] Surface make_surface(std::span<const Vec3> positions,
                                   std::span<const std::uint32_t> indices, Executor* executor);

}  // namespace karst::solid
