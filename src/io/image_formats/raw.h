#pragma once

#include <filesystem>

#include "io/image_formats/raster.h"
#include "karst/image_file.h"

// Heightmaps without a header, as Unity, World Machine and Gaea write them.

namespace karst {

/// By its extension.
[[nodiscard]] bool is_raw(const std::filesystem::path& file);

/// Throws `Error`, leaving naming the file to the caller.
[[nodiscard]] Raster read_raw(FileSource& files, const std::filesystem::path& file,
                              const RawLayout& layout);

/// The least that `load_image` must be told to read an image's file as that image again. It looks
/// at one sample of a raw file.
[[nodiscard]] RawLayout layout_of(const Image& image);

}  // namespace karst
