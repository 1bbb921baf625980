#include "karst/gpu.h"

#include "gpu/vulkan/device.h"
#include "karst/vulkan_interop.h"

namespace karst {

Gpu::Gpu(const GpuOptions& options) : Gpu(create_gpu(options, {})) {}

Gpu::Gpu(std::shared_ptr<const vulkan::Device> device) : device_(std::move(device)) {}

const GpuInfo& Gpu::info() const { return device_->info(); }

Gpu create_gpu(const GpuOptions& options, const VulkanRequirements& requirements) {
    return Gpu(std::make_shared<const vulkan::Device>(options, requirements));
}

Gpu adopt_gpu(const VulkanHandles& handles, const VkPhysicalDeviceFeatures& enabled) {
    return Gpu(std::make_shared<const vulkan::Device>(handles, enabled));
}

const VulkanHandles& vulkan_handles(const Gpu& gpu) { return gpu.device().handles(); }

std::unique_lock<std::mutex> lock_queue(const Gpu& gpu) { return gpu.device().lock_queue(); }

}  // namespace karst
