#include <png.h>

#include <cstring>
#include <new>
#include <string>

#include "io/image/raster.h"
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
            png_read_info(png_, info_);
            png_set_expand(png_);
            png_set_strip_alpha(png_);
            png_set_swap(png_);
            png_set_interlace_handling(png_);
            png_read_update_info(png_, info_);
        });
        const auto width = static_cast<int>(png_get_image_width(png_, info_));
        const auto height = static_cast<int>(png_get_image_height(png_, info_));
        checked_pixel_count(width, height);

        const std::size_t row_size = png_get_rowbytes(png_, info_);
        std::vector<png_bytep> rows(static_cast<std::size_t>(height));
        std::string samples(row_size * rows.size(), '\0');
        for (std::size_t row = 0; row < rows.size(); ++row) {
            rows[row] = reinterpret_cast<png_bytep>(samples.data()) + row * row_size;
        }
        guarded([&] { png_read_image(png_, rows.data()); });
        const bool is_wide = png_get_bit_depth(png_, info_) == 16;
        return first_channel(samples, width, height, png_get_channels(png_, info_),
                             is_wide ? Sample::Unorm16 : Sample::Unorm8);
    }

private:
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
