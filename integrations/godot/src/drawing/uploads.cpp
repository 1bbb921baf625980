#include "drawing/uploads.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>
#include <span>

#include "convert/placement.h"

// A mesh goes to Godot in the layout that its renderers keep, which is also that of its mesh files,
// and so stays valid. Handing it arrays to convert would take five times as long.

namespace karst::godot {
namespace {

// Of RenderingServer.ArrayFormat. A custom attribute has four bytes unless told otherwise.
constexpr std::int64_t kPositionsNormalsAndIndices = 1 | 2 | 4096;
constexpr std::int64_t kCustom0 = 64;
constexpr std::int64_t kCustom0IsFloats = 7 << 13;
constexpr std::int64_t kLayoutVersion2 = std::int64_t{1} << 35;

constexpr int kTriangles = 3;
constexpr std::size_t kMostShortIndices = 1 << 16;
constexpr int kFormatRg8 = 3;
constexpr int kFormatRgba8 = 5;

/// Writes `item(i)` for each i below `count`, and gives the end.
template <class Item>
std::byte* write_each(std::byte* out, std::size_t count, const Item& item) {
    for (std::size_t i = 0; i < count; ++i) {
        const auto value = item(i);
        std::memcpy(out, &value, sizeof value);
        out += sizeof value;
    }
    return out;
}

template <class Item>
gd::Variant bytes_of_each(std::size_t count, const Item& item) {
    return gd::Traits<gd::Bytes>::make(count * sizeof(item(0)),
                                       [&](std::byte* out) { write_each(out, count, item); });
}

/// A unit vector as a point of the unfolded octahedron.
std::array<std::uint16_t, 2> packed_normal(const Vec3f& normal) {
    const float scale = 1 / (std::abs(normal.x) + std::abs(normal.y) + std::abs(normal.z));
    float u = normal.x * scale, v = normal.y * scale;
    if (normal.z < 0) {
        const float folded = std::copysign(1 - std::abs(v), u);
        v = std::copysign(1 - std::abs(u), v);
        u = folded;
    }
    // Godot takes the corner (0, 65535) for the mark of another layout, so 0 is left out.
    const auto code = [](float value) {
        return static_cast<std::uint16_t>(value * 32767 + 32768.5F);
    };
    return {code(u), code(v)};
}

/// All positions, and then all normals.
gd::Variant vertex_bytes(const Mesh& mesh) {
    const std::size_t count = mesh.positions.size();
    return gd::Traits<gd::Bytes>::make(count * (sizeof(Vec3f) + 4), [&](std::byte* out) {
        out = write_each(out, count, [&](std::size_t i) { return mesh.positions[i]; });
        write_each(out, count, [&](std::size_t i) { return packed_normal(mesh.normals[i]); });
    });
}

/// Godot's front faces are clockwise.
template <class Index>
gd::Variant index_bytes(const Mesh& mesh) {
    return bytes_of_each(mesh.indices.size() / 3, [&](std::size_t triangle) {
        const auto corner = [&](std::size_t i) {
            return static_cast<Index>(mesh.indices[3 * triangle + i]);
        };
        return std::array{corner(0), corner(2), corner(1)};
    });
}

/// `of_vertex` gives four bytes for each custom attribute. Returns their bits of the format.
template <class OfVertex>
std::int64_t add_attributes(gd::Variant& surface, std::size_t count, bool has_floats,
                            const OfVertex& of_vertex) {
    constexpr std::size_t kSize = sizeof(of_vertex(0));
    const auto as_floats = [&](std::size_t i) {
        std::array<float, kSize> floats;
        std::ranges::transform(std::bit_cast<std::array<std::uint8_t, kSize>>(of_vertex(i)),
                               floats.begin(),
                               [](std::uint8_t byte) { return static_cast<float>(byte) / 255; });
        return floats;
    };
    surface.set("attribute_data",
                has_floats ? bytes_of_each(count, as_floats) : bytes_of_each(count, of_vertex));
    std::int64_t format = 0;
    for (std::size_t custom = 0; custom < kSize / 4; ++custom)
        format |= kCustom0 << custom | (has_floats ? kCustom0IsFloats << 3 * custom : 0);
    return format;
}

std::array<std::uint8_t, 4> cube_attribute(const Mesh& mesh, std::size_t vertex) {
    return {static_cast<std::uint8_t>(mesh.types[vertex]),
            static_cast<std::uint8_t>(mesh.types[vertex] >> 8),
            mesh.occlusion.empty() ? std::uint8_t{0} : mesh.occlusion[vertex], 0};
}

gd::Aabb box_around(const std::vector<Vec3f>& points) {
    Vec3f low = points.front(), high = low;
    for (const Vec3f& p : points) {
        low = {std::min(low.x, p.x), std::min(low.y, p.y), std::min(low.z, p.z)};
        high = {std::max(high.x, p.x), std::max(high.y, p.y), std::max(high.z, p.z)};
    }
    return {to_godot(low), to_godot(high - low)};
}

}  // namespace

bool needs_float_attributes() {
    return rendering().call<"get_current_rendering_method">().text() == "gl_compatibility";
}

gd::Variant pack_surface(const Mesh& mesh, bool has_floats) {
    const std::size_t count = mesh.positions.size();
    gd::Variant surface = gd::Variant::dictionary({
        {"primitive", kTriangles},
        {"vertex_data", vertex_bytes(mesh)},
        {"vertex_count", count},
        {"index_data", count <= kMostShortIndices ? index_bytes<std::uint16_t>(mesh)
                                                  : index_bytes<std::uint32_t>(mesh)},
        {"index_count", mesh.indices.size()},
        {"aabb", box_around(mesh.positions)},
    });
    std::int64_t format = kPositionsNormalsAndIndices | kLayoutVersion2;
    if (!mesh.materials.empty()) {
        format |= add_attributes(surface, count, has_floats,
                                 [&](std::size_t i) { return mesh.materials[i]; });
    } else if (!mesh.types.empty()) {
        format |= add_attributes(surface, count, has_floats,
                                 [&](std::size_t i) { return cube_attribute(mesh, i); });
    }
    surface.set("format", format);
    return surface;
}

RenderRid upload_mesh(const gd::Variant& surface) {
    RenderRid made(rendering().call<"mesh_create">());
    rendering().call<"mesh_add_surface">(made.get(), surface);
    return made;
}

RenderRid upload_texture(const DetailTexture& texture) {
    const auto bytes = std::as_bytes(std::span(texture.bytes));
    const gd::Variant image = gd::call_static<"Image", "create_from_data">(
        texture.width, texture.height, false, texture.channels == 2 ? kFormatRg8 : kFormatRgba8,
        gd::Bytes(bytes.begin(), bytes.end()));
    return RenderRid(rendering().call<"texture_2d_create">(image));
}

}  // namespace karst::godot
