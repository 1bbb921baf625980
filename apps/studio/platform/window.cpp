#include "platform/window.h"

#include <GLFW/glfw3.h>
#include <backends/imgui_impl_glfw.h>
#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

#include "karst/error.h"

namespace karst::studio {
namespace {

[[noreturn]] void fail_to_open() {
    const char* cause = nullptr;
    glfwGetError(&cause);
    const std::string message = fmt::format(
        "no window can be opened ({}). Without a display, use `karst render`, or run under "
        "xvfb-run",
        cause != nullptr ? cause : "unknown cause");
    glfwTerminate();
    throw Error(message);
}

Gpu gpu_for_windows(const GpuOptions& options) {
    std::uint32_t count = 0;
    const char** const extensions = glfwGetRequiredInstanceExtensions(&count);
    if (extensions == nullptr)
        throw Error(
            "Vulkan cannot draw to a window here; install a driver, such as mesa-vulkan-drivers");
    return create_gpu(
        options, {{extensions, extensions + count},
                  {VK_KHR_SWAPCHAIN_EXTENSION_NAME},
                  [](VkInstance instance, VkPhysicalDevice device, std::uint32_t family) {
                      return glfwGetPhysicalDevicePresentationSupport(instance, device, family) !=
                             0;
                  }});
}

float scale_of(GLFWwindow* window) {
    const char* const chosen = std::getenv("KARST_UI_SCALE");
    float scale = chosen != nullptr ? std::strtof(chosen, nullptr) : 0;
    if (!(scale > 0)) glfwGetWindowContentScale(window, &scale, nullptr);
    return std::clamp(scale, 0.75F, 4.0F);
}

}  // namespace

Window::Glfw::Glfw(int width, int height) {
    if (glfwInit() == 0) fail_to_open();
    glfwWindowHint(GLFW_CLIENT_API, GLFW_NO_API);
    glfwWindowHint(GLFW_SCALE_TO_MONITOR, GLFW_TRUE);
    window = glfwCreateWindow(width, height, "Karst Studio", nullptr, nullptr);
    if (window == nullptr) fail_to_open();
    glfwSetWindowSizeLimits(window, 640, 400, GLFW_DONT_CARE, GLFW_DONT_CARE);
}

Window::Glfw::~Glfw() { glfwTerminate(); }

Window::Window(int width, int height, const GpuOptions& options,
               std::function<void(float)> apply_theme)
    : glfw_(width, height),
      input_(glfw_.window),
      gpu_(gpu_for_windows(options)),
      swapchain_(std::make_unique<Swapchain>(gpu_, glfw_.window)),
      apply_theme_(std::move(apply_theme)) {
    ImGui::CreateContext();
    ImGui::GetIO().IniFilename = nullptr;
    ImGui_ImplGlfw_InitForVulkan(glfw_.window, false);
}

Window::~Window() {
    swapchain_.reset();
    ImGui_ImplGlfw_Shutdown();
    ImGui::DestroyContext();
}

VkExtent2D Window::size() const {
    int width = 0, height = 0;
    glfwGetFramebufferSize(glfw_.window, &width, &height);
    return {static_cast<std::uint32_t>(width), static_cast<std::uint32_t>(height)};
}

void Window::set_title(const std::string& title) {
    if (title != title_) glfwSetWindowTitle(glfw_.window, (title_ = title).c_str());
}

bool Window::wait(double seconds) {
    input_.empty() && seconds > 0 ? glfwWaitEventsTimeout(seconds) : glfwPollEvents();
    return !input_.empty() || glfwWindowShouldClose(glfw_.window) != 0 ||
           size().width != drawn_size_.width || size().height != drawn_size_.height;
}

bool Window::take_close_request() {
    const bool is_requested = glfwWindowShouldClose(glfw_.window) != 0;
    glfwSetWindowShouldClose(glfw_.window, GLFW_FALSE);
    return is_requested;
}

void Window::begin_frame() {
    if (const float scale = scale_of(glfw_.window); scale != scale_) {
        apply_theme_(scale_ = scale);
        swapchain_->upload_fonts();
    }
    ImGui_ImplGlfw_NewFrame();
    ImGuiIO& io = ImGui::GetIO();
    drawn_size_ = size();
    input_.feed(io.DisplayFramebufferScale.x);
    io.DisplaySize = {static_cast<float>(drawn_size_.width),
                      static_cast<float>(drawn_size_.height)};
    io.DisplayFramebufferScale = {1, 1};
    ImGui::NewFrame();
}

bool Window::end_frame(const std::optional<SceneImage>& scene, Capture* capture) {
    ImGui::Render();
    return drawn_size_.width > 0 && drawn_size_.height > 0 &&
           swapchain_->present(drawn_size_, scene, capture);
}

}  // namespace karst::studio
