#include "karst/simplify.h"

#include <fmt/core.h>
#include <meshoptimizer.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "io/mesh_formats/write/patch_repair.h"
#include "karst/error.h"

namespace karst {
namespace {

/// A triangle's four materials, and a bit for each that is the heaviest at a corner.
using Look = std::pair<std::array<std::uint8_t, 4>, unsigned>;

Look look_of(const Mesh& mesh, std::size_t first) {
    Look look{};
    if (mesh.materials.empty()) return look;
    look.first = mesh.materials[mesh.indices[first]].indices;
    for (std::size_t corner = 0; corner < 3; ++corner) {
        const auto& weights = mesh.materials[mesh.indices[first + corner]].weights;
        look.second |= 1U << (std::ranges::max_element(weights) - weights.begin());
    }

    return look;
}

/// Where the result cannot be mended, a smaller error is tried, and then the patch stays as it is.
std::vector<std::uint32_t> simplified(const Mesh& mesh, const std::vector<std::uint32_t>& patch,
                                      double max_error, PatchRepair& repair) {
    const float* const positions = &mesh.positions.front().x;
    const float extent = meshopt_simplifyScale(positions, mesh.positions.size(), sizeof(Vec3f));
    for (const double share : {1.0, 0.6, 0.3, 0.1}) {
        const auto error =
            static_cast<float>(std::min(1.0, share * max_error * mesh.cell_size / extent));
        std::vector<std::uint32_t> fewer(patch.size());
        fewer.resize(meshopt_simplify(fewer.data(), patch.data(), patch.size(), positions,
                                      mesh.positions.size(), sizeof(Vec3f), 0, error,
                                      meshopt_SimplifyLockBorder, nullptr));
        if (fewer.size() == patch.size()) break;
        if (repair.replace(patch, fewer)) return fewer;
    }
    return patch;
}

void drop_unused_vertices(Mesh& mesh) {
    std::vector<unsigned> numbers(mesh.positions.size());
    const std::size_t used = meshopt_optimizeVertexFetchRemap(numbers.data(), mesh.indices.data(),
                                                              mesh.indices.size(), numbers.size());
    meshopt_remapIndexBuffer(mesh.indices.data(), mesh.indices.data(), mesh.indices.size(),
                             numbers.data());
    const auto renumber = [&](auto& values) {
        if (values.empty()) return;
        meshopt_remapVertexBuffer(values.data(), values.data(), values.size(), sizeof values[0],
                                  numbers.data());
        values.resize(used);
    };
    renumber(mesh.positions);
    renumber(mesh.normals);
    renumber(mesh.materials);
}

}  // namespace

void simplify(Mesh& mesh, double max_error) {
    if (!(max_error >= 0 && std::isfinite(max_error))) {
        throw Error(fmt::format("the simplification error must be finite and not negative, not {}",
                                max_error));
    }
    if (!mesh.seams.empty()) throw Error("resolve a mesh's seams before simplifying it");
    if (mesh.indices.empty() || !mesh.types.empty()) return;

    // Each look is simplified alone, so that the lines between them are locked as borders too.
    std::map<Look, std::vector<std::uint32_t>> patches;
    for (std::size_t first = 0; first < mesh.indices.size(); first += 3) {
        std::vector<std::uint32_t>& patch = patches[look_of(mesh, first)];
        patch.insert(patch.end(), &mesh.indices[first], &mesh.indices[first] + 3);
    }
    PatchRepair repair(mesh);
    mesh.indices.clear();
    for (const auto& [look, patch] : patches) {
        const std::vector<std::uint32_t> fewer = simplified(mesh, patch, max_error, repair);
        mesh.indices.insert(mesh.indices.end(), fewer.begin(), fewer.end());
    }
    drop_unused_vertices(mesh);
}

}  // namespace karst
