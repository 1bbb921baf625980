#include "io/mesh_distances/facet_tree.h"

#include <algorithm>
#include <numbers>
#include <numeric>
#include <utility>

namespace karst::solid {
namespace {

constexpr std::uint32_t kFacetsInLeaf = 4;
/// Below this, nodes are halved by count, which bounds the recursion whatever the mesh.
constexpr int kDeepestSplit = 48;
/// How many of its radii away a node must be to count as a dipole.
constexpr double kFarInRadii = 2;

double squared_distance_to_box(const Vec3& point, const Box& box) {
    Vec3 gap;
    for (int axis = 0; axis < 3; ++axis)
        gap[axis] = point[axis] - std::min(std::max(point[axis], box.min[axis]), box.max[axis]);
    return dot(gap, gap);
}

bool ray_meets_box(const Vec3& origin, const Vec3& reciprocal, const Box& box) {
    double entry = 0;
    double exit = HUGE_VAL;
    for (int axis = 0; axis < 3; ++axis) {
        const double low = (box.min[axis] - origin[axis]) * reciprocal[axis];
        const double high = (box.max[axis] - origin[axis]) * reciprocal[axis];
        entry = std::max(entry, std::min(low, high));
        exit = std::min(exit, std::max(low, high));
    }
    return entry <= exit;
}

}  // namespace

void include(Box& box, const Vec3& point) {
    for (int axis = 0; axis < 3; ++axis) {
        box.min[axis] = std::min(box.min[axis], point[axis]);
        box.max[axis] = std::max(box.max[axis], point[axis]);
    }
}

FacetTree::FacetTree(std::vector<Facet> facets)
    : facets_(std::move(facets)), order_(facets_.size()) {
    std::iota(order_.begin(), order_.end(), 0);
    std::vector<Vec3> centres(facets_.size());
    std::ranges::transform(facets_, centres.begin(), &Facet::centre);
    build(0, static_cast<std::uint32_t>(order_.size()), centres, 0);
    make_dipoles();
}

void FacetTree::build(std::uint32_t first, std::uint32_t last, std::span<const Vec3> centres,
                      int depth) {
    const auto node = static_cast<std::uint32_t>(nodes_.size());
    nodes_.push_back({.first = first, .last = last});
    Box box{centres[order_[first]], centres[order_[first]]};
    if (last - first <= kFacetsInLeaf) {
        for (const std::uint32_t index : facets_of(node)) {
            const Facet& facet = facets_[index];
            for (const Vec3& corner : {facet.a, facet.b, facet.c}) include(box, corner);
        }
    } else {
        for (const std::uint32_t index : facets_of(node)) include(box, centres[index]);
        const Vec3 size = box.max - box.min;
        const int axis = size.x >= std::max(size.y, size.z) ? 0 : size.y >= size.z ? 1 : 2;
        const double plane = box.min[axis] + size[axis] / 2;
        // The order that `std::partition` leaves differs between libraries.
        std::uint32_t middle = first;
        for (std::uint32_t at = first; at < last; ++at) {
            if (centres[order_[at]][axis] < plane) std::swap(order_[at], order_[middle++]);
        }
        if (middle == first || middle == last || depth > kDeepestSplit)
            middle = std::midpoint(first, last);
        build(first, middle, centres, depth + 1);
        build(middle, last, centres, depth + 1);
        box = nodes_[node + 1].box;
        const Box& other = nodes_[nodes_[node + 1].next].box;
        include(box, other.min);
        include(box, other.max);
    }
    nodes_[node].box = box;
    nodes_[node].next = static_cast<std::uint32_t>(nodes_.size());
}

void FacetTree::make_dipoles() {
    dipoles_.assign(nodes_.size(), {});
    for (auto node = static_cast<std::uint32_t>(nodes_.size()); node-- > 0;) {
        Dipole& whole = dipoles_[node];
        const auto add = [&](const Dipole& part) {
            whole.centre = whole.centre + part.centre * part.area;
            whole.normal = whole.normal + part.normal;
            whole.area += part.area;
        };
        if (is_leaf(node)) {
            for (const std::uint32_t index : facets_of(node)) {
                const Vec3 normal = facets_[index].normal();
                add({facets_[index].centre(), normal, length(normal)});
            }
        } else {
            add(dipoles_[node + 1]);
            add(dipoles_[nodes_[node + 1].next]);
        }
        whole.centre = whole.centre * (1 / whole.area);
        const Box& box = nodes_[node].box;
        Vec3 corner;
        for (int axis = 0; axis < 3; ++axis) {
            corner[axis] =
                std::max(box.max[axis] - whole.centre[axis], whole.centre[axis] - box.min[axis]);
        }
        whole.squared_radius = dot(corner, corner);
    }
}

void FacetTree::flip(std::span<const std::uint32_t> facets) {
    for (const std::uint32_t index : facets) std::swap(facets_[index].b, facets_[index].c);
    if (!facets.empty()) make_dipoles();
}

std::span<const std::uint32_t> FacetTree::facets_of(std::uint32_t node) const {
    return {order_.begin() + nodes_[node].first, order_.begin() + nodes_[node].last};
}

Nearest FacetTree::nearest(const Vec3& point, double reach) const {
    Nearest best{.squared_distance = reach * reach};
    search(0, point, best);
    return best;
}

void FacetTree::search(std::uint32_t node, const Vec3& point, Nearest& best) const {
    if (is_leaf(node)) {
        for (const std::uint32_t index : facets_of(node)) {
            const Vec3 foot = facets_[index].nearest_point(point);
            const double distance = squared_distance(point, foot);
            if (distance < best.squared_distance) best = {foot, distance, index};
        }
        return;
    }
    const auto with_distance = [&](std::uint32_t child) {
        return std::pair(squared_distance_to_box(point, nodes_[child].box), child);
    };
    auto nearer = with_distance(node + 1);
    auto further = with_distance(nodes_[node + 1].next);
    if (further.first < nearer.first) std::swap(nearer, further);
    if (nearer.first < best.squared_distance) search(nearer.second, point, best);
    if (further.first < best.squared_distance) search(further.second, point, best);
}

bool FacetTree::blocks(const Vec3& origin, const Vec3& direction) const {
    const Vec3 reciprocal{1 / direction.x, 1 / direction.y, 1 / direction.z};
    for (std::uint32_t node = 0; node < nodes_.size();) {
        if (!ray_meets_box(origin, reciprocal, nodes_[node].box)) {
            node = nodes_[node].next;
            continue;
        }
        if (is_leaf(node)) {
            for (const std::uint32_t index : facets_of(node)) {
                if (facets_[index].blocks(origin, direction)) return true;
            }
        }
        ++node;
    }
    return false;
}

double FacetTree::winding_number(const Vec3& point) const {
    double angle = 0;
    for (std::uint32_t node = 0; node < nodes_.size();) {
        const Dipole& dipole = dipoles_[node];
        const Vec3 offset = dipole.centre - point;
        const double squared = dot(offset, offset);
        if (squared > kFarInRadii * kFarInRadii * dipole.squared_radius) {
            angle += dot(offset, dipole.normal) / (2 * squared * std::sqrt(squared));
            node = nodes_[node].next;
            continue;
        }
        if (is_leaf(node)) {
            for (const std::uint32_t index : facets_of(node))
                angle += facets_[index].solid_angle(point);
        }
        ++node;
    }
    return angle / (4 * std::numbers::pi);
}

}  // namespace karst::solid
