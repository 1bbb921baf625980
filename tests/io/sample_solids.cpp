#include "sample_solids.h"

#include <fmt/core.h>

#include <algorithm>

#include "io/mesh_formats/affine.h"

namespace karst::readers {
namespace {

/// From -1 to 1, with each side cut into steps^2 squares that have their own vertices.
TriangleMesh cube_mesh(int steps) {
    TriangleMesh mesh;
    for (int side = 0; side < 6; ++side) {
        const double sign = side < 3 ? 1 : -1;
        for (int square = 0; square < steps * steps; ++square) {
            const auto first = static_cast<std::uint32_t>(mesh.positions.size());
            for (const int corner : {0, 1, 3, 2}) {
                const int across = square % steps + corner % 2;
                const int along = square / steps + corner / 2;
                Vec3& position = mesh.positions.emplace_back();
                position[side % 3] = sign;
                position[(side + 1) % 3] = sign * (2.0 * across - steps) / steps;
                position[(side + 2) % 3] = (2.0 * along - steps) / steps;
            }
            for (const int corner : {0, 1, 2, 0, 2, 3}) mesh.indices.push_back(first + corner);
        }
    }
    return mesh;
}

}  // namespace

TriangleMesh box_mesh(const Vec3& low, const Vec3& high) {
    TriangleMesh mesh = cube_mesh(1);
    for (Vec3& position : mesh.positions) {
        for (int axis = 0; axis < 3; ++axis)
            position[axis] = (position[axis] < 0 ? low : high)[axis];
    }
    return mesh;
}

TriangleMesh ball_mesh(int steps) {
    TriangleMesh mesh = cube_mesh(steps);
    for (Vec3& position : mesh.positions) position = position * (1 / length(position));
    return mesh;
}

TriangleMesh joined(TriangleMesh a, const TriangleMesh& b) {
    const auto first = static_cast<std::uint32_t>(a.positions.size());
    for (const std::uint32_t index : b.indices) a.indices.push_back(first + index);
    a.positions.insert(a.positions.end(), b.positions.begin(), b.positions.end());
    return a;
}

TriangleMesh inside_out(TriangleMesh mesh) {
    std::ranges::reverse(mesh.indices);
    return mesh;
}

std::string obj_text(const TriangleMesh& mesh) {
    std::string text;
    for (const auto& [x, y, z] : mesh.positions) text += fmt::format("v {} {} {}\n", x, y, z);
    for (std::size_t at = 0; at < mesh.indices.size(); at += 3) {
        text += fmt::format("f {} {} {}\n", mesh.indices[at] + 1, mesh.indices[at + 1] + 1,
                            mesh.indices[at + 2] + 1);
    }
    return text;
}

double box_distance(const Vec3& point, const Vec3& low, const Vec3& high) {
    Vec3 outside;
    double deepest = -HUGE_VAL;
    for (int axis = 0; axis < 3; ++axis) {
        const double beyond = std::max(low[axis] - point[axis], point[axis] - high[axis]);
        outside[axis] = std::max(beyond, 0.0);
        deepest = std::max(deepest, beyond);
    }
    return length(outside) + std::min(deepest, 0.0);
}

}  // namespace karst::readers
