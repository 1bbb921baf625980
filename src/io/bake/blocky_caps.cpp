#include <algorithm>

#include "base/lattice.h"
#include "io/bake/caps.h"
#include "io/mesh_formats/write/model.h"
#include "mesh/side.h"

namespace karst {
namespace {

/// For each cube along one side of a tile, its type if the cube beyond hides it, and otherwise 0.
struct HiddenFaces {
    HiddenFaces(const CapRequest& request, const Side& side) {
        const Vec3l cells = request.cells.end - request.cells.first;
        width = static_cast<int>(cells[side.u]);
        height = static_cast<int>(cells[side.v]);
        depth = side.sign > 0 ? static_cast<int>(cells[side.axis]) : 0;
        Vec3l first = request.cells.first;
        first[side.axis] += depth - 1;
        const VoxelBlock slab = request.voxels(
            first, along(side.axis, 2) + along(side.u, width) + along(side.v, height));
        const Vec3i inner = along(side.axis, side.sign > 0 ? 0 : 1);
        types.resize(static_cast<std::size_t>(width) * height);
        for (int v = 0; v < height; ++v) {
            for (int u = 0; u < width; ++u) {
                const Vec3i cube = inner + along(side.u, u) + along(side.v, v);
                if (slab.type(cube + along(side.axis, side.sign)) != 0) *at(u, v) = slab.type(cube);
            }
        }
    }

    std::uint16_t* at(int u, int v) { return types.data() + std::ptrdiff_t{v} * width + u; }

    /// Clears as large a rectangle of one type as it finds from there, and gives its far corner.
    std::pair<int, int> take_rectangle(int u, int v) {
        const std::uint16_t type = *at(u, v);
        int end_u = u + 1;
        while (end_u < width && *at(end_u, v) == type) ++end_u;
        int end_v = v;
        while (end_v < height && std::count(at(u, end_v), at(end_u, end_v), type) == end_u - u) {
            std::fill(at(u, end_v), at(end_u, end_v), std::uint16_t{0});
            ++end_v;
        }
        return {end_u, end_v};
    }

    int width = 0;
    int height = 0;
    int depth = 0;
    std::vector<std::uint16_t> types;
};

Vec3f as_floats(const Vec3i& v) { return to_floats({1.0 * v.x, 1.0 * v.y, 1.0 * v.z}); }

void add_hidden_faces(const CapRequest& request, const Side& side, Mesh& caps) {
    HiddenFaces faces(request, side);
    for (int v = 0; v < faces.height; ++v) {
        for (int u = 0; u < faces.width; ++u) {
            const std::uint16_t type = *faces.at(u, v);
            if (type == 0) continue;
            const auto [end_u, end_v] = faces.take_rectangle(u, v);
            const auto base = static_cast<std::uint32_t>(caps.positions.size());
            for (const auto& [a, b] : {std::pair{u, v}, {end_u, v}, {end_u, end_v}, {u, end_v}}) {
                caps.positions.push_back(
                    as_floats(along(side.axis, faces.depth) + along(side.u, a) + along(side.v, b)));
                caps.normals.push_back(as_floats(along(side.axis, side.sign)));
                caps.types.push_back(type);
            }
            for (const std::uint32_t corner : {0, 1, 2, 0, 2, 3})
                caps.indices.push_back(base + corner);
        }
    }
}

}  // namespace

Mesh blocky_caps(const CapRequest& request) {
    Mesh caps{.lod = request.lod, .origin = position_of(request.cells.first, 1)};
    for (int side = 0; side < 6; ++side) add_hidden_faces(request, Side(side), caps);
    return caps;
}

}  // namespace karst
