#pragma once

#include <gtest/gtest.h>

#include <filesystem>
#include <functional>
#include <initializer_list>
#include <string>
#include <string_view>

#include "karst/world.h"
#include "scratch_folder.h"

namespace karst::readers {

[[nodiscard]] std::string contents_of(const std::filesystem::path& file);

/// The message of the `Error` that `action` throws; empty if it throws none.
[[nodiscard]] std::string error_of(const std::function<void()>& action);

[[nodiscard]] ::testing::AssertionResult mentions(std::string_view text,
                                                  std::initializer_list<std::string_view> parts);

/// Saves a world and loads it again.
[[nodiscard]] World reloaded(const World& world);

/// Compares all that a world file holds.
[[nodiscard]] ::testing::AssertionResult same_worlds(const World& a, const World& b);

/// A PNG with that bit depth and libpng colour type, from rows of big-endian samples.
[[nodiscard]] std::string png_bytes(int width, int height, int depth, int color_type,
                                    std::string samples);

}  // namespace karst::readers
