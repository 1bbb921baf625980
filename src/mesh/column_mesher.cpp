#include "mesh/column_mesher.h"

#include <fmt/core.h>

#include "field/state.h"
#include "karst/block_cache.h"
#include "karst/error.h"
#include "mesh/blocky_mesher.h"
#include "mesh/flat_shading.h"
#include "mesh/seam_mesher.h"
#include "mesh/smooth_mesher.h"
#include "mesh/vertex_materials.h"
#include "voxels/generate_block.h"

namespace karst {
namespace {

/// Empties the mesh, keeping its memory, and gives the extent's first corner within its block.
Vec3i start_mesh(const Extent& extent, const MeshOptions& options, double cell_size, Mesh& mesh) {
    mesh.lod = options.lod;
    mesh.cell_size = cell_size;
    Vec3i offset;
    for (int axis = 0; axis < 3; ++axis) {
        offset[axis] = static_cast<int>(extent.first[axis] & (options.block_size - 1));
        mesh.block[axis] =
            static_cast<int>((extent.first[axis] - offset[axis]) / options.block_size);
        mesh.origin[axis] = coordinate<double>(extent.first[axis] - offset[axis], cell_size);
    }
    mesh.positions.clear();
    mesh.normals.clear();
    mesh.indices.clear();
    mesh.materials.clear();
    mesh.types.clear();
    mesh.occlusion.clear();
    mesh.seams.clear();
    return offset;
}

void copy_to_grid(const VoxelBlock& block, bool types, SampleGrid& grid) {
    for (int y = 0; y < grid.size.y; ++y) {
        for (int z = 0; z < grid.size.z; ++z) {
            for (int x = 0; x < grid.size.x; ++x) {
                const float value =
                    types ? 0.5F - static_cast<float>(block.type({x, y, z})) : block.sdf({x, y, z});
                grid.values[grid.index(x, y, z)] = value;
                grid.solid[row_of(y, z)] |= std::uint64_t{value <= 0} << x;
            }
        }
    }
}

/// One thread's working memory, and the steps from a field to a mesh.
template <class T>
class ColumnMesher {
public:
    explicit ColumnMesher(Simd simd) : sampler_(simd), smooth_(simd) {}

    Counters run(const Field& field, const ColumnRequest& request, std::span<Mesh> meshes) {
        const auto& [options, column, seams, cache] = request;
        seam_sides_ = seams;
        field_ = &field;
        options_ = options;
        is_blocky_ = uses_blocky_mesher(field, options);
        const double cell_size = field.world().voxel_size * (1 << options.lod);
        for (std::size_t i = 0; i < column.size(); ++i) {
            offsets_[i] = start_mesh(column[i], options, cell_size, meshes[i]);
            extents_[i] = is_blocky_ ? BlockyMesher::sampled_extent(column[i]) : column[i];
        }
        const World& world = field.world();
        if (!world.passes.empty() || (cache != nullptr && !world.optimizations.debug_clipping)) {
            for (std::size_t i = 0; i < column.size(); ++i) mesh_from_voxels(i, cache, meshes[i]);
            return {.blocks = column.size()};
        }
        const SampleRequest sampling = request_for(cell_size);
        sampler_.start(sampling, {extents_.data(), column.size()});
        for (std::size_t i = 0; i < column.size(); ++i) {
            if (sampler_.content(i) != Content::Unknown) continue;
            sampler_.find_signs(i, grid_);
            mesh_grid(i, nullptr, meshes[i]);
        }
        return sampler_.counters();
    }

private:
    /// Blocks that meet another LOD must agree with it on every sample that they share.
    [[nodiscard]] bool is_coarsened() const { return options_.lod > 0 && seam_sides_.empty(); }

    SampleRequest request_for(double cell_size) {
        const World& world = field_->world();
        const Program& program = field_->state().program;
        coarsen(is_blocky_ ? program.blocky : program.sdf, is_coarsened() ? cell_size : 0, tape_);
        SampleRequest request{
            .tape = &tape_, .cell_size = cell_size, .optimizations = world.optimizations};
        if (is_blocky_ || !program.info.has_sdf) return request;  // These are not distances.
        request.clip_margin = world.optimizations.sdf_clip_threshold * cell_size;
        if (const auto* user = std::get_if<UserGenerator>(&world.generator)) {
            request.distance_tolerance = user->distance_tolerance;
            request.optimizations.subdivision &= user->bounds || user->lipschitz;
        }
        return request;
    }

    void mesh_from_voxels(std::size_t i, BlockCache* cache, Mesh& mesh) {
        grid_.reset(extents_[i]);
        const Vec3l origin =
            (extents_[i].first - Vec3l{1, 1, 1}) * (std::int64_t{1} << options_.lod);
        const BlockLayout layout{origin, grid_.size, options_.lod, SdfDepth::Bits32};
        const auto block = cache != nullptr
                               ? cache->get(*field_, layout)
                               : std::make_shared<const VoxelBlock>(generate_voxels(
                                     *field_, layout, Clipping::Allowed, is_coarsened()));
        if (block->is_uniform(is_blocky_ ? Channel::Type : Channel::Sdf)) return;
        copy_to_grid(*block, is_blocky_, grid_);
        mesh_grid(i, block.get(), mesh);
    }

    /// Without `voxels`, the grid has only signs so far.
    void mesh_grid(std::size_t i, const VoxelBlock* voxels, Mesh& mesh) {
        if (is_blocky_ ? !blocky_.find_exposed(grid_) : !smooth_.connect(grid_)) return;
        if (voxels == nullptr) sampler_.complete(is_blocky_ ? blocky_.wanted() : smooth_.wanted());
        if (is_blocky_) return blocky_.build(grid_, offsets_[i], options_, mesh);
        smooth_.place_vertices(grid_, offsets_[i], mesh);
        const std::optional<SideMask> sides = seam_sides_.empty() ? std::nullopt : seam_sides_[i];
        if (sides) add_seams(*sides, mesh);
        if (voxels != nullptr && !field_->world().passes.empty()) {
            take_materials(*voxels, sides.has_value());
            materials_.assign(mesh);
        } else if (field_->info().has_materials) {
            materials_.evaluate(field_->state(), mesh);
            materials_.assign(mesh);
        }
        if (options_.flat_shading) shade_flat(mesh, spare_);
    }

    void add_seams(SideMask sides, Mesh& mesh) {
        seams_.add_cells(grid_, sides, mesh);
        samples_.clear();
        if (field_->world().passes.empty()) {
            sample_field(seams_.wanted(), mesh.cell_size);
        } else if (!seams_.wanted().empty()) {
            sample_coarser_voxels(seams_.wanted());
        }
        seams_.finish(grid_, samples_, mesh);
    }

    void sample_field(std::span<const Vec3i> samples, double cell_size) {
        positions_.resize(samples.size());
        for (std::size_t i = 0; i < samples.size(); ++i) {
            for (int axis = 0; axis < 3; ++axis) {
                positions_[i][axis] =
                    coordinate<double>(grid_.extent.first[axis] + samples[i][axis] - 1, cell_size);
            }
        }
        distances_.resize(samples.size());
        field_->state().evaluate(tape_, positions_, distances_);
        for (const double distance : distances_)
            samples_.push_back(to_sample(static_cast<T>(distance)));
    }

    /// The samples are those of the next LOD, from one of its cells before the block to one after.
    void sample_coarser_voxels(std::span<const Vec3i> samples) {
        const int size = options_.block_size / 2 + 3;
        const Vec3l origin =
            (grid_.extent.first - Vec3l{2, 2, 2}) * (std::int64_t{1} << options_.lod);
        const BlockLayout layout{origin, {size, size, size}, options_.lod + 1, SdfDepth::Bits32};
        const VoxelBlock voxels = generate_voxels(*field_, layout, Clipping::Never, false);
        for (const Vec3i& at : samples)
            samples_.push_back(voxels.sdf({(at.x + 1) / 2, (at.y + 1) / 2, (at.z + 1) / 2}));
    }

    /// A pass may have painted: each vertex gets the material of its edge's solid end.
    void take_materials(const VoxelBlock& voxels, bool has_seams) {
        const auto take = [&](const Vec3i& voxel) {
            const MaterialBlend blend = voxels.material(voxel);
            Mixture& mixture = materials_.mixtures().emplace_back(Mixture{blend.indices});
            std::ranges::copy(blend.weights, mixture.weights.begin());
        };
        materials_.mixtures().clear();
        for (const GridEdge& edge : smooth_.edges()) {
            const Vec3i first{edge.x, edge.y, edge.z};
            take(voxels.sdf(first) > 0 ? first + along(edge.axis, 1) : first);
        }
        if (has_seams) std::ranges::for_each(seams_.solid_ends(), take);
    }

    SampleGrid grid_;
    ColumnSampler<T> sampler_;
    SmoothMesher smooth_;
    BlockyMesher blocky_;
    SeamMesher seams_;
    std::vector<Vec3> positions_;
    std::vector<double> distances_;
    std::vector<float> samples_;
    std::span<const std::optional<SideMask>> seam_sides_;
    VertexMaterials materials_;
    Mesh spare_;
    Tape tape_;
    std::array<Extent, kColumnHeight> extents_;
    std::array<Vec3i, kColumnHeight> offsets_;
    const Field* field_ = nullptr;
    MeshOptions options_;
    bool is_blocky_ = false;
};

}  // namespace

void check_options(const MeshOptions& options) {
    check_lod(options.lod);
    if (options.block_size != 16 && options.block_size != 32) {
        throw Error(fmt::format("the block size must be 16 or 32, not {}", options.block_size));
    }
}

Counters mesh_column(const Field& field, const ColumnRequest& request, std::span<Mesh> meshes) {
    return field.state().in_precision([&]<class T>(T) {
        return field.state().borrow<ColumnMesher<T>>()->run(field, request, meshes);
    });
}

}  // namespace karst
