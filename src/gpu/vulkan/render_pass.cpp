#include "gpu/vulkan/render_pass.h"

#include <vector>

namespace karst::vulkan {
namespace {

constexpr auto kColorLayout = VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL;
constexpr auto kDepthLayout = VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL;

}  // namespace

RenderPass::RenderPass(const Device& device, VkFormat color, VkFormat depth) {
    std::vector<VkAttachmentDescription> attachments;
    const auto add = [&](VkFormat format, VkImageLayout layout) {
        if (format == VK_FORMAT_UNDEFINED) return VkAttachmentReference{VK_ATTACHMENT_UNUSED};
        attachments.push_back({.format = format,
                               .samples = VK_SAMPLE_COUNT_1_BIT,
                               .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
                               .storeOp = VK_ATTACHMENT_STORE_OP_STORE,
                               .stencilLoadOp = VK_ATTACHMENT_LOAD_OP_DONT_CARE,
                               .stencilStoreOp = VK_ATTACHMENT_STORE_OP_DONT_CARE,
                               .initialLayout = layout,
                               .finalLayout = layout});
        return VkAttachmentReference{std::uint32_t(attachments.size() - 1), layout};
    };
    const VkAttachmentReference color_use = add(color, kColorLayout);
    const VkAttachmentReference depth_use = add(depth, kDepthLayout);
    const VkSubpassDescription subpass{
        .pipelineBindPoint = VK_PIPELINE_BIND_POINT_GRAPHICS,
        .colorAttachmentCount = color == VK_FORMAT_UNDEFINED ? 0U : 1U,
        .pColorAttachments = &color_use,
        .pDepthStencilAttachment = depth == VK_FORMAT_UNDEFINED ? nullptr : &depth_use};
    const VkRenderPassCreateInfo info{.sType = VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO,
                                      .attachmentCount = std::uint32_t(attachments.size()),
                                      .pAttachments = attachments.data(),
                                      .subpassCount = 1,
                                      .pSubpasses = &subpass};
    const Api& api = device.api();
    pass_ = {device, api.vkCreateRenderPass, info, api.vkDestroyRenderPass, "create a render pass"};
}

Framebuffer::Framebuffer(const Device& device, const RenderPass& pass, VkExtent2D size,
                         VkFormat color, VkFormat depth)
    : pass_(pass.handle()), size_(size) {
    std::vector<VkImageView> views;
    const auto add = [&](Texture& texture, VkFormat format, VkImageUsageFlags usage) {
        if (format == VK_FORMAT_UNDEFINED) return;
        texture = Texture(device, {.format = format,
                                   .size = {size.width, size.height, 1},
                                   .usage = usage | VK_IMAGE_USAGE_SAMPLED_BIT});
        views.push_back(texture.view());
    };
    add(color_, color, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT);
    add(depth_, depth, VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT);
    const VkFramebufferCreateInfo info{.sType = VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO,
                                       .renderPass = pass_,
                                       .attachmentCount = std::uint32_t(views.size()),
                                       .pAttachments = views.data(),
                                       .width = size.width,
                                       .height = size.height,
                                       .layers = 1};
    const Api& api = device.api();
    framebuffer_ = {device, api.vkCreateFramebuffer, info, api.vkDestroyFramebuffer,
                    "create a framebuffer"};
}

void Framebuffer::begin(Commands& commands) { begin(commands, {{}, size_}, 0); }

void Framebuffer::begin(Commands& commands, const VkRect2D& area, float depth) {
    std::vector<VkClearValue> clears;
    if (color_.handle()) {
        commands.transition(color_, kColorLayout);
        clears.push_back({});
    }
    if (depth_.handle()) {
        commands.transition(depth_, kDepthLayout);
        clears.push_back({.depthStencil = {depth, 0}});
    }
    const VkRenderPassBeginInfo info{.sType = VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO,
                                     .renderPass = pass_,
                                     .framebuffer = framebuffer_.get(),
                                     .renderArea = area,
                                     .clearValueCount = std::uint32_t(clears.size()),
                                     .pClearValues = clears.data()};
    commands.api().vkCmdBeginRenderPass(commands.handle(), &info, VK_SUBPASS_CONTENTS_INLINE);
    set_viewport(commands.api(), commands.handle(), area);
}

void Framebuffer::end(Commands& commands) {
    commands.api().vkCmdEndRenderPass(commands.handle());
    for (Texture* texture : {&color_, &depth_}) {
        if (!texture->handle()) continue;
        commands.transition(*texture, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL);
    }
}

void set_viewport(const Api& api, VkCommandBuffer commands, const VkRect2D& area) {
    const VkViewport viewport{.x = float(area.offset.x),
                              .y = float(area.offset.y),
                              .width = float(area.extent.width),
                              .height = float(area.extent.height),
                              .maxDepth = 1};
    api.vkCmdSetViewport(commands, 0, 1, &viewport);
    api.vkCmdSetScissor(commands, 0, 1, &area);
}

}  // namespace karst::vulkan
