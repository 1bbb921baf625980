// Files as people really have them: each form gives the clean file's result.

#include <clocale>
#include <cstdlib>
#include <locale>

#include "godot/import_support.h"
#include "karst/edit_file.h"
#include "karst/glsl.h"

namespace karst::readers {
namespace {

namespace fs = std::filesystem;

/// Each is -2.5 at the origin, and reads the pixel 0.2 from "Höhen 山/a b.r8".
constexpr std::string_view kRealWorld = R"({
  "parameters": {"größe": 1.25e1},
  "precision": "single",
  "generator": {"type": "Graph", "nodes": {
    "map": {"type": "Image", "image": "Höhen 山/a b.r8", "filter": "Bilinear"},
    "out": {"type": "OutputSDF", "sdf": "y - größe * map * 0.5 - 1.25"}}},
  "modifiers": [{"shape": "Sphere", "operation": "Union", "position": [1000.5, 0, 0]}]
}
)";

constexpr std::string_view kRealResource = R"([gd_resource type="VoxelGeneratorImage" format=3]
[ext_resource type="Image" path="res://Höhen 山/a b.r8" id="1"]
[resource]
image = ExtResource("1")
offset = Vector2(1, 2)
height_start = 1.25
height_range = 6.25
)";

std::string swapped(std::string_view original,
                    std::initializer_list<std::pair<std::string_view, std::string_view>> changes) {
    std::string text(original);
    for (const auto& [from, to] : changes) {
        EXPECT_NE(text.find(from), std::string::npos) << from;
        for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size())
            text.replace(at, from.size(), to);
    }
    return text;
}

std::vector<std::string> encodings_of(std::string_view text) {
    const std::string windows = swapped(text, {{"\n", "\r\n"}});
    std::string little;
    std::string big;
    for (const char16_t unit :
         fs::path(std::u8string(windows.begin(), windows.end())).u16string()) {
        little += {static_cast<char>(unit), static_cast<char>(unit >> 8)};
        big += {static_cast<char>(unit >> 8), static_cast<char>(unit)};
    }
    return {std::string(text),
            windows,
            swapped(text, {{"\n", "\r"}}),
            swapped(text, {{"\n", "\n \t\n\n"}}),
            "\xEF\xBB\xBF" + windows,
            little,
            big,
            "\xFF\xFE" + little,
            "\xFE\xFF" + big};
}

World load_beside_map(std::string_view name, std::string_view text) {
    ScratchFolder folder;
    folder.write("Meine Wälder/Höhen 山/a b.r8", "\x33");
    const World world = load_world(folder.write("Meine Wälder/" + std::string(name), text)).world;
    save_world(world, folder / "Kopie ü.json");
    return load_world(folder / "Kopie ü.json").world;
}

void expect_clean_result(std::string_view name, std::string_view clean, std::string_view other) {
    const World expected = load_beside_map(name, clean);
    EXPECT_EQ(Field(expected).sample({}), -2.5);
    for (const std::string_view text : {clean, other}) {
        for (const std::string& bytes : encodings_of(text))
            EXPECT_TRUE(same_worlds(load_beside_map(name, bytes), expected)) << bytes;
    }
}

TEST(RealFiles, WorldsInEveryForm) {
    expect_clean_result("a.json", kRealWorld,
                        swapped(kRealWorld, {{"{\n", "/* 🗻 */ { // \"open\n"},
                                             {"]}]", ",],},],"},
                                             {"山/", R"(山\\)"},
                                             {"Graph", "GRAPH"},
                                             {"Image", "image2d"},
                                             {"OutputSDF", "outputsdf"},
                                             {"Bilinear", "BILINEAR"},
                                             {"single", "Single"},
                                             {"Sphere", "sphere"},
                                             {"Union", "UNION"}}));
    for (const char* path : {R"(maps\height.png)", R"(C:\users\a.png)", R"(maps\new.png)"}) {
        const std::string text = swapped(kRealWorld, {{"Höhen 山/a b.r8", path}});
        EXPECT_TRUE(mentions(error_of([&] { (void)parse_world(text); }), {"line 5", "backslash"}));
    }
}

TEST(RealFiles, GodotResourcesInEveryForm) {
    expect_clean_result("a.tres", kRealResource,
                        swapped(kRealResource, {{"[resource]", "; one\n# two\n[resource] // three"},
                                                {"Vector2(1, 2)", "vector2(1, 2,)"},
                                                {"山/", R"(山\\)"},
                                                {"VoxelGeneratorImage", "voxelgeneratorimage"},
                                                {"ExtResource", "EXTRESOURCE"}}));
    const std::string image =
        R"(data = {"data": packedbytearray(0, 128), "format": "r16", "height": 1, "width": 1})";
    EXPECT_EQ(import_text(resource("VOXELGENERATORIMAGE",
                                   "height_start = 0\nheight_range = -1\nimage = subresource(1)",
                                   sub_resource("image", 1, image)))
                  .at({}),
              32768 / 65535.0F);
}

/// What a host gets from Karst, as text.
std::string everything_in_text() {
    const World world = load_beside_map("a.json", kRealWorld);
    const ScratchFolder folder;
    save_world({.seed = 1234567, .voxel_size = 1234.5, .modifiers = world.modifiers},
               folder / "a.json");
    const Edit edit = EditReader(world).parse(R"({"shape": "Sphere", "scale": 1234.5})");
    EXPECT_EQ(std::get<Shape>(edit.action).scale, 1234.5);
    EXPECT_EQ(Field(world).sample({}), -2.5);
    EXPECT_EQ(Field(load_beside_map("a.tres", kRealResource)).sample({}), -2.5);
    return folder.read("a.json") + to_glsl(Field(world)).text;
}

#ifdef __GLIBC__
// German has a decimal comma and groups by points; the decimal mark of Pashto is two bytes long.
TEST(RealFiles, TheHostsLocaleChangesNothing) {
    const std::string expected = everything_in_text();
    const ScratchFolder folder;
    setenv("LOCPATH", folder.path().c_str(), 1);
    for (const std::string name : {"de_DE", "ps_AF"}) {
        const std::string command =
            "localedef -f UTF-8 -i " + name + " '" + (folder / name).string() + "'";
        if (std::system(command.c_str()) != 0) GTEST_SKIP() << "this needs the package `locales`";
        const std::locale before = std::locale::global(std::locale(name));
        EXPECT_STRNE(std::localeconv()->decimal_point, ".");
        EXPECT_EQ(everything_in_text(), expected) << name;
        std::locale::global(before);
    }
    unsetenv("LOCPATH");
}
#elif defined(_WIN32)
TEST(RealFiles, TheHostsLocaleChangesNothing) {
    const std::string expected = everything_in_text();
    ASSERT_NE(std::setlocale(LC_ALL, "German"), nullptr);
    EXPECT_STREQ(std::localeconv()->decimal_point, ",");
    EXPECT_EQ(everything_in_text(), expected);
    std::setlocale(LC_ALL, "C");
}
#endif

TEST(RealFiles, NoNameReachesTheGlsl) {
    const auto glsl_with = [](const std::string& word, const std::string& text) {
        const Function function{{{text, "CustomOutput", {{"value", "y - " + word + "_size"}}}}};
        World world{
            .generator = Graph{{{word, "Function", {{"function", text}}},
                                {text + "!", "Comment", {{"text", text}}},
                                {word + "_map", "Image", {{"image", Image(1, 1, {1}, text)}}},
                                {text, "OutputSDF", {{"sdf", word + " + " + word + "_map"}}}},
                               {{text, function}}},
            .parameters = {{word + "_size", 2}, {text + "?", 1}}};
        world.materials.set(0, {.name = text, .normal_texture = text});
        return to_glsl(Field(world), {{Output::Sdf, Output::Type, Output::Material}}).text;
    };
    EXPECT_EQ(glsl_with("gl_Position", "*/ }\n#error \"$0 {}\\"), glsl_with("plain", "text"));
}

TEST(RealFiles, TheSchemaLinkSurvivesSaving) {
    ScratchFolder folder;
    const auto link_in = [&](std::string_view name) {
        const std::string text = folder.read(name);
        const std::size_t start = text.find(R"("$schema": ")");
        return start == std::string::npos ? ""
                                          : text.substr(start + 12, text.find("\",") - start - 12);
    };
    const LoadedWorld loaded = load_world(folder.write("a/w.json", R"({"$schema": "..\\s.json"})"));
    save_world(loaded.world, folder / "moved.json", {.schema = loaded.schema});
    EXPECT_EQ(link_in("moved.json"), "s.json");
    save_world(loaded.world, folder / "a/w.json");
    EXPECT_EQ(link_in("a/w.json"), "../s.json");
    save_world(loaded.world, folder / "new.json");
    EXPECT_EQ(link_in("new.json"), "");
    save_world({}, folder.write("uri.json", R"({"$schema": "file:///a/../s.json"})"));
    EXPECT_EQ(link_in("uri.json"), "file:///a/../s.json");
    save_world({}, folder.write("broken.json", R"({"$schema": )"));
    EXPECT_EQ(link_in("broken.json"), "");
}

std::string repeated(std::string_view text, std::size_t count) {
    std::string all;
    while (count-- > 0) all += text;
    return all;
}

TEST(RealFiles, SizesBeyondTheLimitsAreNamed) {
    const auto refusal = [](const std::string& text) {
        return error_of([&] { (void)parse_world(text); });
    };
    EXPECT_TRUE(
        mentions(refusal("[" + repeated("0,", 5'000'000) + "]"), {"more than 5000000 values"}));
    EXPECT_TRUE(
        mentions(refusal("{" + repeated(R"("a":0,)", 100'001) + "}"), {"more than 100000 nodes"}));
    EXPECT_TRUE(mentions(refusal("{" + repeated(R"("a":0,)", 100'000) + "}"), {"duplicate key"}));
    EXPECT_TRUE(mentions(refusal(repeated("[", 65) + repeated("]", 65)), {"more than 64 deep"}));
    EXPECT_TRUE(mentions(refusal(repeated("[", 64) + repeated("]", 64)), {"expected an object"}));
    EXPECT_TRUE(
        mentions(import_error(resource("VoxelGeneratorGraph", "a = {" + repeated("1:1,", 100'001))),
                 {"more than 100000 entries"}));
    EXPECT_TRUE(
        mentions(refusal('"' + std::string((1 << 20) + 1, 'a') + '"'), {"longer than 1 MiB"}));
    EXPECT_TRUE(
        mentions(import_error(resource("VoxelGeneratorGraph", "a = [" + repeated("0,", 5'000'001))),
                 {"more than 5000000 values"}));
    if (!fs::exists("/dev/zero")) return;
    EXPECT_TRUE(mentions(refusal(R"({"generator": {"type": "Image", "image": "/dev/zero"}})"),
                         {"128 MiB"}));
}

}  // namespace
}  // namespace karst::readers
