#pragma once

#include <cstddef>
#include <list>
#include <map>
#include <memory>
#include <mutex>

#include "gpu/vulkan/device.h"

namespace karst::vulkan {

enum class Memory {
    Device,    ///< Fastest for shaders; reached through `Commands`.
    Upload,    ///< Mapped, for the CPU to write.
    Readback,  ///< Mapped and cached, for the CPU to read.
};

/// A piece of device memory.
struct Allocation {
    VkDeviceMemory memory = VK_NULL_HANDLE;
    VkDeviceSize offset = 0;
    std::byte* mapped = nullptr;  ///< The piece's first byte; null for `Memory::Device`.
    std::shared_ptr<void> lease;  ///< Gives the piece back.
};

/// Cuts pieces from large blocks, since drivers allow as few as 4,096 allocations. Thread-safe.
class Allocator {
public:
    explicit Allocator(const Device& device);

    [[nodiscard]] Allocation allocate(const VkMemoryRequirements& needs, Memory kind,
                                      bool for_image);
    [[nodiscard]] std::size_t block_count() const;

private:
    struct Block {
        Owned<VkDeviceMemory> memory;
        std::uint32_t type = 0;
        Memory kind = Memory::Device;
        bool for_images =
            false;  ///< Kept apart from buffers, with which they may not share a page.
        VkDeviceSize size = 0;
        std::byte* mapped = nullptr;
        std::map<VkDeviceSize, VkDeviceSize> gaps;  ///< From the start of a free range to its end.
    };
    using Blocks = std::list<Block>;

    [[nodiscard]] std::uint32_t find_type(std::uint32_t allowed, Memory kind) const;
    Blocks::iterator add_block(VkDeviceSize size, std::uint32_t type, Memory kind, bool for_images);
    void release(Blocks::iterator block, VkDeviceSize start, VkDeviceSize end);

    const Device& device_;
    VkPhysicalDeviceMemoryProperties properties_{};
    mutable std::mutex mutex_;
    Blocks blocks_;
};

}  // namespace karst::vulkan
