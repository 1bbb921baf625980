#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "karst/field.h"
#include "karst/mesh.h"
#include "karst/seams.h"

// Normal maps that give a coarse mesh the shading of the full-detail terrain. `Terrain` streams
// them if `TerrainOptions::detail` is set; shaders/detail.glsl reads them.

namespace karst {

enum class NormalEncoding {
    Xyz,         ///< RGBA8: `normal * 0.5 + 0.5`, with an alpha of 1.
    Octahedral,  ///< RG8, folded along z.
};

/// Computes texels somewhere other than on the CPU; see karst/gpu_detail.h.
class DetailBackend;

struct DetailOptions {
    int first_lod = 2;       ///< `Terrain` gives finer blocks no map.
    int min_tile_size = 4;   ///< Texels along a cell at `first_lod`; it doubles with each LOD...
    int max_tile_size = 16;  ///< ...up to this. Both are from 2 to 32.
    NormalEncoding encoding = NormalEncoding::Xyz;
    /// In degrees, 0 to 180: a normal is turned back until it is this close to the mesh's.
    double max_deviation = 60;

    /// From `override_first_lod` on, this field's generator stands in for the terrain's, under the
    /// terrain's own modifiers and edits. It must have the same voxel size.
    std::optional<Field> override_generator;
    int override_first_lod = 0;

    std::shared_ptr<DetailBackend> backend;  ///< Null for the CPU.
};

/// Rows of bytes, from v = 0 on, with nothing between them. Upload it as linear UNORM, without
/// mips.
struct DetailTexture {
    int width = 0;
    int height = 0;
    int channels = 0;
    std::vector<std::uint8_t> bytes;

    friend bool operator==(const DetailTexture&, const DetailTexture&) = default;
};

/// One block's normals, along the world's axes: a square tile for each cell that has surface.
struct DetailMap {
    Vec3i block;  ///< Like the next two, the mesh's.
    int lod = 0;
    double cell_size = 1;
    int block_size = 16;  ///< `u_voxel_block_size`.
    int tile_size = 4;    ///< `u_voxel_virtual_texture_tile_size`.
    int tile_count = 0;   ///< In the atlas, including tile 0, which is blank.
    NormalEncoding encoding = NormalEncoding::Xyz;
    bool is_from_backend = false;  ///< False if the CPU made it, by choice or as the fallback.

    /// `u_voxel_cell_lookup`: square RG8, with cell (x, y, z) at texel x + n y + n^2 z. The low 14
    /// bits are its tile, and the top two the axis that it is projected along; 3 means no tile.
    DetailTexture lookup;
    DetailTexture atlas;  ///< `u_voxel_normalmap_atlas`.

    /// What a shader reads at a position that is relative to the block's origin, as the mesh's
    /// are; nothing where there is no tile.
    [[nodiscard]] std::optional<Vec3f> normal_at(const Vec3f& position) const;

    friend bool operator==(const DetailMap&, const DetailMap&) = default;
};

/// The map for a smooth mesh of any LOD, whose blocks have `block_size` cells a side. A mesh in the
/// shader form is taken as `transition_mask` shows it. Safe to call from many threads at once.
/// Throws `Error` on bad options, and on a mesh that is blocky, malformed or larger than its block.
[[nodiscard]] DetailMap make_detail_map(const Field& field, const Mesh& mesh, int block_size,
                                        const DetailOptions& options = {},
                                        SideMask transition_mask = 0);

}  // namespace karst
