#include <algorithm>
#include <array>
#include <charconv>
#include <map>

#include "io/mesh/writers.h"

namespace karst {
namespace {

/// Room for a keyword and three items. The longest is a vertex number twice, at 42 characters.
using Line = std::array<char, 160>;

/// A name ends at white space, and `#` would start a comment.
std::string one_word(std::string name) {
    const auto is_special = [](unsigned char c) { return c <= ' ' || c == '#' || c == '\\'; };
    std::ranges::replace_if(name, is_special, '_');
    return name;
}

/// Each number gets the fewest digits that read back exactly.
template <class T>
void append_vector(std::string& text, std::string_view keyword, const Vector3<T>& vector) {
    Line line;
    char* end = std::ranges::copy(keyword, line.data()).out;
    for (const T value : {vector.x, vector.y, vector.z}) {
        *end++ = ' ';
        end = std::to_chars(end, end + 32, value).ptr;
    }
    *end++ = '\n';
    text.append(line.data(), end - line.data());
}

/// Positions and normals have the same numbers.
void append_face(std::string& text, const std::array<std::size_t, 3>& vertices) {
    Line line;
    char* end = line.data();
    *end++ = 'f';
    for (const std::size_t vertex : vertices) {
        *end++ = ' ';
        const char* const digits = end;
        end = std::to_chars(end, end + 20, vertex).ptr;
        const std::ptrdiff_t length = end - digits;
        *end++ = '/';
        *end++ = '/';
        end = std::copy_n(digits, length, end);
    }
    *end++ = '\n';
    text.append(line.data(), end - line.data());
}

/// The `f` lines of a mesh whose first vertex has the number `first`, by material.
std::map<std::size_t, std::string> format_faces(const Mesh& mesh, std::size_t first) {
    std::map<std::size_t, std::string> faces;
    for (std::size_t at = 0; at < mesh.indices.size(); at += 3) {
        append_face(
            faces[dominant_material(mesh, at / 3)],
            {first + mesh.indices[at], first + mesh.indices[at + 1], first + mesh.indices[at + 2]});
    }
    return faces;
}

}  // namespace

void write_obj(const Model& model, const Palette& palette, AtomicFile& file) {
    file.write("# Karst terrain\no terrain\n");
    std::string text;
    std::size_t first = 1;
    for (const Mesh& mesh : model.meshes) {
        text.clear();
        for (std::size_t vertex = 0; vertex < mesh.positions.size(); ++vertex) {
            append_vector(text, "v", mesh.world_position(vertex));
        }
        for (const Vec3f& normal : mesh.normals) append_vector(text, "vn", normal);
        file.write(text);
        for (const auto& [material, faces] : format_faces(mesh, first)) {
            if (model.has_materials()) {
                file.write("usemtl " + one_word(palette.name(material)) + "\n");
            }
            file.write(faces);
        }
        first += mesh.positions.size();
    }
}

}  // namespace karst
