#include <png.h>

#include <algorithm>
#include <cstring>
#include <new>
#include <string>

#include "io/image_formats/raster.h"
#include "karst/error.h"

namespace karst {
namespace {

class PngReader {
public:
    explicit PngReader(std::string_view bytes)
        : unread_(bytes),
          png_(png_create_read_struct(PNG_LIBPNG_VER_STRING, this, on_error, on_warning)),
          info_(png_create_info_struct(png_)) {}
    ~PngReader() { png_destroy_read_struct(&png_, &info_, nullptr); }
    PngReader(const PngReader&) = delete;
    PngReader& operator=(const PngReader&) = delete;

    Raster read() {
        if (info_ == nullptr) throw std::bad_alloc();
        guarded([&] {
            png_set_read_fn(png_, this, on_read);
            png_set_user_limits(png_, PNG_UINT_31_MAX, PNG_UINT_31_MAX);  // Ours come next.
            png_read_info(png_, info_);
        });
        Raster raster{static_cast<int>(png_get_image_width(png_, info_)),
                      static_cast<int>(png_get_image_height(png_, info_))};
        raster.pixels.reserve(checked_pixel_count(raster.width, raster.height));
        guarded([&] {
            png_set_expand(png_);
            png_set_strip_alpha(png_);
            png_set_swap(png_);
            png_read_update_info(png_, info_);
        });
        if (png_get_interlace_type(png_, info_) == PNG_INTERLACE_NONE) {
            read_pass({0, 1}, {0, 1}, raster);
            return raster;
        }
        for (int pass = 0; pass < PNG_INTERLACE_ADAM7_PASSES; ++pass) {
            read_pass({PNG_PASS_START_COL(pass), PNG_PASS_COL_OFFSET(pass)},
                      {PNG_PASS_START_ROW(pass), PNG_PASS_ROW_OFFSET(pass)}, raster);
        }
        return raster;
    }

private:
    struct Steps {
        int first;
        int step;
    };

    /// A row at a time, so that neither the other channels nor rows that the file lacks take
    /// memory.
    void read_pass(Steps columns, Steps rows, Raster& raster) {
        const int count = (raster.width - columns.first + columns.step - 1) / columns.step;
        const Sample sample =
            png_get_bit_depth(png_, info_) == 16 ? Sample::Unorm16 : Sample::Unorm8;
        std::string bytes(png_get_rowbytes(png_, info_), '\0');
        for (int y = rows.first; count > 0 && y < raster.height; y += rows.step) {
            guarded(
                [&] { png_read_row(png_, reinterpret_cast<png_bytep>(bytes.data()), nullptr); });
            const std::size_t start = static_cast<std::size_t>(y) * raster.width;
            raster.pixels.resize(std::max(raster.pixels.size(), start + raster.width));
            const Raster row =
                first_channel(bytes, count, 1, png_get_channels(png_, info_), sample);
            for (int n = 0, x = columns.first; n < count; ++n, x += columns.step)
                raster.pixels[start + x] = row.pixels[n];
        }
    }

    /// libpng fails by `longjmp`, so `calls` must hold nothing that has a destructor.
    template <class Calls>
    void guarded(const Calls& calls) {
        if (setjmp(png_jmpbuf(png_)) != 0) throw Error("damaged PNG: " + problem_);
        calls();
    }

    static void on_error(png_structp png, png_const_charp message) {
        static_cast<PngReader*>(png_get_error_ptr(png))->problem_ = message;
        png_longjmp(png, 1);
    }

    /// Warnings are about colour profiles and other chunks that do not affect samples.
    static void on_warning(png_structp, png_const_charp) {}

    static void on_read(png_structp png, png_bytep bytes, std::size_t count) {
        std::string_view& unread = static_cast<PngReader*>(png_get_io_ptr(png))->unread_;
        if (count > unread.size()) png_error(png, "the file is cut short");
        std::memcpy(bytes, unread.data(), count);
        unread.remove_prefix(count);
    }

    std::string_view unread_;
    std::string problem_;
    png_structp png_;
    png_infop info_;
};

}  // namespace

Raster decode_png(std::string_view bytes) { return PngReader(bytes).read(); }

}  // namespace karst
