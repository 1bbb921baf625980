#pragma once

#include <cstdint>
#include <cstdio>
#include <filesystem>

namespace karst {

/// A lock between processes, or within one, that the system releases when its holder dies.
/// On a file system without locks, every request is granted.
class FileLock {
public:
    /// Makes the file if it is missing, and holds nothing yet. Throws `Error`.
    explicit FileLock(const std::filesystem::path& file);
    ~FileLock();
    FileLock(const FileLock&) = delete;
    FileLock& operator=(const FileLock&) = delete;

    void lock() { (void)request(Mode::Exclusive); }
    void lock_shared() { (void)request(Mode::Shared); }
    void unlock() { (void)request(Mode::Release); }

    enum class Answer : std::uint8_t { Granted, Busy, NoLocks };
    [[nodiscard]] Answer try_lock() { return request(Mode::ExclusiveAtOnce); }

private:
    enum class Mode : std::uint8_t { Exclusive, ExclusiveAtOnce, Shared, Release };
    [[nodiscard]] Answer request(Mode mode);

    std::FILE* file_;
};

}  // namespace karst
