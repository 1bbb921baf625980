#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "base/bytes.h"
#include "base/text.h"
#include "io/mesh_formats/affine.h"
#include "io/mesh_formats/read/readers.h"
#include "io/mesh_formats/read/words.h"
#include "io/values/value.h"

namespace karst {
namespace {

constexpr std::size_t kStlCommentBytes = 80;
constexpr std::size_t kStlHeaderBytes = 84;
constexpr std::size_t kStlTriangleBytes = 50;

/// Binary files may start with "solid" too. But they hold zero bytes, as text does only in UTF-16.
bool is_text_stl(std::string_view bytes) {
    using namespace std::string_view_literals;
    const std::string_view start = bytes.substr(0, 1024);
    return start.find('\0') == std::string_view::npos ||
           start.find("f\0a\0c\0e\0t\0 \0n"sv) != std::string_view::npos;
}

std::vector<Vec3> read_binary_stl(std::string_view bytes) {
    if (bytes.size() < kStlHeaderBytes) throw Error("too short for an STL file");
    ByteReader reader(std::as_bytes(std::span(bytes)).subspan(kStlCommentBytes));
    const auto count = reader.get<std::uint32_t>();
    const std::size_t room = reader.remaining() / kStlTriangleBytes;
    if (room != count) {
        throw Error(fmt::format("the file is {}: it counts {} triangles, but holds {}",
                                room < count ? "cut short" : "damaged", count, room));
    }
    check_mesh_size(0, count);
    std::vector<Vec3> corners;
    corners.reserve(std::size_t{3} * count);
    for (std::uint32_t triangle = 0; triangle < count; ++triangle) {
        (void)reader.get_bytes(3 * sizeof(float));  // The normal.
        for (int corner = 0; corner < 3; ++corner) {
            corners.push_back({reader.get<float>(), reader.get<float>(), reader.get<float>()});
            if (!std::isfinite(length(corners.back())))
                throw Error(fmt::format("a corner of triangle {} is not finite", triangle));
        }
        (void)reader.get<std::uint16_t>();
    }
    return corners;
}

std::vector<Vec3> read_text_stl(std::string bytes) {
    Words words(std::move(bytes));
    std::string_view word = words.next();
    const auto is = [&](std::string_view name) { return equals_ignoring_case(word, name); };
    if (!is("solid")) words.fail("not an STL file: it does not start with \"solid\"");
    std::vector<Vec3> corners;
    std::size_t finished = 0;
    bool has_ended = false;
    while (!word.empty()) {
        const bool has_name = is("solid") || is("endsolid");
        has_ended = is("endsolid") || (has_ended && !is("solid") && !is("facet"));
        if (is("vertex")) {
            corners.push_back(words.position());
            check_mesh_size(corners.size(), 0);
        } else if (is("endloop") || is("endsolid")) {
            const std::size_t count = corners.size() - std::exchange(finished, corners.size());
            if (count != (is("endloop") ? 3 : 0))
                words.fail(
                    fmt::format("a facet is one loop of 3 vertices, but there are {}", count));
        }
        word = has_name ? words.first_of_next_line() : words.next();
    }
    if (!has_ended || finished != corners.size())
        words.fail("the file is cut short: \"endsolid\" is missing");
    return corners;
}

}  // namespace

TriangleMesh read_stl(std::string bytes) {
    const bool is_text = is_text_stl(bytes);
    TriangleMesh mesh{is_text ? read_text_stl(std::move(bytes)) : read_binary_stl(bytes)};
    mesh.indices.resize(mesh.positions.size());
    std::iota(mesh.indices.begin(), mesh.indices.end(), 0);
    return mesh;
}

}  // namespace karst
