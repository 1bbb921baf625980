#include <algorithm>
#include <cmath>
#include <map>

#include "checks.h"
#include "sculpt/records.h"
#include "store/database.h"
#include "store/row.h"
#include "targets.h"

namespace karst::fuzz {
namespace {

using Records = std::map<RecordKey, Bytes>;

const SaveOptions kSaveOptions{
    .voxel_budget = std::nullopt, .saves_in_background = false, .keeps_generated_blocks = true};
constexpr BlockLayout kKeptBlock{.origin = {4096, -1, 0}, .size = {2, 2, 2}};

std::span<const std::byte> bytes_in(std::string_view input) {
    return std::as_bytes(std::span(input));
}

const Field& sloping_ground() {
    static const Field field(World{Graph{{{"out", "OutputSDF", {{"sdf", "y - x / 4"}}}}}});
    return field;
}

Records records_in(Storage& storage) {
    Records records;
    for (std::uint8_t table = 0; table <= static_cast<std::uint8_t>(Table::Generated); ++table) {
        storage.read_all(table, [&](std::uint64_t id, std::span<const std::byte> value) {
            records[{table, id}].assign(value.begin(), value.end());
        });
    }
    return records;
}

std::shared_ptr<Storage> storage_with(const Records& records) {
    std::vector<RecordChange> changes;
    changes.reserve(records.size());
    for (const auto& [key, value] : records) changes.push_back({key, value});
    std::shared_ptr<Storage> storage = make_memory_storage();
    storage->commit(changes);
    return storage;
}

/// Of a save with a shape, a brush and a step to redo, so that every kind of edit has work to do.
const Records& small_save() {
    static const Records records = [] {
        const std::shared_ptr<Storage> storage = make_memory_storage();
        Sculptor sculptor(sloping_ground(), storage, kSaveOptions);
        sculptor.add_sphere({}, 3, 2, 1);
        sculptor.brush(brushes::Grow{{3, 3, 3}, 2, 1});
        sculptor.dig_sphere({1, 0, 0}, 2);
        sculptor.undo();
        (void)sculptor.block_cache().get(sculptor.field(), kKeptBlock);
        sculptor.flush();
        return records_in(*storage);
    }();
    return records;
}

/// Fills each of the 18 byte planes of a chunk with zeros, so that inputs can be short.
Bytes padded_voxels(std::span<const std::byte> given) {
    constexpr std::size_t kPlanes = 18, kVoxels = 512;
    const std::size_t count = given.size() / kPlanes;
    if (given.size() % kPlanes != 0 || count > kVoxels) return {given.begin(), given.end()};
    Bytes planes(kPlanes * kVoxels);
    for (std::size_t at = 0; at < given.size(); ++at)
        planes[at / count * kVoxels + at % count] = given[at];
    return planes;
}

/// Each is a table (8 bits), an id (64), a length (16) and that many bytes. A generated block gets
/// the id, a hash, under which it will be looked for.
Records parse_records(std::string_view input) {
    constexpr int kTables = static_cast<int>(Table::Generated) + 1;
    Records records;
    for (ByteReader in(bytes_in(input)); in.remaining() > 0;) {
        const auto table = static_cast<Table>(in.get<std::uint8_t>() % kTables);
        const RecordKey key = key_in(table, in.get<std::uint64_t>());
        const std::size_t length = in.get<std::uint16_t>();
        const std::span<const std::byte> value = in.get_bytes(std::min(length, in.remaining()));
        records[table == Table::Generated ? small_save().rbegin()->first : key] =
            table == Table::Voxels ? padded_voxels(value) : Bytes(value.begin(), value.end());
    }
    return records;
}

/// Where a few of the shapes and chunks are.
std::vector<Vec3> edited_places(const Sculptor& sculptor, const Records& records) {
    std::vector<Vec3> places{{}};
    for (const ShapeId id : sculptor.shapes()) {
        if (places.size() < 3) places.push_back(sculptor.shape(id).value_or(Shape{}).position);
    }
    for (const auto& [key, value] : records) {
        if (key != key_in(Table::Chunks, key.id) || places.size() == 5) continue;
        const Vec3i chunk = decode_summary(value).position;
        places.push_back(Vec3{1.0 * chunk.x, 1.0 * chunk.y, 1.0 * chunk.z} * kChunkSide);
    }
    return places;
}

void check_reopening(Sculptor& sculptor, Storage& storage, std::span<const Vec3> places) {
    sculptor.flush();
    const Sculptor reopened(sloping_ground(), storage_with(records_in(storage)), kSaveOptions);
    require(
        checked_samples(reopened.field(), places) == checked_samples(sculptor.field(), places) &&
            reopened.undo_steps() == sculptor.undo_steps() &&
            reopened.redo_steps() == sculptor.redo_steps(),
        "a save opens as it was left");
}

void check_kept_block(Sculptor& sculptor) {
    const VoxelBlock block = *sculptor.block_cache().get(sculptor.field(), kKeptBlock);
    require(block.layout() == kKeptBlock && block.cell_size() == 1 &&
                block.texture_mode() == TextureMode::Mixel4,
            "a kept block is of the kind that was asked for");
    require(std::isfinite(block.sdf({1, 1, 1})), "a kept block's distances are finite");
    (void)block.material({1, 1, 1});
}

Sculptor open_checked(const std::shared_ptr<Storage>& storage, const Records& records) {
    try {
        return Sculptor(sloping_ground(), storage, kSaveOptions);
    } catch (const Error&) {
        require(records_in(*storage) == records, "a save that is refused stays as it was");
        throw;
    }
}

}  // namespace

/// What `to_bytes` gives, without the checksum at its end.
void edit_bytes(std::string_view input) {
    ByteWriter out;
    out.put_bytes(bytes_in(input));
    out.put(static_cast<std::uint32_t>(hash_bytes(bytes_in(input))));
    const Bytes sealed = out.take();
    const Edit edit = edit_from_bytes(sealed);
    require(to_bytes(edit) == sealed, "an edit has one stored form");

    const std::shared_ptr<Storage> storage = storage_with(small_save());
    Sculptor sculptor(sloping_ground(), storage, kSaveOptions);
    apply_checked(sculptor, edit);
    must_succeed([&] { check_reopening(sculptor, *storage, {{place_of(edit)}}); });
}

/// A save that opens must also bear being played on.
void save_records(std::string_view input) {
    const Records records = parse_records(input);
    const std::shared_ptr<Storage> storage = storage_with(records);
    Sculptor sculptor = open_checked(storage, records);
    const std::vector<Vec3> places = edited_places(sculptor, records);
    must_succeed([&] { check_kept_block(sculptor); });
    checked_samples(sculptor.field(), places);
    // Edits are refused if the save has used up its numbers.
    apply_checked(sculptor, {edits::Undo{UINT64_MAX}});
    must_succeed([&] { check_reopening(sculptor, *storage, places); });
    apply_checked(sculptor, {edits::Redo{UINT64_MAX}});
    apply_checked(sculptor, {brushes::Paint{{1, 0, 0}, 1.5, 3}});
    apply_checked(sculptor, {Shape{shapes::Sphere{2}}});
    must_succeed([&] { check_reopening(sculptor, *storage, places); });
}

/// The unpacked size (64 bits) and the data of a row, which is also read as a list of tables.
void stored_row(std::string_view input) {
    ByteReader in(bytes_in(input));
    store::Row row{.unpacked_size = in.get<std::uint64_t>()};
    row.data = in.get_bytes(in.remaining());
    Bytes buffer, again;
    try {
        const std::span<const std::byte> value = store::Unpacker().unpack(row, buffer);
        require(row.unpacked_size == 0 || value.size() == row.unpacked_size,
                "a row has the size that it states");
        store::Packer packer;
        require(std::ranges::equal(store::Unpacker().unpack(packer.pack({}, value), again), value),
                "a packed row unpacks to its value");
        ByteWriter sealed;
        sealed.put(hash_bytes(value));
        sealed.put_bytes(value);
        const store::Manifest tables = store::manifest_from(sealed.take());
        require(store::manifest_from(store::manifest_bytes(tables)) == tables,
                "a list of tables survives being saved");
    } catch (const store::Failure& failure) {
        throw Error(failure.what());
    }
}

}  // namespace karst::fuzz
