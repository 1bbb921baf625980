#include "io/mesh/read_back.h"

#include <tiny_gltf.h>

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <fstream>
#include <iterator>
#include <sstream>
#include <stdexcept>

namespace karst {
namespace {

void require(bool holds, const std::string& fault) {
    if (!holds) throw std::runtime_error(fault);
}

template <class T>
T take(std::istream& stream) {
    T value{};
    require(!!stream.read(reinterpret_cast<char*>(&value), sizeof value), "the file is cut short");
    return value;
}

template <class T>
Vec3 take_vector(std::istream& stream) {
    const auto v = take<std::array<T, 3>>(stream);
    return {1.0 * v[0], 1.0 * v[1], 1.0 * v[2]};
}

std::vector<Triangle> read_obj(std::istream& stream) {
    std::vector<Vec3> positions;
    std::vector<Vec3> normals;
    std::vector<Triangle> triangles;
    std::string material;
    for (std::string line; std::getline(stream, line);) {
        std::ranges::replace(line, '/', ' ');
        std::istringstream words(line);
        std::string keyword;
        words >> keyword;
        if (keyword == "v" || keyword == "vn") {
            Vec3& v = (keyword == "v" ? positions : normals).emplace_back();
            words >> v.x >> v.y >> v.z;
        } else if (keyword == "usemtl") {
            words >> material;
        } else if (keyword == "f") {
            triangles.push_back({.material = material});
            for (Corner& corner : triangles.back().corners) {
                std::size_t position = 0;
                std::size_t normal = 0;
                words >> position >> normal;
                corner = {positions.at(position - 1), normals.at(normal - 1)};
            }
        }
        require(!!words, "bad line: " + line);
    }
    return triangles;
}

std::vector<Triangle> read_ply(std::istream& stream) {
    std::string header;
    for (std::string line; std::getline(stream, line) && line != "end_header";)
        header += line + "\n";
    require(header.starts_with("ply\nformat binary_little_endian 1.0\n"), "not a binary PLY");
    const auto count = [&](const std::string& label) {
        return std::stoul(header.substr(header.find(label) + label.size()));
    };
    const bool doubles = header.find("property double x\n") != std::string::npos;
    const bool colors = header.find("property uchar red\n") != std::string::npos;
    std::vector<Corner> vertices(count("element vertex "));
    for (Corner& vertex : vertices) {
        vertex.position = doubles ? take_vector<double>(stream) : take_vector<float>(stream);
        vertex.normal = take_vector<float>(stream);
        if (colors) vertex.color = take_vector<std::uint8_t>(stream);
    }
    std::vector<Triangle> triangles(count("element face "));
    for (Triangle& triangle : triangles) {
        require(take<std::uint8_t>(stream) == 3, "a face is no triangle");
        for (Corner& corner : triangle.corners) corner = vertices.at(take<std::int32_t>(stream));
    }
    return triangles;
}

std::vector<Triangle> read_stl(std::istream& stream) {
    require(std::strncmp(take<std::array<char, 80>>(stream).data(), "solid", 5) != 0,
            "the header looks like a text STL");
    std::vector<Triangle> triangles(take<std::uint32_t>(stream));
    for (Triangle& triangle : triangles) {
        const Vec3 normal = take_vector<float>(stream);
        for (Corner& corner : triangle.corners) corner = {take_vector<float>(stream), normal};
        take<std::uint16_t>(stream);
    }
    return triangles;
}

template <class T>
T element(const tinygltf::Model& model, int accessor_index, std::size_t index) {
    const tinygltf::Accessor& accessor = model.accessors.at(accessor_index);
    const tinygltf::BufferView& view = model.bufferViews.at(accessor.bufferView);
    require(index < accessor.count && accessor.ByteStride(view) == sizeof(T), "bad accessor");
    T value{};
    const std::size_t offset = view.byteOffset + accessor.byteOffset + index * sizeof(T);
    std::memcpy(&value, &model.buffers.at(view.buffer).data.at(offset), sizeof(T));
    return value;
}

Corner read_gltf_vertex(const tinygltf::Model& model, const tinygltf::Primitive& primitive,
                        std::size_t index) {
    const auto attribute = [&]<class T>(const char* name, T fallback) {
        const auto found = primitive.attributes.find(name);
        return found == primitive.attributes.end() ? fallback
                                                   : element<T>(model, found->second, index);
    };
    const Vec3f p = attribute("POSITION", Vec3f{});
    const Vec3f n = attribute("NORMAL", Vec3f{});
    const auto c = attribute("COLOR_0", std::array<std::uint16_t, 4>{65535, 65535, 65535});
    const auto uv = attribute("TEXCOORD_0", std::array<float, 2>{});
    const auto i = attribute("_MATERIAL_INDICES", std::array<std::uint8_t, 4>{});
    const auto w = attribute("_MATERIAL_WEIGHTS", std::array<std::uint8_t, 4>{});
    const auto& f = model.materials.at(primitive.material).pbrMetallicRoughness.baseColorFactor;
    return {{p.x, p.y, p.z},
            {n.x, n.y, n.z},
            Vec3{c[0] * f[0], c[1] * f[1], c[2] * f[2]} * (1.0 / 65535),
            {uv[0], uv[1]},
            {i[0], i[1], i[2], i[3]},
            {w[0], w[1], w[2], w[3]},
            static_cast<int>(attribute("_BLOCK_TYPE", 0.0F)),
            static_cast<int>(attribute("_OCCLUSION", 0.0F))};
}

std::vector<Triangle> read_glb(const std::filesystem::path& file) {
    tinygltf::Model model;
    std::string error;
    const bool loaded =
        tinygltf::TinyGLTF().LoadBinaryFromFile(&model, &error, nullptr, file.string());
    require(loaded, error);
    std::vector<Triangle> triangles;
    for (const tinygltf::Node& node : model.nodes) {
        if (node.mesh < 0) continue;
        const std::vector<double>& t = node.translation;
        const Vec3 shift = t.empty() ? Vec3{} : Vec3{t[0], t[1], t[2]};
        const double scale = node.scale.empty() ? 1 : node.scale[0];
        for (const tinygltf::Primitive& primitive : model.meshes.at(node.mesh).primitives) {
            const bool is_short = model.accessors.at(primitive.indices).componentType ==
                                  TINYGLTF_COMPONENT_TYPE_UNSIGNED_SHORT;
            for (std::size_t at = 0; at < model.accessors.at(primitive.indices).count;) {
                triangles.push_back(
                    {.material = model.materials.at(primitive.material).name, .node = node.name});
                for (Corner& corner : triangles.back().corners) {
                    const std::uint32_t index =
                        is_short ? element<std::uint16_t>(model, primitive.indices, at++)
                                 : element<std::uint32_t>(model, primitive.indices, at++);
                    corner = read_gltf_vertex(model, primitive, index);
                    corner.position = corner.position * scale + shift;
                }
            }
        }
    }
    return triangles;
}

}  // namespace

std::vector<Triangle> read_back(const std::filesystem::path& file) {
    const std::filesystem::path extension = file.extension();
    if (extension == ".glb") return read_glb(file);
    std::ifstream stream(file, std::ios::binary);
    require(stream.is_open(), "cannot open " + file.string());
    std::vector<Triangle> triangles = extension == ".obj"   ? read_obj(stream)
                                      : extension == ".ply" ? read_ply(stream)
                                                            : read_stl(stream);
    require(stream.peek() == EOF, "bytes follow the last triangle");
    return triangles;
}

std::vector<Vec3> open_edge_ends(const std::vector<Triangle>& triangles) {
    using Edge = std::array<double, 6>;
    std::vector<Edge> forward;
    std::vector<Edge> backward;
    for (const Triangle& triangle : triangles) {
        for (std::size_t corner = 0; corner < 3; ++corner) {
            const Vec3& a = triangle.corners[corner].position;
            const Vec3& b = triangle.corners[(corner + 1) % 3].position;
            forward.push_back({a.x, a.y, a.z, b.x, b.y, b.z});
            backward.push_back({b.x, b.y, b.z, a.x, a.y, a.z});
        }
    }
    std::ranges::sort(forward);
    std::ranges::sort(backward);
    std::vector<Edge> open;
    std::ranges::set_difference(forward, backward, std::back_inserter(open));
    std::vector<Vec3> ends;
    for (const Edge& e : open) ends.insert(ends.end(), {{e[0], e[1], e[2]}, {e[3], e[4], e[5]}});
    return ends;
}

double enclosed_volume(const std::vector<Triangle>& triangles) {
    double volume = 0;
    for (const Triangle& triangle : triangles) {
        const Vec3& apex = triangles.front().corners[0].position;
        const Vec3 a = triangle.corners[0].position - apex;
        const Vec3 b = triangle.corners[1].position - apex;
        const Vec3 c = triangle.corners[2].position - apex;
        volume += a.x * (b.y * c.z - b.z * c.y) + a.y * (b.z * c.x - b.x * c.z) +
                  a.z * (b.x * c.y - b.y * c.x);
    }
    return volume / 6;
}

}  // namespace karst
