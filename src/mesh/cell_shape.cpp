#include "mesh/cell_shape.h"

#include <algorithm>
#include <utility>

namespace karst {
namespace {

constexpr int kNone = -1;

int edge_between(const CellShape& shape, int a, int b) {
    const auto joins = [&](const std::array<int, 2>& edge) {
        return edge == std::array{a, b} || edge == std::array{b, a};
    };
    return static_cast<int>(std::ranges::find_if(shape.edges, joins) - shape.edges.begin());
}

/// For each crossed edge, the next one around its loop.
std::vector<int> link_crossings(const CellShape& shape, unsigned solid) {
    std::vector<int> next(shape.edges.size(), kNone);
    for (const std::vector<int>& face : shape.faces) {
        const auto corner = [&](std::size_t i) { return face[i % face.size()]; };
        const auto is_solid = [&](std::size_t i) { return (solid >> corner(i) & 1) != 0; };
        for (std::size_t before = 0; before < face.size(); ++before) {
            if (!is_solid(before) || is_solid(before + 1)) continue;
            std::size_t last = before + 1;
            while (!is_solid(last + 1)) ++last;
            next[edge_between(shape, corner(last), corner(last + 1))] =
                edge_between(shape, corner(before), corner(before + 1));
        }
    }
    return next;
}

/// The squared length between the middles of two edges; prohibitive if they share a face.
int chord_cost(const CellShape& shape, int from, int to) {
    const auto [a, b] = shape.edges[from];
    const auto [c, d] = shape.edges[to];
    const Vec3i chord = shape.corners[a] + shape.corners[b] - shape.corners[c] - shape.corners[d];
    const std::array ends{a, b, c, d};
    const bool in_a_face = std::ranges::any_of(shape.faces, [&](const std::vector<int>& face) {
        return std::ranges::all_of(ends,
                                   [&](int end) { return std::ranges::count(face, end) > 0; });
    });
    return chord.x * chord.x + chord.y * chord.y + chord.z * chord.z + (in_a_face ? 1'000'000 : 0);
}

/// The triangulation of a loop with the cheapest chords, by dynamic programming.
void fill_loop(const CellShape& shape, const std::vector<int>& loop,
               std::vector<std::uint8_t>& triangles) {
    struct Best {
        int cost = 0;
        std::size_t apex = 0;
    };
    const std::size_t size = loop.size();
    std::vector<Best> best(size * size);
    for (std::size_t span = 2; span < size; ++span) {
        for (std::size_t first = 0, last = span; last < size; ++first, ++last) {
            Best& choice = best[first * size + last];
            for (std::size_t apex = first + 1; apex < last; ++apex) {
                const int cost = best[first * size + apex].cost + best[apex * size + last].cost;
                if (choice.apex == 0 || cost < choice.cost) choice = {cost, apex};
            }
            choice.cost += chord_cost(shape, loop[first], loop[last]);
        }
    }
    for (std::vector<std::pair<std::size_t, std::size_t>> open = {{0, size - 1}}; !open.empty();) {
        const auto [first, last] = open.back();
        open.pop_back();
        if (last - first < 2) continue;
        const std::size_t apex = best[first * size + last].apex;
        for (const std::size_t vertex : {first, apex, last})
            triangles.push_back(static_cast<std::uint8_t>(loop[vertex]));
        open.insert(open.end(), {{first, apex}, {apex, last}});
    }
}

}  // namespace

std::vector<std::uint8_t> triangulate(const CellShape& shape, unsigned solid) {
    std::vector<int> next = link_crossings(shape, solid);
    std::vector<std::uint8_t> triangles;
    for (std::size_t start = 0; start < next.size(); ++start) {
        std::vector<int> loop;
        for (int edge = static_cast<int>(start); next[edge] != kNone;
             edge = std::exchange(next[edge], kNone)) {
            loop.push_back(edge);
        }
        if (!loop.empty()) fill_loop(shape, loop, triangles);
    }
    return triangles;
}

CellShape cube_shape() {
    CellShape cube;
    for (int corner = 0; corner < 8; ++corner) {
        cube.corners.push_back({corner & 1, corner >> 2, corner >> 1 & 1});
        for (const int bit : {1, 2, 4}) {
            if ((corner & bit) == 0) cube.edges.push_back({corner, corner | bit});
        }
    }
    constexpr int kBitOfAxis[] = {1, 4, 2};
    for (int axis = 0; axis < 3; ++axis) {
        const int w = kBitOfAxis[axis], u = kBitOfAxis[(axis + 1) % 3],
                  v = kBitOfAxis[(axis + 2) % 3];
        cube.faces.push_back({0, v, u | v, u});
        cube.faces.push_back({w, w | u, w | u | v, w | v});
    }
    return cube;
}

CellShape transition_shape() {
    CellShape cell;
    for (int corner = 0; corner < 9; ++corner) {
        const Vec3i at = cell.corners.emplace_back(Vec3i{corner % 3, corner / 3, 0});
        if (at.x < 2) cell.edges.push_back({corner, corner + 1});
        if (at.y < 2) cell.edges.push_back({corner, corner + 3});
        if (at.x < 2 && at.y < 2)
            cell.faces.push_back({corner, corner + 3, corner + 4, corner + 1});
    }
    cell.corners.insert(cell.corners.end(), {{0, 0, 1}, {2, 0, 1}, {0, 2, 1}, {2, 2, 1}});
    cell.edges.insert(cell.edges.end(), {{9, 10}, {9, 11}, {10, 12}, {11, 12}});
    cell.faces.insert(cell.faces.end(), {{9, 10, 12, 11},
                                         {0, 1, 2, 10, 9},
                                         {2, 5, 8, 12, 10},
                                         {8, 7, 6, 11, 12},
                                         {6, 3, 0, 9, 11}});
    return cell;
}

unsigned transition_signs(unsigned fine) {
    return fine | (fine & 1) << 9 | (fine >> 2 & 1) << 10 | (fine >> 6 & 1) << 11 |
           (fine >> 8 & 1) << 12;
}

}  // namespace karst
