#pragma once

#include "karst/voxel_block.h"

namespace karst {

/// `generate_block`; unless `coarsens`, it keeps the detail that is too fine for the block's LOD.
[[nodiscard]] VoxelBlock generate_voxels(const Field& field, const BlockLayout& layout,
                                         Clipping clipping, bool coarsens);

}  // namespace karst
