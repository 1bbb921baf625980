#include "mesh/blocky_mesher.h"

#include <bit>

namespace karst {
namespace {

/// Cube (0, 0, 0) is this sample on each axis.
constexpr int kFirst = 2;

bool is_solid(const SampleGrid& grid, const Vec3i& sample) {
    return (grid.solid[row_of(sample.y, sample.z)] >> sample.x & 1) != 0;
}

/// The solid voxels of a row whose neighbour one `step` away is air.
std::uint64_t open_faces(const SampleGrid& grid, int y, int z, const Vec3i& step) {
    const std::uint64_t beyond = grid.solid[row_of(y + step.y, z + step.z)] << 1 >> (1 + step.x);
    return grid.solid[row_of(y, z)] & ~beyond & bits(kFirst, grid.size.x - 1 - kFirst);
}

/// How many of the three voxels around each corner of a face are solid. Two sides close the corner
/// whatever lies between them. `air` is the voxel in front of the face.
std::uint16_t occlusion_of(const SampleGrid& grid, const Vec3i& air, int u, int v) {
    unsigned packed = 0;
    for (int corner = 0; corner < 4; ++corner) {
        const Vec3i across = along(u, corner == 1 || corner == 2 ? 1 : -1);
        const Vec3i up = along(v, corner >= 2 ? 1 : -1);
        const unsigned sides = is_solid(grid, air + across) + is_solid(grid, air + up);
        packed |= (sides == 2 ? 3 : sides + is_solid(grid, air + across + up)) << 2 * corner;
    }
    return static_cast<std::uint16_t>(packed);
}

/// Fills a convex outline of `count` vertices by zipping its two halves, which meet at vertex 0 and
/// at `opposite`. Both are true corners, so no triangle has three vertices in a line.
void zip(std::uint32_t base, std::uint32_t count, std::uint32_t opposite,
         std::vector<std::uint32_t>& indices) {
    std::uint32_t left = 1;
    std::uint32_t right = count - 1;
    const auto add = [&](std::uint32_t a, std::uint32_t b, std::uint32_t c) {
        for (const std::uint32_t vertex : {a, b, c}) indices.push_back(base + vertex);
    };
    add(0, left, right);
    while (left + 1 < opposite || right - 1 > opposite) {
        if (opposite - left > right - opposite) {
            add(left, left + 1, right);
            ++left;
        } else {
            add(left, right - 1, right);
            --right;
        }
    }
    add(left, opposite, right);
}

}  // namespace

bool BlockyMesher::find_exposed(const SampleGrid& grid) {
    exposed_.fill(0);
    std::uint64_t any = 0;
    for (int side = 0; side < 6; ++side) {
        const Side facing(side);
        const Vec3i step = along(facing.axis, facing.sign);
        for (int y = kFirst; y < grid.size.y - kFirst; ++y) {
            for (int z = kFirst; z < grid.size.z - kFirst; ++z)
                any |= exposed_[row_of(y, z)] |= open_faces(grid, y, z, step);
        }
    }
    return any != 0;
}

void BlockyMesher::find_faces(const SampleGrid& grid, const Side& facing, bool occludes) {
    const Vec3i step = along(facing.axis, facing.sign);
    for (int y = kFirst; y < grid.size.y - kFirst; ++y) {
        for (int z = kFirst; z < grid.size.z - kFirst; ++z) {
            for (std::uint64_t open = open_faces(grid, y, z, step); open != 0; open &= open - 1) {
                const Vec3i sample{std::countr_zero(open), y, z};
                const Vec3i cube = sample - Vec3i{kFirst, kFirst, kFirst};
                faces_[cube[facing.axis]][cube[facing.v]] |= std::uint64_t{1} << cube[facing.u];
                looks_[cube[facing.axis]][cube[facing.v]][cube[facing.u]] = {
                    static_cast<std::uint16_t>(0.5F - grid.values[grid.index(sample.x, y, z)]),
                    occludes ? occlusion_of(grid, sample + step, facing.u, facing.v)
                             : std::uint16_t{0}};
            }
        }
    }
}

/// Greedy: each quad grows as wide as it can, then as tall. Uses up the slice's faces.
void BlockyMesher::merge_faces(int side, int slice, bool merges) {
    const Side facing(side);
    auto& rows = faces_[slice];
    for (int v = 0; v < kSide; ++v) {
        while (rows[v] != 0) {
            const int u = std::countr_zero(rows[v]);
            const Look look = looks_[slice][v][u];
            const auto matches = [&](int row, int first, int end) {
                const Look* const looks = looks_[slice][row].data();
                return merges && (~rows[row] & bits(first, end - 1)) == 0 &&
                       std::count(looks + first, looks + end, look) == end - first;
            };
            int end_u = u + 1;
            int end_v = v + 1;
            while (end_u < kSide && matches(v, end_u, end_u + 1)) ++end_u;
            while (end_v < kSide && matches(end_v, u, end_u)) ++end_v;
            for (int row = v; row < end_v; ++row) rows[row] &= ~bits(u, end_u - 1);

            const auto corner = [&](int at_u, int at_v) {
                const Vec3i point = along(facing.axis, slice + side % 2) + along(facing.u, at_u) +
                                    along(facing.v, at_v);
                quad_corners_[row_of(point.y, point.z)] |= bits(point.x, point.x);
                return point;
            };
            quads_.push_back(
                {side,
                 {corner(u, v), corner(end_u, v), corner(end_u, end_v), corner(u, end_v)},
                 look});
        }
    }
}

/// On the block's border every point does, since the neighbour's quads may end anywhere.
bool BlockyMesher::needs_vertex(const Vec3i& point) const {
    for (int axis = 0; axis < 3; ++axis) {
        if (point[axis] == 0 || point[axis] == size_[axis]) return true;
    }
    return (quad_corners_[row_of(point.y, point.z)] >> point.x & 1) != 0;
}

void BlockyMesher::add_quad(const Quad& quad, const Vec3i& offset, bool splits_borders,
                            Mesh& mesh) const {
    const Side facing(quad.side);
    const auto shade = [&](int corner) {
        return static_cast<std::uint8_t>(quad.look.occlusion >> 2 * corner & 3);
    };
    const auto base = static_cast<std::uint32_t>(mesh.positions.size());
    const auto count = [&] { return static_cast<std::uint32_t>(mesh.positions.size()) - base; };
    const auto add_vertex = [&](const Vec3i& point, int corner) {
        const Vec3i at = point + offset;
        Vec3f normal;
        normal[facing.axis] = static_cast<float>(facing.sign);
        mesh.positions.push_back(
            Vec3f{static_cast<float>(at.x), static_cast<float>(at.y), static_cast<float>(at.z)} *
            static_cast<float>(mesh.cell_size));
        mesh.normals.push_back(normal);
        mesh.types.push_back(quad.look.type);
        mesh.occlusion.push_back(shade(corner));
    };
    // Starting from the darker pair of corners puts the diagonal between the lighter ones.
    const int start = shade(0) + shade(2) >= shade(1) + shade(3) ? 0 : 1;
    std::uint32_t opposite = 0;
    for (int turn = 0; turn < 4; ++turn) {
        const int corner = (start + turn) % 4;
        if (turn == 2) opposite = count();
        add_vertex(quad.corners[corner], corner);
        if (!splits_borders) continue;
        // Faces merge only along a direction in which their occlusion does not change.
        const Vec3i step = along(corner % 2 == 0 ? facing.u : facing.v, corner < 2 ? 1 : -1);
        for (Vec3i point = quad.corners[corner] + step; point != quad.corners[(corner + 1) % 4];
             point = point + step) {
            if (needs_vertex(point)) add_vertex(point, corner);
        }
    }
    zip(base, count(), opposite, mesh.indices);
}

void BlockyMesher::build(const SampleGrid& grid, const Vec3i& offset, const MeshOptions& options,
                         Mesh& mesh) {
    size_ = grid.extent.cells - Vec3i{1, 1, 1};
    quads_.clear();
    quad_corners_.fill(0);
    for (int side = 0; side < 6; ++side) {
        find_faces(grid, Side(side), options.ambient_occlusion);
        for (int slice = 0; slice < kSide; ++slice) merge_faces(side, slice, options.merge_faces);
    }
    for (const Quad& quad : quads_) add_quad(quad, offset, options.avoid_t_junctions, mesh);
}

}  // namespace karst
