#include "sculpt/brushes.h"

#include <fmt/core.h>

#include <set>

#include "eval/evaluator.h"
#include "karst/error.h"
#include "sculpt/round_brush.h"
#include "sculpt/steepness.h"
#include "voxels/sample_grid.h"

namespace karst {
namespace {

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
    BrushRunner(const EditPlace& place, ChunkDrafts& drafts) : place_(place), drafts_(drafts) {}

    void operator()(const brushes::Grow& brush) const {
        check_between("strength", brush.strength, -1e12, 1e12);
        const RoundBrush ball(view_, brush.position, brush.radius);
        const double distance = brush.strength / voxel_size_;
        const VoxelRegion region =
            read_to_mix(ball.box().grown(growth_margin(distance, brush.radius / voxel_size_)));
        in_ball(ball, region, [&](StoredVoxel& voxel, const Vec3l& at, double weight) {
            move_surface(voxel, value_after_growth(region, at, distance * weight));
        });
    }

    void operator()(const brushes::Smooth& brush) const {
        check_between("strength", brush.strength, 0, 1);
        check_between("blur_radius", brush.blur_radius, 1, 8);
        const RoundBrush ball(view_, brush.position, brush.radius);
        const VoxelRegion region = read_to_mix(ball.box().grown(brush.blur_radius));
        const std::vector<double> means = blurred(region, brush.blur_radius);
        in_ball(ball, region, [&](StoredVoxel& voxel, const Vec3l& at, double weight) {
            move_surface(voxel,
                         towards(voxel.sdf, means[region.index_of(at)], brush.strength * weight));
        });
    }

    void operator()(const brushes::Flatten& brush) const {
        check_between("strength", brush.strength, 0, 1);
        check_direction("normal", brush.normal);
        const RoundBrush ball(view_, brush.position, brush.radius);
        const VoxelRegion region = read_to_mix(ball.box().grown(1));
        const Vec3 normal = normalized(brush.normal);
        const double slope = surface_slope(region, voxel_size_);
        in_ball(ball, region, [&](StoredVoxel& voxel, const Vec3l& at, double weight) {
            const double plane = dot(ball.offset_of(at), normal) * slope;
            move_surface(voxel, towards(voxel.sdf, plane, brush.strength * plateau(weight)));
        });
    }

    void operator()(const brushes::Paint& brush) const {
        drafts_.lay_over(painting(place_, brush));
    }
    void operator()(const brushes::Erase& brush) const { drafts_.lay_over(erasing(view_, brush)); }

    /// It names voxels rather than a solid, so it is anchored at their corners.
    void operator()(const brushes::SetType& brush) const {
        RoundBrush ball(view_, brush.position, brush.radius, Anchor::Corner);
        // A point is seldom exactly on a voxel; it means the cube that it lies in.
        if (brush.radius == 0)
            ball = {view_, position_of(ball.box().last, voxel_size_), 0, Anchor::Corner};
        in_ball(ball, VoxelRegion(view_, ball.box()),
                [&](StoredVoxel& voxel, const Vec3l&, double) { set_type(voxel, brush.type); });
    }

    void operator()(const brushes::GraphBrush& brush) const {
        check_between("strength", brush.strength, 0, 1);
        const RoundBrush cube(view_, brush.position, brush.radius);
        if (brush.radius == 0) throw Error("a graph brush's radius must be above zero");
        const BrushProgram program =
            compile_brush(brush.graph, view_.world, view_.program.info.simd);
        const VoxelRegion region = read_to_mix(cube.box().grown(1));
        const GraphDab dab{brush, program, cube, region,
                           brush.radius * surface_slope(region, voxel_size_)};
        const VoxelBox box = cube.box();
        std::vector<Vec3l> batch;
        box.for_each([&](const Vec3l& voxel) {
            batch.push_back(voxel);
            if (batch.size() < kBatchSize && voxel != box.last) return;
            run_graph(dab, batch);
            batch.clear();
        });
    }

    void operator()(const brushes::SetVoxels& brush) const {
        std::map<std::array<std::int64_t, 3>, std::vector<const brushes::VoxelWrite*>> cubes;
        std::set<std::array<std::int32_t, 3>> chunks;
        for (const brushes::VoxelWrite& write : brush.voxels) {
            check_voxel(write.voxel);
            if (write.sdf && !std::isfinite(*write.sdf)) throw Error("a distance must be finite");
            const Vec3l cube = VoxelBox{write.voxel, write.voxel}.cubes(kRegionBits).first;
            cubes[{cube.x, cube.y, cube.z}].push_back(&write);
            const Vec3i chunk = chunk_of(write.voxel);
            chunks.insert({chunk.x, chunk.y, chunk.z});
        }
        if (chunks.size() > kMostSetChunks) {
            throw Error(fmt::format(
                "one SetVoxels may touch {} chunks of 8 x 8 x 8 voxels, not {}; set them in parts",
                kMostSetChunks, chunks.size()));
        }
        for (const auto& [cube, writes] : cubes) set_in_cube(writes);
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
        const VoxelRegion region(view_, box);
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
                    if (given.sdf >= voxel.sdf && (given.type == 0 || view_.program.info.has_sdf))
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
    struct GraphDab {
        const brushes::GraphBrush& brush;
        const BrushProgram& program;
        const RoundBrush& cube;
        const VoxelRegion& region;
        double unit;  ///< The field's value at a distance that the graph calls 1.
    };

    /// The terrain, for a brush that mixes a voxel's value with others.
    [[nodiscard]] VoxelRegion read_to_mix(const VoxelBox& box) const {
        VoxelRegion region(view_, box);
        if (view_.edits.has_chunks_in(box.in_world(voxel_size_), Settles)) ease_cliffs(region);
        return region;
    }

    /// Calls `change(voxel, position, weight)` for each voxel under the brush.
    template <class Change>
    void in_ball(const RoundBrush& ball, const VoxelRegion& region, Change&& change) const {
        const auto visit = [&](const Vec3l& at) {
            const std::optional<double> weight = ball.weight_at(at);
            if (!weight) return;
            StoredVoxel voxel = region[at];
            change(voxel, at, *weight);
            if (voxel != region[at]) drafts_.store(at, voxel);
        };
        const VoxelBox box = ball.box();
        box.cubes(kChunkBits).for_each([&](const Vec3l& chunk) {
            VoxelBox::of_cube(chunk, kChunkBits).clipped(box).for_each(visit);
        });
    }

    /// Where the generator has one of the two channels, the other follows it.
    void set_type(StoredVoxel& voxel, std::uint16_t type) const {
        const FieldInfo& info = view_.program.info;
        voxel.type = type;
        if ((info.has_sdf && info.has_type) || (voxel.sdf <= 0) == (type != 0)) return;
        const double distance = info.has_sdf ? voxel_size_ / 2 : 1;
        voxel.sdf = to_sample(type != 0 ? -distance : distance);
    }

    /// In a world with only types the distance follows all the same, since rays and volumes read
    /// it.
    void set_type_beside_distance(StoredVoxel& voxel, std::uint16_t type) const {
        const FieldInfo& info = view_.program.info;
        voxel.type = type;
        if (info.has_type && !info.has_sdf) set_type(voxel, type);
    }

    [[nodiscard]] Coat coat_of(const MaterialBlend& given) const {
        const MaterialBlend blend = normalised(to_mixture(given));
        Coat coat;
        for (std::size_t slot = 0; slot < 4; ++slot) {
            if (blend.weights[slot] == 0) continue;
            check_material(blend.indices[slot], view_.world.texture_mode);
            coat.indices[slot] = blend.indices[slot];
            coat.weights[slot] = blend.weights[slot];
        }
        // Material 0 on a world without materials would only add them to its meshes.
        const bool is_bare = coat.indices == Coat{}.indices && !view_.program.info.has_materials &&
                             view_.world.passes.empty();
        return is_bare ? Coat{} : coat;
    }

    void set_in_cube(std::span<const brushes::VoxelWrite* const> writes) const {
        VoxelBox box{writes.front()->voxel, writes.front()->voxel};
        for (const brushes::VoxelWrite* const write : writes) box.include(write->voxel);
        VoxelRegion region(view_, box);
        for (const brushes::VoxelWrite* const write : writes) {
            StoredVoxel& voxel = region[write->voxel];
            if (write->sdf) move_surface(voxel, *write->sdf);
            if (write->type && write->sdf) set_type_beside_distance(voxel, *write->type);
            if (write->type && !write->sdf) set_type(voxel, *write->type);
            if (write->material) voxel.coat = coat_of(*write->material);
            drafts_.store(write->voxel, voxel);
        }
    }

    void run_graph(const GraphDab& dab, std::span<const Vec3l> voxels) const {
        const brushes::GraphBrush& brush = dab.brush;
        const BrushProgram& program = dab.program;
        const VoxelRegion& region = dab.region;
        std::array<Lanes<float>, 4> inputs{};
        for (std::size_t i = 0; i < voxels.size(); ++i) {
            const Vec3 offset = dab.cube.offset_of(voxels[i]);
            for (int axis = 0; axis < 3; ++axis)
                inputs[axis][i] = narrow<float>(offset[axis] / brush.radius);
            inputs[3][i] = narrow<float>(region[voxels[i]].sdf / dab.unit);
        }
        const auto evaluator = view_.borrow<Evaluator<float>>();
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
                move_surface(voxel, towards(voxel.sdf, output(0) * dab.unit, brush.strength));
            if (program.has_type) set_type(voxel, static_cast<std::uint16_t>(output(1)));
            if (program.has_material) voxel.coat = Coat::of(static_cast<std::uint8_t>(output(2)));
            if (voxel != region[voxels[i]]) drafts_.store(voxels[i], voxel);
        }
    }

    const EditPlace& place_;
    ChunkDrafts& drafts_;
    const FieldView& view_ = place_.view;
    double voxel_size_ = view_.world.voxel_size;
};

}  // namespace

void run_brush(const EditPlace& place, const Brush& brush, ChunkDrafts& drafts) {
    std::visit(BrushRunner(place, drafts), brush);
}

}  // namespace karst
