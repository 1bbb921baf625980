#pragma once

#include <vulkan/vulkan_core.h>

#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "karst/gpu.h"

// The only public header with Vulkan's types: for a host that has a window or a device of its own.

namespace karst {

class Renderer;

struct VulkanHandles {
    PFN_vkGetInstanceProcAddr get_instance_proc_addr = nullptr;
    VkInstance instance = VK_NULL_HANDLE;
    VkPhysicalDevice physical_device = VK_NULL_HANDLE;
    VkDevice device = VK_NULL_HANDLE;
    VkQueue queue = VK_NULL_HANDLE;  ///< For graphics and compute. Karst uses no other.
    std::uint32_t queue_family = 0;
};

/// What a host needs of the device that Karst makes.
struct VulkanRequirements {
    std::vector<std::string> instance_extensions;  ///< As from glfwGetRequiredInstanceExtensions.
    std::vector<std::string> device_extensions;    ///< Such as VK_KHR_swapchain.
    /// If set, it must accept the queue family; as glfwGetPhysicalDevicePresentationSupport.
    std::function<bool(VkInstance, VkPhysicalDevice, std::uint32_t)> accepts_queue_family;
};

/// Like `Gpu(options)`. The host destroys its own objects before the last copy of the result.
[[nodiscard]] Gpu create_gpu(const GpuOptions& options, const VulkanRequirements& requirements);

/// Works on the host's Vulkan 1.1 device, which must outlive the result and all that is made from
/// it. No feature is required; `enabled` tells which of the optional ones Karst may use.
[[nodiscard]] Gpu adopt_gpu(const VulkanHandles& handles,
                            const VkPhysicalDeviceFeatures& enabled = {});

[[nodiscard]] const VulkanHandles& vulkan_handles(const Gpu& gpu);

/// Hold this while submitting, presenting or waiting for the queue, if another thread may be using
/// the `Gpu`. Call nothing of Karst's meanwhile.
[[nodiscard]] std::unique_lock<std::mutex> lock_queue(const Gpu& gpu);

/// Draws a renderer's picture inside the host's render pass, beneath whatever the host draws next.
class Presenter {
public:
    /// For the first subpass of `pass`, or of any compatible pass. It has one colour attachment, of
    /// `format` and with one sample, and any depth attachment is left alone.
    Presenter(const Gpu& gpu, VkRenderPass pass, VkFormat format);
    ~Presenter();  ///< Waits until the GPU is idle.
    Presenter(Presenter&& other) noexcept;
    Presenter& operator=(Presenter&& other) noexcept;

    /// Stretches the last frame over `area`, which becomes the viewport and scissor. Submit the
    /// commands to the `Gpu`'s queue before calling the renderer again; no semaphore is needed.
    /// Throws `Error` if the renderer has no frame, or is of another `Gpu`.
    void draw(VkCommandBuffer commands, const Renderer& renderer, const VkRect2D& area) const;

private:
    struct Impl;
    std::unique_ptr<Impl> impl_;
};

}  // namespace karst
