// The parts of the GLSL includes that are there for engines, and that Karst's renderer does not
// use.

#include <gmock/gmock.h>

#include "gpu/test_gpu.h"
#include "gpu/vulkan/pipeline.h"
#include "karst/geometry.h"

namespace karst::vulkan {
namespace {

constexpr const char* kIncludesShader = R"(
    #include "seams.glsl"
    #include "texture_blend.glsl"
    layout(set = 0, binding = 0) uniform sampler2DArray textures;
    layout(set = 0, binding = 1) buffer Results { vec3 results[]; };

    KarstTriplanar facing(vec3 normal) {
        return karst_triplanar(vec3(0.5), vec3(0.0), vec3(0.0), normalize(normal), 4.0);
    }
    void main() {
        results[0] = karst_triplanar_color(textures, vec2(0, 1), facing(vec3(0, 1, 0))).rgb;
        results[1] = karst_triplanar_color(textures, vec2(0, 1), facing(vec3(0, -1, 0))).rgb;
        results[2] = karst_triplanar_color(textures, vec2(0, 1), facing(vec3(1, 1, 0))).rgb;
        results[3] = karst_blend_colors(textures, karst_unpack_bytes(0x03010002u),
                                        vec4(karst_unpack_bytes(0x0000c040u)), 0.0,
                                        facing(vec3(1, 2, 3))).rgb;
        results[4] = karst_triplanar_normal(textures, vec2(3), facing(vec3(0, 0, 1)));
        results[5] = karst_triplanar_normal(textures, vec2(3), facing(vec3(0, 0, -1)));
        results[6] = karst_blend_normals(textures, uvec4(0, 3, 1, 2), vec4(0, 9, 0, 0), 0.0,
                                         facing(vec3(1, 0, 0)));
        results[7] = karst_stitch(vec3(1), vec4(2, 3, 4, uintBitsToFloat(0x0101u)), 1);
    })";

TEST(Includes, ProjectAndBlendLayers) {
    const Device& device = test_gpu().device();
    const SetLayout layout(
        device, {VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER});
    const Pipeline pipeline(device, {.path = "a.comp", .files = {{"a.comp", kIncludesShader}}},
                            {layout});
    // Red, green, blue, and a normal that leans to the picture's right: (0.6, 0, 0.8).
    const std::vector<std::uint8_t> texels{255, 0, 0,   0, 0,   255, 0,   0,
                                           0,   0, 255, 0, 204, 128, 230, 0};
    const std::vector<Vec3f> expected{{1, 0, 0},       {0, 1, 0},     {0.5, 0.5, 0},
                                      {0.75, 0, 0.25}, {0.6, 0, 0.8}, {-0.6, 0, -0.8},
                                      {0.8, 0, -0.6},  {2, 3, 4}};
    Texture texture(device, {.type = VK_IMAGE_VIEW_TYPE_2D_ARRAY, .layers = 4});
    const auto sampler = make_sampler(device);
    const Buffer results(device, 16 * expected.size(), VK_BUFFER_USAGE_STORAGE_BUFFER_BIT,
                         Memory::Readback);
    DescriptorSet set(layout);
    set.bind(0, texture, sampler.get());
    set.bind(1, results);
    Commands commands(device);
    commands.begin();
    commands.upload(texture, bytes_of(texels));
    pipeline.bind(commands);
    pipeline.bind(commands, 0, set);
    pipeline.dispatch(commands, 1);
    commands.submit_and_wait();

    for (std::size_t i = 0; i < expected.size(); ++i) {
        for (int axis = 0; axis < 3; ++axis)
            EXPECT_NEAR(results.mapped<float>()[4 * i + axis], expected[i][axis], 0.01) << i;
    }
}

}  // namespace
}  // namespace karst::vulkan
