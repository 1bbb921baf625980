#pragma once

#include <cstdint>
#include <filesystem>
#include <vector>

namespace karst::render {

/// RGBA8, with the top row first.
struct Texels {
    int width = 0;
    int height = 0;
    std::vector<std::uint8_t> bytes;
};

/// Throws `Error` with the cause, unless it is a whole PNG or JPEG file.
[[nodiscard]] Texels read_texture_file(const std::filesystem::path& file);

/// A square copy, filtered as a texture that repeats.
[[nodiscard]] Texels resampled(const Texels& source, int side);

inline constexpr int kPatternSide = 256;
inline constexpr int kPatternLayers = 3;

/// The procedural textures, which tile: ground, rock and clouds, one after the other. The first two
/// have a tangent-space normal in red and green, a tint in blue and occlusion in alpha.
[[nodiscard]] std::vector<std::uint8_t> make_patterns();

}  // namespace karst::render
