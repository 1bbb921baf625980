#include "io/mesh_formats/write/primitives.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <utility>

namespace karst {
namespace {

/// The axis that a texture is projected along, and from which end.
enum class Side { None, PlusX, MinusX, PlusY, MinusY, PlusZ, MinusZ };

Side side_facing(const Vec3& normal) {
    const Vec3 size{std::abs(normal.x), std::abs(normal.y), std::abs(normal.z)};
    if (size.y >= size.x && size.y >= size.z) return normal.y < 0 ? Side::MinusY : Side::PlusY;
    if (size.x >= size.z) return normal.x < 0 ? Side::MinusX : Side::PlusX;
    return normal.z < 0 ? Side::MinusZ : Side::PlusZ;
}

/// Unmirrored when seen from the air, and upright on walls: glTF's v runs down the image.
std::array<float, 2> project(const Vec3f& p, Side side) {
    switch (side) {
        case Side::PlusX: return {-p.z, -p.y};
        case Side::MinusX: return {p.z, -p.y};
        case Side::PlusZ: return {p.x, -p.y};
        case Side::MinusZ: return {-p.x, -p.y};
        case Side::MinusY: return {p.x, -p.z};
        default: return {p.x, p.z};
    }
}

class PrimitiveBuilder {
public:
    PrimitiveBuilder(const Model& model, const Palette& palette, const GltfFrame& frame,
                     std::size_t material)
        : model_(model), palette_(palette), frame_(frame), primitive_{.material = material} {
        // Whole repeats are dropped, so that texture coordinates stay small far from the origin.
        const double repeat = palette[material].texture_size;
        for (int axis = 0; axis < 3; ++axis) {
            texture_origin_[axis] = std::round(frame.anchor[axis] * frame.unit / repeat) * repeat;
        }
    }

    void add_triangles(const Mesh& mesh, const std::vector<std::size_t>& triangles, Side side) {
        constexpr std::uint32_t kUnused = std::numeric_limits<std::uint32_t>::max();
        std::vector<std::uint32_t> renumbered(mesh.positions.size(), kUnused);
        for (const std::size_t triangle : triangles) {
            for (std::size_t corner = 0; corner < 3; ++corner) {
                const std::uint32_t vertex = mesh.indices[3 * triangle + corner];
                if (renumbered[vertex] == kUnused) {
                    renumbered[vertex] = static_cast<std::uint32_t>(primitive_.positions.size());
                    add_vertex(mesh, vertex, side);
                }
                primitive_.indices.push_back(renumbered[vertex]);
            }
        }
    }

    /// Vertex colours can only darken the factor, so the factor is the brightest of them. A viewer
    /// that ignores them still shows about the right colour.
    GltfPrimitive finish() && {
        Vec3& factor = primitive_.color_factor;
        factor = palette_.color(primitive_.material);
        for (const Vec3& tint : tints_) {
            for (int channel = 0; channel < 3; ++channel) {
                factor[channel] = std::clamp(tint[channel], factor[channel], 1.0);
            }
        }
        primitive_.colors.reserve(tints_.size());
        for (const Vec3& tint : tints_) {
            const auto encode = [&](int channel) {
                const double ratio = factor[channel] > 0 ? tint[channel] / factor[channel] : 1;
                return static_cast<std::uint16_t>(std::lround(ratio * 65535));
            };
            primitive_.colors.push_back({encode(0), encode(1), encode(2), 65535});
        }
        tints_ = std::vector<Vec3>();
        return std::move(primitive_);
    }

private:
    void add_vertex(const Mesh& mesh, std::size_t vertex, Side side) {
        const Vec3 position = mesh.world_position(vertex);
        primitive_.positions.push_back(to_floats(position - frame_.anchor));
        primitive_.normals.push_back(mesh.normals[vertex]);
        if (side != Side::None) {
            const double scale = 1 / palette_[primitive_.material].texture_size;
            primitive_.uvs.push_back(
                project(to_floats((position * frame_.unit - texture_origin_) * scale), side));
        }
        if (model_.has_blends || model_.has_occlusion) {
            tints_.push_back(palette_.vertex_tint(mesh, vertex, primitive_.material));
        }
        const auto value_in = [&]<class T>(const std::vector<T>& values) {
            return values.empty() ? T{} : values[vertex];
        };
        if (model_.has_blends) {
            const MaterialBlend blend = value_in(mesh.materials);
            primitive_.material_indices.push_back(blend.indices);
            primitive_.material_weights.push_back(blend.weights);
        }
        if (model_.has_types) primitive_.types.push_back(value_in(mesh.types));
        if (model_.has_occlusion) primitive_.occlusion.push_back(value_in(mesh.occlusion));
    }

    const Model& model_;
    const Palette& palette_;
    GltfFrame frame_;
    Vec3 texture_origin_;
    GltfPrimitive primitive_;
    std::vector<Vec3> tints_;
};

using Groups = std::map<std::pair<std::size_t, Side>, std::vector<std::size_t>>;

/// The triangles of a mesh by material and side. Only those of one group can share vertices.
Groups group_triangles(const Mesh& mesh, const Palette& palette) {
    Groups groups;
    for (std::size_t triangle = 0; triangle < mesh.indices.size() / 3; ++triangle) {
        const std::size_t material = dominant_material(mesh, triangle);
        const Side side =
            has_textures(palette[material]) ? side_facing(face_normal(mesh, triangle)) : Side::None;
        groups[{material, side}].push_back(triangle);
    }
    return groups;
}

/// With one material and no texture there is nothing to sort, which is several times quicker.
GltfPrimitive join_plain_meshes(const Model& model, const Palette& palette, const Vec3& anchor) {
    GltfPrimitive all{.color_factor = palette.color(0)};
    all.positions.resize(model.vertices);
    all.normals.reserve(model.vertices);
    all.indices.resize(3 * model.triangles);
    auto next_index = all.indices.begin();
    for (const Mesh& mesh : model.meshes) {
        const auto first = static_cast<std::uint32_t>(all.normals.size());
        for (std::size_t vertex = 0; vertex < mesh.positions.size(); ++vertex)
            all.positions[first + vertex] = to_floats(mesh.world_position(vertex) - anchor);
        all.normals.insert(all.normals.end(), mesh.normals.begin(), mesh.normals.end());
        next_index = std::transform(mesh.indices.begin(), mesh.indices.end(), next_index,
                                    [first](std::uint32_t index) { return first + index; });
    }
    return all;
}

}  // namespace

std::vector<GltfPrimitive> make_primitives(const Model& model, const Palette& palette,
                                           const GltfFrame& frame) {
    std::vector<GltfPrimitive> primitives;
    if (!model.has_materials() && !model.has_occlusion && !has_textures(palette[0])) {
        if (model.triangles > 0)
            primitives.push_back(join_plain_meshes(model, palette, frame.anchor));
        return primitives;
    }
    std::map<std::size_t, PrimitiveBuilder> builders;
    for (const Mesh& mesh : model.meshes) {
        for (const auto& [key, triangles] : group_triangles(mesh, palette)) {
            const auto [material, side] = key;
            const auto entry = builders.try_emplace(material, model, palette, frame, material);
            entry.first->second.add_triangles(mesh, triangles, side);
        }
    }
    primitives.reserve(builders.size());
    for (auto& [material, builder] : builders) primitives.push_back(std::move(builder).finish());
    return primitives;
}

}  // namespace karst
