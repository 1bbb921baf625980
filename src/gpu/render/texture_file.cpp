#include <fmt/core.h>
#include <stb_image.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <fstream>
#include <memory>
#include <string>

#include "gpu/render/textures.h"
#include "karst/error.h"

namespace karst::render {
namespace {

constexpr std::uintmax_t kMostTextureBytes = std::uintmax_t{1} << 28;
constexpr int kLargestTextureSide = 8192;

std::string texture_bytes(const std::filesystem::path& file) {
    std::error_code failure;
    const std::uintmax_t size = std::filesystem::file_size(file, failure);
    if (failure) throw Error(failure.message());
    if (size > kMostTextureBytes) throw Error("the file is larger than 256 MiB");
    std::string bytes(size, '\0');
    std::ifstream stream(file, std::ios::binary);
    if (!stream.read(bytes.data(), std::streamsize(size))) throw Error("the file cannot be read");
    return bytes;
}

/// stb makes up what a JPEG lacks, so look for the end marker after the last scan.
bool is_jpeg_whole(std::string_view bytes) {
    return bytes.find("\xFF\xD9", bytes.rfind("\xFF\xDA")) != std::string_view::npos;
}

struct Tap {
    int index = 0;
    float weight = 0;
};

/// A tent filter, as wide as a texel of the coarser of the two sizes.
std::vector<Tap> taps_for(int target, int from, int to) {
    const double ratio = double(from) / to;
    const double centre = (target + 0.5) * ratio - 0.5;
    const double reach = std::max(ratio, 1.0);
    std::vector<Tap> taps;
    float total = 0;
    for (auto i = int(std::floor(centre - reach)) + 1; i < centre + reach; ++i) {
        taps.push_back({(i % from + from) % from, float(1 - std::abs(i - centre) / reach)});
        total += taps.back().weight;
    }
    for (Tap& tap : taps) tap.weight /= total;
    return taps;
}

/// Gives each row `length` texels, and turns the rows into columns.
Texels resample_and_transpose(const Texels& source, int length) {
    Texels result{source.height, length};
    result.bytes.resize(std::size_t{4} * source.height * length);
    auto out = result.bytes.begin();
    for (int x = 0; x < length; ++x) {
        const std::vector<Tap> taps = taps_for(x, source.width, length);
        for (std::size_t y = 0; y < std::size_t(source.height); ++y) {
            std::array<float, 4> sum{};
            for (const Tap& tap : taps) {
                const std::uint8_t* texel = &source.bytes[4 * (y * source.width + tap.index)];
                for (int i = 0; i < 4; ++i) sum[i] += tap.weight * float(texel[i]);
            }
            for (const float value : sum) *out++ = std::uint8_t(std::lrint(value));
        }
    }
    return result;
}

}  // namespace

Texels read_texture_file(const std::filesystem::path& file) {
    const std::string bytes = texture_bytes(file);
    const bool is_jpeg = bytes.starts_with("\xFF\xD8\xFF");
    if (!is_jpeg && !bytes.starts_with("\x89PNG\r\n\x1A\n")) throw Error("not a PNG or JPEG file");
    if (is_jpeg && !is_jpeg_whole(bytes)) throw Error("damaged image: the file is cut short");
    const auto* data = reinterpret_cast<const stbi_uc*>(bytes.data());
    Texels texels;
    if (stbi_info_from_memory(data, int(bytes.size()), &texels.width, &texels.height, nullptr) ==
        0) {
        throw Error("the image's header is damaged");
    }
    if (std::max(texels.width, texels.height) > kLargestTextureSide) {
        throw Error(fmt::format("{}x{} is too large; a texture has at most {} pixels a side",
                                texels.width, texels.height, kLargestTextureSide));
    }
    const std::unique_ptr<stbi_uc, void (*)(void*)> decoded(
        stbi_load_from_memory(data, int(bytes.size()), &texels.width, &texels.height, nullptr, 4),
        stbi_image_free);
    if (!decoded) throw Error("damaged image: it cannot be decoded");
    texels.bytes.assign(decoded.get(),
                        decoded.get() + std::size_t{4} * texels.width * texels.height);
    return texels;
}

Texels resampled(const Texels& source, int side) {
    if (source.width == side && source.height == side) return source;
    return resample_and_transpose(resample_and_transpose(source, side), side);
}

}  // namespace karst::render
