#include "gpu/vulkan/allocator.h"

#include <algorithm>
#include <optional>

#include "karst/error.h"

namespace karst::vulkan {
namespace {

constexpr VkDeviceSize kBlockSize = VkDeviceSize{16} << 20;

/// Takes the first fit out of `gaps`, and returns where it starts.
std::optional<VkDeviceSize> take_range(std::map<VkDeviceSize, VkDeviceSize>& gaps,
                                       VkDeviceSize size, VkDeviceSize alignment) {
    for (const auto& gap : gaps) {
        const auto [start, end] = gap;  // Copies, since the gap is erased.
        const VkDeviceSize aligned = (start + alignment - 1) / alignment * alignment;
        if (aligned + size > end) continue;
        gaps.erase(start);
        if (start < aligned) gaps[start] = aligned;
        if (aligned + size < end) gaps[aligned + size] = end;
        return aligned;
    }
    return std::nullopt;
}

}  // namespace

Allocator::Allocator(const Device& device) : device_(device) {
    device.api().vkGetPhysicalDeviceMemoryProperties(device.handles().physical_device,
                                                     &properties_);
}

Allocation Allocator::allocate(const VkMemoryRequirements& needs, Memory kind, bool for_image) {
    const std::uint32_t type = find_type(needs.memoryTypeBits, kind);
    // Whole alignments leave no slivers between pieces.
    const VkDeviceSize alignment = std::max<VkDeviceSize>(needs.alignment, 256);
    const VkDeviceSize size = (needs.size + alignment - 1) / alignment * alignment;

    std::unique_lock lock(mutex_);
    std::optional<VkDeviceSize> found;
    auto block = blocks_.begin();
    for (; block != blocks_.end(); ++block) {
        if (block->type != type || block->kind != kind || block->for_images != for_image) continue;
        found = take_range(block->gaps, size, alignment);
        if (found) break;
    }
    if (!found) {
        block = add_block(std::max(size, kBlockSize), type, kind, for_image);
        if (size < block->size) block->gaps[size] = block->size;
    }
    lock.unlock();
    const VkDeviceSize start = found.value_or(0);
    return {.memory = block->memory.get(),
            .offset = start,
            .mapped = block->mapped ? block->mapped + start : nullptr,
            .lease = {nullptr, [=, this](void*) { release(block, start, start + size); }}};
}

std::size_t Allocator::block_count() const {
    const std::lock_guard lock(mutex_);
    return blocks_.size();
}

std::uint32_t Allocator::find_type(std::uint32_t allowed, Memory kind) const {
    constexpr VkMemoryPropertyFlags kMapped =
        VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
    const VkMemoryPropertyFlags required = kind == Memory::Device ? 0 : kMapped;
    VkMemoryPropertyFlags preferred = required;
    if (kind == Memory::Device) preferred |= VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT;
    if (kind == Memory::Readback) preferred |= VK_MEMORY_PROPERTY_HOST_CACHED_BIT;
    for (const VkMemoryPropertyFlags flags : {preferred, required}) {
        for (std::uint32_t i = 0; i < properties_.memoryTypeCount; ++i) {
            const bool has_flags = (properties_.memoryTypes[i].propertyFlags & flags) == flags;
            if ((allowed >> i & 1) && has_flags) return i;
        }
    }
    throw Error("The GPU has no memory of the kind needed");
}

Allocator::Blocks::iterator Allocator::add_block(VkDeviceSize size, std::uint32_t type, Memory kind,
                                                 bool for_images) {
    const Api& api = device_.api();
    const VkMemoryAllocateInfo info{.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO,
                                    .allocationSize = size,
                                    .memoryTypeIndex = type};
    Block block{
        .memory = {device_, api.vkAllocateMemory, info, api.vkFreeMemory, "allocate memory"},
        .type = type,
        .kind = kind,
        .for_images = for_images,
        .size = size};
    if (kind != Memory::Device) {
        void* mapped = nullptr;
        check(api.vkMapMemory(device_.handle(), block.memory.get(), 0, size, 0, &mapped),
              "map memory");
        block.mapped = static_cast<std::byte*>(mapped);
    }
    return blocks_.insert(blocks_.end(), std::move(block));
}

void Allocator::release(Blocks::iterator block, VkDeviceSize start, VkDeviceSize end) {
    const std::lock_guard lock(mutex_);
    auto& gaps = block->gaps;
    if (const auto after = gaps.find(end); after != gaps.end()) {
        end = after->second;
        gaps.erase(after);
    }
    if (auto before = gaps.lower_bound(start); before != gaps.begin()) {
        if ((--before)->second == start) start = before->first;
    }
    gaps[start] = end;
    if (end - start < block->size) return;

    // The last block of a kind stays, or each frame's staging would allocate one anew.
    const auto alike = std::ranges::count_if(blocks_, [&](const Block& other) {
        return other.kind == block->kind && other.for_images == block->for_images;
    });
    if (alike > 1 || block->size > kBlockSize) blocks_.erase(block);
}

}  // namespace karst::vulkan
