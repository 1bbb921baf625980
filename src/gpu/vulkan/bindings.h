#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "gpu/vulkan/device.h"
#include "gpu/vulkan/resources.h"

namespace karst::vulkan {

/// The shape of a descriptor set, for all stages, and the pools of its sets. Copies share them.
class SetLayout {
public:
    SetLayout() = default;
    /// Binding `i` has `types[i]`.
    SetLayout(const Device& device, std::vector<VkDescriptorType> types);

    [[nodiscard]] VkDescriptorSetLayout handle() const;

private:
    friend class DescriptorSet;
    struct Pools;
    std::shared_ptr<Pools> pools_;
};

/// Do not change or destroy one while commands that use it are being recorded or run.
class DescriptorSet {
public:
    DescriptorSet() = default;
    explicit DescriptorSet(const SetLayout& layout);

    [[nodiscard]] VkDescriptorSet handle() const { return set_; }

    void bind(std::uint32_t binding, const Buffer& buffer);
    /// With a sampler the texture is read in the SHADER_READ_ONLY layout; without, it is a storage
    /// image in the GENERAL layout.
    void bind(std::uint32_t binding, const Texture& texture, VkSampler sampler = VK_NULL_HANDLE);

private:
    void write(std::uint32_t binding, const VkDescriptorBufferInfo* buffer,
               const VkDescriptorImageInfo* image);

    SetLayout::Pools* pools_ = nullptr;
    VkDescriptorSet set_ = VK_NULL_HANDLE;
    std::shared_ptr<void> lease_;  ///< Keeps the pools, and gives the set back.
};

}  // namespace karst::vulkan
