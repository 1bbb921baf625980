#pragma once

#include "store/database.h"
#include "store/row.h"

namespace karst::store {

/// Commits records, on a connection of its own and one thread at a time.
class RecordWriter {
public:
    /// Makes the save if the file is missing or empty, and otherwise writes nothing.
    explicit RecordWriter(const std::filesystem::path& file);

    /// Call it once the file is known to be a sound save.
    void start_log();

    /// Throws `Failure` if another writer, or this one, holds the lock.
    void lock();
    void unlock() noexcept;
    [[nodiscard]] bool is_locked() const { return is_locked_; }

    /// The lock must be held.
    void commit(std::span<const RecordChange> changes);

private:
    Database database_;
    bool is_locked_ = false;
    Manifest known_;      ///< As this writer last saw it.
    Manifest attempted_;  ///< A commit that reported failure may still have taken effect.
};

}  // namespace karst::store
