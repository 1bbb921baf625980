#pragma once

#include "field/view.h"
#include "karst/voxel_block.h"

namespace karst {

/// `generate_block`; unless `coarsens`, it keeps the detail that is too fine for the block's LOD.
[[nodiscard]] VoxelBlock generate_voxels(const Field& field, const BlockLayout& layout,
                                         Clipping clipping, bool coarsens);

/// The same without modifiers and edits.
[[nodiscard]] VoxelBlock generate_unedited(const FieldView& view, const BlockLayout& layout,
                                           Clipping clipping, bool coarsens);

/// Whether modifiers or edits can change a voxel of the block.
[[nodiscard]] bool is_edited(const FieldView& view, const BlockLayout& layout);

/// Visits the positions from zero to below `size`, in the order of a block's arrays.
template <class Visit>
void for_each_voxel(const Vec3i& size, Visit&& visit) {
    for (int y = 0; y < size.y; ++y) {
        for (int z = 0; z < size.z; ++z) {
            for (int x = 0; x < size.x; ++x) visit(Vec3i{x, y, z});
        }
    }
}

}  // namespace karst
