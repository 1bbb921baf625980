#include "io/mesh_formats/write/patch_repair.h"

#include <meshoptimizer.h>

#include <algorithm>
#include <cmath>

#include "mesh/crossing.h"

namespace karst {
namespace {

constexpr int kMostRounds = 40;

/// Blocks meet only on planes that are a multiple of this many cells from their corner.
constexpr double kSmallestBlock = 16;

std::size_t next_corner(std::size_t corner) { return corner % 3 == 2 ? corner - 2 : corner + 1; }

double dot(const Vec3& a, const Vec3& b) { return a.x * b.x + a.y * b.y + a.z * b.z; }

Vec3 area_vector(const Vec3& a, const Vec3& b, const Vec3& c) {
    const Vec3 u = b - a, v = c - a;
    return {u.y * v.z - u.z * v.y, u.z * v.x - u.x * v.z, u.x * v.y - u.y * v.x};
}

}  // namespace

PatchRepair::PatchRepair(const Mesh& mesh) : place_of_(mesh.positions.size()) {
    meshopt_generateVertexRemap(place_of_.data(), nullptr, place_of_.size(), mesh.positions.data(),
                                place_of_.size(), sizeof(Vec3f));
    for (const Vec3f& position : mesh.positions) {
        const Vec3f at = in_cells(position, mesh.cell_size);
        cells_.push_back({at.x, at.y, at.z});
    }
    for (std::size_t corner = 0; corner < mesh.indices.size(); ++corner)
        mesh_edges_.insert(edge_at(mesh.indices, corner));
}

std::uint64_t PatchRepair::edge_at(std::span<const std::uint32_t> indices,
                                   std::size_t corner) const {
    return edge(indices[corner], indices[next_corner(corner)]);
}

/// A new edge must be in no other patch, and not in a side of the block, where a neighbour's may
/// be.
bool PatchRepair::is_forbidden(std::uint32_t from, std::uint32_t to) const {
    if (original_edges_.contains(edge(from, to))) return false;
    for (int axis = 0; axis < 3; ++axis) {
        if (cells_[from][axis] == cells_[to][axis] &&
            std::fmod(cells_[from][axis], kSmallestBlock) == 0)
            return true;
    }
    return mesh_edges_.contains(edge(from, to));
}

double PatchRepair::height(std::uint32_t a, std::uint32_t b, std::uint32_t c) const {
    const auto square = [&](std::uint32_t from, std::uint32_t to) {
        return dot(cells_[to] - cells_[from], cells_[to] - cells_[from]);
    };
    const Vec3 area = area_vector(cells_[a], cells_[b], cells_[c]);
    return std::sqrt(dot(area, area) / std::max({square(a, b), square(b, c), square(c, a), 1e-30}));
}

/// Whether the edge from this corner is forbidden, or belongs to a new sliver.
bool PatchRepair::is_faulty(std::span<const std::uint32_t> indices, std::size_t corner) const {
    const std::uint32_t a = indices[corner], b = indices[next_corner(corner)],
                        c = indices[next_corner(next_corner(corner))];
    if (is_forbidden(a, b)) return true;
    return height(a, b, c) < kMinTriangleHeight &&
           !(original_edges_.contains(edge(a, b)) && original_edges_.contains(edge(b, c)) &&
             original_edges_.contains(edge(c, a)));
}

/// Turns the triangles a b c and b a d into a d c and b c d, if that is an improvement.
bool PatchRepair::flip(std::vector<std::uint32_t>& indices, std::size_t corner) {
    const std::size_t second = next_corner(corner);
    const std::uint32_t a = indices[corner], b = indices[second], c = indices[next_corner(second)];
    const auto twin = corner_of_.find(edge(b, a));
    if (twin == corner_of_.end()) return false;
    const std::size_t other = twin->second;
    const std::uint32_t d = indices[next_corner(next_corner(other))];
    if (corner_of_.contains(edge(c, d)) || corner_of_.contains(edge(d, c)) || is_forbidden(c, d))
        return false;

    const double lowest = std::min(height(a, d, c), height(b, c, d));
    if (lowest < kMinTriangleHeight) return false;
    const Vec3 facing =
        area_vector(cells_[a], cells_[b], cells_[c]) + area_vector(cells_[b], cells_[a], cells_[d]);
    if (dot(facing, area_vector(cells_[a], cells_[d], cells_[c])) <= 0 ||
        dot(facing, area_vector(cells_[b], cells_[c], cells_[d])) <= 0) {
        return false;
    }
    corner_of_.erase(edge(a, b));
    corner_of_.erase(edge(b, a));
    indices[second] = d;
    indices[next_corner(other)] = c;
    for (const std::size_t changed : {corner, second, other, next_corner(other)})
        corner_of_[edge_at(indices, changed)] = changed;
    return true;
}

bool PatchRepair::replace(std::span<const std::uint32_t> original,
                          std::vector<std::uint32_t>& simplified) {
    original_edges_.clear();
    corner_of_.clear();
    for (std::size_t corner = 0; corner < original.size(); ++corner)
        original_edges_.insert(edge_at(original, corner));
    for (std::size_t corner = 0; corner < simplified.size(); ++corner) {
        if (!corner_of_.emplace(edge_at(simplified, corner), corner).second) return false;
    }
    for (int round = 0; round < kMostRounds; ++round) {
        bool has_faults = false;
        bool has_changed = false;
        for (std::size_t corner = 0; corner < simplified.size(); ++corner) {
            if (!is_faulty(simplified, corner)) continue;
            has_faults = true;
            has_changed |= flip(simplified, corner);
        }
        if (!has_faults) {
            for (const auto& entry : corner_of_) mesh_edges_.insert(entry.first);
            return !simplified.empty();
        }
        if (!has_changed) break;
    }
    return false;
}

}  // namespace karst
