#pragma once

#include <bit>
#include <compare>
#include <filesystem>
#include <optional>

#include "karst/image.h"

namespace karst {

/// What a heightmap without a header cannot tell about itself.
struct RawLayout {
    int width = 0;  ///< With `height`; both 0 for a square.
    int height = 0;
    /// If absent, little-endian; 16-bit heights that are plainly big-endian are then refused.
    std::optional<std::endian> byte_order;

    friend auto operator<=>(const RawLayout&, const RawLayout&) = default;
};

/// Reads the red or grey channel of a PNG, EXR, JPEG, BMP, TGA or HDR file, or a headerless `.raw`,
/// `.r8`, `.r16` or `.r32` heightmap, which alone may have a `layout`. Integer samples map to 0..1
/// at their full depth, with no gamma; floats keep their values. Throws `Error`, naming the file.
[[nodiscard]] Image load_image(const std::filesystem::path& file, const RawLayout& layout = {});

}  // namespace karst
