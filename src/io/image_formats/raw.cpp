#include "io/image_formats/raw.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <fstream>
#include <span>

#include "io/files/file_limits.h"
#include "io/files/text_file.h"
#include "karst/error.h"

namespace karst {
namespace {

namespace fs = std::filesystem;

struct RawFormat {
    std::string_view extension;
    std::size_t sample_size;
    Sample sample;
};

/// Twice a square is never a square, so the size of a square .raw file tells 16 bits from 8. Floats
/// come last, since they fill as many bytes as 8 bits at twice the side.
constexpr std::array<RawFormat, 6> kRawFormats{{{".raw", 2, Sample::Unorm16},
                                                {".raw", 1, Sample::Unorm8},
                                                {".raw", 4, Sample::Float},
                                                {".r8", 1, Sample::Unorm8},
                                                {".r16", 2, Sample::Unorm16},
                                                {".r32", 4, Sample::Float}}};

struct RawShape {
    RawFormat format;
    std::uint64_t width;
    std::uint64_t height;
};

/// The first format of the file's kind in which `size` bytes make the layout's size, or a square.
std::optional<RawShape> shape_of(const fs::path& file, std::uint64_t size,
                                 const RawLayout& layout) {
    const std::string extension = extension_of(file);
    for (const RawFormat& format : kRawFormats) {
        const std::uint64_t count = size / format.sample_size;
        const auto side = static_cast<std::uint64_t>(std::sqrt(static_cast<double>(count)));
        const RawShape shape{format, layout.width != 0 ? layout.width : side,
                             layout.width != 0 ? layout.height : side};
        if (format.extension == extension &&
            shape.width * shape.height * format.sample_size == size)
            return shape;
    }
    return std::nullopt;
}

RawShape checked_shape(const fs::path& file, std::uint64_t size, const RawLayout& layout) {
    if (const std::optional<RawShape> shape = shape_of(file, size, layout)) {
        checked_pixel_count(static_cast<std::int64_t>(shape->width),
                            static_cast<std::int64_t>(shape->height));
        return *shape;
    }
    if (layout.width != 0) {
        throw Error(fmt::format("{} bytes do not make {} x {} samples of a {} file", size,
                                layout.width, layout.height, extension_of(file)));
    }
    throw Error(fmt::format(
        "{} bytes do not make a square heightmap; give its \"width\" and \"height\"", size));
}

std::uint32_t bits_of(float pixel, Sample sample) {
    if (sample == Sample::Float) return std::bit_cast<std::uint32_t>(pixel);
    return static_cast<std::uint32_t>(std::lround(pixel * 65535.0));
}

/// Of 16-bit heights, in a sample of pairs of neighbours.
struct Relief {
    double mean_step = 0;
    double range = 0;
};

Relief relief_of(std::span<const float> pixels, bool is_swapped) {
    constexpr std::size_t kPairs = 4096;
    const auto height = [&](std::size_t at) -> double {
        const std::uint32_t bits = bits_of(pixels[at], Sample::Unorm16);
        return is_swapped ? (bits & 0xFF) << 8 | bits >> 8 : bits;
    };
    double steps = 0;
    double pairs = 0;
    double lowest = 65535;
    double highest = 0;
    for (std::size_t at = 1; at < pixels.size(); at += pixels.size() / kPairs | 1, ++pairs) {
        steps += std::abs(height(at) - height(at - 1));
        lowest = std::min({lowest, height(at), height(at - 1)});
        highest = std::max({highest, height(at), height(at - 1)});
    }
    return {steps / pairs, highest - lowest};
}

/// In the wrong byte order the finest digits of the heights lead, and terrain turns to spikes: tall
/// steps, which are a far smaller part of the range in the other order.
bool looks_swapped(std::span<const float> pixels) {
    constexpr std::size_t kFewestToJudge = 256;
    constexpr double kTallStep = 1024;
    if (pixels.size() < kFewestToJudge) return false;
    const Relief read = relief_of(pixels, false);
    const Relief other = relief_of(pixels, true);
    return read.mean_step > kTallStep &&
           read.mean_step * other.range > 4 * other.mean_step * read.range;
}

/// By the first sample that differs between the two orders.
bool is_stored_big_endian(const Image& image, const RawFormat& format) {
    std::string stored(format.sample_size, '\0');
    std::string big = stored;
    for (std::size_t pixel = 0; pixel < image.pixels().size(); ++pixel) {
        std::uint32_t bits = bits_of(image.pixels()[pixel], format.sample);
        for (std::size_t at = big.size(); at-- > 0; bits >>= 8) big[at] = static_cast<char>(bits);
        if (std::equal(big.begin(), big.end(), big.rbegin())) continue;
        std::ifstream stream(image.file(), std::ios::binary);
        stream.seekg(static_cast<std::streamoff>(pixel * stored.size()));
        return stream.read(stored.data(), std::ssize(stored)) && stored == big;
    }
    return false;
}

}  // namespace

bool is_raw(const fs::path& file) {
    return std::ranges::count(kRawFormats, extension_of(file), &RawFormat::extension) > 0;
}

Raster read_raw(FileSource& files, const fs::path& file, const RawLayout& layout) {
    if (layout.width != 0 || layout.height != 0) checked_pixel_count(layout.width, layout.height);
    // A file that may hold too many pixels is judged before it is read.
    if (files.is_disk()) {
        std::error_code error;
        const std::uintmax_t size = fs::file_size(file, error);
        if (!error && size > kMostPixels) checked_shape(file, size, layout);
    }

    std::string bytes = read_image_file(files, file);
    const auto [format, width, height] = checked_shape(file, bytes.size(), layout);
    if (layout.byte_order == std::endian::big) {
        for (char* at = bytes.data(); at != bytes.data() + bytes.size(); at += format.sample_size)
            std::reverse(at, at + format.sample_size);
    }
    Raster raster =
        first_channel(bytes, static_cast<int>(width), static_cast<int>(height), 1, format.sample);
    if (!layout.byte_order && format.sample == Sample::Unorm16 && looks_swapped(raster.pixels))
        throw Error(R"(its heights look big-endian; give "byte_order": "big", or "little" if not)");
    return raster;
}

RawLayout layout_of(const Image& image) {
    if (!is_raw(image.file())) return {};
    RawLayout layout{image.width(), image.height()};
    std::error_code error;
    const std::uintmax_t size = fs::file_size(image.file(), error);
    const std::optional<RawShape> shape =
        error ? std::nullopt : shape_of(image.file(), size, layout);
    if (!shape) return image.width() == image.height() ? RawLayout{} : layout;

    const std::optional<RawShape> square = shape_of(image.file(), size, {});
    if (square && square->width == shape->width && square->height == shape->height) layout = {};
    if (shape->format.sample == Sample::Unorm8) return layout;
    if (is_stored_big_endian(image, shape->format)) {
        layout.byte_order = std::endian::big;
    } else if (shape->format.sample == Sample::Unorm16 && looks_swapped(image.pixels())) {
        layout.byte_order = std::endian::little;
    }
    return layout;
}

}  // namespace karst
