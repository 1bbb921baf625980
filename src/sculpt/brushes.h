#pragma once

#include "karst/edit.h"
#include "sculpt/chunk_drafts.h"

namespace karst {

/// Adds what a brush changes to the drafts. Throws `Error`, naming a bad setting.
void run_brush(const EditPlace& place, const Brush& brush, ChunkDrafts& drafts);

}  // namespace karst
