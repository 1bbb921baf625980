#pragma once

#include <filesystem>
#include <fstream>
#include <iterator>
#include <random>
#include <string>
#include <string_view>

namespace karst {

/// A new, empty folder that is removed with all that it holds.
class ScratchFolder {
public:
    ScratchFolder() {
        std::random_device random;
        do {
            path_ = std::filesystem::canonical(std::filesystem::temp_directory_path()) /
                    from_utf8(kPrefix + std::to_string(random()));
        } while (!std::filesystem::create_directory(path_));
    }
    ~ScratchFolder() {
        std::error_code ignored;
        std::filesystem::remove_all(path_, ignored);
    }
    ScratchFolder(const ScratchFolder&) = delete;
    ScratchFolder& operator=(const ScratchFolder&) = delete;

    [[nodiscard]] const std::filesystem::path& path() const { return path_; }
    [[nodiscard]] std::filesystem::path operator/(std::string_view name) const {
        return path_ / from_utf8(name);
    }

    /// Writes a file, with any folders that its name needs, and returns its path.
    std::filesystem::path write(std::string_view name, std::string_view bytes) {
        std::filesystem::path file = *this / name;
        std::filesystem::create_directories(file.parent_path());
        std::ofstream(file, std::ios::binary) << bytes;
        return file;
    }

    [[nodiscard]] std::string read(std::string_view name) const {
        std::ifstream stream(*this / name, std::ios::binary);
        return {std::istreambuf_iterator<char>(stream), {}};
    }

    /// Copies the files of another. MinGW's `std::filesystem::copy` takes any two folders for one.
    void copy_files_of(const ScratchFolder& other) const {
        for (const auto& entry : std::filesystem::directory_iterator(other.path_))
            std::filesystem::copy_file(entry.path(), path_ / entry.path().filename());
    }

    [[nodiscard]] std::ptrdiff_t file_count() const {
        return std::distance(std::filesystem::directory_iterator(path_), {});
    }

private:
#ifdef _WIN32
    /// No code page holds all of these letters, so any path that passes through one is spoilt.
    static constexpr const char* kPrefix = "karst-åж山🗻-";
#else
    static constexpr const char* kPrefix = "karst-";
#endif

    static std::filesystem::path from_utf8(std::string_view name) {
        return std::u8string(name.begin(), name.end());
    }

    std::filesystem::path path_;
};

}  // namespace karst
