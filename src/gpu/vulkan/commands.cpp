#include "gpu/vulkan/commands.h"

#include <algorithm>

namespace karst::vulkan {
namespace {

constexpr VkAccessFlags kAnyAccess = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT;
constexpr VkPipelineStageFlags kAnyStage = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;

VkBufferImageCopy first_level_of(const Texture& texture) {
    return {.imageSubresource = {texture.aspect(), 0, 0, texture.spec().layers},
            .imageExtent = texture.spec().size};
}

VkOffset3D level_size(const VkExtent3D& size, std::uint32_t level) {
    const auto side = [&](std::uint32_t full) { return std::max(int(full >> level), 1); };
    return {side(size.width), side(size.height), side(size.depth)};
}

}  // namespace

Commands::Commands(const Device& device) : device_(device) {
    const VkCommandPoolCreateInfo pool{.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
                                       .queueFamilyIndex = device.handles().queue_family};
    pool_ = {device, api().vkCreateCommandPool, pool, api().vkDestroyCommandPool, "take commands"};
    const VkFenceCreateInfo fence{.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
    fence_ = {device, api().vkCreateFence, fence, api().vkDestroyFence, "create a fence"};
    const VkCommandBufferAllocateInfo info{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
                                           .commandPool = pool_.get(),
                                           .commandBufferCount = 1};
    check(api().vkAllocateCommandBuffers(device.handle(), &info, &buffer_), "take commands");
}

Commands::~Commands() {
    VkFence fence = fence_.get();
    if (is_pending_) api().vkWaitForFences(device_.handle(), 1, &fence, VK_TRUE, UINT64_MAX);
}

void Commands::begin() {
    wait();
    check(api().vkResetCommandPool(device_.handle(), pool_.get(), 0), "take commands");
    const VkCommandBufferBeginInfo info{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO,
                                        .flags = VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT};
    check(api().vkBeginCommandBuffer(buffer_, &info), "take commands");
    barrier();
}

void Commands::submit() {
    const VkMemoryBarrier results{.sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER,
                                  .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
                                  .dstAccessMask = kAnyAccess | VK_ACCESS_HOST_READ_BIT};
    api().vkCmdPipelineBarrier(buffer_, kAnyStage, kAnyStage | VK_PIPELINE_STAGE_HOST_BIT, 0, 1,
                               &results, 0, nullptr, 0, nullptr);
    check(api().vkEndCommandBuffer(buffer_), "take commands");
    const VkSubmitInfo info{.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                            .commandBufferCount = 1,
                            .pCommandBuffers = &buffer_};
    const auto lock = device_.lock_queue();
    check(api().vkQueueSubmit(device_.handles().queue, 1, &info, fence_.get()), "start its work");
    is_pending_ = true;
}

void Commands::wait() {
    if (!is_pending_) return;
    VkFence fence = fence_.get();
    check(api().vkWaitForFences(device_.handle(), 1, &fence, VK_TRUE, UINT64_MAX),
          "finish its work");
    is_pending_ = false;
    kept_.clear();
    check(api().vkResetFences(device_.handle(), 1, &fence), "reset a fence");
}

void Commands::submit_and_wait() {
    submit();
    wait();
}

void Commands::keep(std::shared_ptr<const void> resource) { kept_.push_back(std::move(resource)); }

const Buffer& Commands::stage(std::span<const std::byte> content, VkBufferUsageFlags usage) {
    const auto buffer = std::make_shared<const Buffer>(device_, content, usage);
    keep(buffer);
    return *buffer;
}

void Commands::barrier() {
    const VkMemoryBarrier all{.sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER,
                              .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
                              .dstAccessMask = kAnyAccess};
    api().vkCmdPipelineBarrier(buffer_, kAnyStage, kAnyStage, 0, 1, &all, 0, nullptr, 0, nullptr);
}

void Commands::image_barrier(const Texture& texture, VkImageLayout from, VkImageLayout to,
                             std::uint32_t first_level, std::uint32_t levels) {
    const VkImageMemoryBarrier change{
        .sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
        .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
        .dstAccessMask = kAnyAccess,
        .oldLayout = from,
        .newLayout = to,
        .srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
        .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
        .image = texture.handle(),
        .subresourceRange = {texture.aspect(), first_level, levels, 0, texture.spec().layers}};
    api().vkCmdPipelineBarrier(buffer_, kAnyStage, kAnyStage, 0, 0, nullptr, 0, nullptr, 1,
                               &change);
}

void Commands::transition(Texture& texture, VkImageLayout layout) {
    image_barrier(texture, texture.layout_, layout, 0, texture.spec().levels);
    texture.layout_ = layout;
}

void Commands::copy(const Buffer& from, const Buffer& to, std::span<const VkBufferCopy> regions) {
    if (regions.empty()) return;
    api().vkCmdCopyBuffer(buffer_, from.handle(), to.handle(),
                          static_cast<std::uint32_t>(regions.size()), regions.data());
}

void Commands::upload(const Buffer& to, std::span<const std::byte> content, std::size_t offset) {
    if (content.empty()) return;
    const VkBufferCopy region{0, offset, content.size()};
    copy(stage(content), to, {&region, 1});
}

void Commands::fill(const Buffer& buffer, std::uint32_t word) {
    api().vkCmdFillBuffer(buffer_, buffer.handle(), 0, VK_WHOLE_SIZE, word);
}

void Commands::upload(Texture& to, std::span<const std::byte> texels) {
    const Buffer& staged = stage(texels);
    transition(to, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    const VkBufferImageCopy region = first_level_of(to);
    api().vkCmdCopyBufferToImage(buffer_, staged.handle(), to.handle(), to.layout_, 1, &region);
    if (to.spec().levels > 1) derive_levels(to);
    transition(to, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL);
}

void Commands::derive_levels(Texture& texture) {
    constexpr auto kSource = VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL;
    constexpr auto kTarget = VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL;
    const TextureSpec& spec = texture.spec();
    image_barrier(texture, kTarget, kSource, 0, 1);
    for (std::uint32_t level = 1; level < spec.levels; ++level) {
        const VkImageBlit blit{.srcSubresource = {texture.aspect(), level - 1, 0, spec.layers},
                               .srcOffsets = {{}, level_size(spec.size, level - 1)},
                               .dstSubresource = {texture.aspect(), level, 0, spec.layers},
                               .dstOffsets = {{}, level_size(spec.size, level)}};
        api().vkCmdBlitImage(buffer_, texture.handle(), kSource, texture.handle(), kTarget, 1,
                             &blit, VK_FILTER_LINEAR);
        image_barrier(texture, kTarget, kSource, level, 1);
    }
    texture.layout_ = kSource;
}

void Commands::download(Texture& from, const Buffer& to) {
    const VkImageLayout before = from.layout_;
    transition(from, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL);
    const VkBufferImageCopy region = first_level_of(from);
    api().vkCmdCopyImageToBuffer(buffer_, from.handle(), from.layout_, to.handle(), 1, &region);
    if (before != VK_IMAGE_LAYOUT_UNDEFINED) transition(from, before);
}

}  // namespace karst::vulkan
