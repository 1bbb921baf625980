#pragma once

#include <filesystem>

#include "karst/image.h"

namespace karst {

/// Reads the red or grey channel of a PNG, EXR, JPEG, BMP, TGA or HDR file, or a square, headerless
/// `.raw`, `.r8`, `.r16` or `.r32` heightmap. Integer samples map to 0..1 at their full depth, with
/// no gamma; floats keep their values. Throws `Error`, naming the file.
[[nodiscard]] Image load_image(const std::filesystem::path& file);

}  // namespace karst
