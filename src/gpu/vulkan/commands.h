#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "gpu/vulkan/device.h"
#include "gpu/vulkan/resources.h"

namespace karst::vulkan {

/// A command buffer that can be used again and again, by one thread at a time: `begin`, record,
/// `submit`. What it records sees all earlier submissions, and the CPU sees its results after
/// `wait`. Within it, put a `barrier` between commands that depend on each other.
class Commands {
public:
    explicit Commands(const Device& device);
    ~Commands();  ///< Waits, so declare it after the resources that it uses.
    Commands(const Commands&) = delete;
    Commands& operator=(const Commands&) = delete;

    [[nodiscard]] const Device& device() const { return device_; }
    [[nodiscard]] const Api& api() const { return device_.api(); }
    [[nodiscard]] VkCommandBuffer handle() const { return buffer_; }

    void begin();  ///< Waits for the last submission first.
    void submit();
    void wait();
    void submit_and_wait();

    /// Holds on to something until these commands have run.
    void keep(std::shared_ptr<const void> resource);
    /// A buffer in `Memory::Upload` that lasts until these commands have run.
    const Buffer& stage(std::span<const std::byte> content, VkBufferUsageFlags usage = 0);

    /// All that follows sees all that came before.
    void barrier();
    /// Changes the texture's layout, and is a barrier for that texture.
    void transition(Texture& texture, VkImageLayout layout);

    void copy(const Buffer& from, const Buffer& to, std::span<const VkBufferCopy> regions);
    void upload(const Buffer& to, std::span<const std::byte> content, std::size_t offset = 0);
    void fill(const Buffer& buffer, std::uint32_t word);

    /// Fills every layer, derives any further mip levels, and leaves it ready for sampling.
    void upload(Texture& to, std::span<const std::byte> texels);
    /// Copies the first level of every layer, tightly packed, and restores the layout.
    void download(Texture& from, const Buffer& to);

private:
    void image_barrier(const Texture& texture, VkImageLayout from, VkImageLayout to,
                       std::uint32_t first_level, std::uint32_t levels);
    void derive_levels(Texture& texture);

    const Device& device_;
    Owned<VkCommandPool> pool_;
    Owned<VkFence> fence_;
    VkCommandBuffer buffer_ = VK_NULL_HANDLE;
    bool is_pending_ = false;
    std::vector<std::shared_ptr<const void>> kept_;
};

}  // namespace karst::vulkan
