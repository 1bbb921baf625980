#include "platform/swapchain.h"

#include <GLFW/glfw3.h>
#include <backends/imgui_impl_vulkan.h>
#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <utility>

#include "karst/error.h"

namespace karst::studio {
namespace {

constexpr VkImageSubresourceRange kWholeImage{VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1};
constexpr VkImageSubresourceLayers kColourLayer{VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};

void expect_success(VkResult result) {
    if (result < 0)
        throw Error(
            fmt::format("the window cannot be drawn: Vulkan error {}", static_cast<int>(result)));
}

template <class Item, class List, class... Owners>
std::vector<Item> enumerate(List list, Owners... owners) {
    std::uint32_t count = 0;
    expect_success(list(owners..., &count, nullptr));
    std::vector<Item> items(count);
    expect_success(list(owners..., &count, items.data()));
    return items;
}

template <class Handle, class Info>
Handle make(VkResult (*create)(VkDevice, const Info*, const VkAllocationCallbacks*, Handle*),
            VkDevice device, const Info& info) {
    Handle handle = VK_NULL_HANDLE;
    expect_success(create(device, &info, nullptr, &handle));
    return handle;
}

/// The scene and ImGui's colours are both encoded for display already.
VkSurfaceFormatKHR choose_format(VkPhysicalDevice device, VkSurfaceKHR surface) {
    for (const auto& format :
         enumerate<VkSurfaceFormatKHR>(vkGetPhysicalDeviceSurfaceFormatsKHR, device, surface)) {
        if (format.format == VK_FORMAT_B8G8R8A8_UNORM || format.format == VK_FORMAT_R8G8B8A8_UNORM)
            return format;
    }
    throw Error("the window offers no 8-bit colour format");
}

std::uint32_t host_memory_type(VkPhysicalDevice device, std::uint32_t allowed) {
    constexpr VkMemoryPropertyFlags kWanted =
        VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
    VkPhysicalDeviceMemoryProperties memory;
    vkGetPhysicalDeviceMemoryProperties(device, &memory);
    for (std::uint32_t type = 0; type < memory.memoryTypeCount; ++type) {
        if ((allowed >> type & 1) != 0 &&
            (memory.memoryTypes[type].propertyFlags & kWanted) == kWanted)
            return type;
    }
    throw Error("the device has no memory that a screenshot can be read from");
}

bool fits_in(const VkRect2D& area, VkExtent2D size) {
    return area.offset.x + area.extent.width <= size.width &&
           area.offset.y + area.extent.height <= size.height;
}

}  // namespace

Swapchain::Swapchain(Gpu gpu, GLFWwindow* window)
    : gpu_(std::move(gpu)), vk_(vulkan_handles(gpu_)) {
    expect_success(glfwCreateWindowSurface(vk_.instance, window, nullptr, &surface_));
    format_ = choose_format(vk_.physical_device, surface_);
    create_render_pass();
    presenter_ = std::make_unique<Presenter>(gpu_, render_pass_, format_.format);
    const VkDescriptorPoolSize font{VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, 1};
    descriptors_ = make(vkCreateDescriptorPool, vk_.device,
                        {VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO, nullptr, 0, 1, 1, &font});
    command_pool_ =
        make(vkCreateCommandPool, vk_.device,
             {VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO, nullptr, 0, vk_.queue_family});
    const VkCommandBufferAllocateInfo buffer{VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
                                             nullptr, command_pool_,
                                             VK_COMMAND_BUFFER_LEVEL_PRIMARY, 1};
    expect_success(vkAllocateCommandBuffers(vk_.device, &buffer, &commands_));
    is_acquired_ = make(vkCreateSemaphore, vk_.device, {VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO});
}

Swapchain::~Swapchain() {
    destroy_targets();
    presenter_.reset();
    if (has_backend_) ImGui_ImplVulkan_Shutdown();
    vkDestroySwapchainKHR(vk_.device, swapchain_, nullptr);
    vkDestroySemaphore(vk_.device, is_acquired_, nullptr);
    vkDestroyCommandPool(vk_.device, command_pool_, nullptr);
    vkDestroyDescriptorPool(vk_.device, descriptors_, nullptr);
    vkDestroyRenderPass(vk_.device, render_pass_, nullptr);
    vkDestroySurfaceKHR(vk_.instance, surface_, nullptr);
}

void Swapchain::create_render_pass() {
    constexpr VkImageLayout kLayout = VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL;
    const VkAttachmentDescription colour{0,
                                         format_.format,
                                         VK_SAMPLE_COUNT_1_BIT,
                                         VK_ATTACHMENT_LOAD_OP_CLEAR,
                                         VK_ATTACHMENT_STORE_OP_STORE,
                                         VK_ATTACHMENT_LOAD_OP_DONT_CARE,
                                         VK_ATTACHMENT_STORE_OP_DONT_CARE,
                                         kLayout,
                                         kLayout};
    const VkAttachmentReference reference{0, kLayout};
    const VkSubpassDescription subpass{.colorAttachmentCount = 1, .pColorAttachments = &reference};
    render_pass_ =
        make(vkCreateRenderPass, vk_.device,
             {VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO, nullptr, 0, 1, &colour, 1, &subpass});
}

// This back end cannot replace its font image, so it is started afresh.
void Swapchain::upload_fonts() {
    if (std::exchange(has_backend_, true)) ImGui_ImplVulkan_Shutdown();
    expect_success(vkResetDescriptorPool(vk_.device, descriptors_, 0));
    ImGui_ImplVulkan_InitInfo info{vk_.instance,
                                   vk_.physical_device,
                                   vk_.device,
                                   vk_.queue_family,
                                   vk_.queue,
                                   VK_NULL_HANDLE,
                                   descriptors_,
                                   0,
                                   2,
                                   2,
                                   VK_SAMPLE_COUNT_1_BIT,
                                   nullptr,
                                   expect_success};
    ImGui_ImplVulkan_Init(&info, render_pass_);
    begin_commands();
    ImGui_ImplVulkan_CreateFontsTexture(commands_);
    finish_commands(VK_NULL_HANDLE, VK_NULL_HANDLE);
    ImGui_ImplVulkan_DestroyFontUploadObjects();
}

void Swapchain::destroy_targets() {
    const auto lock = lock_queue(gpu_);
    vkQueueWaitIdle(vk_.queue);
    for (const Target& target : std::exchange(targets_, {})) {
        vkDestroySemaphore(vk_.device, target.is_drawn, nullptr);
        vkDestroyFramebuffer(vk_.device, target.framebuffer, nullptr);
        vkDestroyImageView(vk_.device, target.view, nullptr);
    }
}

void Swapchain::create_swapchain(VkExtent2D size) {
    destroy_targets();
    VkSurfaceCapabilitiesKHR limits;
    expect_success(
        vkGetPhysicalDeviceSurfaceCapabilitiesKHR(vk_.physical_device, surface_, &limits));
    asked_size_ = size;
    size_ = {std::clamp(size.width, limits.minImageExtent.width, limits.maxImageExtent.width),
             std::clamp(size.height, limits.minImageExtent.height, limits.maxImageExtent.height)};
    if (size_.width == 0 || size_.height == 0) return;
    const VkSwapchainCreateInfoKHR info{
        .sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
        .surface = surface_,
        .minImageCount = limits.minImageCount,
        .imageFormat = format_.format,
        .imageColorSpace = format_.colorSpace,
        .imageExtent = size_,
        .imageArrayLayers = 1,
        .imageUsage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT |
                      (limits.supportedUsageFlags & VK_IMAGE_USAGE_TRANSFER_SRC_BIT),
        .preTransform = limits.currentTransform,
        .compositeAlpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR,
        .presentMode = VK_PRESENT_MODE_FIFO_KHR,
        .oldSwapchain = swapchain_};
    vkDestroySwapchainKHR(vk_.device,
                          std::exchange(swapchain_, make(vkCreateSwapchainKHR, vk_.device, info)),
                          nullptr);
    for (VkImage image : enumerate<VkImage>(vkGetSwapchainImagesKHR, vk_.device, swapchain_)) {
        Target& target = targets_.emplace_back(Target{image});
        target.view = make(vkCreateImageView, vk_.device,
                           {VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                            nullptr,
                            0,
                            image,
                            VK_IMAGE_VIEW_TYPE_2D,
                            format_.format,
                            {},
                            kWholeImage});
        target.framebuffer = make(vkCreateFramebuffer, vk_.device,
                                  {VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO, nullptr, 0,
                                   render_pass_, 1, &target.view, size_.width, size_.height, 1});
        target.is_drawn =
            make(vkCreateSemaphore, vk_.device, {VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO});
    }
}

void Swapchain::begin_commands() {
    expect_success(vkResetCommandPool(vk_.device, command_pool_, 0));
    const VkCommandBufferBeginInfo info{VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
    expect_success(vkBeginCommandBuffer(commands_, &info));
}

void Swapchain::finish_commands(VkSemaphore after, VkSemaphore signal) {
    expect_success(vkEndCommandBuffer(commands_));
    const VkPipelineStageFlags stage = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
    const VkSubmitInfo info{VK_STRUCTURE_TYPE_SUBMIT_INFO,
                            nullptr,
                            after != VK_NULL_HANDLE ? 1U : 0U,
                            &after,
                            &stage,
                            1,
                            &commands_,
                            signal != VK_NULL_HANDLE ? 1U : 0U,
                            &signal};
    const auto lock = lock_queue(gpu_);
    expect_success(vkQueueSubmit(vk_.queue, 1, &info, VK_NULL_HANDLE));
    expect_success(vkQueueWaitIdle(vk_.queue));
}

/// It also waits for all that came before.
void Swapchain::change_layout(VkImage image, VkImageLayout from, VkImageLayout to) {
    const VkImageMemoryBarrier barrier{VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                       nullptr,
                                       VK_ACCESS_MEMORY_WRITE_BIT,
                                       VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT,
                                       from,
                                       to,
                                       VK_QUEUE_FAMILY_IGNORED,
                                       VK_QUEUE_FAMILY_IGNORED,
                                       image,
                                       kWholeImage};
    vkCmdPipelineBarrier(commands_, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                         VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0, nullptr, 0, nullptr, 1,
                         &barrier);
}

void Swapchain::record_frame(const Target& target, const std::optional<SceneImage>& scene) {
    change_layout(target.image, VK_IMAGE_LAYOUT_UNDEFINED,
                  VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL);
    const VkClearValue grey{{{0.1F, 0.11F, 0.13F, 1}}};
    const VkRenderPassBeginInfo pass{VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO,
                                     nullptr,
                                     render_pass_,
                                     target.framebuffer,
                                     {{}, size_},
                                     1,
                                     &grey};
    vkCmdBeginRenderPass(commands_, &pass, VK_SUBPASS_CONTENTS_INLINE);
    if (scene && fits_in(scene->place, size_))
        presenter_->draw(commands_, *scene->renderer, scene->place);
    ImGui_ImplVulkan_RenderDrawData(ImGui::GetDrawData(), commands_);
    vkCmdEndRenderPass(commands_);
    change_layout(target.image, VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL,
                  VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
}

void Swapchain::read_back(const Target& target, Capture& capture) {
    capture = {static_cast<int>(size_.width), static_cast<int>(size_.height)};
    capture.rgba.resize(std::size_t{4} * size_.width * size_.height);
    VkBuffer buffer = make(vkCreateBuffer, vk_.device,
                           {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, nullptr, 0, capture.rgba.size(),
                            VK_BUFFER_USAGE_TRANSFER_DST_BIT});
    VkMemoryRequirements needs;
    vkGetBufferMemoryRequirements(vk_.device, buffer, &needs);
    VkDeviceMemory memory = make(vkAllocateMemory, vk_.device,
                                 {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, nullptr, needs.size,
                                  host_memory_type(vk_.physical_device, needs.memoryTypeBits)});
    expect_success(vkBindBufferMemory(vk_.device, buffer, memory, 0));
    begin_commands();
    change_layout(target.image, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR,
                  VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL);
    const VkBufferImageCopy copy{.imageSubresource = kColourLayer,
                                 .imageExtent = {size_.width, size_.height, 1}};
    vkCmdCopyImageToBuffer(commands_, target.image, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, buffer, 1,
                           &copy);
    change_layout(target.image, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL,
                  VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
    const VkMemoryBarrier to_host{VK_STRUCTURE_TYPE_MEMORY_BARRIER, nullptr,
                                  VK_ACCESS_TRANSFER_WRITE_BIT, VK_ACCESS_HOST_READ_BIT};
    vkCmdPipelineBarrier(commands_, VK_PIPELINE_STAGE_TRANSFER_BIT, VK_PIPELINE_STAGE_HOST_BIT, 0,
                         1, &to_host, 0, nullptr, 0, nullptr);
    finish_commands(VK_NULL_HANDLE, VK_NULL_HANDLE);
    void* pixels = nullptr;
    expect_success(vkMapMemory(vk_.device, memory, 0, VK_WHOLE_SIZE, 0, &pixels));
    std::memcpy(capture.rgba.data(), pixels, capture.rgba.size());
    vkDestroyBuffer(vk_.device, buffer, nullptr);
    vkFreeMemory(vk_.device, memory, nullptr);
    for (std::size_t i = 0; i < capture.rgba.size(); i += 4) {
        if (format_.format == VK_FORMAT_B8G8R8A8_UNORM)
            std::swap(capture.rgba[i], capture.rgba[i + 2]);
        capture.rgba[i + 3] = 255;
    }
}

bool Swapchain::present(VkExtent2D size, const std::optional<SceneImage>& scene, Capture* capture) {
    if (targets_.empty() || size.width != asked_size_.width || size.height != asked_size_.height)
        create_swapchain(size);
    if (targets_.empty()) return false;
    std::uint32_t index = 0;
    VkResult result = vkAcquireNextImageKHR(vk_.device, swapchain_, UINT64_MAX, is_acquired_,
                                            VK_NULL_HANDLE, &index);
    if (result != VK_ERROR_OUT_OF_DATE_KHR) {
        expect_success(result);
        const Target& target = targets_[index];
        begin_commands();
        record_frame(target, scene);
        finish_commands(is_acquired_, target.is_drawn);
        if (capture != nullptr) read_back(target, *capture);
        const VkPresentInfoKHR info{VK_STRUCTURE_TYPE_PRESENT_INFO_KHR,
                                    nullptr,
                                    1,
                                    &target.is_drawn,
                                    1,
                                    &swapchain_,
                                    &index};
        const auto lock = lock_queue(gpu_);
        result = vkQueuePresentKHR(vk_.queue, &info);
    }
    if (result == VK_ERROR_OUT_OF_DATE_KHR || result == VK_SUBOPTIMAL_KHR) asked_size_ = {};
    if (result != VK_ERROR_OUT_OF_DATE_KHR) expect_success(result);
    return result >= 0;
}

}  // namespace karst::studio
