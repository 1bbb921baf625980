#include "sculpt/overlay_edit.h"

#include <fmt/core.h>

#include "base/assertion.h"
#include "edits/selection.h"
#include "field/snapshot.h"
#include "karst/error.h"
#include "sculpt/round_brush.h"
#include "shapes/checks.h"

namespace karst {
namespace {

/// From so many overlays on, a chunk starts another only for a kept shape near it.
constexpr std::size_t kFreeOverlays = 4;
constexpr double kNearVoxels = 8;

/// A settled shape leaves its distances in a band around it, of this many voxels beyond its blend.
/// A mesh reads up to two cells from the surface, and a thick shape shows in coarse cells too.
constexpr double kThinnestBand = 3;
constexpr double kWidestBand = 16;
/// With the band, a blend must fit into a `Limit`.
constexpr double kMostSettledSmoothness = 64;
constexpr std::size_t kMostSettledChunks = 1 << 16;

VoxelBox voxels_of_chunk(const Vec3i& position) {
    return VoxelBox::of_cube({position.x, position.y, position.z}, kChunkBits);
}

/// Whether a new edit may join the chunk's newest overlay. Kept shapes must be able to act between
/// older and newer edits, so one that came since usually rules it out.
bool can_join(const EditPlace& place, const Vec3i& position, const ChunkVoxels& voxels) {
    if (voxels.overlays.empty()) return false;
    const Order newest = voxels.overlays.back().order;
    if (newest > place.newest_kept) return true;
    const double voxel_size = place.view.world.voxel_size;
    const Box box = voxels_of_chunk(position).in_world(voxel_size);
    return voxels.overlays.size() >= kFreeOverlays &&
           !place.view.edits.shapes.has([&](const TreeNode& node) {
               return node.newest > newest && node.is_near(box, kNearVoxels * voxel_size);
           });
}

/// Calls `change(voxel, OverlayVoxel&)` for the voxels of a box within one chunk, in the overlay
/// that takes the new edit.
template <class Change>
std::optional<VoxelBox> change_overlay(const EditPlace& place, const VoxelBox& box,
                                       ChunkVoxels& voxels, Change&& change) {
    const bool joins = can_join(place, chunk_of(box.first), voxels);
    Overlay& overlay = joins ? voxels.overlays.back() : voxels.overlays.emplace_back();
    KARST_ASSERT(overlay.order < place.order);
    std::optional<VoxelBox> changed;
    box.for_each([&](const Vec3l& at) {
        const std::size_t index = ChunkVoxels::index_of(at);
        const OverlayVoxel before = overlay.at(index);
        OverlayVoxel after = before;
        change(at, after);
        if (after == before) return;
        overlay.set(index, after);
        include(changed, at);
    });
    overlay.order = place.order;
    return changed;
}

std::vector<Vec3i> chunks_in(const VoxelBox& box) {
    std::vector<Vec3i> chunks;
    box.cubes(kChunkBits).for_each([&](const Vec3l& cube) {
        chunks.push_back(chunk_of(cube * kChunkSide));
    });
    return chunks;
}

/// Merges one shape into chunks. It measures in double precision, whatever the world's.
class Settler {
public:
    Settler(const EditPlace& place, const Shape& shape)
        : place_(place),
          voxel_size_(place.view.world.voxel_size),
          shape_(place_in(place.view, shape, place.order)),
          kernels_(carving_kernels<double>(place.view.program.info.simd)) {
        const Carver& carver = shape_->carver;
        if (carver.is_endless())
            throw Error(
                "a plane or an intersection reaches everywhere, so it cannot settle; keep it");
        check_between("a settled shape's smoothness", carver.smoothness, 0,
                      kMostSettledSmoothness * voxel_size_);
        const double beyond_blend =
            std::clamp(carver.depth / 2.0, kThinnestBand * voxel_size_, kWidestBand * voxel_size_);
        band_ = carver.smoothness + beyond_blend;
        const Box box = grown(shape_->core, beyond_blend);
        const double farthest = static_cast<double>(kFarthestVoxel) * voxel_size_;
        check_between("a settled shape's farthest coordinate", farthest_coordinate(box), 0,
                      farthest);
        box_ = VoxelBox::within(box, voxel_size_);
    }

    [[nodiscard]] std::vector<Vec3i> chunks() const {
        std::vector<Vec3i> found;
        std::size_t steps = 0;
        find_chunks(box_.cubes(kChunkBits), found, steps);
        return found;
    }

    std::optional<VoxelBox> operator()(const Vec3i& position, ChunkVoxels& voxels) const {
        const VoxelBox box = voxels_of_chunk(position).clipped(box_);
        const Carver& carver = shape_->carver;
        const Values distances = measure(box);
        const double* next = distances.data();
        return change_overlay(place_, box, voxels, [&](const Vec3l& /*at*/, OverlayVoxel& voxel) {
            const double distance = *next++;
            if (distance > band_) return;
            const ShapeAtVoxel shape{distance / voxel_size_, carver.smoothness / voxel_size_,
                                     carver.material,
                                     carver.material >= 0 && distance <= carver.skin};
            carver.cuts ? dig_into(voxel, shape) : build_into(voxel, shape);
        });
    }

private:
    struct alignas(64) Values : std::array<double, kChunkVoxels> {};

    /// The distances at the voxels of a box within one chunk, in the order of `for_each`.
    [[nodiscard]] Values measure(const VoxelBox& box) const {
        std::array<Values, 3> positions;
        std::size_t count = 0;
        const auto add = [&](const Vec3l& at) {
            for (int axis = 0; axis < 3; ++axis)
                positions[axis][count] = coordinate<double>(at[axis], voxel_size_);
            ++count;
        };
        box.for_each(add);
        while (count < padded(count)) add(box.first);
        Values distances;
        kernels_.measure(shape_->carver,
                         {count,
                          {positions[0].data(), positions[1].data(), positions[2].data()},
                          distances.data()});
        return distances;
    }

    /// Whether any voxel may be within the band: whether the shape can change a value that far out.
    [[nodiscard]] bool may_reach(const VoxelBox& voxels) const {
        const double value = shape_->carver.cuts ? -band_ : band_;
        BoxRow<double> row = single_box<double>(voxels.in_world(voxel_size_), {value, value});
        Carver hard = shape_->carver;
        hard.smoothness = voxel_size_ / 1024;
        return kernels_.bound(hard, carved(row, 1), false).matters[0] != 0;
    }

    /// Halves a box of chunks until each part is one chunk, or out of reach.
    void find_chunks(const VoxelBox& chunks, std::vector<Vec3i>& found, std::size_t& steps) const {
        const VoxelBox voxels{chunks.first * kChunkSide,
                              VoxelBox::of_cube(chunks.last, kChunkBits).last};
        if (!may_reach(voxels.clipped(box_))) return;
        if (found.size() == kMostSettledChunks || ++steps > 16 * kMostSettledChunks) {
            throw Error(
                fmt::format("a settled shape may reach {} chunks of 8 x 8 x 8 voxels; keep a "
                            "larger one, or settle it in parts",
                            kMostSettledChunks));
        }
        const Vec3l sides = chunks.last - chunks.first;
        if (sides == Vec3l{}) return found.push_back(chunk_of(voxels.first));
        const int axis = sides.x >= std::max(sides.y, sides.z) ? 0 : sides.y >= sides.z ? 1 : 2;
        VoxelBox lower = chunks, upper = chunks;
        lower.last[axis] = chunks.first[axis] + sides[axis] / 2;
        upper.first[axis] = lower.last[axis] + 1;
        find_chunks(lower, found, steps);
        find_chunks(upper, found, steps);
    }

    EditPlace place_;
    double voxel_size_;
    ShapePtr shape_;
    CarvingKernels<double> kernels_;
    double band_ = 0;  ///< The largest distance that it leaves.
    VoxelBox box_;     ///< Holds the band.
};

/// The opacity of a paint brush or an eraser at a voxel.
template <class Brush>
double opacity_at(const Brush& brush, const RoundBrush& ball, const Vec3l& voxel) {
    const std::optional<double> weight = ball.weight_at(voxel);
    return !weight ? 0 : brush.opacity * (brush.has_hard_rim ? 1 : plateau(*weight));
}

/// Thins the coats of one voxel, and tells whether there were any.
bool erase_voxel(ChunkVoxels& voxels, std::size_t index, double share) {
    bool is_changed = false;
    const auto thin = [&](Coat& coat) {
        const Coat before = std::exchange(coat, erased(coat, share));
        is_changed |= coat != before;
    };
    if (!voxels.stored.empty()) thin(voxels.stored[index].coat);
    for (Overlay& overlay : voxels.overlays) {
        OverlayVoxel voxel = overlay.at(index);
        thin(voxel.paint);
        overlay.set(index, voxel);
    }
    return is_changed;
}

}  // namespace

OverlayEdit settling(const EditPlace& place, const Shape& shape) {
    Settler settler(place, shape);
    std::vector<Vec3i> chunks = settler.chunks();
    return {std::move(chunks), std::move(settler)};
}

OverlayEdit painting(const EditPlace& place, const brushes::Paint& brush) {
    check_between("opacity", brush.opacity, 0, 1);
    check_material(brush.material, place.view.world.texture_mode);
    const RoundBrush ball(place.view, brush.position, brush.radius);
    return {chunks_in(ball.box()), [=](const Vec3i& position, ChunkVoxels& voxels) {
                return change_overlay(place, voxels_of_chunk(position).clipped(ball.box()), voxels,
                                      [&](const Vec3l& at, OverlayVoxel& voxel) {
                                          voxel.paint = painted(voxel.paint, brush.material,
                                                                opacity_at(brush, ball, at));
                                      });
            }};
}

OverlayEdit erasing(const FieldView& view, const brushes::Erase& brush) {
    check_between("opacity", brush.opacity, 0, 1);
    const RoundBrush ball(view, brush.position, brush.radius);
    return {chunks_in(ball.box()), [=](const Vec3i& position, ChunkVoxels& voxels) {
                std::optional<VoxelBox> changed;
                voxels_of_chunk(position).clipped(ball.box()).for_each([&](const Vec3l& at) {
                    if (erase_voxel(voxels, ChunkVoxels::index_of(at), opacity_at(brush, ball, at)))
                        include(changed, at);
                });
                return changed;
            }};
}

}  // namespace karst
