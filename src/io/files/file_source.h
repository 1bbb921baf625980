#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace karst {

/// Where the readers get files: the disk, or a function of the host. It lists the files that it
/// has given.
class FileSource {
public:
    using Reader = std::function<std::optional<std::string>(const std::filesystem::path& file)>;

    /// An empty `reader` stands for the disk.
    explicit FileSource(Reader reader = {}) : reader_(std::move(reader)) {}

    /// Only then may a caller look at a file by other means, such as to refuse it unread.
    [[nodiscard]] bool is_disk() const { return !reader_; }

    /// The one name under which a file is known: its `full_path` on the disk, and otherwise its
    /// lexically normal form, with forward slashes.
    [[nodiscard]] std::filesystem::path name_of(const std::filesystem::path& file) const;

    [[nodiscard]] bool has(const std::filesystem::path& file);

    /// As `read_file`.
    [[nodiscard]] std::string read(const std::filesystem::path& file, std::size_t limit);

    /// The names of the files that `read` gave, in order, each once.
    [[nodiscard]] const std::vector<std::filesystem::path>& files_read() const { return read_; }

private:
    Reader reader_;
    std::vector<std::filesystem::path> read_;

    /// The host can only say that a file exists by giving it, so `has` keeps it for `read`.
    std::filesystem::path held_name_;
    std::optional<std::string> held_bytes_;
};

}  // namespace karst
