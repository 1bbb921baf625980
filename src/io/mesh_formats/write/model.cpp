#include "io/mesh_formats/write/model.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "karst/error.h"

namespace karst {
namespace {

constexpr double kFloatRounding = 0x1p-24;   // Relative to the value.
constexpr double kTolerableError = 0x1p-12;  // In cells: floats serve up to 4,096 cells away.

template <class T>
bool is_finite(const Vector3<T>& v) {
    return std::isfinite(v.x) && std::isfinite(v.y) && std::isfinite(v.z);
}

void validate(const Mesh& mesh) {
    const auto require = [&](bool holds, std::string_view fault) {
        if (holds) return;
        throw Error(fmt::format("the mesh of block {},{},{} has {}", mesh.block.x, mesh.block.y,
                                mesh.block.z, fault));
    };
    const std::size_t count = mesh.positions.size();
    const auto fits = [&](const auto& values) { return values.empty() || values.size() == count; };
    require(mesh.normals.size() == count && fits(mesh.materials) && fits(mesh.types) &&
                fits(mesh.occlusion),
            "vertex arrays of different lengths");
    require(mesh.indices.size() % 3 == 0, "an incomplete triangle");
    require(std::ranges::all_of(mesh.indices, [&](std::uint32_t index) { return index < count; }),
            "an index beyond its vertices");
    require(is_finite(mesh.origin) && std::ranges::all_of(mesh.positions, is_finite<float>) &&
                std::ranges::all_of(mesh.normals, is_finite<float>),
            "a position or normal that is not finite");
    require(mesh.cell_size > 0 && std::isfinite(mesh.cell_size), "no positive cell size");
}

Vec3 to_doubles(const Vec3f& v) { return {v.x, v.y, v.z}; }

}  // namespace

Model::Model(std::span<const Mesh> blocks) : meshes(blocks) {
    for (const Mesh& mesh : meshes) {
        validate(mesh);
        vertices += mesh.positions.size();
        triangles += mesh.indices.size() / 3;
        has_blends |= !mesh.materials.empty();
        has_types |= !mesh.types.empty();
        has_occlusion |= !mesh.occlusion.empty();
    }
}

bool Model::fits_floats(const Vec3& anchor) const { return float_error(anchor) <= kTolerableError; }

double Model::float_error(const Vec3& anchor) const {
    double error = 0;
    for (const Mesh& mesh : meshes) {
        double reach = 0;
        for (const Vec3f& position : mesh.positions) {
            const Vec3 offset = mesh.origin - anchor + to_doubles(position);
            reach = std::max({reach, std::abs(offset.x), std::abs(offset.y), std::abs(offset.z)});
        }
        error = std::max(error, reach * kFloatRounding / mesh.cell_size);
    }
    return error;
}

Vec3 Model::best_anchor() const {
    if (fits_floats({})) return {};
    double finest = std::numeric_limits<double>::infinity();
    Box origins;
    for (const Mesh& mesh : meshes) {
        if (mesh.positions.empty() || mesh.cell_size > finest) continue;
        if (mesh.cell_size < finest) origins = {mesh.origin, mesh.origin};
        finest = mesh.cell_size;
        for (int axis = 0; axis < 3; ++axis) {
            origins.min[axis] = std::min(origins.min[axis], mesh.origin[axis]);
            origins.max[axis] = std::max(origins.max[axis], mesh.origin[axis]);
        }
    }
    return to_doubles(to_floats((origins.min + origins.max) * 0.5));
}

Vec3 face_normal(const Mesh& mesh, std::size_t triangle) {
    const auto corner = [&](std::size_t number) {
        return to_doubles(mesh.positions[mesh.indices[3 * triangle + number]]);
    };
    const Vec3 u = corner(1) - corner(0);
    const Vec3 v = corner(2) - corner(0);
    const Vec3 cross{u.y * v.z - u.z * v.y, u.z * v.x - u.x * v.z, u.x * v.y - u.y * v.x};
    const double length = std::sqrt(cross.x * cross.x + cross.y * cross.y + cross.z * cross.z);
    return length > 0 ? cross * (1 / length) : Vec3{};
}

}  // namespace karst
