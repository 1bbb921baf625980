#include "io/files/atomic_file.h"

#include <fcntl.h>
#include <fmt/format.h>

#include <cerrno>
#include <utility>

#ifdef _WIN32
#include <io.h>
#include <sys/stat.h>
#else
#include <unistd.h>
#endif

#include "base/paths.h"
#include "base/random_name.h"
#include "karst/error.h"

namespace karst {
namespace {

namespace fs = std::filesystem;

std::error_code last_error() { return {errno, std::generic_category()}; }

fs::path unique_name_in(const fs::path& folder) {
    return folder / fmt::format(".karst-{}.tmp", random_name());
}

enum class IfPresent { Overwrite, Fail };

std::FILE* open_to_write(const fs::path& path, IfPresent rule) {
#ifdef _WIN32
    // A narrow path would be read in the system's code page, and msvcrt.dll lacks the mode "x".
    const int flags = _O_WRONLY | _O_BINARY | _O_NOINHERIT | _O_CREAT |
                      (rule == IfPresent::Fail ? _O_EXCL : _O_TRUNC);
    const int descriptor = _wopen(path.c_str(), flags, _S_IREAD | _S_IWRITE);
    if (descriptor < 0) return nullptr;
    std::FILE* file = _fdopen(descriptor, "wb");
    if (!file) _close(descriptor);
    return file;
#else
    return std::fopen(path.c_str(), rule == IfPresent::Fail ? "wbx" : "wb");
#endif
}

bool sync_to_disk(std::FILE* file) {
#ifdef _WIN32
    return _commit(_fileno(file)) == 0;
#else
    return fsync(fileno(file)) == 0 || errno == EINVAL;  // Some file systems cannot sync.
#endif
}

// Linux offers files without a name, which vanish even when the process is killed.
#ifdef O_TMPFILE
std::FILE* open_unnamed(const fs::path& folder) {
    if (access("/proc/self/fd", X_OK) != 0) return nullptr;
    const int descriptor = open(folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
    if (descriptor < 0) return nullptr;
    std::FILE* file = fdopen(descriptor, "wb");
    if (!file) close(descriptor);
    return file;
}

bool give_name(std::FILE* file, const fs::path& name) {
    const std::string handle = fmt::format("/proc/self/fd/{}", fileno(file));
    return linkat(AT_FDCWD, handle.c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) == 0;
}
#else
std::FILE* open_unnamed(const fs::path&) { return nullptr; }
bool give_name(std::FILE*, const fs::path&) { return false; }
#endif

}  // namespace

AtomicFile::AtomicFile(fs::path path, fs::path staging)
    : path_(std::move(path)), staging_(std::move(staging)) {
    std::error_code error;
    const fs::file_status status = fs::status(path_, error);
    if (fs::exists(status) && !fs::is_regular_file(status)) {
        file_ = open_to_write(path_, IfPresent::Overwrite);
    } else {
        open_temporary();
    }
    if (!file_) fail(last_error());
}

AtomicFile::~AtomicFile() {
    if (file_) std::fclose(file_);
    std::error_code ignored;
    if (!temporary_.empty()) fs::remove(temporary_, ignored);
}

void AtomicFile::check_writable(const fs::path& path) {
    // Opening and closing a pipe would end the stream for its reader.
    std::error_code ignored;
    if (!fs::is_fifo(path, ignored)) const AtomicFile trial(path);
}

void AtomicFile::write(std::string_view bytes) {
    if (bytes.empty()) return;
    if (std::fwrite(bytes.data(), 1, bytes.size(), file_) != bytes.size()) fail(last_error());
}

void AtomicFile::commit() {
    if (std::fflush(file_) != 0) fail(last_error());
    if (target_.empty()) return;
    if (!sync_to_disk(file_)) fail(last_error());
    if (temporary_.empty()) name_temporary();
    if (std::fclose(std::exchange(file_, nullptr)) != 0) fail(last_error());

    std::error_code error;
    const fs::file_status replaced = fs::status(target_, error);
    if (fs::exists(replaced)) fs::permissions(temporary_, replaced.permissions(), error);
    fs::rename(temporary_, target_, error);
    if (error) fail(error);
    temporary_.clear();
}

void AtomicFile::open_temporary() {
    std::error_code error;
    target_ = real_path(path_, error);
    if (error) fail(error);
    if (staging_.empty()) staging_ = target_.parent_path();
    file_ = open_unnamed(staging_);
    if (file_) return;
    temporary_ = unique_name_in(staging_);
    file_ = open_to_write(temporary_, IfPresent::Fail);
}

void AtomicFile::name_temporary() {
    fs::path name = unique_name_in(staging_);
    if (!give_name(file_, name)) fail(last_error());
    temporary_ = std::move(name);
}

void AtomicFile::refuse(std::string_view cause) const {
    throw Error(fmt::format("{}: cannot write: {}", utf8_of(path_), cause));
}

void AtomicFile::fail(std::error_code cause) const { refuse(cause.message()); }

}  // namespace karst
