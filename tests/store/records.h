#pragma once

#include <map>

#include "karst/save_file.h"
#include "scratch_folder.h"
#include "support/support.h"

namespace karst::testing {

using Records = std::map<RecordKey, Bytes>;

/// `kinds` is how many values a byte may have; with few, it compresses.
inline Bytes some_bytes(std::uint64_t seed, std::size_t size, int kinds = 256) {
    Random random(seed);
    Bytes bytes(size);
    for (std::byte& byte : bytes) byte = static_cast<std::byte>(random.below(kinds));
    return bytes;
}

/// Small records in table 1, and in table 2 some that span pages.
inline Records some_records(std::uint64_t seed, std::uint64_t small = 200) {
    Records records;
    for (std::uint64_t id = 0; id < small; ++id) records[{1, id}] = some_bytes(seed + id, 60);
    for (std::uint64_t id = 0; id < 2; ++id)
        records[{2, id}] = some_bytes(seed + id, 9000, id == 0 ? 256 : 4);
    return records;
}

inline void put(Storage& storage, const Records& records) {
    std::vector<RecordChange> changes;
    for (const auto& [key, value] : records) changes.push_back({key, value});
    storage.commit(changes);
}

inline Records records_of(Storage& storage) {
    Records records;
    for (int number = 0; number < 256; ++number) {
        const auto table = static_cast<std::uint8_t>(number);
        storage.read_all(table, [&](std::uint64_t id, std::span<const std::byte> value) {
            records[{table, id}].assign(value.begin(), value.end());
        });
    }
    return records;
}

class SaveFolder : public ::testing::Test {
protected:
    [[nodiscard]] std::shared_ptr<Storage> writable() const { return open_save_file(file); }
    [[nodiscard]] std::shared_ptr<Storage> read_only() const {
        return open_save_file(file, SaveAccess::ReadOnly);
    }

    ScratchFolder folder;
    std::filesystem::path file = folder / "game.save";
};

}  // namespace karst::testing
