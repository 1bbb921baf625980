#include "io/bake/file_lock.h"

#include <fmt/core.h>

#include <cerrno>
#include <system_error>

#ifdef _WIN32
#include <io.h>
#include <windows.h>
#else
#include <fcntl.h>
#include <sys/file.h>
#endif

#include "io/files/text_file.h"
#include "karst/error.h"

namespace karst {

// NFS wants a file that is open for reading and writing.
FileLock::FileLock(const std::filesystem::path& file) {
#ifdef _WIN32
    file_ = _wfopen(file.c_str(), L"a+bN");
#else
    file_ = std::fopen(file.c_str(), "a+b");
    if (file_ != nullptr) fcntl(fileno(file_), F_SETFD, FD_CLOEXEC);
#endif
    if (file_ != nullptr) return;
    const std::string cause = std::generic_category().message(errno);
    throw Error(fmt::format("{}: cannot write: {}", path_text(file), cause));
}

FileLock::~FileLock() { std::fclose(file_); }

#ifdef _WIN32
FileLock::Answer FileLock::request(Mode mode) {
    const auto handle = reinterpret_cast<HANDLE>(_get_osfhandle(_fileno(file_)));
    OVERLAPPED start{};
    DWORD flags = mode == Mode::Shared ? 0 : LOCKFILE_EXCLUSIVE_LOCK;
    if (mode == Mode::ExclusiveAtOnce) flags |= LOCKFILE_FAIL_IMMEDIATELY;
    if (mode == Mode::Release ? UnlockFileEx(handle, 0, 1, 0, &start)
                              : LockFileEx(handle, flags, 0, 1, 0, &start))
        return Answer::Granted;
    return GetLastError() == ERROR_LOCK_VIOLATION ? Answer::Busy : Answer::NoLocks;
}
#else
FileLock::Answer FileLock::request(Mode mode) {
    int operation = mode == Mode::Release ? LOCK_UN : mode == Mode::Shared ? LOCK_SH : LOCK_EX;
    if (mode == Mode::ExclusiveAtOnce) operation |= LOCK_NB;
    while (flock(fileno(file_), operation) != 0) {
        if (errno != EINTR) return errno == EWOULDBLOCK ? Answer::Busy : Answer::NoLocks;
    }
    return Answer::Granted;
}
#endif

}  // namespace karst
