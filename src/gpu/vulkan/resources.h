#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "gpu/vulkan/allocator.h"
#include "gpu/vulkan/device.h"

namespace karst::vulkan {

/// The bytes of a vector, span or array.
template <class Range>
[[nodiscard]] std::span<const std::byte> bytes_of(const Range& range) {
    return std::as_bytes(std::span(range));
}

/// The bytes of one object.
template <class T>
[[nodiscard]] std::span<const std::byte> bytes_of_value(const T& value) {
    return std::as_bytes(std::span(&value, 1));
}

class Buffer {
public:
    Buffer() = default;
    /// Copying to it and from it is always allowed. A size of 0 gives a buffer that can be bound.
    Buffer(const Device& device, std::size_t size, VkBufferUsageFlags usage, Memory memory);
    /// In `Memory::Upload`, holding `content`.
    Buffer(const Device& device, std::span<const std::byte> content, VkBufferUsageFlags usage);

    [[nodiscard]] VkBuffer handle() const { return buffer_.get(); }
    [[nodiscard]] std::size_t size() const { return size_; }
    /// Its content, unless it is in `Memory::Device`. No flush is needed.
    template <class T = std::byte>
    [[nodiscard]] std::span<T> mapped() const {
        return {reinterpret_cast<T*>(allocation_.mapped), size_ / sizeof(T)};
    }

private:
    Allocation allocation_;
    Owned<VkBuffer> buffer_;
    std::size_t size_ = 0;
};

struct TextureSpec {
    VkFormat format = VK_FORMAT_R8G8B8A8_UNORM;
    VkExtent3D size{1, 1, 1};
    VkImageUsageFlags usage = VK_IMAGE_USAGE_SAMPLED_BIT;  ///< Copying is always allowed.
    VkImageViewType type = VK_IMAGE_VIEW_TYPE_2D;          ///< 2D, 2D_ARRAY or 3D.
    std::uint32_t layers = 1;
    std::uint32_t levels = 1;
};

/// An image with its memory and a view of all of it.
class Texture {
public:
    Texture() = default;
    /// Throws `Error` if the size exceeds the device's limits.
    Texture(const Device& device, const TextureSpec& spec);

    [[nodiscard]] VkImage handle() const { return image_.get(); }
    [[nodiscard]] VkImageView view() const { return view_.get(); }
    [[nodiscard]] const TextureSpec& spec() const { return spec_; }
    [[nodiscard]] VkImageAspectFlags aspect() const;

private:
    friend class Commands;

    TextureSpec spec_;
    Allocation allocation_;
    Owned<VkImage> image_;
    Owned<VkImageView> view_;
    VkImageLayout layout_ = VK_IMAGE_LAYOUT_UNDEFINED;  ///< After the commands recorded so far.
};

struct SamplerSpec {
    VkFilter filter = VK_FILTER_LINEAR;
    VkSamplerAddressMode address = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE;
    float anisotropy = 1;   ///< Lowered to what the device has.
    bool compares = false;  ///< For shadow maps: passes if the reference is less or equal.
};

[[nodiscard]] Owned<VkSampler> make_sampler(const Device& device, const SamplerSpec& spec = {});

}  // namespace karst::vulkan
