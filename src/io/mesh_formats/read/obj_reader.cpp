#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <span>
#include <utility>

#include "io/files/file_limits.h"
#include "io/mesh_formats/affine.h"
#include "io/mesh_formats/read/readers.h"
#include "io/mesh_formats/read/words.h"
#include "io/values/value.h"

namespace karst {
namespace {

/// Cuts a polygon, which may be concave, into triangles by taking off one ear at a time.
class EarClipper {
public:
    EarClipper(std::span<const Vec3> positions, std::span<const std::uint32_t> corners)
        : positions_(positions), ring_(corners.begin(), corners.end()) {
        for (std::size_t at = 2; at < ring_.size(); ++at)
            normal_ = normal_ + cross(corner(at - 1) - corner(0), corner(at) - corner(0));
        for (std::size_t at = 0; at < ring_.size(); ++at) {
            if (turn(corner(at), corner(at + 1), corner(at + 2)) <= 0)
                dents_.push_back(corner(at + 1));
        }
    }

    void append_to(std::vector<std::uint32_t>& indices) {
        // A polygon that crosses itself may have no ear. What is left of it becomes a fan.
        for (std::size_t at = 0, misses = 0; ring_.size() > 3 && misses < ring_.size(); ++at) {
            ++misses;
            if (!is_ear(corner(at), corner(at + 1), corner(at + 2))) continue;
            at %= ring_.size();
            const std::size_t tip = (at + 1) % ring_.size();
            indices.insert(indices.end(), {ring_[at], ring_[tip], ring_[(at + 2) % ring_.size()]});
            ring_.erase(ring_.begin() + static_cast<std::ptrdiff_t>(tip));
            misses = 0;
        }
        for (std::size_t at = 2; at < ring_.size(); ++at)
            indices.insert(indices.end(), {ring_[0], ring_[at - 1], ring_[at]});
    }

private:
    [[nodiscard]] const Vec3& corner(std::size_t at) const {
        return positions_[ring_[at % ring_.size()]];
    }

    [[nodiscard]] double turn(const Vec3& a, const Vec3& b, const Vec3& c) const {
        return dot(cross(b - a, c - a), normal_);
    }

    [[nodiscard]] bool is_ear(const Vec3& a, const Vec3& b, const Vec3& c) const {
        return turn(a, b, c) > 0 && std::ranges::none_of(dents_, [&](const Vec3& p) {
                   return p != a && p != b && p != c && turn(a, b, p) >= 0 && turn(b, c, p) >= 0 &&
                          turn(c, a, p) >= 0;
               });
    }

    std::span<const Vec3> positions_;
    std::vector<std::uint32_t> ring_;
    Vec3 normal_;
    std::vector<Vec3> dents_;  ///< The corners that are not convex; only they can spoil an ear.
};

/// The rest of an `f` line. Indices count from 1, or back from the last vertex so far.
void read_corners(Words& words, std::size_t vertices, std::vector<std::uint32_t>& corners) {
    corners.clear();
    const auto count = static_cast<std::int64_t>(vertices);
    for (std::string_view word = words.next_on_line(); !word.empty(); word = words.next_on_line()) {
        const std::string_view digits = word.substr(0, word.find('/'));
        const char* first = digits.data();
        const char* end = first + digits.size();
        std::int64_t index = 0;
        if (digits.empty() || std::from_chars(first, end, index).ptr != end)
            words.fail(in_quotes(word) + " is not the index of a vertex");
        if (index == 0 || index > count || index < -count) {
            words.fail(fmt::format(
                "there is no vertex {}: {} come before this face, counted from 1", digits, count));
        }
        corners.push_back(static_cast<std::uint32_t>(index < 0 ? count + index : index - 1));
    }
    if (corners.size() < 3 || corners.size() > kMostPolygonCorners) {
        words.fail(
            fmt::format("a face has 3 to {} corners, not {}", kMostPolygonCorners, corners.size()));
    }
}

/// At most the number of triangles, and far quicker to find.
std::size_t count_plain_faces(std::string_view bytes) {
    constexpr std::string_view kFace = "\nf ";
    std::size_t count = 0;
    for (std::size_t at = bytes.find(kFace); at != std::string_view::npos;
         at = bytes.find(kFace, at + 1))
        ++count;
    return count;
}

}  // namespace

TriangleMesh read_obj(std::string bytes) {
    check_mesh_size(0, count_plain_faces(bytes));
    Words words(std::move(bytes));
    TriangleMesh mesh;
    std::vector<std::uint32_t> corners;
    for (std::string_view word = words.next(); !word.empty(); word = words.first_of_next_line()) {
        if (word == "v") {
            mesh.positions.push_back(words.position());
        } else if (word == "f") {
            read_corners(words, mesh.positions.size(), corners);
            EarClipper(mesh.positions, corners).append_to(mesh.indices);
        } else if (word == "surf") {
            words.fail("free-form surfaces cannot be read; export polygons");
        }
        check_mesh_size(mesh.positions.size(), mesh.indices.size() / 3);
    }
    return mesh;
}

}  // namespace karst
