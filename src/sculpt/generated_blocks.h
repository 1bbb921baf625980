#pragma once

#include "graph/program.h"
#include "sculpt/save_writer.h"
#include "voxels/block_cache_state.h"

namespace karst {

/// Keeps a block cache's blocks in a save. They can always be made again, so one that cannot be
/// read is simply missed.
class GeneratedBlocks final : public BlockStore {
public:
    /// Both outlive it. `writer` is null for a read-only save.
    GeneratedBlocks(Storage& storage, SaveWriter* writer) : storage_(storage), writer_(writer) {}

    /// Erases those of other generators. The writer must not be at work yet.
    void drop_stale(const Field& field, Journal& journal);

    std::optional<VoxelBlock> load(const Field& field, const BlockLayout& layout,
                                   Clipping clipping) override;
    void keep(const Field& field, Clipping clipping, const VoxelBlock& block) override;

private:
    [[nodiscard]] std::uint64_t hash_of(const Field& field);
    [[nodiscard]] RecordKey key_of(const Field& field, const BlockLayout& layout,
                                   Clipping clipping);

    Storage& storage_;
    SaveWriter* writer_;
    std::mutex mutex_;
    std::shared_ptr<const Program> hashed_;
    std::uint64_t hash_ = 0;
};

}  // namespace karst
