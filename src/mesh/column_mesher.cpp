#include "mesh/column_mesher.h"

#include <fmt/core.h>

#include "field/point_sampler.h"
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
    explicit ColumnMesher(Simd simd)
        : sampler_(simd), smooth_(simd), find_largest_(largest_finder(simd)) {}

    Counters run(const Field& field, const ColumnRequest& request, std::span<Mesh> meshes) {
        const auto& [options, column, seams, cache, largest_samples] = request;
        seam_sides_ = seams;
        largest_samples_ = largest_samples;
        field_ = &field;
        options_ = options;
        is_blocky_ = uses_blocky_mesher(field, options);
        const double cell_size = field.world().voxel_size * (1 << options.lod);
        for (std::size_t i = 0; i < column.size(); ++i) {
            offsets_[i] = start_mesh(column[i], options, cell_size, meshes[i]);
            extents_[i] = is_blocky_ ? BlockyMesher::sampled_extent(column[i]) : column[i];
        }
        std::ranges::fill(largest_samples, 0.0F);
        sampling_ = request_for(cell_size);
        const World& world = field.world();
        BlockCache* const usable_cache =
            world.optimizations.debug_clipping && world.passes.empty() ? nullptr : cache;
        bool is_sampling = false;
        for (std::size_t i = 0; i < column.size(); ++i) {
            if (!world.passes.empty() ||
                (usable_cache != nullptr && !is_edited(view_of(field), layout_of(i)))) {
                mesh_from_voxels(i, usable_cache, meshes[i]);
                continue;
            }
            if (!std::exchange(is_sampling, true))
                sampler_.start(sampling_, {extents_.data(), column.size()});
            if (sampler_.content(i) != Content::Unknown) continue;
            voxels_ = nullptr;
            sampler_.find_signs(i, grid_);
            mesh_grid(i, meshes[i]);
        }
        return is_sampling ? sampler_.counters() : Counters{.blocks = column.size()};
    }

private:
    /// Blocks that meet another LOD must agree with it on every sample that they share.
    [[nodiscard]] bool is_coarsened() const { return options_.lod > 0 && seam_sides_.empty(); }

    SampleRequest request_for(double cell_size) {
        const World& world = field_->world();
        const Program& program = view_of(*field_).program;
        coarsen(is_blocky_ ? program.blocky : program.sdf, is_coarsened() ? cell_size : 0, tape_);
        SampleRequest request{.tape = &tape_,
                              .cell_size = cell_size,
                              .optimizations = world.optimizations,
                              .field = &view_of(*field_),
                              .lod = options_.lod,
                              .coarsens = is_coarsened(),
                              .is_blocky = is_blocky_};
        if (is_blocky_ || !program.info.has_sdf) return request;  // These are not distances.
        request.clip_margin = world.optimizations.sdf_clip_threshold * cell_size;
        if (const auto* user = std::get_if<UserGenerator>(&world.generator)) {
            request.distance_tolerance = user->distance_tolerance;
            request.optimizations.subdivision &= user->bounds || user->lipschitz;
        }
        return request;
    }

    [[nodiscard]] BlockLayout layout_of(std::size_t i) const {
        const Patch patch = sampling_.patch_of(extents_[i]);
        return {patch.origin, patch.size, patch.lod, SdfDepth::Bits32};
    }

    void mesh_from_voxels(std::size_t i, BlockCache* cache, Mesh& mesh) {
        const BlockLayout layout = layout_of(i);
        const auto block = cache != nullptr
                               ? cache->get(*field_, layout)
                               : std::make_shared<const VoxelBlock>(generate_voxels(
                                     *field_, layout, Clipping::Allowed, is_coarsened()));
        if (block->is_uniform(is_blocky_ ? Channel::Type : Channel::Sdf)) return;
        grid_.reset(extents_[i]);
        copy_to_grid(*block, is_blocky_, grid_);
        voxels_ = block.get();
        mesh_grid(i, mesh);
    }

    /// From the sampler, the grid has only signs so far.
    void mesh_grid(std::size_t i, Mesh& mesh) {
        if (is_blocky_ ? !blocky_.find_exposed(grid_) : !smooth_.connect(grid_)) return;
        if (voxels_ == nullptr) sampler_.complete(is_blocky_ ? blocky_.wanted() : smooth_.wanted());
        if (is_blocky_) return blocky_.build(grid_, offsets_[i], options_, mesh);
        smooth_.place_vertices(grid_, offsets_[i], mesh);
        const std::optional<SideMask> sides = seam_sides_.empty() ? std::nullopt : seam_sides_[i];
        has_seams_ = sides.has_value();
        samples_.clear();
        if (sides) add_seams(*sides, mesh);
        if (!largest_samples_.empty()) largest_samples_[i] = largest_sample();
        add_materials(mesh);
        if (options_.flat_shading) shade_flat(mesh, spare_);
    }

    [[nodiscard]] float largest_sample() const {
        float largest = find_largest_(grid_, smooth_.wanted(), {}, grid_.size);
        for (const float sample : samples_) largest = std::max(largest, std::abs(sample));
        return largest;
    }

    void add_seams(SideMask sides, Mesh& mesh) {
        seams_.add_cells(grid_, sides, mesh);
        if (voxels_ != nullptr ? field_->world().passes.empty() : !sampler_.has_tiles()) {
            sample_field(seams_.wanted(), mesh.cell_size);
        } else {
            sample_coarser_tiles(seams_.wanted());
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
        const FieldView& view = view_of(*field_);
        if (!view.edits.empty()) {
            const auto points = view.borrow<PointSampler<T>>();
            for (const PointSample& point : points->sample(view, tape_, positions_, false))
                samples_.push_back(to_sample(static_cast<T>(point.sdf)));
            return;
        }
        distances_.resize(samples.size());
        view.evaluate(tape_, positions_, distances_);
        for (const double distance : distances_)
            samples_.push_back(to_sample(static_cast<T>(distance)));
    }

    /// The samples are those of the next LOD, from one of its cells before the block to one after.
    void sample_coarser_tiles(std::span<const Vec3i> samples) {
        const int size = options_.block_size / 2 + 3;
        const Vec3l origin =
            (grid_.extent.first - Vec3l{2, 2, 2}) * (std::int64_t{1} << options_.lod);
        const FieldView& view = view_of(*field_);
        const auto sampler = view.borrow<TileSampler<T>>();
        samples_.resize(samples.size());
        for_each_tile({origin, {size, size, size}, options_.lod + 1}, [&](const Patch& tile,
                                                                          const Vec3i& corner) {
            bool is_sampled = false;
            Counters unused;
            for (std::size_t i = 0; i < samples.size(); ++i) {
                const Vec3i at =
                    Vec3i{(samples[i].x + 1) / 2, (samples[i].y + 1) / 2, (samples[i].z + 1) / 2} -
                    corner;
                if (std::min({at.x, at.y, at.z}) < 0 || std::max({at.x, at.y, at.z}) >= kTileSide)
                    continue;
                if (!std::exchange(is_sampled, true)) sampler->sample(view, tile, unused);
                samples_[i] = to_sample(sampler->sdf()[sampler->index(at.x, at.y, at.z)]) + 0.0F;
            }
        });
    }

    [[nodiscard]] float value_at(const Vec3i& sample) const {
        return grid_.values[grid_.index(sample.x, sample.y, sample.z)];
    }

    /// Visits the ends of each vertex's edge.
    template <class Visit>
    void for_each_edge(Visit&& visit) const {
        for (const GridEdge& edge : smooth_.edges()) {
            const Vec3i first{edge.x, edge.y, edge.z};
            visit(first, first + along(edge.axis, 1));
        }
        if (!has_seams_) return;
        for (const auto& [first, second] : seams_.ends()) visit(first, second);
    }

    void add_materials(Mesh& mesh) {
        bool has_materials = field_->info().has_materials;
        if (!field_->world().passes.empty()) {
            take_materials();
            return materials_.assign(mesh);
        }
        const bool may_have_coats = voxels_ == nullptr && sampler_.may_have_coats();
        if (has_materials || may_have_coats) materials_.evaluate(view_of(*field_), mesh);
        if (may_have_coats) has_materials |= add_coats();
        if (has_materials) materials_.assign(mesh);
    }

    /// A pass may have painted: each vertex gets the material of its edge's solid end.
    void take_materials() {
        materials_.mixtures().clear();
        for_each_edge([&](const Vec3i& first, const Vec3i& second) {
            const MaterialBlend blend = voxels_->material(value_at(first) > 0 ? second : first);
            Mixture& mixture = materials_.mixtures().emplace_back(Mixture{blend.indices});
            std::ranges::copy(blend.weights, mixture.weights.begin());
        });
    }

    /// Gives each vertex the coat of its edge's nearer end, and tells whether there was any.
    bool add_coats() {
        nearer_ends_.clear();
        for_each_edge([&](const Vec3i& first, const Vec3i& second) {
            const Vec3i& end =
                std::abs(value_at(first)) <= std::abs(value_at(second)) ? first : second;
            nearer_ends_.push_back(place(end.x, end.y, end.z));
        });
        coats_.resize(nearer_ends_.size());
        sampler_.find_coats(nearer_ends_, coats_);
        bool is_coated = false;
        for (Mixture* mixture = materials_.mixtures().data(); const Coat& coat : coats_) {
            is_coated |= coat.cover() > 0;
            *mixture = coated(*mixture, coat, field_->world().texture_mode);
            ++mixture;
        }
        return is_coated;
    }

    SampleGrid grid_;
    ColumnSampler<T> sampler_;
    SmoothMesher smooth_;
    FindLargest find_largest_;
    BlockyMesher blocky_;
    SeamMesher seams_;
    std::vector<Vec3> positions_;
    std::vector<double> distances_;
    std::vector<float> samples_;
    std::span<const std::optional<SideMask>> seam_sides_;
    std::span<float> largest_samples_;
    VertexMaterials materials_;
    Mesh spare_;
    Tape tape_;
    std::array<Extent, kColumnHeight> extents_;
    std::array<Vec3i, kColumnHeight> offsets_;
    const Field* field_ = nullptr;
    SampleRequest sampling_;
    std::vector<Place> nearer_ends_;
    std::vector<Coat> coats_;
    const VoxelBlock* voxels_ = nullptr;  ///< What the grid was copied from; null for the sampler.
    MeshOptions options_;
    bool is_blocky_ = false;
    bool has_seams_ = false;
};

}  // namespace

void check_options(const MeshOptions& options) {
    check_lod(options.lod);
    if (options.block_size != 16 && options.block_size != 32) {
        throw Error(fmt::format("the block size must be 16 or 32, not {}", options.block_size));
    }
}

Counters mesh_column(const Field& field, const ColumnRequest& request, std::span<Mesh> meshes) {
    return view_of(field).in_precision([&]<class T>(T) {
        return view_of(field).borrow<ColumnMesher<T>>()->run(field, request, meshes);
    });
}

}  // namespace karst
