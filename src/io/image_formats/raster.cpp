#include "io/image_formats/raster.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <utility>

#include "io/files/file_limits.h"
#include "io/files/text_file.h"
#include "karst/error.h"

namespace karst {
namespace {

float from_half(std::uint32_t bits) {
    const int exponent = static_cast<int>(bits >> 10 & 0x1F);
    const auto fraction = static_cast<float>(bits & 0x3FF);
    const float magnitude = exponent == 0x1F ? std::numeric_limits<float>::infinity()
                            : exponent == 0  ? std::ldexp(fraction, -24)
                                             : std::ldexp(fraction + 1024, exponent - 25);
    return (bits & 0x8000) != 0 ? -magnitude : magnitude;
}

float to_float(std::uint32_t bits, Sample sample) {
    switch (sample) {
        case Sample::Unorm8: return static_cast<float>(bits) / 255;
        case Sample::Unorm16: return static_cast<float>(bits) / 65535;
        case Sample::Half: return from_half(bits);
        case Sample::Float: return std::bit_cast<float>(bits);
    }
    return 0;
}

}  // namespace

std::string read_image_file(FileSource& files, const std::filesystem::path& file) {
    std::string bytes = files.read(file, kMostImageBytes);
    if (bytes.empty()) throw Error("the file is empty");
    if (bytes.starts_with("version https://git-lfs"))
        throw Error("a Git LFS pointer, not the image; run \"git lfs pull\"");
    return bytes;
}

std::size_t checked_pixel_count(std::int64_t width, std::int64_t height) {
    if (width < 1 || height < 1) throw Error(fmt::format("the image is {} x {}", width, height));
    if (std::cmp_greater(std::max(width, height), kLongestImageSide)) {
        throw Error(fmt::format("{} x {} is more than the limit of {} pixels a side", width, height,
                                kLongestImageSide));
    }
    if (std::cmp_greater(width * height, kMostPixels)) {
        throw Error(
            fmt::format("{} x {} is more than the limit of {} pixels", width, height, kMostPixels));
    }
    return static_cast<std::size_t>(width * height);
}

Raster first_channel(std::string_view bytes, int width, int height, int channels, Sample sample) {
    const std::size_t count = checked_pixel_count(width, height);
    const std::size_t size = sample == Sample::Unorm8 ? 1 : sample == Sample::Float ? 4 : 2;
    const std::size_t stride = size * static_cast<std::size_t>(channels);
    if (bytes.size() / stride < count) {
        throw Error(
            fmt::format("{} bytes are too few for {} x {} pixels", bytes.size(), width, height));
    }
    Raster raster{width, height, std::vector<float>(count)};
    for (std::size_t pixel = 0; pixel < count; ++pixel) {
        std::uint32_t bits = 0;
        for (std::size_t byte = size; byte-- > 0;) {
            bits = bits << 8 | static_cast<unsigned char>(bytes[pixel * stride + byte]);
        }
        raster.pixels[pixel] = to_float(bits, sample);
    }
    return raster;
}

}  // namespace karst
