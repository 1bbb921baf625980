#pragma once

#include <span>

#include "base/bytes.h"
#include "edits/chunk.h"
#include "karst/storage.h"

// The stored forms of a chunk. One without overlays has those of format 1. Decoders throw `Error`.

namespace karst {

/// The long form has what overlays add; only a chunk without any may do without it.
void write_summary(ByteWriter& out, const ChunkSummary& summary, bool is_long);
[[nodiscard]] ChunkSummary read_summary(ByteReader& in, bool is_long);

[[nodiscard]] Bytes encode(const ChunkSummary& summary);
[[nodiscard]] ChunkSummary decode_summary(std::span<const std::byte> bytes);

[[nodiscard]] Bytes encode(const ChunkVoxels& voxels);
[[nodiscard]] ChunkVoxels decode_voxels(std::span<const std::byte> bytes);

}  // namespace karst
