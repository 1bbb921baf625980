#pragma once

#include <cstdint>
#include <filesystem>
#include <vector>

#include "karst/executor.h"
#include "karst/shape.h"

namespace karst {

struct TriangleMesh {
    std::vector<Vec3> positions;
    std::vector<std::uint32_t> indices;  ///< Three for each triangle.

    friend bool operator==(const TriangleMesh&, const TriangleMesh&) = default;
};

struct MeshShapeOptions {
    /// Cells along the mesh's longest side, 4 to 512. What is thinner than a cell may vanish.
    int resolution = 64;
    /// Null does all the work on the calling thread. The result is the same.
    Executor* executor = nullptr;
};

/// The signed distances to the solid that the triangles enclose, in their own coordinates, with the
/// same bits on every machine. Holes are capped and overlapping parts joined; faces may be repeated
/// or wound either way. Throws `Error` on bad indices or positions, or if nothing is enclosed.
[[nodiscard]] shapes::Mesh bake_mesh_shape(const TriangleMesh& mesh,
                                           const MeshShapeOptions& options = {});

/// Reads an `.obj`, `.stl`, `.gltf` or `.glb`. Throws `Error`, naming the file.
[[nodiscard]] TriangleMesh load_triangles(const std::filesystem::path& file);

/// Loads and bakes a file. A saved world refers to that file instead of holding the samples.
[[nodiscard]] shapes::Mesh load_mesh_shape(const std::filesystem::path& file,
                                           const MeshShapeOptions& options = {});

}  // namespace karst
