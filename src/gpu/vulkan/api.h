#pragma once

#include <vulkan/vulkan_core.h>

// The Vulkan functions in use. Nothing links to the loader, so that programs start without it.

#define KARST_VULKAN_INSTANCE_FUNCTIONS(X)  \
    X(vkCreateDevice)                       \
    X(vkDestroyInstance)                    \
    X(vkEnumerateDeviceExtensionProperties) \
    X(vkEnumeratePhysicalDevices)           \
    X(vkGetDeviceProcAddr)                  \
    X(vkGetPhysicalDeviceFeatures)          \
    X(vkGetPhysicalDeviceFormatProperties)  \
    X(vkGetPhysicalDeviceMemoryProperties)  \
    X(vkGetPhysicalDeviceProperties)        \
    X(vkGetPhysicalDeviceQueueFamilyProperties)

#define KARST_VULKAN_DEVICE_FUNCTIONS(X) \
    X(vkAllocateCommandBuffers)          \
    X(vkAllocateDescriptorSets)          \
    X(vkAllocateMemory)                  \
    X(vkBeginCommandBuffer)              \
    X(vkBindBufferMemory)                \
    X(vkBindImageMemory)                 \
    X(vkCmdBeginRenderPass)              \
    X(vkCmdBindDescriptorSets)           \
    X(vkCmdBindIndexBuffer)              \
    X(vkCmdBindPipeline)                 \
    X(vkCmdBindVertexBuffers)            \
    X(vkCmdBlitImage)                    \
    X(vkCmdClearColorImage)              \
    X(vkCmdCopyBuffer)                   \
    X(vkCmdCopyBufferToImage)            \
    X(vkCmdCopyImageToBuffer)            \
    X(vkCmdDispatch)                     \
    X(vkCmdDraw)                         \
    X(vkCmdDrawIndexed)                  \
    X(vkCmdEndRenderPass)                \
    X(vkCmdFillBuffer)                   \
    X(vkCmdPipelineBarrier)              \
    X(vkCmdPushConstants)                \
    X(vkCmdSetScissor)                   \
    X(vkCmdSetViewport)                  \
    X(vkCmdUpdateBuffer)                 \
    X(vkCreateBuffer)                    \
    X(vkCreateCommandPool)               \
    X(vkCreateComputePipelines)          \
    X(vkCreateDescriptorPool)            \
    X(vkCreateDescriptorSetLayout)       \
    X(vkCreateFence)                     \
    X(vkCreateFramebuffer)               \
    X(vkCreateGraphicsPipelines)         \
    X(vkCreateImage)                     \
    X(vkCreateImageView)                 \
    X(vkCreatePipelineLayout)            \
    X(vkCreateRenderPass)                \
    X(vkCreateSampler)                   \
    X(vkCreateShaderModule)              \
    X(vkDestroyBuffer)                   \
    X(vkDestroyCommandPool)              \
    X(vkDestroyDescriptorPool)           \
    X(vkDestroyDescriptorSetLayout)      \
    X(vkDestroyDevice)                   \
    X(vkDestroyFence)                    \
    X(vkDestroyFramebuffer)              \
    X(vkDestroyImage)                    \
    X(vkDestroyImageView)                \
    X(vkDestroyPipeline)                 \
    X(vkDestroyPipelineLayout)           \
    X(vkDestroyRenderPass)               \
    X(vkDestroySampler)                  \
    X(vkDestroyShaderModule)             \
    X(vkEndCommandBuffer)                \
    X(vkFreeMemory)                      \
    X(vkGetBufferMemoryRequirements)     \
    X(vkGetDeviceQueue)                  \
    X(vkGetImageMemoryRequirements)      \
    X(vkMapMemory)                       \
    X(vkQueueSubmit)                     \
    X(vkQueueWaitIdle)                   \
    X(vkResetCommandPool)                \
    X(vkResetFences)                     \
    X(vkUpdateDescriptorSets)            \
    X(vkWaitForFences)

namespace karst::vulkan {

struct Api {
#define KARST_DECLARE(name) PFN_##name name = nullptr;  // NOLINT(bugprone-macro-parentheses)
    KARST_VULKAN_INSTANCE_FUNCTIONS(KARST_DECLARE)
    KARST_VULKAN_DEVICE_FUNCTIONS(KARST_DECLARE)
#undef KARST_DECLARE

    void load(PFN_vkGetInstanceProcAddr get, VkInstance instance);
    void load(VkDevice device);
};

/// Opens the system's loader for good: drivers do not survive being unloaded. Throws `Error`.
[[nodiscard]] PFN_vkGetInstanceProcAddr open_loader();

/// Throws `Error` unless the call succeeded. `action` completes "The GPU could not ...".
void check(VkResult result, const char* action);

/// Advice for a message about a missing loader or driver.
inline constexpr const char* kInstallAdvice =
    "Install the Vulkan driver of your graphics card. On Debian and Ubuntu, `apt install "
    "libvulkan1 mesa-vulkan-drivers` also brings one that needs no card.";

}  // namespace karst::vulkan
