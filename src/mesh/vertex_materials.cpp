#include "mesh/vertex_materials.h"

#include <algorithm>
#include <limits>
#include <numeric>

#include "mesh/crossing.h"

namespace karst {
namespace {

// In `next_copy_`.
constexpr std::uint32_t kUnassigned = std::numeric_limits<std::uint32_t>::max();
constexpr std::uint32_t kLastCopy = kUnassigned - 1;

/// The mixture's weights for other indices.
Mixture restricted(const Mixture& mixture, const std::array<std::uint8_t, 4>& indices) {
    if (same_indices(mixture.indices, indices)) return mixture;
    Mixture result{indices, {}};
    for (std::size_t slot = 0; slot < 4; ++slot) {
        for (std::size_t own = 0; own < 4; ++own) {
            if (mixture.indices[own] == indices[slot]) result.weights[slot] = mixture.weights[own];
        }
    }
    return result;
}

}  // namespace

void VertexMaterials::evaluate(const FieldView& view, const Mesh& mesh) {
    const std::size_t count = mesh.positions.size();
    if (!view.program.info.has_materials) return mixtures_.assign(count, {});
    mixtures_.resize(count);
    positions_.resize(count);
    std::ranges::transform(mesh.positions, positions_.begin(),
                           WorldPlacer(mesh.origin, mesh.cell_size));
    view.evaluate_mixtures(positions_, mixtures_);
}

/// The heaviest material of each vertex, and then those with the largest share of the triangle.
VertexMaterials::Indices VertexMaterials::choose(const std::uint32_t* triangle) const {
    const Indices& first = mixtures_[triangle[0]].indices;
    if (same_indices(first, mixtures_[triangle[1]].indices) &&
        same_indices(first, mixtures_[triangle[2]].indices))
        return first;
    constexpr float kMoreThanAnyShare = 4;
    std::array<std::uint8_t, 12> indices{};
    std::array<float, 12> weights{};
    std::size_t count = 0;
    for (int corner = 0; corner < 3; ++corner) {
        const Mixture& mixture = mixtures_[triangle[corner]];
        const float total = std::accumulate(mixture.weights.begin(), mixture.weights.end(), 0.0F);
        const auto heaviest = std::ranges::max_element(mixture.weights) - mixture.weights.begin();
        for (int slot = 0; slot < 4; ++slot) {
            const auto at = static_cast<std::size_t>(
                std::find(indices.data(), indices.data() + count, mixture.indices[slot]) -
                indices.data());
            if (at == count) indices[count++] = mixture.indices[slot];
            weights[at] +=
                mixture.weights[slot] / total + (slot == heaviest ? kMoreThanAnyShare : 0);
        }
    }
    return heaviest_four({indices.data(), count}, weights).indices;
}

std::uint32_t VertexMaterials::vertex_with(std::uint32_t vertex, const Indices& indices,
                                           Mesh& mesh) {
    std::uint32_t copy = vertex;
    if (next_copy_[vertex] != kUnassigned) {
        while (!same_indices(mesh.materials[copy].indices, indices) &&
               next_copy_[copy] != kLastCopy)
            copy = next_copy_[copy];
        if (same_indices(mesh.materials[copy].indices, indices)) return copy;
        copy = next_copy_[copy] = static_cast<std::uint32_t>(mesh.positions.size());
        mesh.positions.push_back(mesh.positions[vertex]);
        mesh.normals.push_back(mesh.normals[vertex]);
        mesh.materials.emplace_back();
        next_copy_.emplace_back();
        if (!mesh.seams.empty()) mesh.seams.push_back(mesh.seams[vertex]);
    }
    next_copy_[copy] = kLastCopy;
    mesh.materials[copy] = normalised(restricted(mixtures_[vertex], indices));
    return copy;
}

void VertexMaterials::assign(Mesh& mesh) {
    mesh.materials.resize(mesh.positions.size());
    const auto is_like_first = [&](const Mixture& mixture) {
        return same_indices(mixture.indices, mixtures_.front().indices);
    };
    if (std::ranges::all_of(mixtures_, is_like_first)) {
        std::ranges::transform(mixtures_, mesh.materials.begin(), normalised);
        return;
    }
    next_copy_.assign(mesh.positions.size(), kUnassigned);
    for (std::size_t first = 0; first < mesh.indices.size(); first += 3) {
        std::uint32_t* const triangle = &mesh.indices[first];
        const Indices indices = choose(triangle);
        for (int corner = 0; corner < 3; ++corner)
            triangle[corner] = vertex_with(triangle[corner], indices, mesh);
    }
}

}  // namespace karst
