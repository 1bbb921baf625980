#include "io/mesh_distances/mesh_shape.h"

#include <fmt/core.h>

#include <algorithm>

#include "io/files/text_file.h"
#include "io/mesh_distances/distances.h"
#include "io/mesh_formats/read/readers.h"
#include "io/values/value.h"

namespace karst {
namespace {

constexpr int kLeastResolution = 4;
constexpr int kMostResolution = 512;
constexpr std::int64_t kMostSamples = std::int64_t{1} << 25;
constexpr double kFarthestVertex = 1e11;
constexpr double kShortestMesh = 1e-9;

void check_resolution(int resolution) {
    if (resolution < kLeastResolution || resolution > kMostResolution) {
        throw Error(fmt::format("a mesh's resolution must be from {} to {}, not {}",
                                kLeastResolution, kMostResolution, resolution));
    }
}

/// Of the positions that triangles use, which are checked on the way.
Box checked_bounds(const TriangleMesh& mesh) {
    if (mesh.indices.empty()) throw Error("the mesh has no triangles");
    if (mesh.indices.size() % 3 != 0)
        throw Error(fmt::format("{} indices are not whole triangles", mesh.indices.size()));
    check_mesh_size(mesh.positions.size(), mesh.indices.size() / 3);
    Box box{{HUGE_VAL, HUGE_VAL, HUGE_VAL}, {-HUGE_VAL, -HUGE_VAL, -HUGE_VAL}};
    for (const std::uint32_t index : mesh.indices) {
        if (index >= mesh.positions.size()) {
            throw Error(fmt::format("index {} is out of range: there are {} vertices", index,
                                    mesh.positions.size()));
        }
        const Vec3& position = mesh.positions[index];
        if (!(length(position) <= kFarthestVertex)) {
            throw Error(fmt::format("vertex {} is at ({}, {}, {}), not within {:g} of the origin",
                                    index, position.x, position.y, position.z, kFarthestVertex));
        }
        solid::include(box, position);
    }
    return box;
}

struct VolumeLayout {
    Vec3i size;
    Vec3 origin;
    double spacing = 0;
};

/// Centred on the mesh, so that a symmetric one stays so.
VolumeLayout layout_around(const Box& box, int resolution) {
    const Vec3 extent = box.max - box.min;
    const double longest = std::max({extent.x, extent.y, extent.z});
    if (longest < kShortestMesh) throw Error("all of the mesh's vertices are at one point");
    VolumeLayout layout{.spacing = longest / resolution};
    const int margin = 2 + resolution / 32;
    for (int axis = 0; axis < 3; ++axis) {
        const int cells =
            static_cast<int>(std::ceil(extent[axis] / longest * resolution)) + 2 * margin;
        layout.size[axis] = cells + 1;
        layout.origin[axis] = (box.min[axis] + box.max[axis] - cells * layout.spacing) / 2;
    }
    const auto [width, height, depth] = layout.size;
    if (std::int64_t{width} * height * depth > kMostSamples) {
        throw Error(fmt::format("{} x {} x {} samples are more than {}; lower the resolution",
                                width, height, depth, kMostSamples));
    }
    return layout;
}

}  // namespace

shapes::Mesh bake_mesh_shape(const TriangleMesh& mesh, const MeshShapeOptions& options) {
    check_resolution(options.resolution);
    const VolumeLayout layout = layout_around(checked_bounds(mesh), options.resolution);
    // Positions that no triangle uses may be anything, so they stay at zero.
    std::vector<Vec3> in_cells(mesh.positions.size());
    for (const std::uint32_t index : mesh.indices)
        in_cells[index] = (mesh.positions[index] - layout.origin) * (1 / layout.spacing);
    std::vector<float> distances =
        solid::signed_distances(solid::make_surface(in_cells, mesh.indices, options.executor),
                                layout.size, options.executor);
    for (float& distance : distances) distance = static_cast<float>(distance * layout.spacing);
    return {.volume = {layout.size, layout.origin, layout.spacing, std::move(distances)}};
}

shapes::Mesh load_mesh_shape(FileSource& files, const std::filesystem::path& file,
                             const MeshShapeOptions& options) {
    check_resolution(options.resolution);
    const TriangleMesh triangles = load_triangles(files, file);
    shapes::Mesh shape =
        within(path_text(file), [&] { return bake_mesh_shape(triangles, options); });
    shape.file = files.name_of(file);
    shape.resolution = options.resolution;
    return shape;
}

shapes::Mesh load_mesh_shape(const std::filesystem::path& file, const MeshShapeOptions& options) {
    FileSource disk;
    return load_mesh_shape(disk, file, options);
}

}  // namespace karst
