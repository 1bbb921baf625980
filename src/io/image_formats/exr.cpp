#include <fmt/core.h>
#include <tinyexr.h>

#include <algorithm>
#include <cstring>
#include <span>
#include <string>

#include "io/files/file_limits.h"
#include "io/image_formats/raster.h"
#include "karst/error.h"

namespace karst {
namespace {

class ExrReader {
public:
    ExrReader() {
        InitEXRHeader(&header_);
        InitEXRImage(&image_);
    }
    ~ExrReader() {
        FreeEXRImage(&image_);
        FreeEXRHeader(&header_);
        FreeEXRErrorMessage(problem_);
    }
    ExrReader(const ExrReader&) = delete;
    ExrReader& operator=(const ExrReader&) = delete;

    Raster read(std::string_view bytes) {
        const auto* data = reinterpret_cast<const unsigned char*>(bytes.data());
        EXRVersion version{};
        check(ParseEXRVersionFromMemory(&version, data, bytes.size()));
        if (version.multipart != 0 || version.non_image != 0) {
            throw Error("multi-part and deep EXR files are not supported");
        }
        check(ParseEXRHeaderFromMemory(&header_, &version, data, bytes.size(), &problem_));
        const EXRBox2i& window = header_.data_window;
        const std::size_t count =
            checked_pixel_count(std::int64_t{window.max_x} - window.min_x + 1,
                                std::int64_t{window.max_y} - window.min_y + 1);
        const int channel = height_channel();
        if (count * static_cast<std::size_t>(header_.num_channels) > kMostExrSamples) {
            throw Error(
                fmt::format("{} channels of {} pixels are more than the limit of {} samples; save "
                            "the heights alone",
                            header_.num_channels, count, kMostExrSamples));
        }
        if (header_.pixel_types[channel] == TINYEXR_PIXELTYPE_UINT) {
            throw Error("the EXR channel holds integers; save it as half or float");
        }
        header_.requested_pixel_types[channel] = TINYEXR_PIXELTYPE_FLOAT;
        // The line order only tells how the blocks are stored, but tinyexr would flip the picture.
        header_.line_order = 0;
        // On failure tinyexr frees as many channels as the image counts, but keeps the pointer.
        image_.num_channels = header_.num_channels;
        const int status = LoadEXRImageFromMemory(&image_, &header_, data, bytes.size(), &problem_);
        if (status != TINYEXR_SUCCESS) InitEXRImage(&image_);
        check(status);

        Raster raster{image_.width, image_.height, std::vector<float>(count)};
        if (header_.tiled == 0) {
            std::memcpy(raster.pixels.data(), image_.images[channel], count * sizeof(float));
        } else {
            for (const EXRTile& tile : std::span(image_.tiles, image_.num_tiles)) {
                copy_tile(tile, channel, raster);
            }
        }
        return raster;
    }

private:
    void check(int status) const {
        if (status == TINYEXR_SUCCESS) return;
        const std::string problem = problem_ != nullptr ? problem_ : "bad header";
        if (problem.find("compression") != std::string::npos) {
            throw Error("this EXR compression is not supported; save it with ZIP or PIZ");
        }
        throw Error("damaged or unsupported EXR: " + problem.substr(0, problem.find('\n')));
    }

    /// Red or luminance, in any layer; or the only channel.
    [[nodiscard]] int height_channel() const {
        for (const std::string_view wanted : {"R", "Y", ".R", ".Y"}) {
            for (int channel = 0; channel < header_.num_channels; ++channel) {
                const std::string_view name = header_.channels[channel].name;
                if (wanted.size() == 1 ? name == wanted : name.ends_with(wanted)) return channel;
            }
        }
        if (header_.num_channels != 1) throw Error("the EXR has no R or Y channel");
        return 0;
    }

    void copy_tile(const EXRTile& tile, int channel, Raster& raster) const {
        const std::int64_t left = std::int64_t{tile.offset_x} * header_.tile_size_x;
        const std::int64_t top = std::int64_t{tile.offset_y} * header_.tile_size_y;
        if (left < 0 || top < 0 || left + tile.width > raster.width ||
            top + tile.height > raster.height) {
            throw Error("damaged EXR: a tile lies outside the image");
        }
        const auto* samples = reinterpret_cast<const float*>(tile.images[channel]);
        for (std::int64_t row = 0; row < tile.height; ++row) {
            std::copy_n(samples + row * header_.tile_size_x, tile.width,
                        raster.pixels.begin() + (top + row) * raster.width + left);
        }
    }

    EXRHeader header_{};
    EXRImage image_{};
    const char* problem_ = nullptr;
};

}  // namespace

Raster decode_exr(std::string_view bytes) { return ExrReader().read(bytes); }

}  // namespace karst
