#include "io/bake/tile_mesher.h"

#include <algorithm>
#include <cmath>

#include "io/bake/caps.h"
#include "io/bake/tile_search.h"
#include "karst/simplify.h"
#include "mesh/column_mesher.h"
#include "mesh/crossing.h"

namespace karst {
namespace {

void measure_in_cells(Mesh& mesh) {
    if (mesh.cell_size == 1) return;
    for (Vec3f& position : mesh.positions) position = in_cells(position, mesh.cell_size);
    for (int axis = 0; axis < 3; ++axis)
        mesh.origin[axis] = std::round(mesh.origin[axis] / mesh.cell_size);
    mesh.cell_size = 1;
}

}  // namespace

TileMeshes mesh_tile(const Field& field, const TileGrid& grid, const TileKey& tile,
                     const BakeOptions& options, const JobOptions& job, bool has_finer_content) {
    const auto surface_at = [&](int lod) {
        MeshOptions at_lod = options.mesh;
        at_lod.lod = lod;
        return mesh_region(field, grid.box(tile), at_lod, job);
    };
    const auto has_coarser_surface = [&] {
        for (int lod = tile.lod + 1; lod <= std::min(tile.lod + kCapReach, grid.coarsest());
             ++lod) {
            if (!surface_at(lod).empty()) return true;
        }
        return false;
    };
    TileMeshes meshes{surface_at(tile.lod)};
    for (Mesh& mesh : meshes.surface) measure_in_cells(mesh);
    if (options.caps && (!meshes.empty() || has_finer_content || has_coarser_surface())) {
        const CapRequest request{field, tile.lod, grid.cells(tile), grid.cells(tile.lod)};
        Mesh caps = uses_blocky_mesher(field, options.mesh) ? blocky_caps(request)
                                                            : smooth_caps(request, meshes.surface);
        if (!caps.indices.empty()) meshes.caps.push_back(std::move(caps));
    }
    if (const std::optional<double> error = options.max_error) {
        for (Mesh& mesh : meshes.surface) simplify(mesh, *error);
    }
    return meshes;
}

}  // namespace karst
