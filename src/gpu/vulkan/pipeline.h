#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "gpu/vulkan/bindings.h"
#include "gpu/vulkan/commands.h"
#include "gpu/vulkan/shader.h"

namespace karst::vulkan {

/// Every pipeline has this many bytes of push constants, which all devices offer, in all stages.
inline constexpr std::uint32_t kPushConstantBytes = 128;

enum class DepthMode {
    Ignore,
    Test,       ///< Passes if greater or equal: depth is reversed, with 0 at infinity.
    Write,      ///< The same test.
    WriteLess,  ///< For shadow maps.
};

struct GraphicsSpec {
    VkRenderPass pass = VK_NULL_HANDLE;
    ShaderSource vertex;
    ShaderSource fragment;  ///< With an empty path there is neither this stage nor a colour target.
    std::vector<SetLayout> sets;
    std::vector<VkVertexInputBindingDescription> buffers;
    std::vector<VkVertexInputAttributeDescription> attributes;
    VkPrimitiveTopology topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST;
    VkPolygonMode polygons = VK_POLYGON_MODE_FILL;
    VkCullModeFlags cull = VK_CULL_MODE_NONE;  ///< Front faces are counter-clockwise.
    DepthMode depth = DepthMode::Ignore;
    float depth_slope_bias = 0;
    bool blends = false;  ///< By the source's alpha.
};

class Pipeline {
public:
    Pipeline() = default;
    /// A compute pipeline; set `i` has the layout `sets[i]`.
    Pipeline(const Device& device, const ShaderSource& source, const std::vector<SetLayout>& sets);
    /// A graphics pipeline, with dynamic viewport and scissor.
    Pipeline(const Device& device, const GraphicsSpec& spec);

    explicit operator bool() const { return bool(pipeline_); }
    [[nodiscard]] VkPipeline handle() const { return pipeline_.get(); }
    [[nodiscard]] VkPipelineLayout layout() const { return layout_.get(); }

    void bind(Commands& commands) const;
    void bind(Commands& commands, std::uint32_t index, const DescriptorSet& set) const;
    void push(Commands& commands, std::span<const std::byte> constants) const;
    /// Counts workgroups. Throws `Error` beyond the device's limit, which is 65,535 at least.
    void dispatch(Commands& commands, std::uint32_t x, std::uint32_t y = 1,
                  std::uint32_t z = 1) const;

private:
    VkPipelineBindPoint bind_point_ = VK_PIPELINE_BIND_POINT_COMPUTE;
    Owned<VkPipelineLayout> layout_;
    Owned<VkPipeline> pipeline_;
};

}  // namespace karst::vulkan
