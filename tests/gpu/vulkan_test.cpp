#include <gmock/gmock.h>

#include <algorithm>
#include <array>
#include <numeric>

#include "gpu/test_gpu.h"
#include "gpu/vulkan/pipeline.h"
#include "karst/error.h"

namespace karst::vulkan {
namespace {

using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

constexpr VkBufferUsageFlags kStorageUsage = VK_BUFFER_USAGE_STORAGE_BUFFER_BIT;

TEST(Vulkan, RunsAComputeShader) {
    const Device& device = test_gpu().device();
    const SetLayout layout(device, {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER});
    const ShaderSource source{.path = "scale.comp", .files = {{"scale.comp", R"(
        layout(local_size_x = 64) in;
        layout(set = 0, binding = 0) buffer Values { uint values[]; };
        layout(push_constant) uniform Constants { uint factor; };
        void main() { values[gl_GlobalInvocationID.x] *= factor; }
    )"}}};
    const Pipeline pipeline(device, source, {layout});
    std::vector<std::uint32_t> values(256);
    std::iota(values.begin(), values.end(), 0);
    const Buffer buffer(device, bytes_of(values).size(), kStorageUsage, Memory::Readback);
    DescriptorSet set(layout);
    set.bind(0, buffer);

    Commands commands(device);
    commands.begin();
    commands.upload(buffer, bytes_of(values));
    commands.barrier();
    pipeline.bind(commands);
    pipeline.bind(commands, 0, set);
    pipeline.push(commands, bytes_of_value(std::uint32_t{3}));
    pipeline.dispatch(commands, 4);
    commands.submit_and_wait();

    for (const std::uint32_t i : values) ASSERT_EQ(buffer.mapped<std::uint32_t>()[i], 3 * i);
}

TEST(Vulkan, ATextureComesBackAsItWent) {
    const Device& device = test_gpu().device();
    Texture texture(
        device, {.size = {4, 2, 1}, .type = VK_IMAGE_VIEW_TYPE_2D_ARRAY, .layers = 3, .levels = 3});
    std::array<std::uint32_t, 24> texels{};
    std::iota(texels.begin(), texels.end(), 1000);
    const Buffer back(device, sizeof texels, 0, Memory::Readback);
    Commands commands(device);
    commands.begin();
    commands.upload(texture, bytes_of(texels));
    commands.download(texture, back);
    commands.submit_and_wait();
    EXPECT_TRUE(std::ranges::equal(back.mapped<std::uint32_t>(), texels));
}

TEST(Vulkan, BuffersShareBlocksWithoutOverlapAndGiveThemBack) {
    const Gpu gpu(validating_options());
    std::vector<Buffer> buffers(300);
    for (std::size_t step = 0; step < 1000; ++step) {
        const std::size_t i = step * 7 % buffers.size();
        buffers[i] = Buffer(gpu.device(), step * 7919 % 300'000 + 1, 0, Memory::Upload);
        std::ranges::fill(buffers[i].mapped(), std::byte(i));
    }
    for (std::size_t i = 0; i < buffers.size(); ++i) {
        EXPECT_EQ(std::ranges::count(buffers[i].mapped(), std::byte(i)), buffers[i].size());
    }
    EXPECT_THAT(gpu.device().allocator().block_count(), ::testing::AnyOf(3, 4));
    buffers.clear();
    EXPECT_EQ(gpu.device().allocator().block_count(), 1);
}

TEST(Vulkan, TheLayersReportAMissingBarrier) {
    std::string messages;
    const Gpu gpu({.validation = true, .on_message = [&](auto text) { messages += text; }});
    const Buffer buffer(gpu.device(), 64, 0, Memory::Device);
    Commands commands(gpu.device());
    commands.begin();
    commands.fill(buffer, 1);
    commands.fill(buffer, 2);
    EXPECT_THAT(messages, HasSubstr("WRITE_AFTER_WRITE"));
}

TEST(Vulkan, ErrorsNameTheirCause) {
    const ShaderSource bad{.path = "bad.comp", .files = {{"bad.comp", "\nvoid main() { x; }\n"}}};
    EXPECT_THAT([&] { (void)compile_shader(VK_SHADER_STAGE_COMPUTE_BIT, bad); },
                ThrowsMessage<Error>(HasSubstr("bad.comp:2")));
    EXPECT_THAT([] { Gpu({.device = "no such card"}); },
                ThrowsMessage<Error>(HasSubstr(test_gpu().info().name)));
    EXPECT_THROW((void)adopt_gpu({}), Error);
}

}  // namespace
}  // namespace karst::vulkan
