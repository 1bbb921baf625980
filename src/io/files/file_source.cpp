#include "io/files/file_source.h"

#include <algorithm>

#include "io/files/text_file.h"
#include "karst/error.h"

namespace karst {

std::filesystem::path FileSource::name_of(const std::filesystem::path& file) const {
    if (is_disk()) return full_path(file);
    return file.lexically_normal().generic_u8string();
}

bool FileSource::has(const std::filesystem::path& file) {
    std::error_code ignored;
    if (is_disk()) return std::filesystem::is_regular_file(file, ignored);
    std::filesystem::path name = name_of(file);
    if (std::ranges::find(read_, name) != read_.end()) return true;
    if (!held_bytes_ || name != held_name_) {
        held_bytes_ = reader_(name);
        held_name_ = std::move(name);
    }
    return held_bytes_.has_value();
}

std::string FileSource::read(const std::filesystem::path& file, std::size_t limit) {
    std::filesystem::path name = name_of(file);
    std::optional<std::string> bytes;
    if (is_disk()) {
        bytes = read_file(file, limit);
    } else {
        bytes = held_bytes_ && name == held_name_ ? std::exchange(held_bytes_, {}) : reader_(name);
    }
    if (!bytes) throw Error("cannot open: there is no such file");
    check_file_size(bytes->size(), limit);
    if (std::ranges::find(read_, name) == read_.end()) read_.push_back(std::move(name));
    return std::move(*bytes);
}

}  // namespace karst
