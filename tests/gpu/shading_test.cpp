// The colours that the renderer gives to surfaces.

#include <gmock/gmock.h>

#include <cmath>

#include "gpu/render_support.h"
#include "gpu/test_gpu.h"
#include "gpu/vulkan/render_pass.h"
#include "karst/vulkan_interop.h"
#include "scratch_folder.h"
#include "support/support.h"

namespace karst {
namespace {

constexpr Rgb kRed{255, 0, 0};
constexpr Rgb kGreen{0, 255, 0};
constexpr Rgb kBlue{0, 0, 255};

class Shading : public ::testing::Test {
protected:
    static void SetUpTestSuite() {
        shared = std::make_unique<Renderer>(test_gpu(), PictureSize{96, 96}, plain_settings());
    }
    static void TearDownTestSuite() { shared.reset(); }
    void SetUp() override {
        materials.set(0, {.base_color = {1, 0, 0}});
        materials.set(1, {.base_color = {0, 1, 0}});
        materials.set(2, {.base_color = {0, 0, 1}});
    }

    void show(const World& world) {
        show_terrain(renderer, Field(world), {.lod_count = 1, .view_distance = 40}, camera.target);
    }
    /// Draws a frame, and looks at a point in it.
    Rgb seen_at(const Vec3& point) {
        renderer.set_materials(materials);
        renderer.set_settings(settings);
        renderer.render(camera);
        return color_at(renderer.read_color(), camera, point);
    }

    static inline std::unique_ptr<Renderer> shared;
    Renderer& renderer = *shared;
    MaterialRegistry materials;
    RenderSettings settings = plain_settings();
    Camera camera{.position = {0, 40, 0}, .target = {}};
};

World ball_over_ground(const char* radius) {
    const std::string sdf = std::string("min(y, sqrt(x^2 + (y - 8)^2 + z^2) - ") + radius + ")";
    return testing::world_of(sdf.c_str());
}

TEST_F(Shading, MaterialsBlendByWeightAndChangeAtRunTime) {
    show(testing::world_of(
        "y", {{"a", "OutputWeight", {{"layer", 1.0}, {"weight", "clamp(0.5 - x / 16, 0, 1)"}}},
              {"b", "OutputWeight", {{"layer", 2.0}, {"weight", "clamp(0.5 + x / 16, 0, 1)"}}}}));
    EXPECT_EQ(seen_at({-12, 0, 0}), kGreen);
    EXPECT_EQ(seen_at({12, 0, 0}), kBlue);
    const Rgb middle = seen_at({0, 0, 0});
    EXPECT_NEAR(middle[1], 188, 6);  // Half, in sRGB.
    EXPECT_NEAR(middle[2], 188, 6);
    materials.set(2, {.base_color = {1, 0, 0}});
    EXPECT_EQ(seen_at({12, 0, 0}), kRed);
    materials = {};
    EXPECT_NEAR(seen_at({12, 0, 0})[1], 188, 1);  // An index that was never set is grey.
}

TEST_F(Shading, ABlockTypeIsItsMaterial) {
    show(testing::world_of(Graph{{{"kind", "Select", {{"t", "y"}, {"a", 700.0}, {"b", 0.0}}},
                                  {"out", "OutputType", {{"type", "kind"}}}}}));
    materials.set(700, materials[2]);
    EXPECT_EQ(seen_at({}), kBlue);
}

TEST_F(Shading, RulesGoBySlopeAndHeight) {
    show(testing::world_of("y - min(max(x, 0), 8)"));
    settings.rules = {{.material = 1, .slope = {30, 60}},
                      {.material = 2, .height = {6, 100}, .height_blend = 1}};
    EXPECT_EQ(seen_at({-6, 0, 0}), kRed);
    EXPECT_EQ(seen_at({3, 3, 0}), kGreen);
    EXPECT_EQ(seen_at({11, 8, 0}), kBlue);
    // Seen from a centre far along -x, the level ground is a wall.
    settings.environment.planet = {{-1000, 0, 0}, 1010};
    settings.rules[0].slope = {80, 100};
    EXPECT_EQ(seen_at({-6, 0, 0}), kGreen);
}

TEST_F(Shading, ATextureStaysInPlaceFarFromTheOrigin) {
    World world = testing::world_of("y");
    world.precision = Precision::Double;
    const Vec3 corner{24e6, 0, -12e6};  // Of a repeat.
    camera = {corner + Vec3{7.3, 20, 5.1}, corner + Vec3{7.3, 0, 5.1}};
    show(world);
    // Red and green on top, blue and white below.
    materials.set(0, {.base_color = {1, 1, 1},
                      .base_color_texture = KARST_SOURCE_DIR "/tests/gpu/data/quarters.png",
                      .texture_size = 12});
    EXPECT_EQ(seen_at(corner + Vec3{3, 0, 3}), kRed);
    EXPECT_EQ(seen_at(corner + Vec3{9, 0, 3}), kGreen);
    EXPECT_EQ(seen_at(corner + Vec3{3, 0, 9}), kBlue);
}

TEST_F(Shading, ABadTextureIsNamedAndChangesNothing) {
    show(testing::world_of("y"));
    EXPECT_EQ(seen_at({}), kRed);
    ScratchFolder folder;
    const auto error_for = [&](const std::filesystem::path& file) {
        materials.set(0, {.base_color = {0, 0, 0}});
        materials.set(2, {.normal_texture = file});
        return testing::error_of([&] { renderer.set_materials(materials); });
    };
    EXPECT_TRUE(testing::mentions(error_for(folder / "absent.png"), {"material 2", "absent.png"}));
    EXPECT_TRUE(testing::mentions(error_for(folder.write("a.png", "text")), {"not a PNG or JPEG"}));
    for (const char* name : {"gpu/data/quarters.png", "io/mesh/data/level.jpg"}) {
        std::filesystem::copy(std::filesystem::path(KARST_SOURCE_DIR) / "tests" / name,
                              folder / "whole", std::filesystem::copy_options::overwrite_existing);
        const std::string bytes = folder.read("whole");
        // A PNG's last 12 bytes hold no pixels.
        for (std::size_t size = 0; size + 12 < bytes.size(); ++size) {
            ASSERT_TRUE(testing::mentions(error_for(folder.write("cut", bytes.substr(0, size))),
                                          {"material 2"}))
                << name << " cut to " << size;
        }
    }
    renderer.render(camera);
    EXPECT_EQ(color_at(renderer.read_color(), camera, {}), kRed);
}

TEST_F(Shading, ShadowsFallAwayFromTheSunAndAreKeptUntilSomethingChanges) {
    settings = {.environment = {.sun_direction = {1, 1, 0}},
                .quality = {.shadow_cascades = 3, .shadow_map_size = 256, .occlusion_samples = 4}};
    materials = {};
    const auto shadow_ratio = [&] {
        return double(seen_at({-8, 0, 0})[0]) / seen_at({8, 0, 0})[0];
    };
    show(ball_over_ground("3"));
    EXPECT_LT(shadow_ratio(), 0.6);
    EXPECT_EQ(renderer.statistics().shadow_triangles_drawn, 0);
    settings.environment.sun_direction.x = -1;
    EXPECT_GT(shadow_ratio(), 1 / 0.6);
    show(ball_over_ground("-3"));
    EXPECT_NEAR(shadow_ratio(), 1, 0.15);

    // Thick fog leaves the sky's colour, which does not depend on the ground's.
    settings.environment.fog_distance = 2;
    const Rgb foggy = seen_at({});
    materials.set(0, {.base_color = {1, 0, 0}});
    EXPECT_EQ(seen_at({}), foggy);
    EXPECT_GT(foggy[2], foggy[0]);
}

TEST_F(Shading, EachLodHasItsColour) {
    settings.view = RenderView::LodColors;
    camera.position.y = 200;
    show_terrain(renderer, Field(testing::world_of("y")),
                 {.lod_count = 3, .lod_distance = 16, .view_distance = 128}, {});
    const auto difference = [&](double x, double other_x) {
        const Rgb a = seen_at({x, 0, 4});
        const Rgb b = seen_at({other_x, 0, 4});
        return std::abs(a[0] - b[0]) + std::abs(a[1] - b[1]) + std::abs(a[2] - b[2]);
    };
    EXPECT_LT(difference(-8, 8), 10);
    EXPECT_GT(difference(8, 48), 50);
    EXPECT_GT(difference(48, 76), 50);
}

TEST_F(Shading, FlatShadingTakesTheTrianglesNormal) {
    settings.view = RenderView::Normals;
    camera.position.y = 5;
    show(testing::world_of("y - abs(x) * 0.75"));
    EXPECT_GT(seen_at({0.2, 0.15, 0.3})[0], 90);
    settings.flat_shading = true;
    const Rgb flat = seen_at({0.2, 0.15, 0.3});
    EXPECT_NEAR(flat[0], 255 * (0.5 - 0.3), 2);
    EXPECT_NEAR(flat[1], 255 * (0.5 + 0.4), 2);
}

TEST(Presenting, DrawsIntoAHostsPassOnAHostsDevice) {
    const Gpu gpu = adopt_gpu(vulkan_handles(test_gpu()));
    Renderer renderer(gpu, {16, 16}, plain_settings());
    show_terrain(renderer, Field(testing::world_of("y")), {.lod_count = 1, .view_distance = 16},
                 {});
    renderer.render({.position = {0, 5, 0}, .target = {}});

    const vulkan::Device& device = test_gpu().device();
    for (const VkFormat format : {VK_FORMAT_B8G8R8A8_UNORM, VK_FORMAT_B8G8R8A8_SRGB}) {
        const vulkan::RenderPass pass(device, format, VK_FORMAT_UNDEFINED);
        vulkan::Framebuffer window(device, pass, {8, 1}, format);
        const vulkan::Buffer pixels(device, 32, 0, vulkan::Memory::Readback);
        const Presenter presenter(gpu, pass.handle(), format);
        vulkan::Commands commands(device);
        commands.begin();
        window.begin(commands);
        presenter.draw(commands.handle(), renderer, {{4, 0}, {4, 1}});
        window.end(commands);
        commands.download(window.color(), pixels);
        commands.submit_and_wait();
        EXPECT_EQ(pixels.mapped<std::uint8_t>()[4 * 3], 0);
        EXPECT_NEAR(pixels.mapped<std::uint8_t>()[4 * 4], 188, 1);
    }
}

}  // namespace
}  // namespace karst
