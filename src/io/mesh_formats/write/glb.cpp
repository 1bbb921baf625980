#include <fmt/core.h>

#include <algorithm>
#include <cstdint>
#include <deque>
#include <limits>
#include <map>
#include <nlohmann/json.hpp>

#include "io/mesh_formats/write/primitives.h"
#include "io/mesh_formats/write/texture_file.h"
#include "io/mesh_formats/write/writers.h"

namespace karst {
namespace {

using Json = nlohmann::json;

// glTF takes these numbers from OpenGL.
enum class Component {
    UnsignedByte = 5121,
    UnsignedShort = 5123,
    UnsignedInt = 5125,
    Float = 5126
};
enum class Target { None = 0, Vertices = 34962, Indices = 34963 };

struct Layout {
    Component component;
    const char* type;
    bool normalized = false;
    Target target = Target::Vertices;
};

template <class T>
Json to_list(const Vector3<T>& v) {
    return {v.x, v.y, v.z};
}

/// glTF aligns chunks and arrays to four bytes.
std::size_t padding_after(std::size_t size) { return (4 - size % 4) % 4; }

/// A glTF document under construction.
class Document {
public:
    /// `tile` is null for a file that stands alone.
    Document(const Palette& palette, AtomicFile& file, const GltfTile* tile = nullptr)
        : palette_(palette), file_(file), tile_(tile) {
        root_["asset"] = {{"version", "2.0"}, {"generator", "Karst"}};
        if (tile != nullptr) root_["asset"]["extras"] = Json::parse(tile->extras);
        root_["scene"] = add("scenes", Json::object());
    }

    /// One node holds all blocks. With a transform for each block, a viewer would round the two
    /// copies of a shared vertex differently, and the seams would sparkle.
    void add_part(const GltfPart& part, const GltfFrame& frame) {
        const auto& primitives = parts_.emplace_back(make_primitives(part.model, palette_, frame));
        Json node{{"name", part.name}};
        if (frame.anchor != Vec3{}) node["translation"] = to_list(frame.anchor * frame.unit);
        if (frame.unit != 1) node["scale"] = to_list(Vec3{1, 1, 1} * frame.unit);
        if (!primitives.empty()) {
            Json mesh{{"name", part.name}};
            for (const GltfPrimitive& primitive : primitives) {
                mesh["primitives"].push_back(describe(primitive));
            }
            node["mesh"] = add("meshes", std::move(mesh));
        }
        const std::size_t index = add("nodes", std::move(node));
        root_["scenes"][0]["nodes"].push_back(index);
    }

    /// Returns the size of the file.
    std::size_t write() && {
        if (binary_size_ > 0) add("buffers", {{"byteLength", binary_size_}});
        std::string json = root_.dump(-1, ' ', false, Json::error_handler_t::replace);
        json.append(padding_after(json.size()), ' ');
        const std::size_t size = 20 + json.size() + (binary_size_ > 0 ? 8 + binary_size_ : 0);
        if (size > std::numeric_limits<std::uint32_t>::max()) {
            file_.refuse(
                fmt::format("a .glb holds at most 4 GiB and this needs {} bytes; use .ply, "
                            "a smaller box or a higher LOD",
                            size));
        }
        std::string head = "glTF";
        append_bytes(head, std::uint32_t{2}, static_cast<std::uint32_t>(size),
                     static_cast<std::uint32_t>(json.size()));
        head += "JSON" + json;
        if (binary_size_ > 0) {
            append_bytes(head, static_cast<std::uint32_t>(binary_size_), "BIN");  // With its NUL.
        }
        file_.write(head);
        for (const std::string_view bytes : binary_) {
            file_.write(bytes);
            file_.write({"\0\0\0", padding_after(bytes.size())});
        }
        return size;
    }

private:
    struct Texture {
        TextureFile file;
        std::size_t index = 0;
    };

    /// Appends to one of the top-level lists and returns the item's index.
    std::size_t add(const char* list, Json item) {
        root_[list].push_back(std::move(item));
        return root_[list].size() - 1;
    }

    std::size_t add_view(std::string_view bytes, Target target) {
        Json view{{"buffer", 0}, {"byteOffset", binary_size_}, {"byteLength", bytes.size()}};
        if (target != Target::None) view["target"] = target;
        binary_.push_back(bytes);
        binary_size_ += bytes.size() + padding_after(bytes.size());
        return add("bufferViews", std::move(view));
    }

    template <class Value>
    std::size_t add_accessor(const std::vector<Value>& values, const Layout& layout) {
        Json accessor{{"bufferView", add_view(bytes_of(values), layout.target)},
                      {"componentType", layout.component},
                      {"type", layout.type},
                      {"count", values.size()}};
        if (layout.normalized) accessor["normalized"] = true;
        return add("accessors", std::move(accessor));
    }

    std::size_t add_positions(const std::vector<Vec3f>& positions) {
        Vec3f low = positions.front();
        Vec3f high = low;
        for (const Vec3f& p : positions) {
            low = {std::min(low.x, p.x), std::min(low.y, p.y), std::min(low.z, p.z)};
            high = {std::max(high.x, p.x), std::max(high.y, p.y), std::max(high.z, p.z)};
        }
        const std::size_t index = add_accessor(positions, {Component::Float, "VEC3"});
        root_["accessors"][index].update({{"min", to_list(low)}, {"max", to_list(high)}});
        return index;
    }

    /// Most tiles are small enough for 16 bits, which saves a quarter of their size.
    std::size_t add_indices(const GltfPrimitive& primitive) {
        const std::vector<std::uint32_t>& indices = primitive.indices;
        if (tile_ == nullptr ||
            primitive.positions.size() > std::numeric_limits<std::uint16_t>::max())
            return add_accessor(indices,
                                {Component::UnsignedInt, "SCALAR", false, Target::Indices});
        auto& narrow = short_indices_.emplace_back(indices.size());
        std::ranges::transform(indices, narrow.begin(), [](std::uint32_t index) {
            return static_cast<std::uint16_t>(index);
        });
        return add_accessor(narrow, {Component::UnsignedShort, "SCALAR", false, Target::Indices});
    }

    Json describe(const GltfPrimitive& primitive) {
        Json attributes{{"POSITION", add_positions(primitive.positions)}};
        const auto attach = [&](const char* name, const auto& values, const Layout& layout) {
            if (!values.empty()) attributes[name] = add_accessor(values, layout);
        };
        using enum Component;
        attach("NORMAL", primitive.normals, {Float, "VEC3"});
        attach("COLOR_0", primitive.colors, {UnsignedShort, "VEC4", true});
        attach("TEXCOORD_0", primitive.uvs, {Float, "VEC2"});
        attach("_MATERIAL_INDICES", primitive.material_indices, {UnsignedByte, "VEC4"});
        attach("_MATERIAL_WEIGHTS", primitive.material_weights, {UnsignedByte, "VEC4", true});
        attach("_BLOCK_TYPE", primitive.types, {Float, "SCALAR"});
        attach("_OCCLUSION", primitive.occlusion, {Float, "SCALAR"});
        return {{"attributes", std::move(attributes)},
                {"indices", add_indices(primitive)},
                {"material", add_material(primitive.material, primitive.color_factor)}};
    }

    std::size_t add_material(std::size_t index, const Vec3& factor) {
        const Material& material = palette_[index];
        Json result{{"name", palette_.name(index)},
                    {"extras", {{"index", index}, {"base_color", to_list(palette_.color(index))}}}};
        const auto attach = [&](Json& owner, const char* name, const std::filesystem::path& image) {
            if (!image.empty()) owner[name] = {{"index", add_texture(image, index)}};
        };
        Json surface{{"baseColorFactor", {factor.x, factor.y, factor.z, 1}},
                     {"roughnessFactor", material.roughness},
                     {"metallicFactor", material.metallic}};
        attach(surface, "baseColorTexture", material.base_color_texture);
        attach(result, "normalTexture", material.normal_texture);
        attach(result, "occlusionTexture", material.occlusion_texture);
        result["pbrMetallicRoughness"] = std::move(surface);
        if (material.emissive != Vec3{}) add_glow(material.emissive, result);
        return add("materials", std::move(result));
    }

    /// The core specification stops at 1; an extension scales beyond it.
    void add_glow(const Vec3& glow, Json& material) {
        constexpr const char* kExtension = "KHR_materials_emissive_strength";
        const double strength = std::max({1.0, glow.x, glow.y, glow.z});
        material["emissiveFactor"] = {glow.x / strength, glow.y / strength, glow.z / strength};
        if (strength == 1) return;
        material["extensions"][kExtension]["emissiveStrength"] = strength;
        root_["extensionsUsed"] = Json::array({kExtension});
    }

    std::size_t add_texture(const std::filesystem::path& image, std::size_t material) {
        const auto [entry, is_new] = textures_.try_emplace(image);
        Texture& texture = entry->second;
        if (!is_new) return texture.index;
        Json source;
        if (tile_ != nullptr) {
            source["uri"] = tile_->textures.at(image);
        } else {
            texture.file = read_texture(image, material);
            source = {{"mimeType", texture.file.mime_type},
                      {"bufferView", add_view(texture.file.bytes, Target::None)}};
        }
        texture.index = add("textures", {{"source", add("images", source)}});
        return texture.index;
    }

    const Palette& palette_;
    AtomicFile& file_;
    const GltfTile* tile_;
    Json root_;
    std::deque<std::vector<GltfPrimitive>> parts_;
    std::deque<std::vector<std::uint16_t>> short_indices_;
    std::vector<std::string_view> binary_;  ///< Views of the two above, and of the textures.
    std::size_t binary_size_ = 0;
    std::map<std::filesystem::path, Texture> textures_;
};

}  // namespace

void write_glb(const Model& model, const Palette& palette, AtomicFile& file) {
    Document document(palette, file);
    document.add_part({"terrain", model}, {model.best_anchor()});
    std::move(document).write();
}

std::size_t write_glb_tile(const GltfTile& tile, const Palette& palette, AtomicFile& file) {
    Document document(palette, file, &tile);
    for (const GltfPart& part : tile.parts) {
        if (part.model.triangles > 0) document.add_part(part, tile.frame);
    }
    return std::move(document).write();
}

}  // namespace karst
