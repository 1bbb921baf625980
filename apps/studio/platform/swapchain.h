#pragma once

#include <vulkan/vulkan_core.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "karst/vulkan_interop.h"

struct GLFWwindow;

namespace karst::studio {

/// The renderer's picture, and where in the window it goes.
struct SceneImage {
    const Renderer* renderer;
    VkRect2D place;
};

struct Capture {
    int width = 0;
    int height = 0;
    std::vector<std::uint8_t> rgba;
};

/// Puts the scene and Dear ImGui's drawing on a window's swapchain, one frame at a time.
class Swapchain {
public:
    Swapchain(Gpu gpu, GLFWwindow* window);
    Swapchain(const Swapchain&) = delete;
    Swapchain& operator=(const Swapchain&) = delete;
    ~Swapchain();

    /// After the font atlas has changed.
    void upload_fonts();
    /// Returns once the frame is drawn, and tells if it was shown. `capture`, if set, gets its
    /// pixels.
    bool present(VkExtent2D size, const std::optional<SceneImage>& scene, Capture* capture);

private:
    struct Target {
        VkImage image;
        VkImageView view;
        VkFramebuffer framebuffer;
        VkSemaphore is_drawn;
    };

    void create_render_pass();
    void create_swapchain(VkExtent2D size);
    void destroy_targets();
    void begin_commands();
    void finish_commands(VkSemaphore after, VkSemaphore signal);
    void change_layout(VkImage image, VkImageLayout from, VkImageLayout to);
    void record_frame(const Target& target, const std::optional<SceneImage>& scene);
    void read_back(const Target& target, Capture& capture);

    Gpu gpu_;
    VulkanHandles vk_;
    VkSurfaceKHR surface_ = VK_NULL_HANDLE;
    VkSurfaceFormatKHR format_{};
    VkRenderPass render_pass_ = VK_NULL_HANDLE;
    VkDescriptorPool descriptors_ = VK_NULL_HANDLE;
    VkCommandPool command_pool_ = VK_NULL_HANDLE;
    VkCommandBuffer commands_ = VK_NULL_HANDLE;
    VkSemaphore is_acquired_ = VK_NULL_HANDLE;
    VkSwapchainKHR swapchain_ = VK_NULL_HANDLE;
    VkExtent2D size_{};
    VkExtent2D asked_size_{};
    std::vector<Target> targets_;
    std::unique_ptr<Presenter> presenter_;
    bool has_backend_ = false;
};

}  // namespace karst::studio
