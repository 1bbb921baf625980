#include "capi/mesh_view.h"

#include <cstddef>

#include "capi/structs.h"

namespace karst::capi {
namespace {

static_assert(sizeof(Vec3f) == 3 * sizeof(float));
static_assert(offsetof(MaterialBlend, weights) == offsetof(karst_material_blend, weights));
static_assert(offsetof(SeamVertex, bits) == offsetof(karst_seam_vertex, bits));

template <class T>
const T* data_or_null(const std::vector<T>& values) {
    return values.empty() ? nullptr : values.data();
}

}  // namespace

karst_mesh view_of(const Mesh& mesh) {
    return {.struct_size = sizeof(karst_mesh),
            .block = {mesh.block.x, mesh.block.y, mesh.block.z},
            .lod = mesh.lod,
            .cell_size = mesh.cell_size,
            .origin = to_c(mesh.origin),
            .vertex_count = static_cast<uint32_t>(mesh.positions.size()),
            .index_count = static_cast<uint32_t>(mesh.indices.size()),
            .positions = reinterpret_cast<const float*>(mesh.positions.data()),
            .normals = reinterpret_cast<const float*>(mesh.normals.data()),
            .indices = mesh.indices.data(),
            .materials = same_layout<const karst_material_blend>(data_or_null(mesh.materials)),
            .types = data_or_null(mesh.types),
            .occlusion = data_or_null(mesh.occlusion),
            .seams = same_layout<const karst_seam_vertex>(data_or_null(mesh.seams))};
}

}  // namespace karst::capi

using namespace karst;
using namespace karst::capi;

// It reads only the struct, since bindings often pass a copy of it.
karst_status karst_mesh_world_positions(const karst_mesh* mesh, karst_vec3* positions) {
    return guarded(__func__, [&] {
        const karst_mesh view = read_struct(mesh, "mesh");
        const auto local = array_of(reinterpret_cast<const Vec3f*>(view.positions),
                                    view.vertex_count, "mesh.positions");
        const auto results = array_of(positions, view.vertex_count, "positions");
        const Mesh copy{.cell_size = view.cell_size,
                        .origin = from_c(view.origin),
                        .positions = {local.begin(), local.end()}};
        for (std::size_t i = 0; i < results.size(); ++i) results[i] = to_c(copy.world_position(i));
    });
}
