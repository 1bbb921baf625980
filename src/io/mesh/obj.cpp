#include <fmt/compile.h>
#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "io/mesh/writers.h"

namespace karst {
namespace {

/// A name ends at white space, and `#` would start a comment.
std::string one_word(std::string name) {
    const auto is_special = [](unsigned char c) { return c <= ' ' || c == '#' || c == '\\'; };
    std::ranges::replace_if(name, is_special, '_');
    return name;
}

void format_vertices(const Mesh& mesh, fmt::memory_buffer& text) {
    for (std::size_t vertex = 0; vertex < mesh.positions.size(); ++vertex) {
        const Vec3 p = mesh.world_position(vertex);
        fmt::format_to(fmt::appender(text), FMT_COMPILE("v {} {} {}\n"), p.x, p.y, p.z);
    }
    for (const Vec3f& n : mesh.normals) {
        fmt::format_to(fmt::appender(text), FMT_COMPILE("vn {} {} {}\n"), n.x, n.y, n.z);
    }
}

/// The `f` lines of a mesh whose first vertex has the number `first`, by material.
std::map<std::size_t, fmt::memory_buffer> format_faces(const Mesh& mesh, std::size_t first) {
    std::map<std::size_t, fmt::memory_buffer> faces;
    for (std::size_t triangle = 0; triangle < mesh.indices.size() / 3; ++triangle) {
        const std::size_t a = first + mesh.indices[3 * triangle];
        const std::size_t b = first + mesh.indices[3 * triangle + 1];
        const std::size_t c = first + mesh.indices[3 * triangle + 2];
        fmt::format_to(fmt::appender(faces[dominant_material(mesh, triangle)]),
                       FMT_COMPILE("f {}//{} {}//{} {}//{}\n"), a, a, b, b, c, c);
    }
    return faces;
}

}  // namespace

void write_obj(const Model& model, const Palette& palette, AtomicFile& file) {
    file.write("# Karst terrain\no terrain\n");
    fmt::memory_buffer text;
    std::size_t first = 1;
    for (const Mesh& mesh : model.meshes) {
        text.clear();
        format_vertices(mesh, text);
        file.write({text.data(), text.size()});
        for (const auto& [material, faces] : format_faces(mesh, first)) {
            if (model.has_materials()) {
                file.write("usemtl " + one_word(palette.name(material)) + "\n");
            }
            file.write({faces.data(), faces.size()});
        }
        first += mesh.positions.size();
    }
}

}  // namespace karst
