#include "karst/image_file.h"

#include <fmt/core.h>
#include <stb_image.h>

#include <array>
#include <cmath>
#include <memory>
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

/// Takes ownership of stb's `samples`, which are null after a failure.
template <class Number>
std::vector<float> take_first_channel(Number* samples, std::size_t count, int channels, float one) {
    const std::unique_ptr<Number, void (*)(void*)> owner(samples, stbi_image_free);
    if (samples == nullptr) throw Error(fmt::format("damaged image: {}", stbi_failure_reason()));
    std::vector<float> pixels(count);
    for (std::size_t pixel = 0; pixel < count; ++pixel) {
        pixels[pixel] = static_cast<float>(samples[pixel * channels]) / one;
    }
    return pixels;
}

Raster decode_with_stb(std::string_view bytes) {
    const auto* data = reinterpret_cast<const stbi_uc*>(bytes.data());
    const auto size = static_cast<int>(bytes.size());
    int width = 0;
    int height = 0;
    int channels = 0;
    // stb takes PGM and PPM but ignores their maximum value, which would scale heights wrongly.
    if (bytes.starts_with('P') ||
        stbi_info_from_memory(data, size, &width, &height, &channels) == 0) {
        throw Error(
            "not a PNG, EXR, JPEG, BMP, TGA or HDR image, nor named .raw, .r8, .r16 or .r32");
    }
    // A BMP with its top row first has a negative height.
    const std::size_t count = checked_pixel_count(width, std::abs(std::int64_t{height}));
    if (stbi_is_hdr_from_memory(data, size) != 0) {
        float* samples = stbi_loadf_from_memory(data, size, &width, &height, &channels, 0);
        return {width, height, take_first_channel(samples, count, channels, 1)};
    }
    stbi_us* samples = stbi_load_16_from_memory(data, size, &width, &height, &channels, 0);
    return {width, height, take_first_channel(samples, count, channels, 65535)};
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
