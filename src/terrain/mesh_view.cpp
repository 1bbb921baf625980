#include <mutex>

#include "base/parallel.h"
#include "karst/terrain.h"
#include "terrain/block_builder.h"

namespace karst {

std::vector<Mesh> mesh_view(const Field& field, const Vec3& viewer, const TerrainOptions& options,
                            const JobOptions& job) {
    check_options(options);
    const TreeShape shape(field, options);
    const Viewer viewers[] = {{.position = viewer, .needs_collisions = false}};
    check_viewer(viewers[0], shape);
    std::vector<Block> blocks;
    for (const Leaf& leaf : plan_layout(shape, viewers, {}).leaves) blocks.push_back({leaf});
    const std::vector<ColumnJob> columns = plan_jobs(shape, viewers, blocks);

    std::mutex mutex;
    double finished = 0;
    parallel_for(job.executor, columns.size(), [&](std::uint64_t i) {
        const std::span column = std::span(blocks).subspan(columns[i].first, columns[i].count);
        const Counters counters = build_column(field, options, shape, column);

        const std::scoped_lock lock(mutex);
        if (job.counters != nullptr) *job.counters += counters;
        if (job.progress) job.progress(++finished / static_cast<double>(columns.size()));
    });
    std::vector<Mesh> meshes;
    for (Block& block : blocks) {
        if (block.mesh) meshes.push_back(*block.mesh);
        block = {};
    }
    return meshes;
}

}  // namespace karst
