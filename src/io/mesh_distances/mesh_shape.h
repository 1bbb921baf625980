#pragma once

#include <filesystem>

#include "io/files/file_source.h"
#include "karst/mesh_shape.h"

namespace karst {

/// As the public `load_mesh_shape`, from any source.
[[nodiscard]] shapes::Mesh load_mesh_shape(FileSource& files, const std::filesystem::path& file,
                                           const MeshShapeOptions& options);

}  // namespace karst
