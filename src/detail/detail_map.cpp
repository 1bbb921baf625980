#include "karst/detail_map.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/box_math.h"
#include "detail/bake.h"
#include "karst/error.h"
#include "mesh/crossing.h"

namespace karst {
namespace {

void check_triangles(const Mesh& mesh) {
    if (!mesh.types.empty()) throw Error("a blocky mesh cannot have a detail map");
    const std::size_t vertices = mesh.positions.size();
    if (mesh.normals.size() != vertices || mesh.indices.size() % 3 != 0 ||
        std::ranges::any_of(mesh.indices, [&](std::uint32_t i) { return i >= vertices; }))
        throw Error("a detail map needs a mesh with whole triangles and a normal for each vertex");
    const auto is_unit = [](const Vec3f& n) {
        return std::abs(n.x * n.x + n.y * n.y + n.z * n.z - 1) < 0.1F;
    };
    if (!std::ranges::all_of(mesh.normals, is_unit))
        throw Error("a detail map needs a mesh whose normals have unit length");
}

void check_placement(const Mesh& mesh, int block_size) {
    if (block_size != 16 && block_size != 32)
        throw Error(fmt::format("the block size must be 16 or 32, not {}", block_size));
    constexpr double kFarthest = 1e30;
    if (!(mesh.cell_size > 1 / kFarthest && mesh.cell_size < kFarthest) || mesh.lod < 0 ||
        !is_finite(mesh.origin) || largest_component(mesh.origin) > kFarthest)
        throw Error("the mesh's LOD, origin or cell size is out of range");
    for (const Vec3f& position : mesh.positions) {
        const Vec3f cells = in_cells(position, mesh.cell_size);
        for (int axis = 0; axis < 3; ++axis) {
            if (!(cells[axis] >= 0 && cells[axis] <= static_cast<float>(block_size)))
                throw Error(fmt::format("the mesh is larger than a block of {} cells", block_size));
        }
    }
}

Vec3 decode_texel(const DetailMap& map, int x, int y) {
    const std::uint8_t* const texel =
        &map.atlas.bytes[static_cast<std::size_t>(x + y * map.atlas.width) * map.atlas.channels];
    const auto channel = [&](int n) { return texel[n] / 127.5 - 1; };
    if (map.encoding == NormalEncoding::Xyz) return {channel(0), channel(1), channel(2)};
    const double z = 1 - std::abs(channel(0)) - std::abs(channel(1));
    const auto unfolded = [&](int n) {
        return channel(n) - std::copysign(std::max(-z, 0.0), channel(n));
    };
    return normalized({unfolded(0), unfolded(1), z});
}

}  // namespace

std::optional<Vec3f> DetailMap::normal_at(const Vec3f& position) const {
    if (lookup.bytes.empty()) return std::nullopt;
    Vec3i cell;
    Vec3 within;
    for (int axis = 0; axis < 3; ++axis) {
        const double at = position[axis] / cell_size;
        if (!(at > -0.01 && at < block_size + 0.01)) return std::nullopt;
        cell[axis] = std::min(static_cast<int>(at), block_size - 1);
        within[axis] = std::clamp(at - cell[axis], 0.0, 1.0);
    }
    const int number = cell.x + block_size * (cell.y + block_size * cell.z);
    const std::uint8_t* const entry = &lookup.bytes[2 * static_cast<std::size_t>(number)];
    const int tile = entry[0] | (entry[1] & 63) << 8;
    if (tile == 0) return std::nullopt;

    const auto [u_axis, v_axis] = kTileAxes[entry[1] >> 6];
    const double u = within[u_axis] * (tile_size - 1);
    const double v = within[v_axis] * (tile_size - 1);
    const int left = std::min(static_cast<int>(u), tile_size - 2);
    const int top = std::min(static_cast<int>(v), tile_size - 2);
    const int columns = atlas.width / tile_size;
    Vec3 sum;
    for (const int y : {top, top + 1}) {
        for (const int x : {left, left + 1}) {
            sum = sum + decode_texel(*this, tile % columns * tile_size + x,
                                     tile / columns * tile_size + y) *
                            ((1 - std::abs(u - x)) * (1 - std::abs(v - y)));
        }
    }
    if (dot(sum, sum) < 0.01) return std::nullopt;
    return unit(sum);
}

DetailMap make_detail_map(const Field& field, const Mesh& mesh, int block_size,
                          const DetailOptions& options, SideMask transition_mask) {
    check_detail_options(options, field);
    check_triangles(mesh);
    if (!mesh.seams.empty())
        return make_detail_map(field, resolve_seams(mesh, transition_mask), block_size, options);
    check_placement(mesh, block_size);
    DetailBake bake(field, mesh, block_size, options);
    while (!bake.advance()) {
    }
    return bake.take_map();
}

}  // namespace karst
