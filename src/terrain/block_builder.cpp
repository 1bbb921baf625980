#include "terrain/block_builder.h"

#include <algorithm>

#include "mesh/column_mesher.h"
#include "mesh/flat_shading.h"

namespace karst {
namespace {

/// Flat shading waits until the seams have moved the vertices, except in the shader form.
bool shades_late(const TerrainOptions& options, const TreeShape& shape) {
    return options.mesh.flat_shading && options.seams == SeamForm::Resolved && !shape.is_blocky;
}

Counters mesh_blocks(const Field& field, const TerrainOptions& options, const TreeShape& shape,
                     std::span<Block> blocks) {
    std::array<Extent, kColumnHeight> extents;
    std::array<SideMask, kColumnHeight> sides;
    std::size_t count = 0;
    for (const Block& block : blocks) {
        if (block.is_meshed) continue;
        sides[count] = shape.outer_sides(block.leaf.key);
        extents[count++] = extent_of(block.leaf.key.block(), options.mesh.block_size);
    }
    if (count == 0) return {};
    ColumnRequest request{.options = options.mesh, .extents = {extents.data(), count}};
    request.options.lod = blocks.front().leaf.key.lod;
    request.options.flat_shading &= !shades_late(options, shape);
    if (!shape.is_blocky && (shape.lod_count > 1 || options.seams == SeamForm::Shader))
        request.seams = {sides.data(), count};
    std::array<Mesh, kColumnHeight> meshes;
    const Counters counters = mesh_column(field, request, meshes);

    Mesh* mesh = meshes.data();
    for (Block& block : blocks) {
        if (block.is_meshed) continue;
        for (const SeamVertex& seam : mesh->seams) block.touched_sides |= seam.cell_sides();
        if (!mesh->indices.empty()) block.source = std::make_shared<const Mesh>(std::move(*mesh));
        block.is_meshed = true;
        ++mesh;
    }
    return counters;
}

std::shared_ptr<const Mesh> plain_triangles(const Block& block, bool shades_flat) {
    const Mesh& source = *block.source;
    if (source.seams.empty() && !shades_flat) return block.source;
    Mesh mesh = source.seams.empty() ? source : resolve_seams(source, block.leaf.coarser_sides);
    if (Mesh spare; shades_flat) shade_flat(mesh, spare);
    return std::make_shared<const Mesh>(std::move(mesh));
}

void finish(const TerrainOptions& options, const TreeShape& shape, Block& block) {
    const bool is_resolved = options.seams == SeamForm::Resolved;
    const auto plain = is_resolved || block.leaf.collides
                           ? plain_triangles(block, shades_late(options, shape))
                           : nullptr;
    block.product = {.mesh = is_resolved ? plain : block.source,
                     .is_visual = block.leaf.is_visual,
                     .collider = block.leaf.collides ? options.build_collider(*plain) : nullptr};
}

}  // namespace

std::vector<ColumnJob> plan_jobs(const TreeShape& shape, std::span<const Viewer> viewers,
                                 std::span<const Block> blocks) {
    std::vector<ColumnJob> jobs;
    for (std::size_t i = 0; i < blocks.size(); ++i) {
        if (blocks[i].is_finished) continue;
        const BlockKey& key = blocks[i].leaf.key;
        const double distance = remoteness(shape, viewers, key);
        if (jobs.empty() || i - jobs.back().first >= kColumnHeight ||
            !key.shares_column_with(blocks[jobs.back().first].leaf.key)) {
            jobs.push_back({i, 1, distance});
        }
        jobs.back().count = i + 1 - jobs.back().first;
        jobs.back().remoteness = std::min(jobs.back().remoteness, distance);
    }
    std::ranges::stable_sort(jobs, {}, &ColumnJob::remoteness);
    return jobs;
}

Counters build_column(const Field& field, const TerrainOptions& options, const TreeShape& shape,
                      std::span<Block> blocks) {
    const Counters counters = mesh_blocks(field, options, shape, blocks);
    for (Block& block : blocks) {
        if (!block.is_finished && block.source) finish(options, shape, block);
        block.is_finished = true;
    }
    return counters;
}

void reassign(Block& block, const Leaf& leaf, SeamForm form) {
    const Leaf& before = block.leaf;
    const bool seams_differ =
        ((before.coarser_sides ^ leaf.coarser_sides) & block.touched_sides) != 0;
    const bool is_stale = before.is_visual != leaf.is_visual || before.collides != leaf.collides ||
                          (seams_differ && (form == SeamForm::Resolved || leaf.collides));
    if (block.source && is_stale) {
        block.is_finished = false;
        block.product = {};
    }
    block.leaf = leaf;
}

}  // namespace karst
