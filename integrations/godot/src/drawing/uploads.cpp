#include "drawing/uploads.h"

#include <algorithm>
#include <span>

#include "convert/placement.h"

namespace karst::godot {
namespace {

// Of RenderingServer.ArrayType. A custom array has four bytes a vertex unless told otherwise.
enum ArraySlot {
    Positions = 0,
    Normals = 1,
    Custom0 = 6,
    Custom1 = 7,
    Indices = 12,
    SlotCount = 13
};
constexpr int kTriangles = 3;
constexpr int kFormatRg8 = 3;
constexpr int kFormatRgba8 = 5;

using Custom = std::array<std::uint8_t, 4>;

std::vector<gd::Vector3> vectors_of(const std::vector<Vec3f>& vectors) {
    std::vector<gd::Vector3> made(vectors.size());
    std::ranges::transform(vectors, made.begin(), [](const Vec3f& v) { return to_godot(v); });
    return made;
}

template <class OfVertex>
gd::Bytes custom_array(const Mesh& mesh, const OfVertex& of_vertex) {
    gd::Bytes bytes(mesh.positions.size() * sizeof(Custom));
    for (std::size_t i = 0; i < mesh.positions.size(); ++i)
        std::memcpy(&bytes[i * sizeof(Custom)], of_vertex(i).data(), sizeof(Custom));
    return bytes;
}

void add_materials(const Mesh& mesh, gd::Variant& arrays) {
    if (!mesh.materials.empty()) {
        arrays.set(int{Custom0},
                   custom_array(mesh, [&](std::size_t i) { return mesh.materials[i].indices; }));
        arrays.set(int{Custom1},
                   custom_array(mesh, [&](std::size_t i) { return mesh.materials[i].weights; }));
    } else if (!mesh.types.empty()) {
        arrays.set(int{Custom0}, custom_array(mesh, [&](std::size_t i) {
                       return Custom{static_cast<std::uint8_t>(mesh.types[i]),
                                     static_cast<std::uint8_t>(mesh.types[i] >> 8),
                                     mesh.occlusion.empty() ? std::uint8_t{0} : mesh.occlusion[i],
                                     0};
                   }));
    }
}

}  // namespace

RenderRid upload_mesh(const Mesh& mesh) {
    // Godot's front faces are clockwise.
    std::vector<std::int32_t> indices(mesh.indices.begin(), mesh.indices.end());
    for (std::size_t i = 0; i < indices.size(); i += 3) std::swap(indices[i + 1], indices[i + 2]);

    gd::Variant arrays = gd::Variant::array();
    arrays.call<"resize">(int{SlotCount});
    arrays.set(int{Positions}, vectors_of(mesh.positions));
    arrays.set(int{Normals}, vectors_of(mesh.normals));
    arrays.set(int{Indices}, indices);
    add_materials(mesh, arrays);
    RenderRid made(rendering().call<"mesh_create">());
    rendering().call<"mesh_add_surface_from_arrays">(made.get(), kTriangles, arrays);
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
