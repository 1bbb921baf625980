#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "io/files/file_source.h"

namespace karst {

/// One decoded channel, row 0 first.
struct Raster {
    int width = 0;
    int height = 0;
    std::vector<float> pixels;
};

/// The bytes of a file. Throws `Error` if it is too large, empty or a Git LFS pointer.
[[nodiscard]] std::string read_image_file(FileSource& files, const std::filesystem::path& file);

/// The number of pixels. Throws `Error` if there are none, or more than the limit.
std::size_t checked_pixel_count(std::int64_t width, std::int64_t height);

enum class Sample { Unorm8, Unorm16, Half, Float };

/// The first channel of interleaved, little-endian pixels; bytes past the last pixel are ignored.
/// Throws `Error` on a bad size or too few bytes.
[[nodiscard]] Raster first_channel(std::string_view bytes, int width, int height, int channels,
                                   Sample sample);

/// These give the red or grey channel of a whole file, and throw `Error` if it is damaged.
[[nodiscard]] Raster decode_png(std::string_view bytes);
[[nodiscard]] Raster decode_exr(std::string_view bytes);
[[nodiscard]] Raster decode_with_stb(std::string_view bytes);  ///< JPEG, BMP, TGA or HDR.

}  // namespace karst
