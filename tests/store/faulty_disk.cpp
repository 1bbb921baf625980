#include "store/faulty_disk.h"

#include <cstddef>
#include <new>
#include <utility>

namespace karst::testing {
namespace {

using Fault = FaultyDisk::Fault;

/// It lies behind the system's own file object, whose table of methods it replaces.
struct Watch {
    sqlite3_io_methods methods;
    const sqlite3_io_methods* real;
    FaultyDisk* disk;
    bool is_unsynced = false;

    /// It calls a copy, since the function may replace itself.
    [[nodiscard]] Fault next_fault() const { return std::function(disk->next_fault)(); }

    void set_unsynced(bool value) {
        disk->unsynced_files += int{value} - int{std::exchange(is_unsynced, value)};
    }
};

Watch& watch_of(sqlite3_file* file) {
    return *reinterpret_cast<Watch*>(const_cast<sqlite3_io_methods*>(file->pMethods));
}

int write_faultily(sqlite3_file* file, const void* data, int size, sqlite3_int64 offset) {
    Watch& watch = watch_of(file);
    const Fault fault = watch.next_fault();
    if (fault == Fault::Error) return SQLITE_IOERR_WRITE;
    if (fault == Fault::Full) return SQLITE_FULL;
    watch.set_unsynced(true);
    const int code =
        watch.real->xWrite(file, data, fault == Fault::Short ? size / 2 : size, offset);
    return fault == Fault::None ? code : fault == Fault::Short ? SQLITE_FULL : SQLITE_IOERR_WRITE;
}

/// The machine stays up, so a real sync would only cost time.
int sync_faultily(sqlite3_file* file, int /*flags*/) {
    Watch& watch = watch_of(file);
    if (watch.next_fault() != Fault::None) return SQLITE_IOERR_FSYNC;
    watch.set_unsynced(false);
    return SQLITE_OK;
}

int truncate_faultily(sqlite3_file* file, sqlite3_int64 size) {
    Watch& watch = watch_of(file);
    if (watch.next_fault() != Fault::None) return SQLITE_IOERR_TRUNCATE;
    return watch.real->xTruncate(file, size);
}

int close_watched(sqlite3_file* file) {
    watch_of(file).set_unsynced(false);
    file->pMethods = watch_of(file).real;
    return file->pMethods->xClose(file);
}

FaultyDisk* g_disk = nullptr;  // The system's VFS uses `pAppData` itself.

int open_watched(sqlite3_vfs* /*wrapper*/, const char* name, sqlite3_file* file, int flags,
                 int* out_flags) {
    sqlite3_vfs* const system = g_disk->system;
    const int code = system->xOpen(system, name, file, flags, out_flags);
    if (code != SQLITE_OK) return code;
    auto* const watch = new (reinterpret_cast<std::byte*>(file) + system->szOsFile)
        Watch{*file->pMethods, file->pMethods, g_disk};
    watch->methods.xWrite = write_faultily;
    watch->methods.xSync = sync_faultily;
    watch->methods.xTruncate = truncate_faultily;
    watch->methods.xClose = close_watched;
    file->pMethods = &watch->methods;
    return SQLITE_OK;
}

}  // namespace

FaultyDisk::FaultyDisk() : wrapper_(*system) {
    g_disk = this;
    wrapper_.zName = "faulty";
    wrapper_.szOsFile += sizeof(Watch);
    wrapper_.xOpen = open_watched;
    sqlite3_vfs_register(&wrapper_, 1);
}

FaultyDisk::~FaultyDisk() {
    sqlite3_vfs_unregister(&wrapper_);
    sqlite3_vfs_register(system, 1);
    g_disk = nullptr;
}

}  // namespace karst::testing
