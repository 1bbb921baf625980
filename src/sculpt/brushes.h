#pragma once

#include "karst/edit.h"
#include "sculpt/voxel_region.h"

namespace karst {

/// Stores the voxels that a brush changes, for any but `Paint` and `Erase`. Throws `Error`, naming
/// a bad setting.
void run_brush(const FieldView& view, const Brush& brush, ChunkDrafts& drafts);

}  // namespace karst
