#include "reader_support.h"

#include <png.h>

#include <array>
#include <fstream>
#include <sstream>
#include <vector>

#include "karst/error.h"
#include "karst/world_file.h"

namespace karst::readers {

namespace fs = std::filesystem;

std::string contents_of(const fs::path& file) {
    std::ostringstream bytes;
    bytes << std::ifstream(file, std::ios::binary).rdbuf();
    return bytes.str();
}

std::string error_of(const std::function<void()>& action) {
    try {
        action();
    } catch (const Error& error) {
        return error.what();
    }
    return {};
}

::testing::AssertionResult mentions(std::string_view text,
                                    std::initializer_list<std::string_view> parts) {
    for (const std::string_view part : parts) {
        if (text.find(part) != std::string_view::npos) continue;
        return ::testing::AssertionFailure() << "<" << part << "> is not in <" << text << ">";
    }
    return ::testing::AssertionSuccess();
}

World reloaded(const World& world) {
    const ScratchFolder folder;
    save_world(world, folder / "world.json");
    return load_world(folder / "world.json").world;
}

::testing::AssertionResult same_worlds(const World& a, const World& b) {
    const auto same_generators = [&]<class Kind>(std::in_place_type_t<Kind>) {
        const Kind* first = std::get_if<Kind>(&a.generator);
        const Kind* second = std::get_if<Kind>(&b.generator);
        return first != nullptr && second != nullptr ? *first == *second : first == second;
    };
    if (!same_generators(std::in_place_type<Graph>) ||
        !same_generators(std::in_place_type<BuiltinGenerator>)) {
        return ::testing::AssertionFailure() << "the generators differ";
    }
    const auto settings = [](const World& w) {
        return std::tie(w.seed, w.voxel_size, w.precision, w.parameters, w.bounds, w.optimizations,
                        w.materials, w.texture_mode, w.modifiers);
    };
    return ::testing::AssertionResult(settings(a) == settings(b)) << "the settings differ";
}

std::string png_bytes(int width, int height, int depth, int color_type, std::string samples) {
    std::string bytes;
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, nullptr, nullptr, nullptr);
    png_infop info = png_create_info_struct(png);
    const auto append = [](png_structp writer, png_bytep data, std::size_t size) {
        static_cast<std::string*>(png_get_io_ptr(writer))->append(data, data + size);
    };
    png_set_write_fn(png, &bytes, append, [](png_structp) {});
    png_set_IHDR(png, info, width, height, depth, color_type, PNG_INTERLACE_ADAM7, 0, 0);
    png_set_gAMA(png, info, 1 / 2.2);
    const std::array<png_color, 2> palette{{{51, 1, 2}, {204, 3, 4}}};
    if (color_type == PNG_COLOR_TYPE_PALETTE)
        png_set_PLTE(png, info, palette.data(), palette.size());
    std::vector<png_bytep> rows(height);
    for (std::size_t row = 0; row < rows.size(); ++row) {
        rows[row] =
            reinterpret_cast<png_bytep>(samples.data()) + row * samples.size() / rows.size();
    }
    png_set_rows(png, info, rows.data());
    png_write_png(png, info, PNG_TRANSFORM_IDENTITY, nullptr);
    png_destroy_write_struct(&png, &info);
    return bytes;
}

}  // namespace karst::readers
