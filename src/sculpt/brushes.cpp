#include "sculpt/brushes.h"

#include <fmt/core.h>

#include <set>

#include "eval/evaluator.h"
#include "karst/error.h"
#include "voxels/sample_grid.h"

namespace karst {
namespace {

constexpr double kLargestBrushVoxels = 128;
/// As many as the largest brush has. A uniform block of any size is only a few bytes to send.
constexpr double kMostPastedVoxels = 1 << 24;
/// As much memory as the largest paste: a lone voxel takes a whole chunk.
constexpr std::size_t kMostSetChunks = 1 << (24 - 3 * kChunkBits);

void check_voxel(const Vec3l& voxel) {
    for (int axis = 0; axis < 3; ++axis) {
        if (voxel[axis] >= -kFarthestVoxel && voxel[axis] <= kFarthestVoxel) continue;
        throw Error(fmt::format("a brush works within {} voxels of the origin, not at {}",
                                kFarthestVoxel, voxel[axis]));
    }
}

/// The type follows when the voxel turns solid or to air, as it does under a shape.
void move_surface(StoredVoxel& voxel, double sdf) {
    const bool was_solid = voxel.sdf <= 0;
    voxel.sdf = to_sample(sdf);
    if (was_solid != (voxel.sdf <= 0)) voxel.type = was_solid ? 0 : 1;
}

double towards(double from, double to, double share) {
    return share >= 1 ? to : from + (to - from) * share;
}

/// The mean of the cube of voxels around each, one axis at a time. Right only `radius` or more
/// from the region's border.
std::vector<double> blurred(const VoxelRegion& region, int radius) {
    std::vector<double> values;
    region.box().for_each([&](const Vec3l& voxel) { values.push_back(region[voxel].sdf); });
    std::vector<double> sums(values.size());
    const Vec3i size = region.box().size();
    for (const std::size_t stride : {1, size.x, size.x * size.z}) {
        const std::size_t reach = radius * stride;
        for (std::size_t i = reach; i + reach < values.size(); ++i) {
            double sum = 0;
            for (std::size_t at = i - reach; at <= i + reach; at += stride) sum += values[at];
            sums[i] = sum / (2 * radius + 1);
        }
        values.swap(sums);
    }
    return values;
}

class BrushRunner {
public:
    BrushRunner(const Field::State& state, ChunkDrafts& drafts)
        : state_(state), drafts_(drafts), voxel_size_(state.world.voxel_size) {}

    void operator()(const brushes::Grow& brush) const {
        check_between("strength", brush.strength, -1e12, 1e12);
        in_ball(brush, [&](StoredVoxel& voxel, const Vec3l&, double weight) {
            move_surface(voxel, voxel.sdf - brush.strength * weight);
        });
    }

    void operator()(const brushes::Smooth& brush) const {
        check_between("strength", brush.strength, 0, 1);
        check_between("blur_radius", brush.blur_radius, 1, 8);
        const VoxelRegion region(state_, box_of(brush).grown(brush.blur_radius));
        const std::vector<double> means = blurred(region, brush.blur_radius);
        in_ball(brush, region, [&](StoredVoxel& voxel, const Vec3l& at, double weight) {
            move_surface(voxel,
                         towards(voxel.sdf, means[region.index_of(at)], brush.strength * weight));
        });
    }

    void operator()(const brushes::Flatten& brush) const {
        check_between("strength", brush.strength, 0, 1);
        if (!is_finite(brush.normal) || brush.normal == Vec3{})
            throw Error("normal must be finite and not zero");
        const Vec3 normal = normalized(brush.normal);
        in_ball(brush, [&](StoredVoxel& voxel, const Vec3l& at, double weight) {
            const double plane = dot(position_of(at, voxel_size_) - brush.position, normal);
            move_surface(voxel, towards(voxel.sdf, plane, brush.strength * plateau(weight)));
        });
    }

    void operator()(const brushes::Paint& brush) const {
        check_between("opacity", brush.opacity, 0, 1);
        check_material(brush.material, state_.world.texture_mode);
        in_ball(brush, [&](StoredVoxel& voxel, const Vec3l&, double weight) {
            voxel.coat = painted(voxel.coat, brush.material, brush.opacity * plateau(weight));
        });
    }

    void operator()(brushes::SetType brush) const {
        // A point is seldom exactly on a voxel; it means the cube that it lies in.
        if (brush.radius == 0) brush.position = position_of(box_of(brush).last, voxel_size_);
        in_ball(brush,
                [&](StoredVoxel& voxel, const Vec3l&, double) { set_type(voxel, brush.type); });
    }

    void operator()(const brushes::GraphBrush& brush) const {
        check_between("strength", brush.strength, 0, 1);
        const VoxelRegion region(state_, box_of(brush));
        if (brush.radius == 0) throw Error("a graph brush's radius must be above zero");
        const BrushProgram program =
            compile_brush(brush.graph, state_.world, state_.program.info.simd);
        std::vector<Vec3l> batch;
        region.box().for_each([&](const Vec3l& voxel) {
            batch.push_back(voxel);
            if (batch.size() < kBatchSize && voxel != region.box().last) return;
            run_graph(brush, program, region, batch);
            batch.clear();
        });
    }

    void operator()(const brushes::SetVoxels& brush) const {
        std::map<std::array<std::int64_t, 3>, std::vector<const brushes::VoxelWrite*>> tiles;
        std::set<std::array<std::int32_t, 3>> chunks;
        for (const brushes::VoxelWrite& write : brush.voxels) {
            check_voxel(write.voxel);
            if (write.sdf && !std::isfinite(*write.sdf)) throw Error("a distance must be finite");
            const Vec3l tile = VoxelBox{write.voxel, write.voxel}.cubes(kTileBits).first;
            tiles[{tile.x, tile.y, tile.z}].push_back(&write);
            const Vec3i chunk = chunk_of(write.voxel);
            chunks.insert({chunk.x, chunk.y, chunk.z});
        }
        if (chunks.size() > kMostSetChunks) {
            throw Error(fmt::format(
                "one SetVoxels may touch {} chunks of 8 x 8 x 8 voxels, not {}; set them in parts",
                kMostSetChunks, chunks.size()));
        }
        for (const auto& [tile, writes] : tiles) set_in_tile(writes);
    }

    void operator()(const brushes::Paste& brush) const {
        const VoxelBlock& block = brush.block;
        if (block.is_clipped())
            throw Error("a clipped block holds no distances; copy it with copy_voxels");
        if (block.layout().lod != 0) throw Error("only a block of LOD 0 can be pasted");
        if (brush.mode > brushes::PasteMode::Subtract) throw Error("the paste mode is unknown");
        check_voxel(brush.origin);
        const Vec3i& size = block.layout().size;
        const VoxelBox box{brush.origin, brush.origin + Vec3l{size.x - 1, size.y - 1, size.z - 1}};
        if (box.count() > kMostPastedVoxels) {
            throw Error(fmt::format("a paste may have {:.0f} voxels, not {:.0f}; paste it in parts",
                                    kMostPastedVoxels, box.count()));
        }
        const VoxelRegion region(state_, box);
        region.box().for_each([&](const Vec3l& at) {
            const Vec3i own = VoxelBox{brush.origin, at}.size() - Vec3i{1, 1, 1};
            StoredVoxel given{to_sample(block.sdf(own) * (voxel_size_ / block.cell_size()))};
            set_type_beside_distance(given, block.type(own));
            StoredVoxel voxel = region[at];
            if (brush.mode == brushes::PasteMode::Subtract) {
                if (-given.sdf <= voxel.sdf) return;
                move_surface(voxel, -given.sdf);
            } else {
                if (brush.mode == brushes::PasteMode::Add) {
                    if (given.sdf >= voxel.sdf && (given.type == 0 || state_.program.info.has_sdf))
                        return;
                    // The block's air may come nearer to a surface, but must not drain water.
                    if (given.sdf > 0 && given.type == 0) given.type = voxel.type;
                }
                voxel = {given.sdf, 0, coat_of(block.material(own)), given.type};
            }
            drafts_.store(at, voxel);
        });
    }

private:
    /// Full strength out to half the radius.
    static double plateau(double weight) { return std::min(2 * weight, 1.0); }

    template <class Round>
    [[nodiscard]] VoxelBox box_of(const Round& brush) const {
        const double farthest = static_cast<double>(kFarthestVoxel) * voxel_size_;
        for (int axis = 0; axis < 3; ++axis)
            check_between("position", brush.position[axis], -farthest, farthest);
        check_between("a brush's radius", brush.radius, 0, kLargestBrushVoxels * voxel_size_);
        return VoxelBox::within(grown({brush.position, brush.position}, brush.radius), voxel_size_);
    }

    /// Calls `change(voxel, position, weight)`, with a weight from 1 at the centre to 0 at the rim.
    template <class Round, class Change>
    void in_ball(const Round& brush, const VoxelRegion& region, Change&& change) const {
        const auto visit = [&](const Vec3l& at) {
            const Vec3 offset = position_of(at, voxel_size_) - brush.position;
            const double square = dot(offset, offset);
            if (square > brush.radius * brush.radius) return;
            StoredVoxel voxel = region[at];
            change(voxel, at, square > 0 ? std::max(1 - std::sqrt(square) / brush.radius, 0.0) : 1);
            if (voxel != region[at]) drafts_.store(at, voxel);
        };
        const VoxelBox box = box_of(brush);
        box.cubes(kChunkBits).for_each([&](const Vec3l& chunk) {
            VoxelBox::of_cube(chunk, kChunkBits).clipped(box).for_each(visit);
        });
    }

    template <class Round, class Change>
    void in_ball(const Round& brush, Change&& change) const {
        in_ball(brush, VoxelRegion(state_, box_of(brush)), change);
    }

    /// Where the generator has one of the two channels, the other follows it.
    void set_type(StoredVoxel& voxel, std::uint16_t type) const {
        const FieldInfo& info = state_.program.info;
        voxel.type = type;
        if ((info.has_sdf && info.has_type) || (voxel.sdf <= 0) == (type != 0)) return;
        const double distance = info.has_sdf ? voxel_size_ / 2 : 1;
        voxel.sdf = to_sample(type != 0 ? -distance : distance);
    }

    /// In a world with only types the distance follows all the same, since rays and volumes read
    /// it.
    void set_type_beside_distance(StoredVoxel& voxel, std::uint16_t type) const {
        const FieldInfo& info = state_.program.info;
        voxel.type = type;
        if (info.has_type && !info.has_sdf) set_type(voxel, type);
    }

    [[nodiscard]] Coat coat_of(const MaterialBlend& given) const {
        const MaterialBlend blend = normalised(to_mixture(given));
        Coat coat;
        for (std::size_t slot = 0; slot < 4; ++slot) {
            if (blend.weights[slot] == 0) continue;
            check_material(blend.indices[slot], state_.world.texture_mode);
            coat.indices[slot] = blend.indices[slot];
            coat.weights[slot] = blend.weights[slot];
        }
        // Material 0 on a world without materials would only add them to its meshes.
        const bool is_bare = coat.indices == Coat{}.indices && !state_.program.info.has_materials &&
                             state_.world.passes.empty();
        return is_bare ? Coat{} : coat;
    }

    void set_in_tile(std::span<const brushes::VoxelWrite* const> writes) const {
        VoxelBox box{writes.front()->voxel, writes.front()->voxel};
        for (const brushes::VoxelWrite* const write : writes) box.include(write->voxel);
        VoxelRegion region(state_, box);
        for (const brushes::VoxelWrite* const write : writes) {
            StoredVoxel& voxel = region[write->voxel];
            if (write->sdf) move_surface(voxel, *write->sdf);
            if (write->type && write->sdf) set_type_beside_distance(voxel, *write->type);
            if (write->type && !write->sdf) set_type(voxel, *write->type);
            if (write->material) voxel.coat = coat_of(*write->material);
            drafts_.store(write->voxel, voxel);
        }
    }

    void run_graph(const brushes::GraphBrush& brush, const BrushProgram& program,
                   const VoxelRegion& region, std::span<const Vec3l> voxels) const {
        std::array<Lanes<float>, 4> inputs{};
        for (std::size_t i = 0; i < voxels.size(); ++i) {
            const Vec3 offset = position_of(voxels[i], voxel_size_) - brush.position;
            for (int axis = 0; axis < 3; ++axis)
                inputs[axis][i] = narrow<float>(offset[axis] / brush.radius);
            inputs[3][i] = narrow<float>(region[voxels[i]].sdf / brush.radius);
        }
        const auto evaluator = state_.borrow<Evaluator<float>>();
        evaluator->evaluate(
            program.tape, {inputs[0].data(), inputs[1].data(), inputs[2].data(), inputs[3].data()},
            voxels.size());
        for (std::size_t i = 0; i < voxels.size(); ++i) {
            const auto output = [&](int n) {
                return evaluator->values(program.tape.outputs[n])[i];
            };
            StoredVoxel voxel = region[voxels[i]];
            // What the graph only passes through must not pick up the rounding of its scale.
            if (program.has_sdf && output(0) != inputs[3][i])
                move_surface(voxel, towards(voxel.sdf, output(0) * brush.radius, brush.strength));
            if (program.has_type) set_type(voxel, static_cast<std::uint16_t>(output(1)));
            if (program.has_material) voxel.coat = Coat::of(static_cast<std::uint8_t>(output(2)));
            if (voxel != region[voxels[i]]) drafts_.store(voxels[i], voxel);
        }
    }

    const Field::State& state_;
    ChunkDrafts& drafts_;
    double voxel_size_;
};

}  // namespace

void run_brush(const Field::State& state, const Brush& brush, ChunkDrafts& drafts) {
    std::visit(BrushRunner(state, drafts), brush);
}

}  // namespace karst
