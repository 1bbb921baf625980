#include "karst/mesh.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <mutex>

#include "base/parallel.h"
#include "karst/error.h"
#include "mesh/column_mesher.h"
#include "mesh/crossing.h"

namespace karst {
namespace {

/// Block positions are 32-bit.
constexpr double kFarthestBlock = 1 << 30;
constexpr double kMostBlocks = 1e9;

/// The cells from `first` up to `end` on one axis, and the blocks that hold them.
struct CellRun {
    std::int64_t first = 0;
    std::int64_t end = 0;
    int block_size = 0;

    [[nodiscard]] std::int64_t start() const { return first & -std::int64_t{block_size}; }
    [[nodiscard]] std::int64_t blocks() const {
        return (end - start() + block_size - 1) / block_size;
    }

    void set(Extent& extent, int axis, std::int64_t block) const {
        const std::int64_t corner = start() + block * block_size;
        extent.first[axis] = std::max(corner, first);
        extent.cells[axis] =
            static_cast<int>(std::min(corner + block_size, end) - extent.first[axis]);
    }
};

CellRun cells_along(const Box& box, int axis, double cell_size, int block_size) {
    const double low = box.min[axis] / cell_size;
    const double high = box.max[axis] / cell_size;
    if (!std::isfinite(box.min[axis]) || !std::isfinite(box.max[axis]))
        throw Error("the box must be finite");
    if (box.min[axis] >= box.max[axis]) {
        throw Error(fmt::format("the box is empty: {} runs from {} to {}", "xyz"[axis],
                                box.min[axis], box.max[axis]));
    }
    if (std::max(-low, high) > kFarthestBlock * block_size) {
        throw Error(
            fmt::format("the box must lie within {:g} of the origin at this LOD and voxel size",
                        kFarthestBlock * block_size * cell_size));
    }
    // 0.3 / 0.1 is not quite 3, and that must not add a layer of cells.
    const double slack = std::max(-low, high) * 1e-15;
    const auto first = static_cast<std::int64_t>(std::floor(low + slack));
    return {first, std::max(first + 1, static_cast<std::int64_t>(std::ceil(high - slack))),
            block_size};
}

/// A region cut into tasks: columns of blocks, in pieces of `kColumnHeight`.
class RegionJob {
public:
    RegionJob(const Field& field, const Box& box, const MeshOptions& options, const JobOptions& job)
        : field_(field), options_(options), job_(job) {
        double blocks = 1;
        for (int axis = 0; axis < 3; ++axis) {
            runs_[axis] = cells_along(box, axis, field.world().voxel_size * (1 << options.lod),
                                      options.block_size);
            blocks *= static_cast<double>(runs_[axis].blocks());
        }
        if (blocks > kMostBlocks) {
            throw Error(
                fmt::format("the box holds {:.3g} blocks, and the limit is {:g}; use a smaller box "
                            "or a higher LOD",
                            blocks, kMostBlocks));
        }
        pieces_ = (runs_[1].blocks() + kHeight - 1) / kHeight;
        tasks_ = pieces_ * runs_[0].blocks() * runs_[2].blocks();
    }

    std::vector<Mesh> run() {
        parallel_for(job_.executor, tasks_,
                     [this](std::uint64_t task) { run_task(static_cast<std::int64_t>(task)); });
        const auto order = [](const Mesh& mesh) {
            return std::tuple(mesh.block.z, mesh.block.x, mesh.block.y);
        };
        std::ranges::sort(meshes_, {}, order);
        return std::move(meshes_);
    }

private:
    static constexpr std::int64_t kHeight = kColumnHeight;

    void run_task(std::int64_t task) {
        const std::int64_t bottom = task % pieces_ * kHeight;
        const auto count = static_cast<std::size_t>(std::min(kHeight, runs_[1].blocks() - bottom));
        std::array<Extent, kColumnHeight> column;
        std::array<Mesh, kColumnHeight> meshes;
        for (std::size_t i = 0; i < count; ++i) {
            runs_[0].set(column[i], 0, task / pieces_ % runs_[0].blocks());
            runs_[1].set(column[i], 1, bottom + static_cast<std::int64_t>(i));
            runs_[2].set(column[i], 2, task / pieces_ / runs_[0].blocks());
        }
        const Counters counters =
            mesh_column(field_, {options_, {column.data(), count}, {}, job_.cache}, meshes);

        const std::scoped_lock lock(mutex_);
        for (Mesh& mesh : meshes) {
            if (!mesh.indices.empty()) meshes_.push_back(std::move(mesh));
        }
        if (job_.counters != nullptr) *job_.counters += counters;
        if (job_.progress)
            job_.progress(static_cast<double>(++finished_) / static_cast<double>(tasks_));
    }

    const Field& field_;
    const MeshOptions& options_;
    const JobOptions& job_;
    std::array<CellRun, 3> runs_;
    std::int64_t pieces_ = 0;
    std::int64_t tasks_ = 0;

    std::mutex mutex_;
    std::int64_t finished_ = 0;
    std::vector<Mesh> meshes_;
};

}  // namespace

Vec3 Mesh::world_position(std::size_t vertex) const {
    return WorldPlacer(origin, cell_size)(positions[vertex]);
}

std::vector<Mesh> mesh_region(const Field& field, const Box& box, const MeshOptions& options,
                              const JobOptions& job) {
    check_options(options);
    return RegionJob(field, box, options, job).run();
}

void mesh_block(const Field& field, const Vec3i& block, const MeshOptions& options, Mesh& mesh) {
    check_options(options);
    const Extent extent = extent_of(block, options.block_size);
    mesh_column(field, {options, {&extent, 1}}, {&mesh, 1});
}

void mesh_block_with_seams(const Field& field, const Vec3i& block, const MeshOptions& options,
                           SideMask sides, Mesh& mesh) {
    check_options(options);
    if (uses_blocky_mesher(field, options)) throw Error("a blocky mesh has no seams");
    const Extent extent = extent_of(block, options.block_size);
    const std::optional seams = sides;
    mesh_column(field, {options, {&extent, 1}, {&seams, 1}}, {&mesh, 1});
}

}  // namespace karst
