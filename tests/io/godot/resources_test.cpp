#include <cmath>
#include <numbers>

#include "import_support.h"

namespace karst::readers {
namespace {

Property property_of(const Imported& imported, const std::string& name) {
    return std::get<BuiltinGenerator>(imported.world.generator).properties.at(name);
}

Imported with_noise(const std::string& sections, Engine engine = Engine::Godot4) {
    return import_text(
        resource("VoxelGeneratorNoise2D", "noise = SubResource(1)", sections, engine));
}

Property noise_of(const std::string& sections, Engine engine = Engine::Godot4) {
    return property_of(with_noise(sections, engine), "noise");
}

Property image_of(const std::string& format, const std::string& bytes) {
    const std::string image =
        sub_resource("Image", 1,
                     R"(data = {"width": 2, "height": 1, "mipmaps": false, "format": ")" + format +
                         R"(", "data": )" + bytes + "}");
    return property_of(
        import_text(resource("VoxelGeneratorImage", "image = SubResource(1)", image)), "image");
}

TEST(GodotNoise, TheEnginesClassHasItsOwnDefaults) {
    NoiseSettings expected{.noise_type = NoiseType::OpenSimplex2S,
                           .period = 100,
                           .fractal_octaves = 5,
                           .cellular_distance_function = CellularDistance::Euclidean};
    EXPECT_EQ(noise_of(sub_resource("FastNoiseLite", 1, "domain_warp_amplitude = 5.0")),
              Property(expected));
    expected.seed = 4;
    expected.offset = {1, 2, 3};
    expected.warp_noise = {
        WarpType::OpenSimplex2, 4, 20, 30, WarpFractal::DomainWarpProgressive, 5, 6, 0.5};
    const std::string warped = "seed = 4\noffset = Vector3(1, 2, 3)\ndomain_warp_enabled = true\n";
    EXPECT_EQ(noise_of(sub_resource("FastNoiseLite", 1, warped)), Property(expected));
    expected.warp_noise = {
        WarpType::BasicGrid, 4, 8, 7, WarpFractal::DomainWarpIndependent, 2, 3, 0.25};
    EXPECT_EQ(
        noise_of(sub_resource(
            "FastNoiseLite", 1,
            warped +
                "domain_warp_type = 2\ndomain_warp_frequency = 0.125\ndomain_warp_amplitude = 7.0\n"
                "domain_warp_fractal_type = 2\ndomain_warp_fractal_octaves = 2\n"
                "domain_warp_fractal_lacunarity = 3.0\ndomain_warp_fractal_gain = 0.25")),
        Property(expected));
}

TEST(GodotNoise, VoxelToolsClassesAreKnownByTheirOldNamesToo) {
    const std::string properties =
        "period = 8.0\nfractal_octaves = 99\nwarp_noise = SubResource(2)";
    const NoiseSettings expected{
        .period = 8, .fractal_octaves = 32, .warp_noise = WarpSettings{.seed = 5}};
    for (const std::string prefix : {"ZN_", ""}) {
        EXPECT_EQ(noise_of(sub_resource(prefix + "FastNoiseLiteGradient", 2, "seed = 5") +
                           sub_resource(prefix + "FastNoiseLite", 1, properties)),
                  Property(expected));
    }
    EXPECT_EQ(noise_of(sub_resource("FastNoiseLite", 1), Engine::Godot3),
              Property(NoiseSettings{}));
    EXPECT_EQ(noise_of(sub_resource("OpenSimplexNoise", 1, "persistence = 0.4"), Engine::Godot3),
              Property(OpenSimplexSettings{.persistence = 0.4}));
}

TEST(GodotNoise, FastNoise2WarnsAndRefusesAnEncodedTree) {
    const Imported imported =
        with_noise(sub_resource("FastNoise2", 1, "noise_type = 6\nterrace_enabled = true"));
    EXPECT_EQ(property_of(imported, "noise"),
              Property(FastNoise2Settings{.noise_type = FastNoise2Settings::Type::CellularValue,
                                          .terrace_enabled = true}));
    EXPECT_TRUE(mentions(imported.warnings, {"FastNoise2", "values differ"}));
    EXPECT_TRUE(mentions(error_of([] {
                             with_noise(sub_resource(
                                 "FastNoise2", 1, "noise_type = 5\nencoded_node_tree = \"DQ==\""));
                         }),
                         {"encoded node tree"}));
}

TEST(GodotNoise, NamesWhatItDoesNotKnow) {
    EXPECT_TRUE(mentions(with_noise(sub_resource("ZN_FastNoiseLite", 1, "sharpness = 2")).warnings,
                         {"line 3", "\"sharpness\" of ZN_FastNoiseLite"}));
    EXPECT_EQ(
        with_noise(sub_resource("ZN_FastNoiseLite", 1, "resource_name = \"a\"\nscript = null"))
            .warnings,
        "");
    EXPECT_TRUE(mentions(error_of([] { with_noise(sub_resource("Gradient", 1)); }),
                         {"\"Gradient\" is not"}));
    EXPECT_TRUE(
        mentions(error_of([] { with_noise(sub_resource("FastNoiseLite", 1, "noise_type = 9")); }),
                 {"noise_type", "not 9"}));
}

TEST(GodotCurve, IsBakedAsItsEngineBakesIt) {
    const auto curve = [](const std::string& extra, Engine engine) {
        const std::string sections =
            sub_resource("ZN_FastNoiseLite", 1) +
            sub_resource("Curve", 2,
                         "_data = [Vector2(0, 0), 0.0, 1.0, 0, 1, Vector2(1, 1), 1.0, 2.0, 1, "
                         "0]\npoint_count = 2\n" +
                             extra);
        return property_of(import_text(resource("VoxelGeneratorNoise2D",
                                                "noise = SubResource(1)\ncurve = SubResource(2)",
                                                sections, engine)),
                           "curve");
    };
    EXPECT_EQ(curve("_limits = [0.0, 1.0, -2.0, 3.0]", Engine::Godot4),
              Property(Curve{{{0, 0, 0, 1}, {1, 1, 1, 2}}, 100, -2, 3}));
    // The table of a straight line is 0, 1/4, 2/4, 1, read at 4x.
    const Field old({Graph{
        {{"curve", "Curve", {{"x", "x"}, {"curve", curve("bake_resolution = 4", Engine::Godot3)}}},
         {"out", "OutputSDF", {{"sdf", "curve"}}}}}});
    EXPECT_NEAR(old.sample({0.25, 0, 0}), 0.25, 1e-6);
    EXPECT_NEAR(old.sample({0.625, 0, 0}), 0.75, 1e-6);
    EXPECT_EQ(old.sample({0.8, 0, 0}), 1);
}

TEST(GodotImage, EmbeddedPixelsGiveTheirRed) {
    EXPECT_EQ(image_of("RGB8", "PoolByteArray( 51, 1, 2, 255, 3, 4, 9, 9, 9 )"),
              Property(Image(2, 1, {0.2F, 1})));
    EXPECT_EQ(image_of("RFloat", "PackedByteArray(\"AAAgwQAAAD8=\")"),
              Property(Image(2, 1, {-10, 0.5F})));
    EXPECT_EQ(image_of("RHalf", "PackedByteArray(0, 193, 1, 0)"),
              Property(Image(2, 1, {-2.5F, 0x1p-24F})));
    EXPECT_TRUE(mentions(error_of([] { image_of("DXT1 RGB8", "PackedByteArray()"); }),
                         {"DXT1", "compressed"}));
    EXPECT_TRUE(
        mentions(error_of([] { image_of("RGB8", "PackedByteArray(1, 2, 3)"); }), {"too few"}));
}

TEST(GodotGenerator, FlatAndWavesFollowTheirFormulas) {
    EXPECT_EQ(import_text(resource("VoxelGeneratorFlat", "height = 3.0")).at({0, 10, 0}), 7);
    EXPECT_EQ(import_text(resource("VoxelGeneratorFlat", "channel = 0\nvoxel_type = 5"))
                  .at({0, -1, 0}, Output::Type),
              5);
    const Imported waves =
        import_text(resource("VoxelGeneratorWaves",
                             "pattern_size = Vector2(10, 20)\npattern_offset = Vector2(1, 2)\n"
                             "offset = Vector2i(3, 4)\niso_scale = 0.5"));
    const double shape =
        0.5 + 0.25 * (std::cos(std::numbers::pi * 3 / 10) + std::sin(std::numbers::pi * 7 / 20));
    EXPECT_NEAR(waves.at({5, 0, 9}), 0.5 * (50 - 30 * shape), 1e-4);
    EXPECT_EQ(waves.warnings, "");
}

TEST(GodotGenerator, Godot3NoiseTakesOneOctaveFarFromTheSurface) {
    const Imported imported =
        import_text(resource("VoxelGeneratorNoise", "noise = SubResource( 1 )",
                             sub_resource("OpenSimplexNoise", 1), Engine::Godot3));
    const auto plain = [](int octaves) {
        return Field({BuiltinGenerator{"Noise3D",
                                       {{"noise", OpenSimplexSettings{.octaves = octaves}},
                                        {"height_start", 0.0},
                                        {"height_range", 300.0}}}});
    };
    const Field field(imported.world);
    const Field first = plain(1);
    const Field all = plain(3);
    for (int y = -10; y < 320; y += 5) {
        const Vec3 position{3.0 * y, 1.0 * y, 7};
        const double rough = first.sample(position);
        EXPECT_NEAR(field.sample(position), std::abs(rough) > 32 ? rough : all.sample(position),
                    1e-4)
            << y;
    }
}

TEST(GodotGenerator, SaysWhatItAssumesAndWhatItCannotImport) {
    const std::string noise = sub_resource("FastNoiseLite", 1);
    EXPECT_TRUE(mentions(
        import_text(resource("VoxelGeneratorNoise", "noise = SubResource(1)", noise)).warnings,
        {"0 and 300"}));
    EXPECT_TRUE(mentions(import_text(resource("VoxelGeneratorFlat", "channel = 2")).warnings,
                         {"channel 2"}));
    EXPECT_TRUE(mentions(import_error(resource("VoxelGeneratorNoise2D", "")), {"has no noise"}));
    EXPECT_TRUE(mentions(import_error(resource("VoxelGeneratorScript", "")), {"runs a script"}));
    EXPECT_TRUE(mentions(import_error(resource("Curve", "")), {"\"Curve\" is not a generator"}));
}

}  // namespace
}  // namespace karst::readers
