#include "gpu/vulkan/bindings.h"

#include <mutex>

namespace karst::vulkan {

struct SetLayout::Pools {
    static constexpr std::uint32_t kSetsInPool = 32;

    const Device* device = nullptr;
    std::vector<VkDescriptorType> types;
    Owned<VkDescriptorSetLayout> layout;
    std::mutex mutex;
    std::vector<Owned<VkDescriptorPool>> pools;
    std::vector<VkDescriptorSet> unused;

    void grow() {
        const Api& api = device->api();
        std::vector<VkDescriptorPoolSize> sizes;
        sizes.reserve(types.size());
        for (const VkDescriptorType type : types) sizes.push_back({type, kSetsInPool});
        if (sizes.empty()) sizes.push_back({VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1});
        const VkDescriptorPoolCreateInfo pool{
            .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
            .maxSets = kSetsInPool,
            .poolSizeCount = static_cast<std::uint32_t>(sizes.size()),
            .pPoolSizes = sizes.data()};
        pools.emplace_back(*device, api.vkCreateDescriptorPool, pool, api.vkDestroyDescriptorPool,
                           "create a descriptor pool");
        const std::vector layouts(kSetsInPool, layout.get());
        const VkDescriptorSetAllocateInfo info{
            .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO,
            .descriptorPool = pools.back().get(),
            .descriptorSetCount = kSetsInPool,
            .pSetLayouts = layouts.data()};
        std::vector<VkDescriptorSet> sets(kSetsInPool);
        check(api.vkAllocateDescriptorSets(device->handle(), &info, sets.data()),
              "allocate descriptors");
        unused = std::move(sets);
    }
};

SetLayout::SetLayout(const Device& device, std::vector<VkDescriptorType> types)
    : pools_(std::make_shared<Pools>()) {
    std::vector<VkDescriptorSetLayoutBinding> bindings(types.size());
    for (std::uint32_t i = 0; i < types.size(); ++i) {
        bindings[i] = {i, types[i], 1, VK_SHADER_STAGE_ALL, nullptr};
    }
    const VkDescriptorSetLayoutCreateInfo info{
        .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
        .bindingCount = static_cast<std::uint32_t>(bindings.size()),
        .pBindings = bindings.data()};
    const Api& api = device.api();
    pools_->device = &device;
    pools_->types = std::move(types);
    pools_->layout = {device, api.vkCreateDescriptorSetLayout, info,
                      api.vkDestroyDescriptorSetLayout, "lay out descriptors"};
}

VkDescriptorSetLayout SetLayout::handle() const { return pools_->layout.get(); }

DescriptorSet::DescriptorSet(const SetLayout& layout) : pools_(layout.pools_.get()) {
    {
        const std::lock_guard lock(pools_->mutex);
        if (pools_->unused.empty()) pools_->grow();
        set_ = pools_->unused.back();
        pools_->unused.pop_back();
    }
    lease_ = {nullptr, [pools = layout.pools_, set = set_](void*) {
                  const std::lock_guard lock(pools->mutex);
                  pools->unused.push_back(set);
              }};
}

void DescriptorSet::bind(std::uint32_t binding, const Buffer& buffer) {
    const VkDescriptorBufferInfo info{buffer.handle(), 0, VK_WHOLE_SIZE};
    write(binding, &info, nullptr);
}

void DescriptorSet::bind(std::uint32_t binding, const Texture& texture, VkSampler sampler) {
    const VkDescriptorImageInfo info{
        sampler, texture.view(),
        sampler ? VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL : VK_IMAGE_LAYOUT_GENERAL};
    write(binding, nullptr, &info);
}

void DescriptorSet::write(std::uint32_t binding, const VkDescriptorBufferInfo* buffer,
                          const VkDescriptorImageInfo* image) {
    const VkWriteDescriptorSet change{.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                      .dstSet = set_,
                                      .dstBinding = binding,
                                      .descriptorCount = 1,
                                      .descriptorType = pools_->types.at(binding),
                                      .pImageInfo = image,
                                      .pBufferInfo = buffer};
    pools_->device->api().vkUpdateDescriptorSets(pools_->device->handle(), 1, &change, 0, nullptr);
}

}  // namespace karst::vulkan
