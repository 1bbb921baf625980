#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>

namespace karst {

namespace vulkan {
class Device;
}

struct GpuOptions {
    /// Part of the name of the device to use, in any case. By default the most capable one.
    std::string device;
    /// Turns on Vulkan's validation layers, with their checks of synchronisation.
    bool validation = false;
    /// Receives the layers' warnings and errors, on any thread. It must not throw.
    std::function<void(std::string_view)> on_message;
};

struct GpuInfo {
    std::string name;
    bool is_software = false;  ///< It runs on the CPU, as Mesa's lavapipe does.
    int max_image_size = 0;    ///< Pixels along a side.
};

/// A Vulkan 1.1 device. Copies share it, any thread may use it, and whatever is made from it keeps
/// it alive. To share it with a window or an engine, see karst/vulkan_interop.h.
class Gpu {
public:
    /// Loads Vulkan. Throws `Error`, saying what to install, if there is no loader or no device.
    explicit Gpu(const GpuOptions& options = {});

    [[nodiscard]] const GpuInfo& info() const;

    /// `vulkan::Device` is opaque outside the library.
    explicit Gpu(std::shared_ptr<const vulkan::Device> device);
    [[nodiscard]] const vulkan::Device& device() const { return *device_; }

private:
    std::shared_ptr<const vulkan::Device> device_;
};

}  // namespace karst
