#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

#include "io/files/file_source.h"
#include "karst/mesh_shape.h"

// Each reader throws `Error`, leaving naming the file to the caller.

namespace karst {

[[nodiscard]] TriangleMesh read_obj(std::string bytes);
/// Binary or text.
[[nodiscard]] TriangleMesh read_stl(std::string bytes);
/// Binary or text. Other files that it names start from `folder`.
[[nodiscard]] TriangleMesh read_gltf(std::string_view bytes, FileSource& files,
                                     const std::filesystem::path& folder);

/// As the public `load_triangles`, from any source. Unlike the others, it names the file.
[[nodiscard]] TriangleMesh load_triangles(FileSource& files, const std::filesystem::path& file);

/// Throws `Error` beyond the limits. Call it before making room for what a file claims to hold.
void check_mesh_size(std::size_t vertices, std::size_t triangles);

}  // namespace karst
