#pragma once

#include "karst/edit.h"
#include "sculpt/voxel_region.h"

namespace karst {

/// Stores the voxels that the brush changes. Throws `Error`, naming a bad setting.
void run_brush(const Field::State& state, const Brush& brush, ChunkDrafts& drafts);

}  // namespace karst
