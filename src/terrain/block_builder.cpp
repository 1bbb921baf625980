#include "terrain/block_builder.h"

#include <algorithm>

#include "base/bytes.h"
#include "field/view.h"
#include "mesh/column_mesher.h"
#include "mesh/crossing.h"
#include "mesh/flat_shading.h"

namespace karst {
namespace {

/// The sides that some vertex is less than a cell from.
SideMask touched_sides(const Mesh& mesh, int block_size) {
    Vec3f low = mesh.positions.front();
    Vec3f high = low;
    for (const Vec3f& p : mesh.positions) {
        low = {std::min(low.x, p.x), std::min(low.y, p.y), std::min(low.z, p.z)};
        high = {std::max(high.x, p.x), std::max(high.y, p.y), std::max(high.z, p.z)};
    }
    low = in_cells(low, mesh.cell_size);
    high = in_cells(high, mesh.cell_size);
    int sides = 0;
    for (int axis = 0; axis < 3; ++axis) {
        sides |=
            ((low[axis] < 1 ? 1 : 0) | (high[axis] > static_cast<float>(block_size - 1) ? 2 : 0))
            << 2 * axis;
    }
    return static_cast<SideMask>(sides);
}

/// A copy of a scratch mesh, with no spare capacity, in the form that the host wants.
std::shared_ptr<const Mesh> in_final_form(const Mesh& mesh, SideMask coarser_sides,
                                          const TerrainOptions& options) {
    if (options.seams == SeamForm::Shader) return std::make_shared<const Mesh>(mesh);
    Mesh plain = mesh.seams.empty() ? mesh : resolve_seams(mesh, coarser_sides);
    if (Mesh spare; options.mesh.flat_shading && plain.types.empty()) shade_flat(plain, spare);
    return std::make_shared<const Mesh>(std::move(plain));
}

std::uint64_t digest_of(const Mesh& mesh) {
    std::uint64_t digest = 0;
    const auto add = [&](const auto&... lists) {
        ((digest = hash_bytes(std::as_bytes(std::span(lists)), digest)), ...);
    };
    add(mesh.positions, mesh.normals, mesh.indices, mesh.materials, mesh.types, mesh.occlusion,
        mesh.seams);
    return digest;
}

// A resolved block gets only the transition cells that it needs now, and is meshed again when that
// changes. Keeping the shader form to resolve anew would triple the memory and double the start.
Counters mesh_blocks(const Field& field, const TerrainOptions& options, const TreeShape& shape,
                     std::span<Block> blocks) {
    const bool is_resolved = options.seams == SeamForm::Resolved;
    std::array<Extent, kColumnHeight> extents;
    std::array<std::optional<SideMask>, kColumnHeight> seams;
    std::size_t count = 0;
    for (const Block& block : blocks) {
        if (block.is_meshed) continue;
        if (!is_resolved && !shape.is_blocky) seams[count] = shape.outer_sides(block.leaf.key);
        if (is_resolved && block.leaf.coarser_sides != 0) seams[count] = block.leaf.coarser_sides;
        extents[count++] = extent_of(block.leaf.key.block(), options.mesh.block_size);
    }
    if (count == 0) return {};
    std::array<float, kColumnHeight> largest_samples;
    ColumnRequest request{options.mesh,
                          {extents.data(), count},
                          {seams.data(), count},
                          nullptr,
                          {largest_samples.data(), count}};
    request.options.lod = blocks.front().leaf.key.lod;
    request.options.flat_shading &= !is_resolved;  // There it waits until the seams have moved.
    const auto meshes = view_of(field).scratch.borrow<std::array<Mesh, kColumnHeight>>();
    const Counters counters = mesh_column(field, request, *meshes);

    std::size_t next = 0;
    for (Block& block : blocks) {
        if (block.is_meshed) continue;
        block.largest_sample = largest_samples[next];
        if (const Mesh& mesh = (*meshes)[next++]; !mesh.indices.empty()) {
            block.touched_sides = touched_sides(mesh, options.mesh.block_size);
            block.mesh = in_final_form(mesh, block.leaf.coarser_sides, options);
            block.triangles = static_cast<std::uint32_t>(block.mesh->indices.size() / 3);
            if (options.forgets_meshes) block.digest = digest_of(*block.mesh);
        }
        block.is_meshed = true;
    }
    return counters;
}

void finish(const TerrainOptions& options, Block& block) {
    const Mesh& mesh = *block.mesh;
    block.product = {.mesh = block.mesh, .is_visual = block.leaf.is_visual};
    if (!block.leaf.collides) return;
    block.product.collider =
        mesh.seams.empty() ? options.build_collider(mesh)
                           : options.build_collider(resolve_seams(mesh, block.leaf.coarser_sides));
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
    std::ranges::sort(jobs, {}, &ColumnJob::remoteness);
    return jobs;
}

Counters build_column(const Field& field, const TerrainOptions& options, const TreeShape& shape,
                      std::span<Block> blocks) {
    const Counters counters = mesh_blocks(field, options, shape, blocks);
    for (Block& block : blocks) {
        if (!block.is_finished && block.mesh) finish(options, block);
        block.is_finished = true;
    }
    return counters;
}

// Without a surface only the signs at its corners count. Normals read one cell farther, and those
// of seams two.
bool is_outdated(const Block& block, const Difference& edits, const TreeShape& shape,
                 const TerrainOptions& options) {
    const bool has_seams = options.seams == SeamForm::Shader || block.leaf.coarser_sides != 0;
    const double cells = shape.is_blocky ? 1 : !block.has_surface() ? 0 : has_seams ? 2 : 1;
    const double cell_size = shape.width(block.leaf.key.lod) / options.mesh.block_size;
    return edits.affects(grown(shape.box(block.leaf.key), (cells + 0x1p-10) * cell_size),
                         block.largest_sample);
}

void reassign(Block& block, const Leaf& leaf, SeamForm form) {
    const Leaf& before = block.leaf;
    const bool seams_differ =
        ((before.coarser_sides ^ leaf.coarser_sides) & block.touched_sides) != 0;
    const bool needs_new_product = block.has_surface() && (before.is_visual != leaf.is_visual ||
                                                           before.collides != leaf.collides ||
                                                           (seams_differ && leaf.collides));
    if ((seams_differ && form == SeamForm::Resolved) || (needs_new_product && !block.mesh)) {
        block = {};
    } else if (needs_new_product) {
        block.is_finished = false;
        block.product = {};
    }
    block.leaf = leaf;
}

}  // namespace karst
