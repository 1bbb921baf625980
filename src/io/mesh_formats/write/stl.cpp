#include <fmt/core.h>

#include <cstdint>
#include <limits>

#include "io/mesh_formats/write/writers.h"

namespace karst {

void write_stl(const Model& model, AtomicFile& file) {
    if (model.triangles > std::numeric_limits<std::uint32_t>::max()) {
        file.refuse(fmt::format("{} triangles are too many for an .stl", model.triangles));
    }
    std::string bytes = "Karst terrain";
    bytes.resize(80);
    append_bytes(bytes, static_cast<std::uint32_t>(model.triangles));
    file.write(bytes);

    std::vector<Vec3f> positions;
    for (const Mesh& mesh : model.meshes) {
        positions.resize(mesh.positions.size());
        for (std::size_t vertex = 0; vertex < positions.size(); ++vertex) {
            positions[vertex] = to_floats(mesh.world_position(vertex));
        }
        bytes.clear();
        for (std::size_t at = 0; at < mesh.indices.size(); at += 3) {
            append_bytes(bytes, to_floats(face_normal(mesh, at / 3)), positions[mesh.indices[at]],
                         positions[mesh.indices[at + 1]], positions[mesh.indices[at + 2]],
                         std::uint16_t{0});
        }
        file.write(bytes);
    }
}

}  // namespace karst
