#pragma once

#include <cstdint>
#include <filesystem>
#include <span>

namespace karst {

/// Throws `Error` unless the name ends in .png, .jpg or .jpeg.
void check_picture_name(const std::filesystem::path& file);

/// Writes opaque RGBA rows, whole or not at all, in the format that the name gives.
void save_picture(std::span<const std::uint8_t> rgba, int width, int height,
                  const std::filesystem::path& file);

}  // namespace karst
