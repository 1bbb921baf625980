#pragma once

#include <memory>
#include <span>
#include <vector>

#include "edits/difference.h"
#include "terrain/layout.h"

namespace karst {

/// A leaf, and what has been made of it.
struct Block {
    Leaf leaf;
    bool is_meshed = false;
    bool is_finished = false;
    std::uint32_t triangles = 0;
    std::shared_ptr<const Mesh> mesh;  ///< Null without a surface, or once it is forgotten.
    std::uint64_t digest = 0;          ///< Of the mesh, if that is to be forgotten.
    SideMask touched_sides = 0;        ///< Those whose bit in the mask changes the mesh.
    float largest_sample = 0;          ///< See `ColumnRequest::largest_samples`.
    TerrainMesh product;               ///< What the host gets; it has no id until it is published.

    [[nodiscard]] bool has_surface() const { return triangles != 0; }
};

/// Blocks of one column, by their positions in a list.
struct ColumnJob {
    std::size_t first;
    std::size_t count;
    double remoteness;
};

/// Jobs for the blocks that are not finished, the nearest first.
[[nodiscard]] std::vector<ColumnJob> plan_jobs(const TreeShape& shape,
                                               std::span<const Viewer> viewers,
                                               std::span<const Block> blocks);

/// Meshes a job's blocks where they are not yet, and finishes them all for their leaves.
Counters build_column(const Field& field, const TerrainOptions& options, const TreeShape& shape,
                      std::span<Block> blocks);

/// Whether the edits may change the block's mesh.
[[nodiscard]] bool is_outdated(const Block& block, const Difference& edits, const TreeShape& shape,
                               const TerrainOptions& options);

/// Moves a block to a leaf with the same key, keeping what still holds of it.
void reassign(Block& block, const Leaf& leaf, SeamForm form);

}  // namespace karst
