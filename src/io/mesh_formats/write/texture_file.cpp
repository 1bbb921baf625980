#include "io/mesh_formats/write/texture_file.h"

#include <fmt/core.h>
#include <stb_image.h>

#include "io/files/file_limits.h"
#include "io/files/text_file.h"
#include "karst/error.h"

namespace karst {
namespace {

const char* mime_type_of(std::string_view bytes) {
    const bool is_png = bytes.starts_with("\x89PNG\r\n\x1A\n");
    if (!is_png && !bytes.starts_with("\xFF\xD8\xFF")) throw Error("not a PNG or JPEG file");
    if (stbi_info_from_memory(reinterpret_cast<const stbi_uc*>(bytes.data()),
                              static_cast<int>(bytes.size()), nullptr, nullptr, nullptr) == 0) {
        throw Error("the image's header is damaged");
    }
    return is_png ? "image/png" : "image/jpeg";
}

}  // namespace

TextureFile read_texture(const std::filesystem::path& file, std::size_t material) {
    try {
        TextureFile texture{read_file(file, kMostImageBytes)};
        texture.mime_type = mime_type_of(texture.bytes);
        return texture;
    } catch (const Error& error) {
        throw Error(fmt::format("material {}: {}: {}", material, path_text(file), error.what()));
    }
}

void check_textures(const MaterialRegistry& materials) {
    for (std::size_t index = 0; index < materials.all().size(); ++index) {
        for (const std::filesystem::path* file : textures_of(materials[index])) {
            if (!file->empty()) (void)read_texture(*file, index);
        }
    }
}

}  // namespace karst
