#include "io/image_formats/image_file.h"

#include <utility>

#include "io/files/text_file.h"
#include "io/image_formats/raw.h"
#include "io/values/value.h"

namespace karst {
namespace {

Raster read_raster(FileSource& files, const std::filesystem::path& file, const RawLayout& layout) {
    if (is_raw(file)) return read_raw(files, file, layout);
    if (layout != RawLayout{})
        throw Error("a size or byte order is only for .raw, .r8, .r16 and .r32 files");
    const std::string bytes = read_image_file(files, file);
    if (bytes.starts_with("\x89PNG")) return decode_png(bytes);
    if (bytes.starts_with("v/1\x01")) return decode_exr(bytes);
    return decode_with_stb(bytes);
}

}  // namespace

Image load_image(FileSource& files, const std::filesystem::path& file, const RawLayout& layout) {
    return within(path_text(file), [&] {
        Raster raster = read_raster(files, file, layout);
        return Image(raster.width, raster.height, std::move(raster.pixels), files.name_of(file));
    });
}

Image load_image(const std::filesystem::path& file, const RawLayout& layout) {
    FileSource disk;
    return load_image(disk, file, layout);
}

}  // namespace karst
