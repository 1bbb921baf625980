#include "detail/bake.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <numbers>

#include "field/cells.h"
#include "field/snapshot.h"
#include "karst/error.h"

namespace karst {
namespace {

constexpr std::size_t kTexelsPerSlice = 1024;
constexpr int kLargestTile = 32;
constexpr int kNoAxis = 3;

int tile_size_at(int lod, const DetailOptions& options) {
    const int doublings = std::clamp(lod - options.first_lod, 0, 4);
    return std::min(options.min_tile_size << doublings, options.max_tile_size);
}

/// By its series, since the C library's last bit may vary.
float cosine_of(double degrees) {
    const double angle = degrees * (std::numbers::pi / 180);
    double sum = 1;
    for (int n = 24; n > 0; n -= 2) sum = 1 - sum * angle * angle / (n * (n - 1));
    return static_cast<float>(std::clamp(sum, -1.0, 1.0));
}

Field source_field(const Field& field, int lod, const DetailOptions& options) {
    if (!options.override_generator || lod < options.override_first_lod) return field;
    const EditLayer& edits = view_of(field).edits;
    return with_edits(*options.override_generator, {edits.shapes, edits.chunks});
}

DetailPlan plan_map(const Field& field, const Mesh& mesh, int block_size,
                    const DetailOptions& options) {
    const Field source = source_field(field, mesh.lod, options);
    const int tile_size = tile_size_at(mesh.lod, options);
    // Differences as wide as a texel smooth away what it cannot hold. Far out they are wider, so
    // as to span many roundings of a coordinate.
    const double texel = 1.0 / (tile_size - 1);
    const double farthest = largest_component(mesh.origin) / mesh.cell_size + block_size;
    const bool is_single = source.world().precision == Precision::Single;
    DetailPlan plan{
        .field = source,
        .tiling = tile_mesh(mesh, block_size),
        .origin = mesh.origin,
        .cell_size = mesh.cell_size,
        .tile_size = tile_size,
        .step = static_cast<float>(std::max(texel / 2, farthest * (is_single ? 0x1p-19 : 0x1p-48))),
        .tolerance = static_cast<float>(texel / 4),
        .least_cosine = cosine_of(options.max_deviation),
        .encoding = options.encoding};
    const Box block{mesh.origin, mesh.origin + Vec3{1, 1, 1} * (block_size * mesh.cell_size)};
    plan.sampled_box = with_cells(grown(block, plan.margin() * mesh.cell_size), source.world());
    return plan;
}

int side_of_square(int area) { return static_cast<int>(std::ceil(std::sqrt(area))); }

DetailTexture make_lookup(std::span<const Tile> tiles, int size) {
    constexpr std::uint16_t kNoTile = kNoAxis << 14;
    const int width = side_of_square(size * size * size);
    std::vector<std::uint16_t> entries(static_cast<std::size_t>(width) * width, kNoTile);
    // A tile also serves the empty cells before and behind it. Rounding puts pixels there, and so
    // does a finer mesh that borrows this map.
    for (const int shift : {0, 1, -1}) {
        for (std::size_t i = 0; i < tiles.size(); ++i) {
            Vec3i cell = tiles[i].cell;
            const int depth = cell[tiles[i].axis] += shift;
            if (depth < 0 || depth >= size) continue;
            std::uint16_t& entry = entries[cell.x + size * (cell.y + size * cell.z)];
            if (entry == kNoTile) entry = static_cast<std::uint16_t>((i + 1) | tiles[i].axis << 14);
        }
    }
    DetailTexture lookup{width, width, 2};
    lookup.bytes.reserve(2 * entries.size());
    for (const std::uint16_t entry : entries) {
        lookup.bytes.push_back(static_cast<std::uint8_t>(entry));
        lookup.bytes.push_back(static_cast<std::uint8_t>(entry >> 8));
    }
    return lookup;
}

/// Blank is the zero vector, which shaders take for "no detail".
DetailTexture blank_atlas(int tiles, int tile_size, NormalEncoding encoding) {
    const int columns = side_of_square(tiles);
    DetailTexture atlas{columns * tile_size, (tiles + columns - 1) / columns * tile_size,
                        encoding == NormalEncoding::Xyz ? 4 : 2};
    atlas.bytes.assign(static_cast<std::size_t>(atlas.width) * atlas.height * atlas.channels, 128);
    return atlas;
}

}  // namespace

void check_detail_options(const DetailOptions& options, const Field& field) {
    if (options.first_lod < 0 || options.override_first_lod < 0)
        throw Error("the first LOD of detail maps, and of their override, must not be negative");
    if (options.min_tile_size < 2 || options.min_tile_size > options.max_tile_size ||
        options.max_tile_size > kLargestTile) {
        throw Error(
            fmt::format("detail tile sizes must be from 2 to {}, the least first, not {} and {}",
                        kLargestTile, options.min_tile_size, options.max_tile_size));
    }
    if (!(options.max_deviation >= 0 && options.max_deviation <= 180)) {
        throw Error(fmt::format("the detail normals' deviation must be from 0 to 180, not {}",
                                options.max_deviation));
    }
    if (!options.override_generator) return;
    if (!options.override_generator->info().has_sdf)
        throw Error("the detail maps' override generator has no SDF output");
    const double voxel_size = options.override_generator->world().voxel_size;
    if (voxel_size != field.world().voxel_size) {
        throw Error(
            fmt::format("the override generator's voxel size is {}, but the terrain's is {}",
                        voxel_size, field.world().voxel_size));
    }
}

DetailBake::DetailBake(const Field& field, const Mesh& mesh, int block_size,
                       const DetailOptions& options)
    : plan_(plan_map(field, mesh, block_size, options)),
      map_{.block = mesh.block,
           .lod = mesh.lod,
           .cell_size = mesh.cell_size,
           .block_size = block_size,
           .tile_size = plan_.tile_size,
           .tile_count = static_cast<int>(plan_.tiling.tiles.size()) + 1,
           .encoding = options.encoding,
           .lookup = make_lookup(plan_.tiling.tiles, block_size)},
      backend_(options.backend) {
    map_.atlas = blank_atlas(map_.tile_count, map_.tile_size, map_.encoding);
    footprint_.box = plan_.sampled_box;
}

bool DetailBake::advance() {
    const std::size_t left = plan_.texel_count() - stored_;
    if (backend_ && left > 0) {
        std::vector<std::uint32_t> texels(left);
        const std::optional<float> largest = backend_->compute(plan_, texels);
        backend_.reset();
        if (!largest) return false;
        footprint_.largest_sample = *largest;
        map_.is_from_backend = true;
        store(texels);
        return true;
    }
    std::array<std::uint32_t, kTexelsPerSlice> slice;
    const std::span texels(slice.data(), std::min(left, kTexelsPerSlice));
    footprint_.largest_sample =
        std::max(footprint_.largest_sample, compute_texels(plan_, stored_, texels));
    store(texels);
    return stored_ == plan_.texel_count();
}

void DetailBake::store(std::span<const std::uint32_t> texels) {
    DetailTexture& atlas = map_.atlas;
    const std::size_t size = map_.tile_size;
    const std::size_t columns = atlas.width / size;
    while (!texels.empty()) {
        const std::size_t tile = stored_ / (size * size) + 1;
        const std::size_t x = tile % columns * size + stored_ % size;
        const std::size_t y = tile / columns * size + stored_ / size % size;
        const std::size_t count = std::min(size - stored_ % size, texels.size());
        std::uint8_t* const row = &atlas.bytes[(x + y * atlas.width) * atlas.channels];
        if (atlas.channels == 4) std::memcpy(row, texels.data(), 4 * count);
        for (std::size_t i = 0; atlas.channels == 2 && i < count; ++i)
            std::memcpy(row + 2 * i, &texels[i], 2);
        texels = texels.subspan(count);
        stored_ += count;
    }
}

}  // namespace karst
