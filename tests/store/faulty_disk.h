#pragma once

#include <sqlite3.h>

#include <functional>

namespace karst::testing {

/// While it lives, SQLite's writes, syncs and truncations go through it.
class FaultyDisk {
public:
    enum class Fault {
        None,
        Error,      ///< Nothing is written.
        Full,       ///< The same, reported as a full disk.
        Short,      ///< Half of the bytes are written before the disk is full.
        LateError,  ///< The step takes effect, and is reported to have failed.
    };

    FaultyDisk();
    ~FaultyDisk();
    FaultyDisk(const FaultyDisk&) = delete;
    FaultyDisk& operator=(const FaultyDisk&) = delete;

    /// Asked before each step.
    std::function<Fault()> next_fault = [] { return Fault::None; };
    /// Files with writes that a power cut would lose.
    int unsynced_files = 0;

    sqlite3_vfs* const system = sqlite3_vfs_find(nullptr);

private:
    sqlite3_vfs wrapper_;
};

}  // namespace karst::testing
