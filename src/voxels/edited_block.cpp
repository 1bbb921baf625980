// Lays modifiers and edits over generated blocks.

#include "voxels/encoding.h"
#include "voxels/generate_block.h"
#include "voxels/lattice_sampler.h"

namespace karst {
namespace {

constexpr int kPatchSide = 32;

Box box_of(const BlockLayout& layout, double voxel_size) {
    return LatticePatch{layout.origin, layout.size, layout.lod}.box(voxel_size);
}

template <class T>
void write_patch(const Field::State& state, const Vec3i& corner, bool coarsens, VoxelBlock& block) {
    const BlockLayout& layout = block.layout();
    LatticePatch patch{.lod = layout.lod, .coarsens = coarsens, .has_types = true};
    for (int axis = 0; axis < 3; ++axis) {
        patch.origin[axis] = layout.origin[axis] + (std::int64_t{corner[axis]} << layout.lod);
        patch.size[axis] = std::min(kPatchSide, layout.size[axis] - corner[axis]);
    }
    if (!is_edited(state, {patch.origin, patch.size, patch.lod})) return;
    const auto lattice = state.borrow<LatticeSampler<T>>();
    lattice->sample(state, patch);
    for_each_voxel(patch.size, [&](const Vec3i& at) {
        const int index = lattice->index(at.x, at.y, at.z);
        const Vec3i voxel = corner + at;
        block.set_sdf(voxel, to_sample(lattice->sdf()[index]));
        block.set_type(voxel, static_cast<std::uint16_t>(lattice->types()[index]));
        if (const Coat coat = lattice->coat(index); coat.cover() > 0) {
            block.set_material(voxel, normalised(coated(to_mixture(block.material(voxel)), coat,
                                                        block.texture_mode())));
        }
    });
}

}  // namespace

bool is_edited(const Field::State& state, const BlockLayout& layout) {
    const Box box = box_of(layout, state.world.voxel_size);
    return state.edits.has_chunks_in(box) || state.edits.has_shapes_near(box);
}

VoxelBlock generate_voxels(const Field& field, const BlockLayout& layout, Clipping clipping,
                           bool coarsens) {
    const Field::State& state = field.state();
    check_layout(layout, state.world.voxel_size);
    if (!is_edited(state, layout)) return generate_unedited(state, layout, clipping, coarsens);
    VoxelBlock block = generate_unedited(state, layout, Clipping::Never, coarsens);
    const auto patches = [](int size) { return (size + kPatchSide - 1) / kPatchSide; };
    for_each_voxel({patches(layout.size.x), patches(layout.size.y), patches(layout.size.z)},
                   [&](const Vec3i& patch) {
                       state.in_precision([&]<class T>(T) {
                           write_patch<T>(state, patch * kPatchSide, coarsens, block);
                       });
                   });
    block.compact();
    return block;
}

}  // namespace karst
