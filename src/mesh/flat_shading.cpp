#include "mesh/flat_shading.h"

#include "mesh/crossing.h"

namespace karst {
namespace {

Vec3 from_to(const Vec3f& a, const Vec3f& b) {
    return {double{b.x} - a.x, double{b.y} - a.y, double{b.z} - a.z};
}

}  // namespace

void shade_flat(Mesh& mesh, Mesh& spare) {
    spare.positions = mesh.positions;
    spare.normals = mesh.normals;
    spare.materials = mesh.materials;
    spare.seams = mesh.seams;
    const std::size_t count = mesh.indices.size();
    mesh.positions.resize(count);
    mesh.normals.resize(count);
    mesh.seams.resize(spare.seams.empty() ? 0 : count);
    mesh.materials.resize(spare.materials.empty() ? 0 : count);
    for (std::size_t first = 0; first < count; first += 3) {
        const std::uint32_t* const triangle = &mesh.indices[first];
        const Vec3 u = from_to(spare.positions[triangle[0]], spare.positions[triangle[1]]);
        const Vec3 v = from_to(spare.positions[triangle[0]], spare.positions[triangle[2]]);
        const Vec3 cross{u.y * v.z - u.z * v.y, u.z * v.x - u.x * v.z, u.x * v.y - u.y * v.x};
        const Vec3f normal = cross == Vec3{} ? spare.normals[triangle[0]] : unit(cross);
        for (std::size_t i = first; i < first + 3; ++i) {
            mesh.positions[i] = spare.positions[mesh.indices[i]];
            mesh.normals[i] = normal;
            if (!spare.seams.empty()) mesh.seams[i] = spare.seams[mesh.indices[i]];
            if (!spare.materials.empty()) mesh.materials[i] = spare.materials[mesh.indices[i]];
            mesh.indices[i] = static_cast<std::uint32_t>(i);
        }
    }
}

}  // namespace karst
