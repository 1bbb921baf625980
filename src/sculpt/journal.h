#pragma once

#include <map>
#include <set>
#include <utility>

#include "sculpt/records.h"

namespace karst {

struct PendingRecord {
    std::optional<Bytes> value;  ///< None erases it.
    /// The chunks that it names. Their voxels are saved with it, so those that are replaced before
    /// a commit are never written.
    std::array<ChunkPtr, 2> chunks;
    bool is_new = false;  ///< Whether the storage surely has no record with its key.
};

/// Changes to records; a later one takes the place of an earlier.
class PendingRecords {
public:
    void put(const RecordKey& key, PendingRecord record);
    void add(PendingRecords later);
    /// Puts back the changes of a commit that failed, and so may or may not have been made.
    void add_failed(const PendingRecords& earlier);

    [[nodiscard]] const std::map<RecordKey, PendingRecord>& all() const { return records_; }

private:
    std::map<RecordKey, PendingRecord> records_;
};

/// Notes what an edit changes as records. Without a save it does nothing.
class Journal {
public:
    explicit Journal(bool is_enabled) : is_enabled_(is_enabled) {}

    void know_volume(std::uint64_t hash) { volumes_.insert(hash); }

    void put(const RecordKey& key, Bytes value);
    void erase(const RecordKey& key);
    void put_shape(const PlacedShape& shape, bool is_new);
    void put_chunk(const ChunkPtr& chunk);
    void put_action(std::uint64_t id, const Action& action, bool is_new);

    [[nodiscard]] PendingRecords take() { return std::exchange(records_, {}); }

private:
    bool is_enabled_;
    PendingRecords records_;
    std::set<std::uint64_t> volumes_;  ///< Those that have a record.
};

}  // namespace karst
