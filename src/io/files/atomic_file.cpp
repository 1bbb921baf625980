#include "io/files/atomic_file.h"

#include <fcntl.h>
#include <fmt/format.h>

#include <cerrno>
#include <random>
#include <utility>

#ifdef _WIN32
#include <io.h>
#else
#include <unistd.h>
#endif

#include "base/paths.h"
#include "karst/error.h"

namespace karst {
namespace {

namespace fs = std::filesystem;

std::error_code last_error() { return {errno, std::generic_category()}; }

fs::path unique_name_in(const fs::path& folder) {
    std::random_device random;
    return folder / fmt::format(".karst-{:08x}{:08x}.tmp", random(), random());
}

/// The mode is ASCII. Windows would read a narrow path in the system's code page.
std::FILE* open_file(const fs::path& path, std::string_view mode) {
    const fs::path::string_type native_mode(mode.begin(), mode.end());
#ifdef _WIN32
    return _wfopen(path.c_str(), native_mode.c_str());
#else
    return std::fopen(path.c_str(), native_mode.c_str());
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
        file_ = open_file(path_, "wb");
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
    target_ = fs::absolute(path_, error);
    if (!error) target_ = fs::weakly_canonical(target_, error);
    if (error) fail(error);
    if (staging_.empty()) staging_ = target_.parent_path();
    file_ = open_unnamed(staging_);
    if (file_) return;
    temporary_ = unique_name_in(staging_);
    file_ = open_file(temporary_, "wbx");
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
