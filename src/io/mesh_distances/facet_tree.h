#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "io/mesh_distances/facet.h"

namespace karst::solid {

inline constexpr std::uint32_t kNoFacet = UINT32_MAX;

struct Nearest {
    Vec3 point;
    double squared_distance = 0;
    std::uint32_t facet = kNoFacet;
};

/// A hierarchy of boxes over facets, which keep the numbers that they were given in.
class FacetTree {
public:
    /// There must be at least one.
    explicit FacetTree(std::vector<Facet> facets);

    [[nodiscard]] const std::vector<Facet>& facets() const { return facets_; }
    /// Turns over those facets.
    void flip(std::span<const std::uint32_t> facets);

    /// With no facet if none is within `reach`.
    [[nodiscard]] Nearest nearest(const Vec3& point, double reach) const;
    /// Whether a ray meets any facet. No component of the direction may be zero.
    [[nodiscard]] bool blocks(const Vec3& origin, const Vec3& direction) const;
    /// How many times the facets wrap the point: 1 inside a closed surface and 0 outside, changing
    /// smoothly through a hole. Far groups of facets count as one, so it is only approximate.
    [[nodiscard]] double winding_number(const Vec3& point) const;

private:
    /// In depth-first order, so a node's first child follows it.
    struct Node {
        Box box;
        std::uint32_t first = 0;  ///< Its facets, in `order_`.
        std::uint32_t last = 0;
        std::uint32_t next = 0;  ///< The node after all its descendants.
    };

    /// A node's facets as they look from afar.
    struct Dipole {
        Vec3 centre;
        Vec3 normal;  ///< The sum of theirs.
        double area = 0;
        double squared_radius = 0;
    };

    void build(std::uint32_t first, std::uint32_t last, std::span<const Vec3> centres, int depth);
    void make_dipoles();
    void search(std::uint32_t node, const Vec3& point, Nearest& best) const;
    [[nodiscard]] bool is_leaf(std::uint32_t node) const { return nodes_[node].next == node + 1; }
    [[nodiscard]] std::span<const std::uint32_t> facets_of(std::uint32_t node) const;

    std::vector<Facet> facets_;
    std::vector<std::uint32_t> order_;
    std::vector<Node> nodes_;
    std::vector<Dipole> dipoles_;
};

/// Grows the box to hold the point.
void include(Box& box, const Vec3& point);

}  // namespace karst::solid
