#include "io/mesh_distances/topology.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <tuple>
#include <utility>

#include "io/mesh_distances/facet.h"

namespace karst::solid {
namespace {

/// Of twice the area, in square cells. Rounding decides the normal of anything smaller.
constexpr double kLeastArea = 1e-11;

/// Calls `visit` with each run of elements that have equal keys.
template <class Element, class Key, class Visit>
void for_each_run(const std::vector<Element>& sorted, Key key, const Visit& visit) {
    for (auto first = sorted.begin(); first != sorted.end();) {
        const auto last = std::find_if(
            first, sorted.end(), [&](const Element& other) { return other.*key != (*first).*key; });
        visit(std::span(first, last));
        first = last;
    }
}

struct EdgeUse {
    std::uint64_t ends;  ///< The lower index, then the higher.
    std::uint32_t face;
    bool ascends;

    friend auto operator<=>(const EdgeUse&, const EdgeUse&) = default;
};

std::vector<EdgeUse> sorted_edges(std::span<const Face> faces) {
    std::vector<EdgeUse> uses;
    uses.reserve(3 * faces.size());
    for (std::uint32_t face = 0; face < faces.size(); ++face) {
        for (int corner = 0; corner < 3; ++corner) {
            const std::uint64_t from = faces[face][corner];
            const std::uint64_t to = faces[face][(corner + 1) % 3];
            uses.push_back({std::min(from, to) << 32 | std::max(from, to), face, from < to});
        }
    }
    std::sort(uses.begin(), uses.end());
    return uses;
}

/// For each position, the first that equals it.
std::vector<std::uint32_t> weld(std::span<const Vec3> positions) {
    std::vector<std::uint32_t> order(positions.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, {}, [&](std::uint32_t index) {
        return std::tuple(positions[index].x, positions[index].y, positions[index].z, index);
    });
    std::vector<std::uint32_t> firsts(positions.size());
    std::uint32_t first = order.front();
    for (const std::uint32_t index : order) {
        if (positions[index] != positions[first]) first = index;
        firsts[index] = first;
    }
    return firsts;
}

/// The sets of vertices that faces connect.
class Parts {
public:
    Parts(std::size_t vertices, std::span<const Face> faces) : parents_(vertices) {
        std::iota(parents_.begin(), parents_.end(), 0);
        for (const Face& face : faces) {
            const std::uint32_t part = of(face[0]);
            parents_[of(face[1])] = part;
            parents_[of(face[2])] = part;
        }
    }

    /// A vertex that stands for the whole part.
    std::uint32_t of(std::uint32_t vertex) {
        while (parents_[vertex] != vertex) vertex = parents_[vertex] = parents_[parents_[vertex]];
        return vertex;
    }

private:
    std::vector<std::uint32_t> parents_;
};

std::vector<Face> without_walls(std::size_t vertices, const std::vector<Face>& faces,
                                const std::vector<bool>& is_paired) {
    Parts parts(vertices, faces);
    // By part: how many more edges are open with its paired faces than without them.
    std::vector<std::int64_t> opened(vertices);
    std::vector<bool> has_others(vertices);
    for_each_run(sorted_edges(faces), &EdgeUse::ends, [&](std::span<const EdgeUse> uses) {
        const auto others =
            std::ranges::count_if(uses, [&](const EdgeUse& use) { return !is_paired[use.face]; });
        const std::uint32_t part = parts.of(faces[uses.front().face][0]);
        opened[part] += std::ssize(uses) % 2 - others % 2;
        if (others > 0) has_others[part] = true;
    });
    std::vector<Face> kept;
    for (std::size_t face = 0; face < faces.size(); ++face) {
        const std::uint32_t part = parts.of(faces[face][0]);
        if (!is_paired[face] || !has_others[part] || opened[part] <= 0) kept.push_back(faces[face]);
    }
    return kept;
}

}  // namespace

std::vector<Neighbours> find_neighbours(std::span<const Face> faces) {
    std::vector<Neighbours> all(faces.size());
    for_each_run(sorted_edges(faces), &EdgeUse::ends, [&](std::span<const EdgeUse> uses) {
        if (uses.size() != 2) return;
        for (const int side : {0, 1}) {
            Neighbours& own = all[uses[side].face];
            own.faces[own.count] = uses[1 - side].face;
            own.disagrees[own.count++] = uses[0].ascends == uses[1].ascends;
        }
    });
    return all;
}

std::vector<Face> distinct_faces(std::span<const Vec3> positions,
                                 std::span<const std::uint32_t> indices) {
    struct Copy {
        Face ascending;
        bool is_reversed;
    };
    const std::vector<std::uint32_t> welded = weld(positions);
    std::vector<Copy> copies;
    for (std::size_t at = 0; at < indices.size(); at += 3) {
        Face face{welded[indices[at]], welded[indices[at + 1]], welded[indices[at + 2]]};
        const Facet facet{positions[face[0]], positions[face[1]], positions[face[2]]};
        if (length(facet.normal()) < kLeastArea) continue;
        std::ranges::rotate(face, std::ranges::min_element(face));
        const bool is_reversed = face[1] > face[2];
        if (is_reversed) std::swap(face[1], face[2]);
        copies.push_back({face, is_reversed});
    }
    std::ranges::sort(copies, {}, &Copy::ascending);

    std::vector<Face> faces;
    std::vector<bool> is_paired;
    for_each_run(copies, &Copy::ascending, [&](std::span<const Copy> run) {
        const auto reversed = std::ranges::count(run, true, &Copy::is_reversed);
        Face& face = faces.emplace_back(run.front().ascending);
        if (2 * reversed > std::ssize(run)) std::swap(face[1], face[2]);
        is_paired.push_back(run.size() % 2 == 0);
    });
    if (std::count(is_paired.begin(), is_paired.end(), true) == 0) return faces;
    return without_walls(positions.size(), faces, is_paired);
}

std::vector<Patch> gather_patches(std::vector<Face>& faces) {
    const std::vector<Neighbours> neighbours = find_neighbours(faces);
    std::vector<bool> is_reached(faces.size());
    std::vector<std::pair<std::uint32_t, bool>> queue;  // A face, and whether it opposes the first.
    std::vector<Face> sorted;
    std::vector<Patch> patches;
    for (std::uint32_t seed = 0; seed < faces.size(); ++seed) {
        if (is_reached[seed]) continue;
        is_reached[seed] = true;
        queue.assign(1, {seed, false});
        std::size_t opposed = 0;
        for (std::size_t at = 0; at < queue.size(); ++at) {
            const auto [face, opposes] = queue[at];
            opposed += opposes ? 1 : 0;
            for (int slot = 0; slot < neighbours[face].count; ++slot) {
                const std::uint32_t next = neighbours[face].faces[slot];
                if (is_reached[next]) continue;
                is_reached[next] = true;
                queue.emplace_back(next, opposes != neighbours[face].disagrees[slot]);
            }
        }
        const auto first = static_cast<std::uint32_t>(sorted.size());
        for (const auto& [face, opposes] : queue) {
            Face& copy = sorted.emplace_back(faces[face]);
            if (opposes != (2 * opposed > queue.size())) std::swap(copy[1], copy[2]);
        }
        patches.push_back({first, static_cast<std::uint32_t>(sorted.size())});
    }
    faces = std::move(sorted);
    return patches;
}

void turn_over(std::span<Face> faces, const Patch& patch) {
    for (std::uint32_t face = patch.first; face < patch.last; ++face)
        std::swap(faces[face][1], faces[face][2]);
}

bool close_seams(std::span<Face> faces, std::span<const Patch> undecided) {
    // For each edge that is shared by patches or open: how many more faces run up it than down it.
    std::vector<std::int64_t> excess;
    std::multimap<std::uint32_t, std::pair<std::size_t, int>> shares;  // By face.
    for_each_run(sorted_edges(faces), &EdgeUse::ends, [&](std::span<const EdgeUse> uses) {
        const auto sum = 2 * std::ranges::count(uses, true, &EdgeUse::ascends) - std::ssize(uses);
        if (uses.size() == 2 && sum == 0) return;
        if (uses.size() > 2) {
            for (const EdgeUse& use : uses)
                shares.insert({use.face, {excess.size(), use.ascends ? 1 : -1}});
        }
        excess.push_back(sum);
    });
    for (const Patch& patch : undecided) {
        const auto first = shares.lower_bound(patch.first);
        const auto last = shares.lower_bound(patch.last);
        const auto add_shares = [&](int times) {
            std::int64_t growth = 0;
            for (const auto& [face, share] : std::ranges::subrange(first, last)) {
                std::int64_t& sum = excess[share.first];
                growth += std::abs(sum + times * share.second) - std::abs(sum);
                sum += times * share.second;
            }
            return growth;
        };
        if (add_shares(-2) < 0) {
            turn_over(faces, patch);
        } else {
            add_shares(2);
        }
    }
    return std::ranges::count(excess, 0) == std::ssize(excess);
}

}  // namespace karst::solid
