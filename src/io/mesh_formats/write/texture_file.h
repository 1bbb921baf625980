#pragma once

#include <array>
#include <cstddef>
#include <filesystem>
#include <string>

#include "karst/material.h"

namespace karst {

/// An image as it lies on the disk, ready to embed.
struct TextureFile {
    std::string bytes;
    const char* mime_type = nullptr;
};

/// Any of them may be empty.
[[nodiscard]] inline std::array<const std::filesystem::path*, 3> textures_of(
    const Material& material) {
    return {&material.base_color_texture, &material.normal_texture, &material.occlusion_texture};
}

/// Throws `Error`, naming the material and the file, unless that is a PNG or JPEG image.
[[nodiscard]] TextureFile read_texture(const std::filesystem::path& file, std::size_t material);

/// Throws what `read_texture` would for any texture of the registry.
void check_textures(const MaterialRegistry& materials);

}  // namespace karst
