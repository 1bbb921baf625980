#pragma once

#include <gtest/gtest.h>

#include <filesystem>
#include <functional>
#include <initializer_list>
#include <string>
#include <string_view>

#include "karst/world.h"

namespace karst::readers {

/// A new folder that is removed with its contents.
class Folder {
public:
    Folder();
    ~Folder();
    Folder(const Folder&) = delete;
    Folder& operator=(const Folder&) = delete;

    [[nodiscard]] std::filesystem::path operator/(std::string_view name) const {
        return path_ / name;
    }

    /// Writes a file, with any folders that its name needs, and returns its path.
    std::filesystem::path write(std::string_view name, std::string_view bytes);

private:
    std::filesystem::path path_;
};

[[nodiscard]] std::string contents_of(const std::filesystem::path& file);

/// The message of the `Error` that `action` throws; empty if it throws none.
[[nodiscard]] std::string error_of(const std::function<void()>& action);

[[nodiscard]] testing::AssertionResult mentions(std::string_view text,
                                                std::initializer_list<std::string_view> parts);

/// Saves a world and loads it again.
[[nodiscard]] World reloaded(const World& world);

/// Compares all that a world file holds.
[[nodiscard]] testing::AssertionResult same_worlds(const World& a, const World& b);

/// A PNG with that bit depth and libpng colour type, from rows of big-endian samples.
[[nodiscard]] std::string png_bytes(int width, int height, int depth, int color_type,
                                    std::string samples);

}  // namespace karst::readers
