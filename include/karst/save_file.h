#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>

#include "karst/storage.h"

// Part of the target karst::store.

namespace karst {

enum class SaveAccess : std::uint8_t {
    /// Makes the file if it is missing or empty. One writer at a time may use it.
    ReadWrite,
    /// Sees the save as it is now for as long as it lives, even while a writer goes on.
    ReadOnly,
};

/// A save in one SQLite file, for a `Sculptor`. Throws `Error`, and leaves the file as it was, if
/// that is not a save, is damaged or is from a newer release. A file of up to 64 MiB is checked
/// whole here; in a larger one, each record is checked when it is read.
///
/// While it is open, and after a crash, `FILE-wal` beside it holds the latest commits; the last to
/// close it moves them in. Do not copy or open the file by other means while this process has it
/// open, since on POSIX systems that drops its locks.
[[nodiscard]] std::shared_ptr<Storage> open_save_file(const std::filesystem::path& path,
                                                      SaveAccess access = SaveAccess::ReadWrite);

}  // namespace karst
