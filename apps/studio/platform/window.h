#pragma once

#include <functional>
#include <memory>
#include <string>

#include "platform/input_queue.h"
#include "platform/swapchain.h"

namespace karst::studio {

/// A window with Vulkan and Dear ImGui set up. ImGui's units are the window's pixels.
class Window {
public:
    /// `apply_theme` sets the style and fonts for a scale. Throws `Error`, saying what is missing.
    Window(int width, int height, const GpuOptions& options,
           std::function<void(float)> apply_theme);
    Window(const Window&) = delete;
    Window& operator=(const Window&) = delete;
    ~Window();

    [[nodiscard]] const Gpu& gpu() const { return gpu_; }
    void set_title(const std::string& title);

    /// Waits up to `seconds` for input, and tells whether there is some, or the window has changed.
    bool wait(double seconds);

    /// True once for each time that the user asks to close it.
    [[nodiscard]] bool take_close_request();
    [[nodiscard]] std::vector<std::string> take_dropped_files() { return input_.take_dropped(); }

    void begin_frame();
    /// Tells whether the frame was shown.
    bool end_frame(const std::optional<SceneImage>& scene, Capture* capture);

private:
    struct Glfw {
        Glfw(int width, int height);
        Glfw(const Glfw&) = delete;
        Glfw& operator=(const Glfw&) = delete;
        ~Glfw();

        GLFWwindow* window = nullptr;
    };

    [[nodiscard]] VkExtent2D size() const;

    Glfw glfw_;
    InputQueue input_;
    Gpu gpu_;
    std::unique_ptr<Swapchain> swapchain_;
    std::function<void(float)> apply_theme_;
    std::string title_;
    VkExtent2D drawn_size_{};
    float scale_ = 0;
};

}  // namespace karst::studio
