#include "sculpt/generated_blocks.h"

#include <cmath>

#include "field/view.h"
#include "sculpt/fingerprint.h"

namespace karst {
namespace {

/// These bits of a block's id are those of its generator's hash.
constexpr std::uint64_t kGeneratorBits = 0xffff'0000'0000'0000;

}  // namespace

std::uint64_t GeneratedBlocks::hash_of(const Field& field) {
    const std::scoped_lock lock(mutex_);
    if (hashed_ != generator_of(field)) {
        hash_ = hash_bytes(fingerprint_of(field), hash_generator(field.world()));
        hashed_ = generator_of(field);
    }
    return hash_;
}

RecordKey GeneratedBlocks::key_of(const Field& field, const BlockLayout& layout,
                                  Clipping clipping) {
    const Optimizations& options = field.world().optimizations;
    const bool clips = clipping == Clipping::Allowed && options.sdf_clipping;
    ByteWriter out;
    out.put(layout.origin.x, layout.origin.y, layout.origin.z, layout.size.x, layout.size.y,
            layout.size.z, layout.lod, static_cast<int>(layout.depth),
            clips ? options.sdf_clip_threshold : -1, static_cast<int>(options.debug_clipping));
    const std::uint64_t generator = hash_of(field);
    return key_in(Table::Generated, (generator & kGeneratorBits) |
                                        (hash_bytes(out.take(), generator) & ~kGeneratorBits));
}

void GeneratedBlocks::drop_stale(const Field& field, Journal& journal) {
    for (const std::uint64_t id : storage_.ids(static_cast<std::uint8_t>(Table::Generated))) {
        if (((id ^ hash_of(field)) & kGeneratorBits) != 0)
            journal.erase(key_in(Table::Generated, id));
    }
}

// Nothing tells when a pass has changed, so the blocks of a world with passes are not kept.
std::optional<VoxelBlock> GeneratedBlocks::load(const Field& field, const BlockLayout& layout,
                                                Clipping clipping) {
    if (!field.world().passes.empty()) return std::nullopt;
    const RecordKey key = key_of(field, layout, clipping);
    try {
        const std::optional<Bytes> bytes = storage_.read(key);
        if (!bytes) return std::nullopt;
        ByteReader in(*bytes);
        VoxelBlock block = read_block(in);
        in.expect_end();
        const World& world = field.world();
        const bool fits = block.layout() == layout && block.texture_mode() == world.texture_mode &&
                          block.cell_size() == std::ldexp(world.voxel_size, layout.lod) &&
                          (clipping == Clipping::Allowed || !block.is_clipped());
        return fits ? std::optional(std::move(block)) : std::nullopt;
    } catch (const Error&) {
        return std::nullopt;
    }
}

void GeneratedBlocks::keep(const Field& field, Clipping clipping, const VoxelBlock& block) {
    if (writer_ == nullptr || !field.world().passes.empty()) return;
    ByteWriter out;
    write_block(out, block);
    PendingRecords records;
    records.put(key_of(field, block.layout(), clipping), {out.take()});
    writer_->submit(std::move(records), 0);
}

}  // namespace karst
