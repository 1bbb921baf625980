#pragma once

#include "gpu/vulkan/commands.h"

namespace karst::vulkan {

/// One subpass with a colour attachment, a depth attachment or both. It clears the area drawn.
class RenderPass {
public:
    /// `VK_FORMAT_UNDEFINED` leaves an attachment out.
    RenderPass(const Device& device, VkFormat color, VkFormat depth);

    [[nodiscard]] VkRenderPass handle() const { return pass_.get(); }

private:
    Owned<VkRenderPass> pass_;
};

/// The textures that a pass draws into. Outside the pass they are ready for sampling.
class Framebuffer {
public:
    Framebuffer() = default;
    Framebuffer(const Device& device, const RenderPass& pass, VkExtent2D size, VkFormat color,
                VkFormat depth = VK_FORMAT_UNDEFINED);

    [[nodiscard]] VkExtent2D size() const { return size_; }
    [[nodiscard]] Texture& color() { return color_; }
    [[nodiscard]] Texture& depth() { return depth_; }

    /// Clears colour and depth to 0, and sets the viewport.
    void begin(Commands& commands);
    /// The same for a part, which leaves the rest as it is.
    void begin(Commands& commands, const VkRect2D& area, float depth);
    void end(Commands& commands);

private:
    VkRenderPass pass_ = VK_NULL_HANDLE;
    VkExtent2D size_{};
    Texture color_;
    Texture depth_;
    Owned<VkFramebuffer> framebuffer_;
};

void set_viewport(const Api& api, VkCommandBuffer commands, const VkRect2D& area);

}  // namespace karst::vulkan
