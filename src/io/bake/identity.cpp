#include "io/bake/identity.h"

#include <fmt/core.h>

#include <vector>

#include "base/bytes.h"
#include "field/view.h"
#include "io/mesh_formats/write/texture_file.h"
#include "mesh/column_mesher.h"
#include "sculpt/chunk_codec.h"
#include "sculpt/edit_codec.h"

namespace karst {
namespace {

/// Raise it whenever the same world and options come to give other tiles.
constexpr int kBakeFormat = 1;

std::string hex_of(std::uint64_t hash) { return fmt::format("{:016x}", hash); }

/// Without what has a line of its own, so that a refusal names only what changed.
std::string generator_digest(World world) {
    world.seed = 0;
    world.parameters.clear();
    world.voxel_size = 1;
    return hex_of(hash_generator(world));
}

std::string parameters_digest(const World& world) {
    std::string text;
    for (const auto& [name, value] : world.parameters)
        text += fmt::format("{} {} {}\n", name.size(), name, value);
    return digest_of(text);
}

std::string materials_digest(const MaterialRegistry& materials, const SharedTextures& textures) {
    const auto name_of = [&](const std::filesystem::path& file) {
        return file.empty() ? "none" : textures.at(file).name;
    };
    std::string text;
    for (const Material& m : materials.all()) {
        text += fmt::format("{} {} {} {} {} {} {} {} {} {} {} {} {} {}\n", m.name.size(), m.name,
                            m.base_color.x, m.base_color.y, m.base_color.z, m.roughness, m.metallic,
                            m.emissive.x, m.emissive.y, m.emissive.z, m.texture_size,
                            name_of(m.base_color_texture), name_of(m.normal_texture),
                            name_of(m.occlusion_texture));
    }
    return digest_of(text);
}

/// Where in its cell of the tree a shape's centre lies: 5 bits for each axis, interleaved.
std::uint32_t part_of_cell(const TreeNode& leaf, double voxel_size) {
    constexpr double kFarthest = 0x7fffffff;
    constexpr int kPartBits = 5;
    std::uint32_t part = 0;
    for (int axis = 0; axis < 3; ++axis) {
        const bool has_centre = width_of(leaf.core) / voxel_size / 32 < kFarthest;
        const double centre = has_centre ? (leaf.core.min[axis] + leaf.core.max[axis]) / 2 : 0;
        const double cell = std::clamp(centre / voxel_size / 8, -kFarthest, kFarthest) + kFarthest;
        const auto fine = static_cast<std::uint64_t>(cell * (1 << kPartBits));
        for (int bit = 0; bit < kPartBits; ++bit)
            part |= static_cast<std::uint32_t>(fine >> bit & 1) << (3 * bit + axis);
    }
    return part;
}

/// Folders on disk hold this digest, so the shapes of a cell go by `part_of_cell` for ever.
std::string shapes_digest(const FieldView& view, bool of_modifiers) {
    std::vector<std::tuple<std::size_t, std::uint32_t, std::uint32_t, const PlacedShape*>> shapes;
    std::size_t cells = 0;
    TreeKey last;
    view.edits.shapes.walk([&](const TreeNode& node) {
        if (!node.is_leaf() || (node.newest < 0) != of_modifiers) return true;
        cells += node.key.group != last.group || node.key.cell != last.cell ? 1 : 0;
        last = node.key;
        shapes.emplace_back(cells, part_of_cell(node, view.world.voxel_size), node.key.tie,
                            static_cast<const PlacedShape*>(&node));
        return true;
    });
    std::ranges::sort(shapes);
    std::uint64_t hash = 0;
    for (const auto& [cell, part, tie, placed] : shapes) {
        ByteWriter out;
        out.put(placed->newest);
        write_shape(out, placed->shape(), placed->anchor);
        hash = hash_bytes(out.take(), hash);
    }
    return hex_of(hash);
}

std::string voxels_digest(const EditLayer& edits) {
    std::uint64_t hash = 0;
    edits.chunks.walk([&](const TreeNode& node) {
        if (!node.is_leaf()) return true;
        const auto& chunk = static_cast<const Chunk&>(node);
        const VoxelsPtr voxels = chunk.voxels();
        ByteWriter out;
        out.put(chunk.summary.position.x, chunk.summary.position.y, chunk.summary.position.z);
        for (const StoredVoxel& voxel : voxels->stored)
            out.put(voxel.sdf, voxel.order, std::bit_cast<std::uint64_t>(voxel.coat), voxel.type);
        if (!voxels->overlays.empty()) out.put_bytes(encode(*voxels));
        hash = hash_bytes(out.take(), hash);
        return true;
    });
    return hex_of(hash);
}

std::string mesher_text(const Field& field, const MeshOptions& options) {
    if (!uses_blocky_mesher(field, options))
        return options.flat_shading ? "smooth, flat" : "smooth";
    return fmt::format("blocky, merging {}, occlusion {}, T-junctions {}", options.merge_faces,
                       options.ambient_occlusion, !options.avoid_t_junctions);
}

std::string cells_text(const CellBox& cells) {
    const auto& [first, end] = cells;
    return fmt::format("{},{},{},{},{},{}", first.x, first.y, first.z, end.x, end.y, end.z);
}

}  // namespace

SharedTextures read_textures(const MaterialRegistry& materials) {
    SharedTextures textures;
    for (std::size_t index = 0; index < materials.all().size(); ++index) {
        for (const std::filesystem::path* file : textures_of(materials[index])) {
            if (file->empty() || textures.contains(*file)) continue;
            TextureFile image = read_texture(*file, index);
            const bool is_png = std::string_view(image.mime_type) == "image/png";
            textures[*file] = {digest_of(image.bytes) + (is_png ? ".png" : ".jpg"),
                               std::move(image.bytes)};
        }
    }
    return textures;
}

std::string identity_of(const Field& field, const TileGrid& grid, const BakeOptions& options,
                        const SharedTextures& textures) {
    const World& world = field.world();
    const EditLayer& edits = view_of(field).edits;
    std::string text;
    const auto add = [&](std::string_view name, const auto& value) {
        text += fmt::format("{}: {}\n", name, value);
    };
    add("format", kBakeFormat);
    add("generator", generator_digest(world));
    add("seed", world.seed);
    add("parameters", parameters_digest(world));
    add("voxel size", world.voxel_size);
    add("materials", materials_digest(world.materials, textures));
    add("modifiers", shapes_digest(view_of(field), true));
    add("edits", digest_of(shapes_digest(view_of(field), false) + voxels_digest(edits)));
    add("passes", world.passes.size());
    add("revision", digest_of(options.revision));
    add("box", cells_text(grid.cells(grid.finest())));
    add("levels", fmt::format("{} to {}", grid.finest(), grid.coarsest()));
    add("tile size", options.tile_size);
    add("block size", options.mesh.block_size);
    add("mesher", mesher_text(field, options.mesh));
    add("simplification", options.max_error ? fmt::format("{}", *options.max_error) : "none");
    add("caps", options.caps);
    return text;
}

std::string identity_difference(std::string_view stored, std::string_view wanted) {
    const std::string lines = fmt::format("\n{}", stored);
    std::vector<std::string_view> names;
    while (!wanted.empty()) {
        const std::string_view line = wanted.substr(0, wanted.find('\n') + 1);
        if (lines.find(fmt::format("\n{}", line)) == std::string::npos)
            names.push_back(line.substr(0, line.find(':')));
        wanted.remove_prefix(line.size());
    }
    if (names.empty() || names.front() == "format") return "format";
    std::string text(names.front());
    for (std::size_t i = 1; i < names.size(); ++i)
        text += fmt::format("{}{}", i + 1 < names.size() ? ", " : " and ", names[i]);
    return text;
}

std::string digest_of(std::string_view bytes) {
    return hex_of(hash_bytes(std::as_bytes(std::span(bytes))));
}

}  // namespace karst
