// Lays modifiers and edits over generated blocks.

#include "voxels/encoding.h"
#include "voxels/generate_block.h"
#include "voxels/tile_sampler.h"

namespace karst {
namespace {

template <class T>
void write_tile(const TileSampler<T>& sampler, const Vec3i& size, const Vec3i& corner,
                VoxelBlock& block) {
    for_each_voxel(size, [&](const Vec3i& at) {
        const int index = sampler.index(at.x, at.y, at.z);
        const Vec3i voxel = corner + at;
        block.set_sdf(voxel, to_sample(sampler.sdf()[index]));
        block.set_type(voxel, static_cast<std::uint16_t>(sampler.types()[index]));
        if (const Coat coat = sampler.coat(index); coat.cover() > 0) {
            block.set_material(voxel, normalised(coated(to_mixture(block.material(voxel)), coat,
                                                        block.texture_mode())));
        }
    });
}

}  // namespace

bool is_edited(const FieldView& view, const BlockLayout& layout) {
    return view.edits.reaches(
        Patch{layout.origin, layout.size, layout.lod}.box(view.world.voxel_size));
}

VoxelBlock generate_voxels(const Field& field, const BlockLayout& layout, Clipping clipping,
                           bool coarsens) {
    const FieldView& view = view_of(field);
    check_layout(layout, view.world.voxel_size);
    if (!is_edited(view, layout)) return generate_unedited(view, layout, clipping, coarsens);
    VoxelBlock block = generate_unedited(view, layout, Clipping::Never, coarsens);
    view.in_precision([&]<class T>(T) {
        const auto sampler = view.borrow<TileSampler<T>>();
        Counters unused;
        for_each_tile({layout.origin, layout.size, layout.lod, coarsens, true},
                      [&](const Patch& tile, const Vec3i& corner) {
                          if (!view.edits.reaches(tile.box(view.world.voxel_size))) return;
                          sampler->sample(view, tile, unused);
                          write_tile(*sampler, tile.size, corner, block);
                      });
    });
    block.compact();
    return block;
}

}  // namespace karst
