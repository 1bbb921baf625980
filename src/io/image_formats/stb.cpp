#include <fmt/core.h>
#include <stb_image.h>

#include <algorithm>
#include <cstdlib>
#include <memory>

#include "io/image_formats/raster.h"
#include "karst/error.h"

namespace karst {
namespace {

/// Feeds stb and notices when it reads past the end. Left to itself, it makes up zeros there, which
/// flattens the rest of a heightmap and keeps its HDR decoder looping for ever.
struct Source {
    std::string_view unread;
    const char* read_ahead = nullptr;  ///< stb's own buffer, which a read need not fill.
    bool is_cut_short = false;

    static int read(void* user, char* buffer, int size) {
        auto& source = *static_cast<Source*>(user);
        if (source.read_ahead == nullptr) source.read_ahead = buffer;
        const auto count = static_cast<int>(source.unread.copy(buffer, size));
        source.unread.remove_prefix(count);
        const int needed = buffer == source.read_ahead ? 1 : size;
        if (count >= needed) return count;
        source.is_cut_short = true;
        std::fill(buffer + count, buffer + size, 1);
        return size;
    }

    static void skip(void* user, int count) {
        std::string_view& unread = static_cast<Source*>(user)->unread;
        unread.remove_prefix(std::min(static_cast<std::size_t>(count), unread.size()));
    }

    static int at_end(void* user) { return static_cast<Source*>(user)->unread.empty() ? 1 : 0; }
};

/// `one` is the sample that stands for 1.
template <class Number>
Raster load(std::string_view bytes, float one,
            Number* (*decode)(const stbi_io_callbacks*, void*, int*, int*, int*, int)) {
    const stbi_io_callbacks callbacks{Source::read, Source::skip, Source::at_end};
    Source source{bytes};
    Raster raster;
    int channels = 0;
    const std::unique_ptr<Number, void (*)(void*)> samples(
        decode(&callbacks, &source, &raster.width, &raster.height, &channels, 0), stbi_image_free);
    if (source.is_cut_short) throw Error("damaged image: the file is cut short");
    if (samples == nullptr) throw Error(fmt::format("damaged image: {}", stbi_failure_reason()));
    raster.pixels.resize(checked_pixel_count(raster.width, raster.height));
    for (std::size_t pixel = 0; pixel < raster.pixels.size(); ++pixel) {
        raster.pixels[pixel] = static_cast<float>(samples.get()[pixel * channels]) / one;
    }
    return raster;
}

/// stb also takes GIF, PSD and PIC, and PGM and PPM without regard to their maximum value.
bool is_unwanted(std::string_view bytes) {
    return bytes.starts_with("GIF8") || bytes.starts_with("8BPS") || bytes.starts_with("S\x80") ||
           bytes.starts_with('P');
}

}  // namespace

Raster decode_with_stb(std::string_view bytes) {
    const auto* data = reinterpret_cast<const stbi_uc*>(bytes.data());
    const auto size = static_cast<int>(bytes.size());
    int width = 0;
    int height = 0;
    if (is_unwanted(bytes) || stbi_info_from_memory(data, size, &width, &height, nullptr) == 0) {
        throw Error(
            "not a PNG, EXR, JPEG, BMP, TGA or HDR image, nor named .raw, .r8, .r16 or .r32");
    }
    // A BMP with its top row first has a negative height.
    checked_pixel_count(width, std::abs(std::int64_t{height}));
    return stbi_is_hdr_from_memory(data, size) != 0 ? load(bytes, 1, stbi_loadf_from_callbacks)
                                                    : load(bytes, 255, stbi_load_from_callbacks);
}

}  // namespace karst
