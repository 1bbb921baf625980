#pragma once

#include "karst/sculptor.h"
#include "sculpt/edit_list.h"

namespace karst {

/// Reads and checks all of a save but its voxels, and those too in full-load mode. It writes
/// nothing; what should be tidied with the next edit goes to the journal. Throws `Error`, naming
/// the storage.
[[nodiscard]] SavedEdits read_save(Storage& storage, const Field& field, const SaveOptions& options,
                                   ChunkPool& pool, Journal& journal);

/// Throws `Error`, naming the storage.
[[nodiscard]] ChunkVoxels read_voxels(Storage& storage, std::uint64_t id);

}  // namespace karst
