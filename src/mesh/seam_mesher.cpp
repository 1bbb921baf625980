#include "mesh/seam_mesher.h"

#include <limits>
#include <utility>

#include "mesh/cell_shape.h"

namespace karst {
namespace {

constexpr std::uint32_t kNoVertex = std::numeric_limits<std::uint32_t>::max();

/// How much of its width a cell on the border gives up to a transition cell.
constexpr float kSeamWidth = 0.25F;

struct TransitionTable {
    struct Edge {
        int u;
        int v;
        int direction;  ///< 0 along u, 1 along v.
        bool is_coarse;
    };

    TransitionTable() {
        const CellShape shape = transition_shape();
        for (const auto& [from, to] : shape.edges) {
            const Vec3i& corner = shape.corners[from];
            edges.push_back(
                {corner.x, corner.y, shape.corners[to].y != corner.y ? 1 : 0, corner.z != 0});
        }
        for (unsigned signs = 0; signs < cases.size(); ++signs) {
            cases[signs] = triangulate(shape, transition_signs(signs));
        }
    }

    std::vector<Edge> edges;
    std::array<std::vector<std::uint8_t>, 512> cases;
};

/// Calls `visit` with the offset, in coarse cells from an edge's first end, of each sample that
/// the edge's normal reads apart from the two ends.
template <class Visit>
void for_each_neighbour(int axis, Visit&& visit) {
    for (int end = 0; end < 2; ++end) {
        for (int side = 0; side < 6; ++side) {
            if (side != 2 * axis + 1 - end)
                visit(along(axis, end) + along(side / 2, Side(side).sign));
        }
    }
}

float value_at(const SampleGrid& grid, const Vec3i& sample) {
    return grid.values[grid.index(sample.x, sample.y, sample.z)];
}

bool is_near_border(const Vec3f& position, float cell_size, float size) {
    return std::min({position.x, position.y, position.z}) < cell_size ||
           std::max({position.x, position.y, position.z}) > (size - 1) * cell_size;
}

/// `position` is in cells. The vertex moves away from each side that it is near, but only within
/// its tangent plane, so that the surface keeps its shape.
SeamVertex seam_vertex(const Vec3f& position, const Vec3f& normal, float size) {
    Vec3f push;
    std::uint32_t near = 0;
    std::uint32_t on = 0;
    for (int axis = 0; axis < 3; ++axis) {
        const float at = position[axis];
        if (at >= 1 && at <= size - 1) continue;
        const int side = 2 * axis + (at < 1 ? 0 : 1);
        push[axis] = ((at < 1 ? 1 : size - 1) - at) * kSeamWidth;
        near |= 1U << side;
        on |= at == 0 || at == size ? 1U << side : 0;
    }
    if (near == 0) return {position, 0};
    const Vec3f moved =
        position + push - normal * (normal.x * push.x + normal.y * push.y + normal.z * push.z);
    SeamVertex vertex{.bits = near | on << 8};
    for (int axis = 0; axis < 3; ++axis) {
        vertex.secondary[axis] =
            (std::clamp(moved[axis], 0.0F, size) + kStepRounder) - kStepRounder;
    }
    return vertex;
}

}  // namespace

std::uint32_t SeamMesher::add_vertex(const SampleGrid& grid, const Added& vertex, Mesh& mesh) {
    const int length = vertex.is_coarse ? 2 : 1;
    const Vec3i& first = vertex.first;
    const Vec3i second = first + along(vertex.axis, length);
    const float* const value = &grid.values[grid.index(first.x, first.y, first.z)];
    const float t = crossing(*value, value_at(grid, second));
    Vec3f position{static_cast<float>(first.x - 1), static_cast<float>(first.y - 1),
                   static_cast<float>(first.z - 1)};
    position[vertex.axis] += t * static_cast<float>(length);
    mesh.positions.push_back(position * static_cast<float>(mesh.cell_size));
    if (vertex.is_coarse) {
        mesh.normals.emplace_back();
        for_each_neighbour(vertex.axis,
                           [&](const Vec3i& offset) { wanted_.push_back(first + offset * 2); });
    } else {
        mesh.normals.push_back(normal_at(value, {1, grid.layer, grid.size.x}, vertex.axis, t));
    }
    added_.push_back(vertex);
    ends_.push_back({first, second});
    return static_cast<std::uint32_t>(mesh.positions.size() - 1);
}

void SeamMesher::add_side(const SampleGrid& grid, int side, Mesh& mesh) {
    static const TransitionTable table;
    const Side frame(side);
    const int size = grid.extent.cells.x;
    const Vec3i origin = Vec3i{1, 1, 1} + along(frame.axis, frame.sign > 0 ? size : 0);
    const Vec3i step_u = along(frame.u, 1);
    const Vec3i step_v = along(frame.v, 1);
    std::array<std::uint64_t, kMaxSide> signs{};
    for (int v = 0; v <= size; ++v) {
        Vec3i sample = origin + step_v * v;
        for (int u = 0; u <= size; ++u, sample = sample + step_u) {
            signs[v] |= (grid.solid[row_of(sample.y, sample.z)] >> sample.x & 1) << u;
        }
    }
    bool is_first = true;
    for (int v = 0; v < size; v += 2) {
        for (int u = 0; u < size; u += 2) {
            const auto& triangles = table.cases[(signs[v] >> u & 7) | (signs[v + 1] >> u & 7) << 3 |
                                                (signs[v + 2] >> u & 7) << 6];
            if (triangles.empty()) continue;
            if (std::exchange(is_first, false))
                std::fill_n(vertex_at_.begin(), 4 * (size + 1) * (size + 1), kNoVertex);
            for (const std::uint8_t number : triangles) {
                const TransitionTable::Edge& edge = table.edges[number];
                const int corner = (v + edge.v) * (size + 1) + u + edge.u;
                std::uint32_t& vertex =
                    vertex_at_[4 * corner + (edge.is_coarse ? 2 : 0) + edge.direction];
                if (vertex == kNoVertex) {
                    const auto axis =
                        static_cast<std::uint8_t>(edge.direction == 0 ? frame.u : frame.v);
                    const Vec3i first = origin + step_u * (u + edge.u) + step_v * (v + edge.v);
                    vertex = add_vertex(
                        grid, {first, axis, static_cast<std::uint8_t>(side), edge.is_coarse}, mesh);
                }
                mesh.indices.push_back(vertex);
            }
        }
    }
}

void SeamMesher::add_cells(const SampleGrid& grid, SideMask sides, Mesh& mesh) {
    added_.clear();
    wanted_.clear();
    ends_.clear();
    for (int side = 0; side < 6; ++side) {
        if ((sides >> side & 1) != 0) add_side(grid, side, mesh);
    }
}

void SeamMesher::finish(const SampleGrid& grid, std::span<const float> samples, Mesh& mesh) const {
    const std::size_t regular = mesh.positions.size() - added_.size();
    const auto cell_size = static_cast<float>(mesh.cell_size);
    const auto size = static_cast<float>(grid.extent.cells.x);
    mesh.seams.resize(mesh.positions.size());
    const float* next_sample = samples.data();
    for (std::size_t i = 0; i < mesh.positions.size(); ++i) {
        const Added* const added = i < regular ? nullptr : &added_[i - regular];
        SeamVertex& seam = mesh.seams[i] = {mesh.positions[i], 0};
        if (added != nullptr && added->is_coarse) {
            // The coarse block's own formula, on a patch of its samples.
            constexpr Vec3i kStrides{1, 4, 16};
            std::array<float, 64> patch;
            float* const first = &patch[kStrides.x + kStrides.y + kStrides.z];
            *first = value_at(grid, added->first);
            const float second = first[kStrides[added->axis]] =
                value_at(grid, added->first + along(added->axis, 2));
            for_each_neighbour(added->axis, [&](const Vec3i& at) {
                first[at.x * kStrides.x + at.y * kStrides.y + at.z * kStrides.z] = *next_sample++;
            });
            mesh.normals[i] = normal_at(first, kStrides, added->axis, crossing(*first, second));
        } else if (is_near_border(mesh.positions[i], cell_size, size)) {
            seam = seam_vertex(in_cells(mesh.positions[i], mesh.cell_size), mesh.normals[i], size);
            seam.secondary = seam.secondary * cell_size;
        }
        if (added != nullptr) seam.bits |= 1U << (16 + added->side);
    }
}

}  // namespace karst
