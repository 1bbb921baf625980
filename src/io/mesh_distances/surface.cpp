#include "io/mesh_distances/surface.h"

#include <algorithm>
#include <random>
#include <utility>

#include "base/parallel.h"
#include "karst/error.h"

namespace karst::solid {
namespace {

/// In cells: how far from a facet its sides are probed. Cracks narrower than this do not count.
constexpr double kProbeDistance = 1.0 / 1024;

/// Pairs of rays, which the patches share by area.
constexpr double kRayPairs = 8192;
constexpr int kLeastRayPairs = 8;
/// One side must win by this share of the pairs, so that a few through a hole decide nothing.
constexpr double kClearLead = 1.0 / 16;

Vec3 with_length(const Vec3& v, double size) { return v * (size / length(v)); }

/// Unlike the standard's distributions, it is the same everywhere.
class Dice {
public:
    explicit Dice(std::uint32_t seed) : engine_(seed + 1) { engine_.discard(2); }

    /// Above 0, below 1, and never a half.
    double share() { return static_cast<double>(engine_()) / std::minstd_rand::modulus; }

    Vec3 direction() {
        while (true) {
            const Vec3 v{share() - 0.5, share() - 0.5, share() - 0.5};
            if (dot(v, v) <= 0.25) return v;
        }
    }

    Vec3 point_on(const Facet& facet) {
        const double across = std::sqrt(share());
        return facet.a + (facet.b - facet.a + (facet.c - facet.b) * share()) * across;
    }

private:
    std::minstd_rand engine_;
};

/// From -1, if only the back of the patch sees the sky, to 1. `areas[i]` is that of the facets
/// before i.
double outlook_of(const FacetTree& tree, const Patch& patch, std::span<const double> areas) {
    const double area = areas[patch.last] - areas[patch.first];
    const int pairs = kLeastRayPairs + static_cast<int>(kRayPairs * area / areas.back());
    Dice dice(patch.first);
    int lead = 0;
    std::uint32_t index = patch.first;
    for (int pair = 0; pair < pairs; ++pair) {
        const double passed = areas[patch.first] + area * (pair + 0.5) / pairs;
        while (index + 1 < patch.last && areas[index + 1] < passed) ++index;
        const Facet& facet = tree.facets()[index];
        const Vec3 point = dice.point_on(facet);
        const Vec3 lift = with_length(facet.normal(), kProbeDistance);
        Vec3 direction = dice.direction();
        if (dot(direction, lift) < 0) direction = direction * -1;
        lead += tree.blocks(point - lift, direction * -1) ? 1 : 0;
        lead -= tree.blocks(point + lift, direction) ? 1 : 0;
    }
    return 1.0 * lead / pairs;
}

/// Returns the patches that rays could not decide.
std::vector<Patch> face_the_sky(const FacetTree& tree, std::span<const Patch> patches,
                                std::span<Face> faces, Executor* executor) {
    std::vector<double> areas{0};
    for (const Facet& facet : tree.facets()) areas.push_back(areas.back() + length(facet.normal()));
    std::vector<double> outlooks(patches.size());
    parallel_for(executor, patches.size(), [&](std::uint64_t index) {
        outlooks[index] = outlook_of(tree, patches[index], areas);
    });
    double overall = 0;
    for (std::size_t index = 0; index < patches.size(); ++index)
        overall += outlooks[index] * (areas[patches[index].last] - areas[patches[index].first]);

    std::vector<Patch> undecided;
    for (std::size_t index = 0; index < patches.size(); ++index) {
        const bool is_clear = std::abs(outlooks[index]) > kClearLead;
        if ((is_clear ? outlooks[index] : overall) < 0) turn_over(faces, patches[index]);
        if (!is_clear) undecided.push_back(patches[index]);
    }
    return undecided;
}

}  // namespace

bool Surface::contains(const Vec3& point) const {
    // Samples often lie exactly on a face, or in the crack between two that should touch.
    constexpr Vec3 kAside = Vec3{0.173, 0.311, 0.239} * kProbeDistance;
    return tree.winding_number(point + kAside) > 0.5;
}

Nearest Surface::descend(std::uint32_t facet, const Vec3& point) const {
    const auto nearest_on = [&](std::uint32_t index) {
        const Vec3 foot = tree.facets()[index].nearest_point(point);
        return Nearest{foot, squared_distance(foot, point), index};
    };
    // All facets around a vertex may be equally near, so the walk may go level for a few steps.
    constexpr int kMostLevelSteps = 4;
    constexpr double kRounding = 1e-9;
    Nearest best = nearest_on(facet);
    std::uint32_t behind = kNoFacet;
    for (int level_steps = 0; level_steps <= kMostLevelSteps;) {
        const Neighbours& around = neighbours[best.facet];
        Nearest ahead{.squared_distance = best.squared_distance + kRounding};
        for (const std::uint32_t next : std::span(around.faces).first(around.count)) {
            if (next == behind) continue;
            const Nearest offer = nearest_on(next);
            if (offer.squared_distance < ahead.squared_distance) ahead = offer;
        }
        if (ahead.facet == kNoFacet) break;
        const bool is_level = ahead.squared_distance > best.squared_distance - 100 * kRounding;
        level_steps = is_level ? level_steps + 1 : 0;
        behind = std::exchange(best, ahead).facet;
    }
    return best;
}

bool Surface::is_buried(std::uint32_t facet, const Vec3& point) const {
    // Right at an edge, the probe could enter the matter behind the next facet.
    constexpr double kInset = 32 * kProbeDistance;
    const Facet& own = tree.facets()[facet];
    const Vec3 inward = own.centre() - point;
    const Vec3 inset = point + inward * (kInset / std::max(length(inward), kInset));
    return contains(inset + with_length(own.normal(), kProbeDistance));
}

Surface make_surface(std::span<const Vec3> positions, std::span<const std::uint32_t> indices,
                     Executor* executor) {
    std::vector<Face> faces = distinct_faces(positions, indices);
    if (faces.empty()) throw Error("none of the mesh's triangles has an area");
    const std::vector<Patch> patches = gather_patches(faces);
    std::vector<Facet> facets;
    facets.reserve(faces.size());
    for (const auto& [a, b, c] : faces)
        facets.push_back({positions[a], positions[b], positions[c]});

    FacetTree tree(std::move(facets));
    const bool is_closed = close_seams(faces, face_the_sky(tree, patches, faces, executor));
    std::vector<std::uint32_t> flipped;
    for (std::uint32_t face = 0; face < faces.size(); ++face) {
        if (positions[faces[face][1]] != tree.facets()[face].b) flipped.push_back(face);
    }
    tree.flip(flipped);
    return {std::move(tree), find_neighbours(faces), is_closed};
}

}  // namespace karst::solid
