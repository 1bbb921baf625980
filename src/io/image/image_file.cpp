#include "karst/image_file.h"

#include <fmt/core.h>

#include <array>
#include <cmath>
#include <utility>

#include "io/file_limits.h"
#include "io/image/raster.h"
#include "io/text_file.h"
#include "io/value.h"

namespace karst {
namespace {

struct RawFormat {
    std::string_view extension;
    std::size_t sample_size;
    Sample sample;
};

/// Twice a square is never a square, so the size of a .raw file tells 16 bits from 8.
constexpr std::array<RawFormat, 5> kRawFormats{{{".raw", 2, Sample::Unorm16},
                                                {".raw", 1, Sample::Unorm8},
                                                {".r8", 1, Sample::Unorm8},
                                                {".r16", 2, Sample::Unorm16},
                                                {".r32", 4, Sample::Float}}};

Raster decode_raw(std::string_view bytes, std::string_view extension) {
    for (const RawFormat& format : kRawFormats) {
        const std::size_t count = bytes.size() / format.sample_size;
        const auto side = static_cast<int>(std::sqrt(static_cast<double>(count)));
        if (format.extension == extension && format.sample_size * side * side == bytes.size()) {
            return first_channel(bytes, side, side, 1, format.sample);
        }
    }
    throw Error(fmt::format(
        "{} bytes do not make a square heightmap; save other shapes as PNG or EXR", bytes.size()));
}

Raster decode(std::string_view bytes, std::string_view extension) {
    if (bytes.empty()) throw Error("the file is empty");
    for (const RawFormat& format : kRawFormats) {
        if (format.extension == extension) return decode_raw(bytes, extension);
    }
    if (bytes.starts_with("\x89PNG")) return decode_png(bytes);
    if (bytes.starts_with("v/1\x01")) return decode_exr(bytes);
    if (bytes.starts_with("version https://git-lfs")) {
        throw Error("a Git LFS pointer, not the image; run \"git lfs pull\"");
    }
    return decode_with_stb(bytes);
}

}  // namespace

Image load_image(const std::filesystem::path& file) {
    return within(path_text(file), [&] {
        Raster raster = decode(read_file(file, kMostImageBytes), extension_of(file));
        return Image(raster.width, raster.height, std::move(raster.pixels), full_path(file));
    });
}

}  // namespace karst
