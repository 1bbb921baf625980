#include <fmt/core.h>

#include <numeric>
#include <set>
#include <utility>

#include "io/mesh_formats/affine.h"
#include "io/mesh_formats/read/gltf_asset.h"
#include "io/mesh_formats/read/readers.h"

namespace karst {
namespace {

enum class GltfMode : std::uint8_t { Triangles = 4, Strip, Fan };

Affine transform_of(const Value& node) {
    if (const Value* matrix = node.find("matrix")) {
        const auto m = matrix->as_numbers<16>();
        return {{{{m[0], m[1], m[2]}, {m[4], m[5], m[6]}, {m[8], m[9], m[10]}}},
                {m[12], m[13], m[14]}};
    }
    Affine transform;
    if (const Value* rotation = node.find("rotation")) {
        const auto [x, y, z, w] = rotation->as_numbers<4>();
        if (x * x + y * y + z * z + w * w == 0) rotation->fail("a rotation cannot be all zeros");
        transform = Affine::of_rotation({x, y, z, w});
    }
    if (const Value* scale = node.find("scale")) {
        const auto factors = scale->as_numbers<3>();
        for (int axis = 0; axis < 3; ++axis)
            transform.axes[axis] = transform.axes[axis] * factors[axis];
    }
    if (const Value* translation = node.find("translation")) {
        const auto [x, y, z] = translation->as_numbers<3>();
        transform.origin = {x, y, z};
    }
    return transform;
}

/// Where the corners of a triangle are in a primitive's list of indices.
std::array<std::size_t, 3> corners_of(GltfMode mode, std::size_t triangle) {
    if (mode == GltfMode::Triangles) return {3 * triangle, 3 * triangle + 1, 3 * triangle + 2};
    if (mode == GltfMode::Fan) return {0, triangle + 1, triangle + 2};
    return {triangle, triangle + 1 + triangle % 2, triangle + 2 - triangle % 2};
}

class SceneFlattener {
public:
    explicit SceneFlattener(GltfAsset& asset) : asset_(asset) {}

    TriangleMesh flatten() && {
        if (asset_.list("nodes").empty()) {
            for (const Value& mesh : asset_.list("meshes")) add_mesh(mesh, {});
            return std::move(result_);
        }
        std::vector<std::pair<const Value*, Affine>> pending;
        for (const Value* root : roots()) pending.emplace_back(root, Affine{});
        std::set<const Value*> seen;
        while (!pending.empty()) {
            const auto [node, parent] = pending.back();
            pending.pop_back();
            if (!seen.insert(node).second) node->fail("a node has two parents, or contains itself");
            const Affine transform = parent * transform_of(*node);
            if (const Value* mesh = node->find("mesh")) {
                // A skinned mesh is placed by its joints, not by its node.
                const bool is_skinned = node->find("skin") != nullptr;
                add_mesh(asset_.element("meshes", *mesh), is_skinned ? Affine{} : transform);
            }
            for (const Value* child : nodes_in(*node, "children"))
                pending.emplace_back(child, transform);
        }
        return std::move(result_);
    }

private:
    [[nodiscard]] std::vector<const Value*> nodes_in(const Value& map, std::string_view key) const {
        std::vector<const Value*> nodes;
        if (const Value* indices = map.find(key)) {
            for (const Value& index : indices->as_list())
                nodes.push_back(&asset_.element("nodes", index));
        }
        return nodes;
    }

    /// Of the default scene, or else of the first, or else the nodes that have no parent.
    [[nodiscard]] std::vector<const Value*> roots() const {
        if (const Value* scene = asset_.root().find("scene"))
            return nodes_in(asset_.element("scenes", *scene), "nodes");
        if (!asset_.list("scenes").empty()) return nodes_in(asset_.list("scenes").front(), "nodes");
        std::set<const Value*> orphans;
        for (const Value& node : asset_.list("nodes")) orphans.insert(&node);
        for (const Value& node : asset_.list("nodes")) {
            for (const Value* child : nodes_in(node, "children")) orphans.erase(child);
        }
        return {orphans.begin(), orphans.end()};
    }

    void add_mesh(const Value& mesh, const Affine& transform) {
        within(fmt::format("mesh {}", &mesh - asset_.list("meshes").data()), [&] {
            for (const Value& primitive : mesh.at("primitives").as_list()) {
                const Value* code = primitive.find("mode");
                const auto mode = code != nullptr ? static_cast<GltfMode>(code->as_integer(0, 6))
                                                  : GltfMode::Triangles;
                const Value* positions = primitive.at("attributes").find("POSITION");
                if (mode < GltfMode::Triangles || positions == nullptr) continue;
                const std::size_t first = result_.positions.size();
                add_positions(*positions, transform);
                add_triangles(primitive, mode, first, transform.determinant() < 0);
            }
        });
    }

    void add_positions(const Value& accessor, const Affine& transform) {
        const std::vector<double> numbers = asset_.numbers(accessor, "VEC3", 3);
        check_mesh_size(result_.positions.size() + numbers.size() / 3, 0);
        for (std::size_t at = 0; at < numbers.size(); at += 3) {
            result_.positions.push_back(transform({numbers[at], numbers[at + 1], numbers[at + 2]}));
            if (!std::isfinite(length(result_.positions.back())))
                throw Error(fmt::format("vertex {} is not finite", at / 3));
        }
    }

    /// The primitive's vertices are those from `first` on.
    void add_triangles(const Value& primitive, GltfMode mode, std::size_t first, bool is_mirrored) {
        const std::size_t vertices = result_.positions.size() - first;
        std::vector<double> indices(vertices);
        std::iota(indices.begin(), indices.end(), 0);
        if (const Value* given = primitive.find("indices"))
            indices = asset_.numbers(*given, "SCALAR", 1);
        if (mode == GltfMode::Triangles && indices.size() % 3 != 0)
            throw Error(fmt::format("{} indices are not whole triangles", indices.size()));
        const std::size_t count = mode == GltfMode::Triangles
                                      ? indices.size() / 3
                                      : std::max<std::size_t>(indices.size(), 2) - 2;
        check_mesh_size(0, result_.indices.size() / 3 + count);
        for (std::size_t triangle = 0; triangle < count; ++triangle) {
            auto corners = corners_of(mode, triangle);
            if (is_mirrored) std::swap(corners[1], corners[2]);
            for (const std::size_t corner : corners) {
                const double index = indices[corner];
                const bool is_in_range = index >= 0 && index < static_cast<double>(vertices);
                if (!is_in_range) {
                    throw Error(fmt::format("index {} is out of range: there are {} vertices",
                                            index, vertices));
                }
                result_.indices.push_back(
                    static_cast<std::uint32_t>(first + static_cast<std::size_t>(index)));
            }
        }
    }

    GltfAsset& asset_;
    TriangleMesh result_;
};

}  // namespace

TriangleMesh read_gltf(std::string_view bytes, FileSource& files,
                       const std::filesystem::path& folder) {
    GltfAsset asset(bytes, files, folder);
    return SceneFlattener(asset).flatten();
}

}  // namespace karst
