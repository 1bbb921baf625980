#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include "karst/counters.h"
#include "karst/executor.h"
#include "karst/field.h"
#include "karst/geometry.h"
#include "karst/material.h"

namespace karst {

class BlockCache;

/// No triangle of a regular cell is less than this many cells high.
inline constexpr double kMinTriangleHeight = 1.0 / 512;

/// What a shader needs to join a vertex to coarser neighbours; four words, as Voxel Tools' CUSTOM0.
/// Its masks have bits 0 to 5 for the block's sides -x, +x, -y, +y, -z and +z.
struct SeamVertex {
    Vec3f secondary;  ///< Where the vertex goes to make room for transition cells.
    std::uint32_t bits = 0;

    /// The sides that the vertex is less than a cell from.
    [[nodiscard]] std::uint8_t cell_sides() const { return bits & 63; }
    /// The sides that it lies on.
    [[nodiscard]] std::uint8_t vertex_sides() const { return bits >> 8 & 63; }
    /// The side whose transition cells it belongs to; 0 for regular cells.
    [[nodiscard]] std::uint8_t transition_side() const { return bits >> 16 & 63; }

    friend bool operator==(const SeamVertex&, const SeamVertex&) = default;
};

/// The triangles of one block, counter-clockwise when seen from the air.
struct Mesh {
    Vec3i block;           ///< Position on the lattice of blocks at this LOD.
    int lod = 0;           ///< Cells are `voxel_size * 2^lod` wide.
    double cell_size = 1;  ///< In world units.
    Vec3 origin;           ///< The block's lowest corner, in world units.

    std::vector<Vec3f> positions;        ///< In world units, relative to `origin`.
    std::vector<Vec3f> normals;          ///< Unit length, pointing into the air.
    std::vector<std::uint32_t> indices;  ///< Three for each triangle.

    /// For each vertex; empty if the world has no material outputs, and in blocky meshes. The three
    /// vertices of a triangle have the same indices, so that their weights interpolate.
    std::vector<MaterialBlend> materials;
    /// Blocky meshes only, for each vertex: the block type, which is also its material's index.
    std::vector<std::uint16_t> types;
    /// Blocky meshes only, for each vertex: 0 in the open to 3 in a closed corner.
    std::vector<std::uint8_t> occlusion;
    /// The shader form only, for each vertex; see karst/seams.h.
    std::vector<SeamVertex> seams;

    /// `origin + positions[vertex]` without the rounding: a vertex that two blocks share gives
    /// identical coordinates in both, at any voxel size.
    [[nodiscard]] Vec3 world_position(std::size_t vertex) const;

    friend bool operator==(const Mesh&, const Mesh&) = default;
};

enum class Mesher {
    Auto,    ///< Blocky for a world with block types and no SDF, otherwise smooth.
    Smooth,  ///< Transvoxel cells on the SDF.
    Blocky,  ///< A cube for each voxel whose type is not 0.
};

struct MeshOptions {
    int lod = 0;          ///< 0 to 23.
    int block_size = 32;  ///< Cells along a block's side: 16 or 32.
    Mesher mesher = Mesher::Auto;
    bool flat_shading = false;  ///< Smooth mesher: each triangle has its own vertices and normal.
    bool merge_faces = true;    ///< Blocky mesher: joins like faces that lie in one plane.
    bool ambient_occlusion = true;  ///< Blocky mesher.
    /// Blocky mesher: a merged face gets a vertex wherever another face ends along its border, so
    /// that no pixel can show through. Without it, each merged face is just two triangles.
    bool avoid_t_junctions = true;
};

/// How a long job runs. Nothing here changes its result.
struct JobOptions {
    /// Null does all the work on the calling thread. Otherwise that thread is one of the
    /// `concurrency()` that work.
    Executor* executor = nullptr;
    /// Told the finished fraction, 0 to 1, by one thread at a time. If it throws, the job stops
    /// and the exception reaches the caller.
    std::function<void(double)> progress;
    Counters* counters = nullptr;  ///< If set, the job's counts are added to it.
    /// If set, blocks' voxels are taken from it and kept in it. Every voxel of a block with a
    /// surface is then computed, so this pays only for a costly generator that is meshed again.
    BlockCache* cache = nullptr;
};

/// Meshes every cell that overlaps the box. Returns the blocks that have triangles, ordered by
/// z, then x, then y. Throws `Error` on bad options or an empty, non-finite or oversized box.
[[nodiscard]] std::vector<Mesh> mesh_region(const Field& field, const Box& box,
                                            const MeshOptions& options = {},
                                            const JobOptions& job = {});

/// Meshes one block into `mesh`, reusing its memory. Safe to call from many threads at once.
void mesh_block(const Field& field, const Vec3i& block, const MeshOptions& options, Mesh& mesh);

}  // namespace karst
