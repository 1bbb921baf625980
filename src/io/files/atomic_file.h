#pragma once

#include <cstdio>
#include <filesystem>
#include <string_view>
#include <system_error>

namespace karst {

/// A file that appears whole or not at all. Bytes go to a temporary beside the target, which
/// `commit` renames; without a commit, the target stays as it was and the temporary is removed.
/// A link is followed, and a device or pipe is written directly. Every failure throws an Error
/// that names the target.
class AtomicFile {
public:
    /// The temporary goes to `staging`, if that is given: a folder on the target's file system.
    explicit AtomicFile(std::filesystem::path path, std::filesystem::path staging = {});
    ~AtomicFile();
    AtomicFile(const AtomicFile&) = delete;
    AtomicFile& operator=(const AtomicFile&) = delete;

    /// Throws what the constructor would, so that a long job can fail before it starts.
    static void check_writable(const std::filesystem::path& path);

    void write(std::string_view bytes);

    /// Puts the bytes on the disk and replaces the target. Call it once, last.
    void commit();

    /// Throws the error for contents that cannot be written.
    [[noreturn]] void refuse(std::string_view cause) const;

private:
    void open_temporary();
    void name_temporary();
    [[noreturn]] void fail(std::error_code cause) const;

    std::filesystem::path path_;       ///< As the caller spelt it, for messages.
    std::filesystem::path staging_;    ///< The folder of the temporary.
    std::filesystem::path target_;     ///< With links resolved; empty for a device or pipe.
    std::filesystem::path temporary_;  ///< Empty while the temporary has no name.
    std::FILE* file_ = nullptr;
};

}  // namespace karst
