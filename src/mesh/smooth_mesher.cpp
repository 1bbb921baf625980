#include "mesh/smooth_mesher.h"

namespace karst {
namespace {

/// Each index gets the high bits that put it nearest to the one before.
void restore_high_bits(std::span<std::uint32_t> indices) {
    std::uint32_t before = 0;
    for (std::uint32_t& index : indices)
        before = index = before + static_cast<std::int16_t>(index - before);
}

}  // namespace

bool SmoothMesher::connect(const SampleGrid& grid) {
    connect_(grid, found_);
    return found_.edge_count != 0;
}

void SmoothMesher::place_vertices(const SampleGrid& grid, const Vec3i& offset, Mesh& mesh) const {
    mesh.indices.assign(found_.indices.data(), found_.indices.data() + found_.index_count);
    if (found_.edge_count > 0x10000) restore_high_bits(mesh.indices);
    for (std::vector<Vec3f>* vectors : {&mesh.positions, &mesh.normals}) {
        vectors->clear();
        vectors->reserve(found_.edge_count);
    }
    place_(grid, edges(), offset, static_cast<float>(mesh.cell_size), mesh.positions, mesh.normals);
}

}  // namespace karst
