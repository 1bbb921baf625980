#include <algorithm>
#include <array>
#include <charconv>
#include <map>
#include <set>

#include "io/files/text_file.h"
#include "io/mesh_formats/write/writers.h"

namespace karst {
namespace {

/// Room for a keyword and three items. The longest is a vertex number twice, at 42 characters.
using Line = std::array<char, 160>;

/// Unicode's controls and spaces, at which some reader ends a word or a line; `#`, which starts a
/// comment; and the backslash, which joins two lines.
bool ends_obj_name(std::string_view character) {
    const auto between = [&](std::string_view low, std::string_view high) {
        return character >= low && character <= high;
    };
    constexpr std::array<std::string_view, 8> kOthers{"#",      "\\",     "\u1680", "\u2028",
                                                      "\u2029", "\u202F", "\u205F", "\u3000"};
    return character <= " " || between("\x7F", "\u00A0") || between("\u2000", "\u200A") ||
           std::ranges::count(kOthers, character) > 0;
}

/// Those characters, and bytes that are not UTF-8, become underscores.
std::string one_word(std::string_view name) {
    std::string word;
    while (!name.empty()) {
        const int length = std::max(1, std::countl_one(static_cast<unsigned char>(name.front())));
        const std::string_view character = name.substr(0, length);
        const bool is_valid = is_utf8(character);
        word += is_valid && !ends_obj_name(character) ? character : "_";
        name.remove_prefix(is_valid ? character.size() : 1);
    }
    return word;
}

/// A word for each material. Where two would have the same, the later adds its index.
class MaterialWords {
public:
    explicit MaterialWords(const Palette& palette) : palette_(palette) {
        for (std::size_t index = 0; index < palette.size(); ++index) (void)of(index);
    }

    const std::string& of(std::size_t index) {
        const auto [entry, is_new] = words_.try_emplace(index);
        std::string& word = entry->second;
        if (!is_new) return word;
        word = one_word(palette_.name(index));
        while (!taken_.insert(word).second) word.append("_").append(std::to_string(index));
        return word;
    }

private:
    const Palette& palette_;
    std::map<std::size_t, std::string> words_;
    std::set<std::string> taken_;
};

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
    MaterialWords words(palette);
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
                file.write("usemtl " + words.of(material) + "\n");
            }
            file.write(faces);
        }
        first += mesh.positions.size();
    }
}

}  // namespace karst
