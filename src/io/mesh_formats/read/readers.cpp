#include "io/mesh_formats/read/readers.h"

#include <fmt/core.h>

#include <array>
#include <fstream>

#include "base/bytes.h"
#include "io/files/file_limits.h"
#include "io/files/text_file.h"
#include "io/values/value.h"

namespace karst {
namespace {

/// A binary STL counts its triangles in its header, so too many are refused unread.
void check_stl_header(const std::filesystem::path& file) {
    std::error_code error;
    const std::uintmax_t size = std::filesystem::file_size(file, error);
    std::array<char, 84> header{};
    if (error || !std::ifstream(file, std::ios::binary).read(header.data(), header.size())) return;
    const std::size_t count =
        ByteReader(std::as_bytes(std::span(header)).last(4)).get<std::uint32_t>();
    if (size == header.size() + 50 * count) check_mesh_size(0, count);
}

TriangleMesh read_by_extension(FileSource& files, const std::filesystem::path& file) {
    const std::string extension = extension_of(file);
    if (extension != ".obj" && extension != ".stl" && extension != ".gltf" && extension != ".glb")
        throw Error("a mesh must be an .obj, .stl, .gltf or .glb file");
    if (extension == ".stl" && files.is_disk()) check_stl_header(file);
    std::string bytes = files.read(file, kMostMeshBytes);
    if (bytes.empty()) throw Error("the file is empty");
    if (bytes.starts_with("version https://git-lfs"))
        throw Error("a Git LFS pointer, not the mesh; run git lfs pull");
    if (extension == ".obj") return read_obj(std::move(bytes));
    if (extension == ".stl") return read_stl(std::move(bytes));
    return read_gltf(bytes, files, files.name_of(file).parent_path());
}

}  // namespace

void check_mesh_size(std::size_t vertices, std::size_t triangles) {
    if (triangles > kMostTriangles)
        throw Error(fmt::format("the mesh has more than {} triangles", kMostTriangles));
    if (vertices > 3 * kMostTriangles)
        throw Error(fmt::format("the mesh has more than {} vertices", 3 * kMostTriangles));
}

TriangleMesh load_triangles(FileSource& files, const std::filesystem::path& file) {
    return within(path_text(file), [&] {
        TriangleMesh mesh = read_by_extension(files, file);
        if (mesh.indices.empty()) throw Error("the file has no triangles");
        return mesh;
    });
}

TriangleMesh load_triangles(const std::filesystem::path& file) {
    FileSource disk;
    return load_triangles(disk, file);
}

}  // namespace karst
