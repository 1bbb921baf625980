#include "gpu/field/probe.h"

#include "gpu/test_gpu.h"

namespace karst::testing {

Probe::Probe() : layout_(test_gpu().device(), std::vector(3, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER)) {}

std::vector<Float4> Probe::run(const std::string& text, std::span<const Float4> inputs,
                               std::span<const std::uint32_t> tables,
                               std::span<const std::uint32_t> edits) {
    constexpr VkBufferUsageFlags kUsage = VK_BUFFER_USAGE_STORAGE_BUFFER_BIT;
    const vulkan::Device& device = test_gpu().device();
    vulkan::Pipeline& pipeline = pipelines_[text];
    if (!pipeline) {
        pipeline = {device,
                    {.path = "probe.comp", .files = {{"probe.comp", text + R"(
            layout(local_size_x = 64) in;
            layout(binding = 2) buffer Points { vec4 points[]; };
            void main() {
                uint n = gl_GlobalInvocationID.x;
                if (n < points.length()) points[n] = probe(n, points[n]);
            })"}}},
                    {layout_}};
    }
    const vulkan::Buffer buffers[] = {{device, vulkan::bytes_of(tables), kUsage},
                                      {device, vulkan::bytes_of(edits), kUsage},
                                      {device, vulkan::bytes_of(inputs), kUsage}};
    vulkan::DescriptorSet set(layout_);
    for (std::uint32_t binding = 0; binding < 3; ++binding) set.bind(binding, buffers[binding]);
    vulkan::Commands commands(device);
    commands.begin();
    pipeline.bind(commands);
    pipeline.bind(commands, 0, set);
    pipeline.dispatch(commands, static_cast<std::uint32_t>(inputs.size() + 63) / 64);
    commands.submit_and_wait();
    const std::span<Float4> results = buffers[2].mapped<Float4>();
    return {results.begin(), results.end()};
}

}  // namespace karst::testing
