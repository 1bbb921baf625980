#include "edits/level_edits.h"

#include <algorithm>
#include <array>
#include <span>
#include <vector>

#include "binding/traits.h"
#include "karst/error.h"
#include "karst/sculptor.h"

namespace karst::godot {
namespace {

constexpr std::array kMagic{std::byte{'K'}, std::byte{'L'}, std::byte{'V'}, std::byte{'1'}};
constexpr int kTableCount = 256;
constexpr int kZstd = 2;  // FileAccess.COMPRESSION_ZSTD
constexpr std::uint64_t kMostBytes = std::uint64_t{1} << 30;

[[noreturn]] void refuse_level() {
    throw Error("the terrain's level_edits are damaged, or from a newer release of Karst");
}

void append_number(Bytes& bytes, std::uint64_t number, int size) {
    for (int i = 0; i < size; ++i) bytes.push_back(static_cast<std::byte>(number >> 8 * i));
}

std::span<const std::byte> take(std::span<const std::byte>& rest, std::size_t size) {
    if (size > rest.size()) refuse_level();
    const auto taken = rest.first(size);
    rest = rest.subspan(size);
    return taken;
}

std::uint64_t take_number(std::span<const std::byte>& rest, std::size_t size) {
    std::uint64_t number = 0;
    for (int shift = 0; const std::byte part : take(rest, size))
        number |= std::to_integer<std::uint64_t>(part) << 8 * shift++;
    return number;
}

/// In the order of their keys, so that the same edits give the same scene file.
std::vector<RecordChange> records_of(Storage& storage) {
    std::vector<RecordChange> records;
    for (int number = 0; number < kTableCount; ++number) {
        const auto table = static_cast<std::uint8_t>(number);
        storage.read_all(table, [&](std::uint64_t id, std::span<const std::byte> value) {
            records.push_back({{table, id}, Bytes(value.begin(), value.end())});
        });
    }
    std::ranges::sort(records, {}, &RecordChange::key);
    return records;
}

void commit_to(Storage& storage, std::span<const RecordChange> records) {
    storage.begin_writing();
    try {
        storage.commit(records);
    } catch (...) {
        storage.end_writing();
        throw;
    }
    storage.end_writing();
}

Bytes decompressed(std::span<const std::byte> level) {
    if (!std::ranges::equal(take(level, kMagic.size()), kMagic)) refuse_level();
    const std::uint64_t size = take_number(level, 8);
    if (size == 0 || size > kMostBytes || level.empty()) refuse_level();
    auto raw =
        gd::Variant(Bytes(level.begin(), level.end())).call<"decompress", Bytes>(size, kZstd);
    if (raw.size() != size) refuse_level();
    return raw;
}

}  // namespace

std::shared_ptr<Storage> unpack_level(const Bytes& level) {
    std::shared_ptr<Storage> storage = make_memory_storage();
    if (level.empty()) return storage;
    const Bytes raw = decompressed(level);
    std::vector<RecordChange> records;
    for (std::span<const std::byte> rest = raw; !rest.empty();) {
        const RecordKey key{static_cast<std::uint8_t>(take_number(rest, 1)), take_number(rest, 8)};
        if (!records.empty() && key <= records.back().key) refuse_level();
        const auto value = take(rest, take_number(rest, 4));
        records.push_back({key, Bytes(value.begin(), value.end())});
    }
    commit_to(*storage, records);
    return storage;
}

Bytes pack_level(Storage& storage) {
    Bytes raw;
    for (const auto& [key, stored] : records_of(storage)) {
        const Bytes value = stored.value_or(Bytes());
        append_number(raw, key.table, 1);
        append_number(raw, key.id, 8);
        append_number(raw, value.size(), 4);
        raw.insert(raw.end(), value.begin(), value.end());
    }
    if (raw.size() > kMostBytes) throw Error("the level's edits exceed 1 GiB");
    Bytes level(kMagic.begin(), kMagic.end());
    append_number(level, raw.size(), 8);
    const auto packed = gd::Variant(raw).call<"compress", Bytes>(kZstd);
    level.insert(level.end(), packed.begin(), packed.end());
    return level;
}

std::shared_ptr<Storage> as_starting_state(Storage& storage, const Field& field) {
    std::shared_ptr<Storage> copy = make_memory_storage();
    copy_records(storage, *copy);
    Sculptor sculptor(field, copy, {.saves_in_background = false, .accepts_other_generator = true});
    sculptor.clear_history();
    sculptor.flush();
    return copy;
}

bool has_records(Storage& storage) {
    for (int table = 0; table < kTableCount; ++table) {
        if (!storage.ids(static_cast<std::uint8_t>(table)).empty()) return true;
    }
    return false;
}

void copy_records(Storage& from, Storage& to) { commit_to(to, records_of(from)); }

}  // namespace karst::godot
