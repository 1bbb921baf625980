#include "io/bake/tile_files.h"

#include <fmt/core.h>

#include <array>
#include <fstream>

#include "base/box_math.h"
#include "base/lattice.h"
#include "io/files/file_limits.h"
#include "io/values/json.h"

namespace karst {
namespace {

/// The JSON of a .glb that is as long as its header says; otherwise empty.
std::string json_of_glb(const std::filesystem::path& file, std::uintmax_t size) {
    std::ifstream stream(file, std::ios::binary);
    std::array<std::uint32_t, 5> header{};  // Magic, version, size; the JSON's size and tag.
    stream.read(reinterpret_cast<char*>(header.data()), sizeof header);
    if (!stream || header[2] != size || header[3] > std::min<std::uintmax_t>(size, kMostTextBytes))
        return {};
    std::string json(header[3], '\0');
    stream.read(json.data(), header[3]);
    return json;
}

Box bounds_in_cells(const Mesh& mesh) {
    Vec3f low = mesh.positions.front();
    Vec3f high = low;
    for (const Vec3f& p : mesh.positions) {
        low = {std::min(low.x, p.x), std::min(low.y, p.y), std::min(low.z, p.z)};
        high = {std::max(high.x, p.x), std::max(high.y, p.y), std::max(high.z, p.z)};
    }
    return {mesh.origin + Vec3{low.x, low.y, low.z}, mesh.origin + Vec3{high.x, high.y, high.z}};
}

Box bounds_in_world(const TileMeshes& meshes, double cell_size) {
    Box bounds{{HUGE_VAL, HUGE_VAL, HUGE_VAL}, {-HUGE_VAL, -HUGE_VAL, -HUGE_VAL}};
    for (const Mesh& mesh : meshes.surface) bounds = hull(bounds, bounds_in_cells(mesh));
    for (const Mesh& mesh : meshes.caps) bounds = hull(bounds, bounds_in_cells(mesh));
    return {bounds.min * cell_size, bounds.max * cell_size};
}

}  // namespace

TileFiles::TileFiles(const BakeFolder& folder, const TileGrid& grid,
                     const MaterialRegistry& materials, const SharedTextures& textures)
    : folder_(folder), grid_(grid), palette_(materials) {
    for (const auto& [source, texture] : textures) {
        folder.write(texture_name(texture.name), texture.bytes);
        addresses_[source] = seen_from_tile(texture_name(texture.name));
    }
}

TileSummary TileFiles::write(const TileKey& tile, const TileMeshes& meshes) const {
    const double cell_size = grid_.cell_size(tile.lod);
    const std::array parts{GltfPart{"terrain", Model(meshes.surface)},
                           GltfPart{"caps", Model(meshes.caps)}};
    TileSummary summary{bounds_in_world(meshes, cell_size), parts[0].model.triangles};
    const auto& [low, high] = summary.bounds;
    const GltfTile description{
        parts,
        {position_of(grid_.corner(tile), 1), cell_size},
        addresses_,
        fmt::format(R"({{"tile":"{}","triangles":{},"bounds":[{},{},{},{},{},{}]}})",
                    label_of(tile), summary.triangles, low.x, low.y, low.z, high.x, high.y,
                    high.z)};
    folder_.write(tile_name(tile, ".glb"), [&](AtomicFile& file) {
        summary.bytes = write_glb_tile(description, palette_, file);
    });
    return summary;
}

std::optional<TileSummary> TileFiles::find(const TileKey& tile) const {
    const std::filesystem::path file = folder_.path_of(tile_name(tile, ".glb"));
    std::error_code error;
    const std::uintmax_t size = std::filesystem::file_size(file, error);
    if (error) return std::nullopt;
    try {
        const Value root = parse_json(json_of_glb(file, size));
        const Value& extras = root.at("asset").at("extras");
        if (extras.at("tile").as_text() != label_of(tile)) return std::nullopt;
        const auto [x0, y0, z0, x1, y1, z1] = extras.at("bounds").as_numbers<6>();
        const std::int64_t triangles = extras.at("triangles").as_integer(0, kLargestExactInteger);
        return TileSummary{
            {{x0, y0, z0}, {x1, y1, z1}}, static_cast<std::uint64_t>(triangles), size};
    } catch (const Error&) {
        return std::nullopt;
    }
}

std::string TileFiles::label_of(const TileKey& tile) const {
    return fmt::format("{}/{}", folder_.stamp(), tile_name(tile, ""));
}

}  // namespace karst
