#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "karst/material.h"
#include "karst/mesh.h"

namespace karst {

enum class MeshFormat {
    Glb,  ///< Binary glTF 2.0: normals, materials, textures and the raw material attributes.
    Obj,  ///< Text: exact world coordinates, normals and material names.
    Ply,  ///< Binary: world coordinates, normals and vertex colours.
    Stl,  ///< Binary: bare triangles in 32-bit world coordinates.
};

/// The format that a file's extension names, in any letter case. Throws `Error` if it names none.
[[nodiscard]] MeshFormat mesh_format_of(const std::filesystem::path& file);

/// Writes the meshes as one model, in the format that the extension of `file` names. A vertex that
/// two meshes share has identical coordinates in both. Returns warnings, ready to show, about
/// precision that the format could not keep. Throws `Error`, leaving `file` as it was.
std::vector<std::string> save_meshes(std::span<const Mesh> meshes,
                                     const MaterialRegistry& materials,
                                     const std::filesystem::path& file);

}  // namespace karst
