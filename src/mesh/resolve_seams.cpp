#include <algorithm>
#include <bit>
#include <limits>

#include "karst/error.h"
#include "karst/seams.h"

namespace karst {
namespace {

constexpr std::uint32_t kHidden = std::numeric_limits<std::uint32_t>::max();

/// Copies vertices to the resolved mesh, and joins those of the seam that come out equal.
class VertexCopier {
public:
    VertexCopier(const Mesh& source, SideMask mask, Mesh& target)
        : source_(source), mask_(mask), target_(target) {
        const auto in_seam = std::ranges::count_if(
            source.seams, [&](const SeamVertex& seam) { return is_in_seam(seam); });
        joined_.assign(std::bit_ceil(2 * static_cast<std::size_t>(in_seam) + 1), kHidden);
        target.positions.reserve(source.positions.size());
        target.normals.reserve(source.positions.size());
        target.materials.reserve(source.materials.size());
    }

    /// The vertex's number in the resolved mesh, or `kHidden`.
    std::uint32_t copy(std::size_t vertex) {
        const SeamVertex& seam = source_.seams[vertex];
        if (seam.transition_side() != 0 && (seam.transition_side() & mask_) == 0) return kHidden;
        const bool moves = (seam.cell_sides() & mask_) != 0 && (seam.vertex_sides() & ~mask_) == 0;
        const Vec3f& position = moves ? seam.secondary : source_.positions[vertex];
        const auto number = static_cast<std::uint32_t>(target_.positions.size());
        if (is_in_seam(seam)) {
            std::uint32_t& slot = slot_for(position, vertex);
            if (slot != kHidden) return slot;
            slot = number;
        }
        target_.positions.push_back(position);
        target_.normals.push_back(source_.normals[vertex]);
        if (!source_.materials.empty()) target_.materials.push_back(source_.materials[vertex]);
        return number;
    }

private:
    [[nodiscard]] bool is_in_seam(const SeamVertex& seam) const {
        return ((seam.vertex_sides() | seam.transition_side()) & mask_) != 0;
    }

    /// The slot of an equal vertex in the open hash table, or a free one.
    std::uint32_t& slot_for(const Vec3f& position, std::size_t vertex) {
        std::uint64_t hash = 0;
        for (int axis = 0; axis < 3; ++axis)
            hash = (hash + std::bit_cast<std::uint32_t>(position[axis])) * 0x9e3779b97f4a7c15;
        for (std::size_t at = hash >> 32;; ++at) {
            std::uint32_t& slot = joined_[at & (joined_.size() - 1)];
            if (slot == kHidden) return slot;
            if (target_.positions[slot] == position &&
                target_.normals[slot] == source_.normals[vertex] &&
                (source_.materials.empty() ||
                 target_.materials[slot] == source_.materials[vertex])) {
                return slot;
            }
        }
    }

    const Mesh& source_;
    SideMask mask_;
    Mesh& target_;
    std::vector<std::uint32_t> joined_;
};

}  // namespace

Mesh resolve_seams(const Mesh& mesh, SideMask coarser_sides) {
    if (mesh.seams.size() != mesh.positions.size()) {
        throw Error("the mesh has no seams to resolve; make it with mesh_block_with_seams");
    }
    Mesh resolved{
        .block = mesh.block, .lod = mesh.lod, .cell_size = mesh.cell_size, .origin = mesh.origin};
    VertexCopier copier(mesh, coarser_sides, resolved);
    std::vector<std::uint32_t> numbers(mesh.positions.size());
    for (std::size_t vertex = 0; vertex < numbers.size(); ++vertex)
        numbers[vertex] = copier.copy(vertex);

    resolved.indices.resize(mesh.indices.size());
    std::uint32_t* next = resolved.indices.data();
    for (std::size_t first = 0; first < mesh.indices.size(); first += 3) {
        for (int i = 0; i < 3; ++i) next[i] = numbers[mesh.indices[first + i]];
        if (next[0] == kHidden) continue;
        const auto coincide = [&](int a, int b) {
            return resolved.positions[next[a]] == resolved.positions[next[b]];
        };
        const bool in_transition = mesh.seams[mesh.indices[first]].transition_side() != 0;
        if (!in_transition || !(coincide(0, 1) || coincide(1, 2) || coincide(2, 0))) next += 3;
    }
    resolved.indices.resize(static_cast<std::size_t>(next - resolved.indices.data()));
    return resolved;
}

}  // namespace karst
