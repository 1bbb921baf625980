#pragma once

#include <cstdint>
#include <span>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "karst/mesh.h"

namespace karst {

/// Mends what a simplifier does along a locked border: it joins border vertices into slivers, and
/// by edges that the triangles beyond the border may have too.
class PatchRepair {
public:
    /// `mesh` still has all its triangles.
    explicit PatchRepair(const Mesh& mesh);

    /// Flips edges of `simplified` until it can take the place of `original`, and tells if it can.
    [[nodiscard]] bool replace(std::span<const std::uint32_t> original,
                               std::vector<std::uint32_t>& simplified);

private:
    /// A directed edge between places, so that copies of a vertex count as one.
    [[nodiscard]] std::uint64_t edge(std::uint32_t from, std::uint32_t to) const {
        return std::uint64_t{place_of_[from]} << 32 | place_of_[to];
    }
    [[nodiscard]] std::uint64_t edge_at(std::span<const std::uint32_t> indices,
                                        std::size_t corner) const;
    [[nodiscard]] bool is_forbidden(std::uint32_t from, std::uint32_t to) const;
    [[nodiscard]] double height(std::uint32_t a, std::uint32_t b, std::uint32_t c) const;
    [[nodiscard]] bool is_faulty(std::span<const std::uint32_t> indices, std::size_t corner) const;
    bool flip(std::vector<std::uint32_t>& indices, std::size_t corner);

    std::vector<Vec3> cells_;  ///< Each vertex, in cells from the block's corner.
    std::vector<std::uint32_t> place_of_;
    std::unordered_set<std::uint64_t> mesh_edges_;
    std::unordered_set<std::uint64_t> original_edges_;
    std::unordered_map<std::uint64_t, std::size_t> corner_of_;  ///< The simplified patch's edges.
};

}  // namespace karst
