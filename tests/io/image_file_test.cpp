#include "karst/image_file.h"

#include <png.h>
#include <stb_image_write.h>
#include <tinyexr.h>

#include <array>
#include <map>
#include <vector>

#include "base/paths.h"
#include "karst/world_file.h"
#include "reader_support.h"

namespace karst::readers {
namespace {

using namespace std::string_literals;
using Pixels = std::vector<float>;

Pixels pixels_of(const std::filesystem::path& file) {
    const Image image = load_image(file);
    return {image.pixels().begin(), image.pixels().end()};
}

Pixels png_pixels(int depth, int color_type, const std::string& samples) {
    ScratchFolder folder;
    return pixels_of(folder.write("a.png", png_bytes(1, 2, depth, color_type, samples)));
}

std::string image_error(std::string_view name, std::string_view bytes) {
    ScratchFolder folder;
    return error_of([&] { (void)load_image(folder.write(name, bytes)); });
}

/// Two by two pixels whose red is 0, 0.2, 0.8 and 1, in each format that a library can write.
void write_samples(ScratchFolder& folder) {
    const std::array<unsigned char, 12> bytes{0, 9, 9, 51, 9, 9, 204, 9, 9, 255, 9, 9};
    const std::array<float, 12> floats{0, 0, 0, 0.2F, 0, 0, 0.8F, 0, 0, 1, 0, 0};
    const auto append = [](void* text, void* data, int size) {
        static_cast<std::string*>(text)->append(static_cast<char*>(data), size);
    };
    std::map<std::string, std::string> files;
    stbi_write_png_to_func(append, &files["a.png"], 2, 2, 3, bytes.data(), 0);
    stbi_write_bmp_to_func(append, &files["a.bmp"], 2, 2, 3, bytes.data());
    stbi_write_tga_to_func(append, &files["a.tga"], 2, 2, 3, bytes.data());
    stbi_write_jpg_to_func(append, &files["a.jpg"], 2, 2, 3, bytes.data(), 100);
    stbi_write_hdr_to_func(append, &files["a.hdr"], 2, 2, 3, floats.data());
    for (const auto& [name, contents] : files) folder.write(name, contents);
    SaveEXR(floats.data(), 2, 2, 3, 0, utf8_of(folder / "a.exr").c_str(), nullptr);
}

constexpr std::array kSamples{"a.png", "a.bmp", "a.tga", "a.jpg", "a.hdr", "a.exr"};

TEST(ImageFile, PngGivesRedAtFullDepthWithoutGamma) {
    EXPECT_EQ(png_pixels(8, PNG_COLOR_TYPE_GRAY, "\x33\xFF"), (Pixels{0.2F, 1}));
    EXPECT_EQ(png_pixels(8, PNG_COLOR_TYPE_RGBA, "\x33\1\2\0\xCC\4\5\6"s), (Pixels{0.2F, 0.8F}));
    EXPECT_EQ(png_pixels(8, PNG_COLOR_TYPE_PALETTE, "\1\0"s), (Pixels{0.8F, 0.2F}));
    EXPECT_EQ(png_pixels(1, PNG_COLOR_TYPE_GRAY, "\x80\0"s), (Pixels{1, 0}));
    EXPECT_EQ(png_pixels(16, PNG_COLOR_TYPE_GRAY, "\0\1\x12\x34"s),
              (Pixels{1 / 65535.0F, 0x1234 / 65535.0F}));
    EXPECT_EQ(png_pixels(16, PNG_COLOR_TYPE_RGB, "\1\2xxxx\xFF\xFFxxxx"),
              (Pixels{258 / 65535.0F, 1}));
}

TEST(ImageFile, PngOfAnySizeAndKindKeepsEveryPixel) {
    ScratchFolder folder;
    for (const auto [color_type, channels] : {std::array{PNG_COLOR_TYPE_GRAY, 1},
                                              {PNG_COLOR_TYPE_GA, 2},
                                              {PNG_COLOR_TYPE_RGB, 3},
                                              {PNG_COLOR_TYPE_RGBA, 4}}) {
        for (const auto [width, height] : {std::array{1, 9}, {9, 1}, {3, 3}, {13, 11}}) {
            std::string samples;
            Pixels expected;
            for (int value = 1; value < 401 * width * height; value += 401) {
                samples += {static_cast<char>(value >> 8), static_cast<char>(value)};
                samples.append(2 * channels - 2, '\x40');
                expected.push_back(static_cast<float>(value) / 65535);
            }
            const auto file =
                folder.write("a.png", png_bytes(width, height, 16, color_type, samples));
            EXPECT_EQ(load_image(file), Image(width, height, expected)) << channels << " " << width;
        }
    }
}

TEST(ImageFile, EveryFormatGivesRedWithTheTopRowFirst) {
    ScratchFolder folder;
    write_samples(folder);
    for (const char* name : kSamples) {
        const Pixels pixels = pixels_of(folder / name);
        const Pixels expected{0, 0.2F, 0.8F, 1};
        const double loss = name == "a.jpg"s ? 0.02 : name == "a.hdr"s ? 0.004 : 0;
        ASSERT_EQ(pixels.size(), 4U) << name;
        for (std::size_t at = 0; at < 4; ++at) EXPECT_NEAR(pixels[at], expected[at], loss) << name;
    }
}

TEST(ImageFile, ExrKeepsValuesBeyondOne) {
    const ScratchFolder folder;
    const Pixels heights{-12.5F, 0, 1024, 0.25F, 3, 4};
    for (const int as_half : {0, 1}) {
        ASSERT_EQ(
            SaveEXR(heights.data(), 3, 2, 1, as_half, utf8_of(folder / "a.exr").c_str(), nullptr),
            0);
        EXPECT_EQ(load_image(folder / "a.exr"), Image(3, 2, heights));
    }
}

/// The file with another value for an attribute of one byte, whose type has the same name.
std::string with_attribute(std::string exr, const std::string& name, char value) {
    const std::string heading = name + '\0' + name + "\0\1\0\0\0"s;
    exr.at(exr.rfind(heading) + heading.size()) = value;
    return exr;
}

TEST(ImageFile, ExrLineOrderDoesNotFlipThePicture) {
    ScratchFolder folder;
    write_samples(folder);
    const std::string exr = contents_of(folder / "a.exr");
    EXPECT_EQ(pixels_of(folder.write("b.exr", with_attribute(exr, "lineOrder", 1))),
              (Pixels{0, 0.2F, 0.8F, 1}));
    constexpr char kDwaa = 8;
    EXPECT_TRUE(
        mentions(image_error("c.exr", with_attribute(exr, "compression", kDwaa)), {"ZIP or PIZ"}));
}

TEST(ImageFile, ExrTilesAreJoined) {
    // Three by two pixels, in tiles of two by two.
    std::array<Pixels, 2> samples{Pixels{1, 2, 4, 5}, Pixels{3, 0, 6, 0}};
    std::array planes{reinterpret_cast<unsigned char*>(samples[0].data()),
                      reinterpret_cast<unsigned char*>(samples[1].data())};
    std::array tiles{EXRTile{0, 0, 0, 0, 2, 2, &planes[0]}, EXRTile{1, 0, 0, 0, 1, 2, &planes[1]}};
    const EXRImage image{
        .tiles = tiles.data(), .width = 3, .height = 2, .num_channels = 1, .num_tiles = 2};
    EXRChannelInfo channel{.name = "Y"};
    int type = TINYEXR_PIXELTYPE_FLOAT;
    const EXRHeader header{.data_window = {0, 0, 2, 1},
                           .tiled = 1,
                           .tile_size_x = 2,
                           .tile_size_y = 2,
                           .channels = &channel,
                           .pixel_types = &type,
                           .num_channels = 1,
                           .requested_pixel_types = &type};
    const ScratchFolder folder;
    ASSERT_EQ(SaveEXRImageToFile(&image, &header, utf8_of(folder / "a.exr").c_str(), nullptr), 0);
    EXPECT_EQ(pixels_of(folder / "a.exr"), (Pixels{1, 2, 3, 4, 5, 6}));
}

TEST(ImageFile, RawHeightmapsAreSquareAndLittleEndian) {
    ScratchFolder folder;
    EXPECT_EQ(pixels_of(folder.write("a.raw", "\0\x33\xCC\xFF"s)), (Pixels{0, 0.2F, 0.8F, 1}));
    EXPECT_EQ(pixels_of(folder.write("b.RAW", "\2\1")), Pixels{258 / 65535.0F});
    EXPECT_EQ(pixels_of(folder.write("a.r32", "\0\0\x20\xC1"s)), Pixels{-10});
    EXPECT_TRUE(mentions(image_error("a.r16", "123456"), {"a.r16", "6 bytes", "square"}));
}

/// Loads a world with that image, saves it, and gives the image of the saved world.
Image image_after_saving(ScratchFolder& folder, const std::string& image) {
    const World world =
        parse_world(R"({"generator": {"type": "Image", "image": )" + image + "}}", folder.path())
            .world;
    save_world(world, folder / "saved.json");
    const World saved = load_world(folder / "saved.json").world;
    EXPECT_TRUE(same_worlds(saved, world)) << image;
    return std::get<Image>(std::get<BuiltinGenerator>(saved.generator).properties.at("image"));
}

TEST(ImageFile, ARawLayoutIsReadAndSaved) {
    ScratchFolder folder;
    folder.write("a.raw", "\0\0\x12\x34\xFF\xFF\0\1"s);
    const Pixels big{0, 0x1234 / 65535.0F, 1, 1 / 65535.0F};
    EXPECT_EQ(image_after_saving(folder, R"({"file": "a.raw", "byte_order": "Big"})"),
              Image(2, 2, big));
    EXPECT_EQ(image_after_saving(
                  folder, R"({"file": "a.raw", "width": 1, "height": 4, "byte_order": "big"})"),
              Image(1, 4, big));
    EXPECT_EQ(image_after_saving(folder, R"({"file": "a.raw", "width": 4, "height": 1})"),
              Image(4, 1, {0, 0x3412 / 65535.0F, 1, 256 / 65535.0F}));
    EXPECT_EQ(
        image_after_saving(folder, R"({"file": "a.raw", "width": 8, "height": 1})").pixels()[2],
        0x12 / 255.0F);
    EXPECT_EQ(image_after_saving(folder, R"({"file": "a.raw"})").width(), 2);
    EXPECT_TRUE(mentions(folder.read("saved.json"), {R"("image": "a.raw")"}));
    folder.write("f.raw", "\xC1\x20\0\0"s);
    EXPECT_EQ(image_after_saving(
                  folder, R"({"file": "f.raw", "width": 1, "height": 1, "byte_order": "big"})"),
              Image(1, 1, {-10}));

    const auto refusal = [&](const std::string& image) {
        return error_of([&] { (void)image_after_saving(folder, image); });
    };
    EXPECT_TRUE(
        mentions(refusal(R"({"file": "a.raw", "width": 3, "height": 1})"), {"8 bytes", "3 x 1"}));
    EXPECT_TRUE(mentions(refusal(R"({"file": "a.raw", "width": 4})"), {"\"height\" is missing"}));
    EXPECT_TRUE(mentions(refusal(R"({"file": "a.png", "byte_order": "big"})"), {"only for .raw"}));
}

TEST(ImageFile, BigEndianHeightsAreNotTakenForSpikes) {
    ScratchFolder folder;
    std::string little;
    std::string big;
    std::string coarse;
    Pixels expected;
    for (int pixel = 0; pixel < 33 * 33; ++pixel) {
        const int height = 30'000 + (pixel % 33 - 16) * (pixel / 33 - 16) * 37;
        little += {static_cast<char>(height), static_cast<char>(height >> 8)};
        big += {static_cast<char>(height >> 8), static_cast<char>(height)};
        coarse += {'\0', static_cast<char>(height >> 8)};
        expected.push_back(static_cast<float>(height) / 65535);
    }
    EXPECT_EQ(pixels_of(folder.write("little.r16", little)), expected);
    EXPECT_EQ(image_error("coarse.r16", coarse), "");
    EXPECT_TRUE(mentions(image_error("big.r16", big), {"big-endian", "byte_order"}));
    folder.write("big.r16", big);
    EXPECT_EQ(image_after_saving(folder, R"({"file": "big.r16", "byte_order": "big"})"),
              Image(33, 33, expected));
    EXPECT_NE(image_after_saving(folder, R"({"file": "big.r16", "byte_order": "little"})"),
              Image(33, 33, expected));

    // With no file, they are saved inline.
    const World world{.generator = BuiltinGenerator{"Image", {{"image", Image(33, 33, expected)}}}};
    EXPECT_TRUE(same_worlds(reloaded(world), world));
}

TEST(ImageFile, NamesTheFileAndTheCause) {
    EXPECT_TRUE(
        mentions(error_of([] { (void)load_image("absent.png"); }), {"absent.png", "cannot open"}));
    EXPECT_TRUE(mentions(image_error("a.png", ""), {"a.png", "empty"}));
    EXPECT_TRUE(mentions(image_error("a.png", "some text"), {"not a PNG"}));
    EXPECT_TRUE(
        mentions(image_error("a.png", "version https://git-lfs.github.com"), {"git lfs pull"}));
    EXPECT_TRUE(mentions(image_error("a.r32", "\0\0\xC0\x7F"s), {"pixel (0, 0) is nan"}));
    const std::string huge_tga = "\0\0\3\0\0\0\0\0\0\0\0\0\xFF\xFF\xFF\xFF\x08\0"s;
    EXPECT_TRUE(mentions(image_error("a.tga", huge_tga), {"65535 x 65535", "limit"}));
    ScratchFolder folder;
    std::filesystem::resize_file(folder.write("a.r8", ""), 16'386 * 16'386);
    EXPECT_TRUE(
        mentions(error_of([&] { (void)load_image(folder / "a.r8"); }), {"16386 x 16386", "limit"}));
}

TEST(ImageFile, ATruncatedFileIsRefusedUnlessEveryPixelIsThere) {
    ScratchFolder folder;
    write_samples(folder);
    for (const char* name : kSamples) {
        const std::string whole = contents_of(folder / name);
        const Pixels expected = pixels_of(folder / name);
        for (std::size_t size = 0; size < whole.size(); ++size) {
            Pixels pixels;
            const auto read = [&] {
                pixels = pixels_of(folder.write("cut", whole.substr(0, size)));
            };
            if (!error_of(read).empty()) continue;
            ASSERT_EQ(pixels, expected) << name << " cut to " << size << " of " << whole.size();
        }
    }
}

}  // namespace
}  // namespace karst::readers
