#include "gpu/vulkan/resources.h"

#include <fmt/core.h>

#include <algorithm>

#include "karst/error.h"

namespace karst::vulkan {

Buffer::Buffer(const Device& device, std::size_t size, VkBufferUsageFlags usage, Memory memory)
    : size_(size) {
    const Api& api = device.api();
    const std::size_t most = device.limits().maxStorageBufferRange;
    if ((usage & VK_BUFFER_USAGE_STORAGE_BUFFER_BIT) && size > most) {
        throw Error(fmt::format("A buffer of {} bytes exceeds the GPU's limit of {}", size, most));
    }
    const VkBufferCreateInfo info{
        .sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
        .size = std::max<std::size_t>(size, 16),
        .usage = usage | VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT};
    buffer_ = {device, api.vkCreateBuffer, info, api.vkDestroyBuffer, "create a buffer"};
    VkMemoryRequirements needs;
    api.vkGetBufferMemoryRequirements(device.handle(), handle(), &needs);
    allocation_ = device.allocator().allocate(needs, memory, false);
    check(api.vkBindBufferMemory(device.handle(), handle(), allocation_.memory, allocation_.offset),
          "give a buffer its memory");
}

Buffer::Buffer(const Device& device, std::span<const std::byte> content, VkBufferUsageFlags usage)
    : Buffer(device, content.size(), usage, Memory::Upload) {
    std::ranges::copy(content, allocation_.mapped);
}

Texture::Texture(const Device& device, const TextureSpec& spec) : spec_(spec) {
    const Api& api = device.api();
    const bool is_volume = spec.type == VK_IMAGE_VIEW_TYPE_3D;
    const VkPhysicalDeviceLimits& limits = device.limits();
    const std::uint32_t most = is_volume ? limits.maxImageDimension3D : limits.maxImageDimension2D;
    if (std::max({spec.size.width, spec.size.height, spec.size.depth}) > most ||
        spec.layers > limits.maxImageArrayLayers) {
        throw Error(
            fmt::format("A texture of {}x{}x{} exceeds the GPU's limits of {} a side and {} layers",
                        spec.size.width, spec.size.height, spec.size.depth * spec.layers, most,
                        limits.maxImageArrayLayers));
    }
    const VkImageCreateInfo info{
        .sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
        .imageType = is_volume ? VK_IMAGE_TYPE_3D : VK_IMAGE_TYPE_2D,
        .format = spec.format,
        .extent = spec.size,
        .mipLevels = spec.levels,
        .arrayLayers = spec.layers,
        .samples = VK_SAMPLE_COUNT_1_BIT,
        .usage = spec.usage | VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT};
    image_ = {device, api.vkCreateImage, info, api.vkDestroyImage, "create a texture"};
    VkMemoryRequirements needs;
    api.vkGetImageMemoryRequirements(device.handle(), handle(), &needs);
    allocation_ = device.allocator().allocate(needs, Memory::Device, true);
    check(api.vkBindImageMemory(device.handle(), handle(), allocation_.memory, allocation_.offset),
          "give a texture its memory");
    const VkImageViewCreateInfo view{
        .sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
        .image = handle(),
        .viewType = spec.type,
        .format = spec.format,
        .subresourceRange = {aspect(), 0, spec.levels, 0, spec.layers}};
    view_ = {device, api.vkCreateImageView, view, api.vkDestroyImageView, "view a texture"};
}

VkImageAspectFlags Texture::aspect() const {
    const bool is_depth =
        spec_.format == VK_FORMAT_D32_SFLOAT || spec_.format == VK_FORMAT_D16_UNORM;
    return is_depth ? VK_IMAGE_ASPECT_DEPTH_BIT : VK_IMAGE_ASPECT_COLOR_BIT;
}

Owned<VkSampler> make_sampler(const Device& device, const SamplerSpec& spec) {
    const VkSamplerCreateInfo info{
        .sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
        .magFilter = spec.filter,
        .minFilter = spec.filter,
        .mipmapMode = spec.filter == VK_FILTER_LINEAR ? VK_SAMPLER_MIPMAP_MODE_LINEAR
                                                      : VK_SAMPLER_MIPMAP_MODE_NEAREST,
        .addressModeU = spec.address,
        .addressModeV = spec.address,
        .addressModeW = spec.address,
        .anisotropyEnable = spec.anisotropy > 1 && device.features().samplerAnisotropy,
        .maxAnisotropy = std::min(spec.anisotropy, device.limits().maxSamplerAnisotropy),
        .compareEnable = spec.compares,
        .compareOp = VK_COMPARE_OP_LESS_OR_EQUAL,
        .maxLod = VK_LOD_CLAMP_NONE};
    const Api& api = device.api();
    return {device, api.vkCreateSampler, info, api.vkDestroySampler, "create a sampler"};
}

}  // namespace karst::vulkan
