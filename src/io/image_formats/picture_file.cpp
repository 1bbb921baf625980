#include "karst/picture_file.h"

#include <fmt/core.h>

#include <stb_image_write.h>

#include <string>
#include <vector>

#include "io/files/atomic_file.h"
#include "io/files/text_file.h"
#include "karst/error.h"

namespace karst {

void check_picture_name(const std::filesystem::path& file) {
    const std::string extension = extension_of(file);
    if (extension == ".png" || extension == ".jpg" || extension == ".jpeg") return;
    throw Error(path_text(file) + ": a picture's name ends in .png or .jpg");
}

void save_picture(std::span<const std::uint8_t> rgba, int width, int height,
                  const std::filesystem::path& file) {
    constexpr int kJpegQuality = 88;
    check_picture_name(file);
    if (width < 1 || height < 1 || rgba.size() != std::size_t{4} * width * height)
        throw Error(
            fmt::format("a picture of {} by {} cannot have {} bytes", width, height, rgba.size()));
    std::vector<std::uint8_t> rgb(rgba.size() / 4 * 3);
    for (std::size_t i = 0; i < rgb.size(); ++i) rgb[i] = rgba[i / 3 * 4 + i % 3];

    std::string bytes;
    const auto append = [](void* to, void* data, int size) {
        static_cast<std::string*>(to)->append(static_cast<const char*>(data), size);
    };
    const int is_encoded =
        extension_of(file) == ".png"
            ? stbi_write_png_to_func(append, &bytes, width, height, 3, rgb.data(), 0)
            : stbi_write_jpg_to_func(append, &bytes, width, height, 3, rgb.data(), kJpegQuality);
    AtomicFile output(file);
    if (is_encoded == 0) output.refuse("the picture is too large to encode");
    output.write(bytes);
    output.commit();
}

}  // namespace karst
