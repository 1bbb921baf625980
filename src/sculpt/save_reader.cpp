#include "sculpt/save_reader.h"

#include <fmt/core.h>

#include <algorithm>

#include "sculpt/fingerprint.h"

namespace karst {
namespace {

/// A message that already names the storage.
class SaveError : public Error {
    using Error::Error;
};

[[noreturn]] void fail_as_damaged(const Storage& storage, std::string_view cause) {
    throw SaveError(fmt::format("{}: the save is damaged: {}", storage.name(), cause));
}

/// For work that does not call the storage, whose own errors are not of damage.
template <class Work>
auto decoding(const Storage& storage, Work&& work) {
    try {
        return work();
    } catch (const SaveError&) {
        throw;
    } catch (const Error& error) {
        fail_as_damaged(storage, error.what());
    }
}

class SaveReader {
public:
    SaveReader(Storage& storage, double voxel_size, ChunkPool& pool, Journal& journal)
        : storage_(storage), voxel_size_(voxel_size), pool_(pool), journal_(journal) {}

    SavedEdits read(const SaveHeader& header, bool loads_voxels) {
        saved_.header = header;
        read_table(Table::Volumes, [&](std::uint64_t hash, ByteReader in) {
            const DistanceVolume volume = read_volume(in);
            in.expect_end();
            expect(volume.hash() == hash, "a mesh's volume has changed");
            volumes_.emplace(hash, volume);
        });
        read_shapes();
        read_chunks();
        read_actions();
        check_voxels();
        for (const auto& [hash, volume] : volumes_) {
            if (used_volumes_.contains(hash)) {
                journal_.know_volume(hash);
            } else {
                journal_.erase(key_in(Table::Volumes, hash));
            }
        }
        if (loads_voxels) {
            for (const auto& [id, chunk] : chunks_) static_cast<void>(chunk->voxels());
        }
        return std::move(saved_);
    }

private:
    void expect(bool holds, std::string_view otherwise) const {
        if (!holds) fail_as_damaged(storage_, otherwise);
    }

    void expect_count(std::string_view what, std::size_t found, std::uint64_t expected) const {
        if (found != expected)
            fail_as_damaged(storage_, fmt::format("it has {} of its {} {}", found, expected, what));
    }

    template <class Visit>
    void read_table(Table table, Visit&& visit) {
        storage_.read_all(static_cast<std::uint8_t>(table),
                          [&](std::uint64_t id, std::span<const std::byte> value) {
                              decoding(storage_, [&] { visit(id, ByteReader(value)); });
                          });
    }

    static std::span<const std::byte> rest_of(ByteReader& in) {
        return in.get_bytes(in.remaining());
    }

    ShapePtr shape_from(ByteReader& in, Order order) {
        const VolumeLookup lookup = [this](std::uint64_t hash) {
            const auto found = volumes_.find(hash);
            expect(found != volumes_.end(), "a mesh's volume is missing");
            used_volumes_.insert(hash);
            return found->second;
        };
        const auto [shape, anchor] = read_shape(in, lookup);
        return place_shape(shape, order, voxel_size_, anchor);
    }

    ChunkPtr chunk_for(const ChunkSummary& summary) {
        expect(summary.id > 0 && summary.id < saved_.header.next_chunk &&
                   std::max(summary.first.order, summary.newest_overlay) < saved_.header.next_order,
               "a chunk is newer than its header");
        ChunkPtr& chunk = chunks_[summary.id];
        if (!chunk) chunk = pool_.adopt(summary);
        expect(chunk->summary == summary, "two chunks have one id");
        return chunk;
    }

    [[nodiscard]] Order checked_order(std::uint64_t id) const {
        expect(id >= 1 && id < static_cast<std::uint64_t>(saved_.header.next_order),
               "a shape is newer than its header");
        return static_cast<Order>(id);
    }

    void read_shapes() {
        saved_.shapes.reserve(std::min<std::uint64_t>(saved_.header.shapes, 1 << 20));
        read_table(Table::Shapes, [&](std::uint64_t id, ByteReader in) {
            saved_.shapes.emplace(checked_order(id), shape_from(in, checked_order(id)));
            in.expect_end();
        });
        expect_count("shapes", saved_.shapes.size(), saved_.header.shapes);
    }

    void read_chunks() {
        std::vector<std::array<std::uint32_t, 3>> cells;
        read_table(Table::Chunks, [&](std::uint64_t id, ByteReader in) {
            const ChunkSummary summary = decode_summary(rest_of(in));
            expect(summary.id == id, "a chunk is stored under another's id");
            cells.push_back(saved_.chunks.emplace_back(chunk_for(summary))->key.cell);
        });
        expect_count("chunks", saved_.chunks.size(), saved_.header.chunks);
        std::ranges::sort(cells);
        expect(std::ranges::adjacent_find(cells) == cells.end(), "two chunks are in one place");
    }

    void read_actions() {
        const SaveHeader& header = saved_.header;
        const RecordLinks links{
            [this](ByteReader& in, Order order) { return shape_from(in, order); },
            [this](const ChunkSummary& summary) { return chunk_for(summary); }};
        std::map<std::uint64_t, Action> actions;
        read_table(Table::Actions, [&](std::uint64_t id, ByteReader in) {
            const std::uint64_t position = id - header.first_action;  // Ids may wrap around.
            const Action& action = actions[position] = decode_action(rest_of(in), links);
            const bool must_start = position == 0 || position == header.actions_done;
            expect(position < header.actions && (action.starts_step || !must_start),
                   "its history is out of order");
            if (const auto* const change = std::get_if<ShapeAction>(&action.change))
                static_cast<void>(checked_order(change->order));
        });
        expect_count("changes that can be undone", actions.size(), header.actions);
        for (auto& [position, action] : actions) saved_.actions.push_back(std::move(action));
    }

    /// Voxels that nothing names were still in use by a snapshot when the last writer stopped.
    void check_voxels() {
        std::size_t found = 0;
        for (const std::uint64_t id : storage_.ids(static_cast<std::uint8_t>(Table::Voxels))) {
            if (chunks_.contains(id)) {
                ++found;
            } else {
                journal_.erase(key_in(Table::Voxels, id));
            }
        }
        expect_count("blocks of voxels", found, chunks_.size());
    }

    Storage& storage_;
    double voxel_size_;
    ChunkPool& pool_;
    Journal& journal_;
    SavedEdits saved_;
    std::map<std::uint64_t, DistanceVolume> volumes_;
    std::set<std::uint64_t> used_volumes_;
    std::unordered_map<std::uint64_t, ChunkPtr> chunks_;
};

bool has_records(Storage& storage) {
    for (std::uint8_t table = 0; table <= static_cast<std::uint8_t>(Table::Volumes); ++table) {
        if (!storage.ids(table).empty()) return true;
    }
    return false;
}

void check_generator(Storage& storage, const Field& field, const SaveOptions& options) {
    const std::optional<Bytes> fingerprint = storage.read(kGeneratorKey);
    if (!fingerprint) fail_as_damaged(storage, "it does not say what its generator is");
    const Mismatch mismatch =
        decoding(storage, [&] { return compare_generator(field, *fingerprint); });
    if (mismatch.cause.empty() || (options.accepts_other_generator && !mismatch.is_fatal)) return;
    throw Error(fmt::format("{}: the save was made for a different generator: {}", storage.name(),
                            mismatch.cause));
}

}  // namespace

SavedEdits read_save(Storage& storage, const Field& field, const SaveOptions& options,
                     ChunkPool& pool, Journal& journal) {
    SavedEdits saved;
    if (const std::optional<Bytes> header = storage.read(kHeaderKey)) {
        const std::uint32_t format = decoding(storage, [&] { return format_of(*header); });
        if (format > kRecordFormat) {
            throw Error(
                fmt::format("{}: the save has format {}, from a newer Karst; this one reads "
                            "up to {}",
                            storage.name(), format, kRecordFormat));
        }
        check_generator(storage, field, options);
        saved = SaveReader(storage, field.world().voxel_size, pool, journal)
                    .read(decoding(storage, [&] { return decode_header(*header); }),
                          !options.voxel_budget);
    } else if (has_records(storage)) {
        fail_as_damaged(storage, "its header is missing");
    }
    if (storage.is_writable()) journal.put(kGeneratorKey, fingerprint_of(field));
    return saved;
}

ChunkVoxels read_voxels(Storage& storage, std::uint64_t id) {
    const std::optional<Bytes> bytes = storage.read(key_in(Table::Voxels, id));
    if (!bytes) {
        throw Error(
            fmt::format("{}: a chunk's voxels are missing: the save is damaged, or another "
                        "sculptor has changed it since this snapshot was made",
                        storage.name()));
    }
    return decoding(storage, [&] { return decode_voxels(*bytes); });
}

}  // namespace karst
