#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <utility>

#include "gpu/vulkan/api.h"
#include "karst/gpu.h"
#include "karst/vulkan_interop.h"

namespace karst::vulkan {

class Allocator;

/// What a `Gpu` holds. The other types of this folder refer to it without keeping it alive, so a
/// class that owns some of them holds a `Gpu` as its first member.
class Device {
public:
    Device(const GpuOptions& options, const VulkanRequirements& requirements);
    Device(const VulkanHandles& handles, const VkPhysicalDeviceFeatures& enabled);
    ~Device();

    [[nodiscard]] const Api& api() const { return api_; }
    [[nodiscard]] VkDevice handle() const { return handles_.device; }
    [[nodiscard]] const VulkanHandles& handles() const { return handles_; }
    [[nodiscard]] const GpuInfo& info() const { return info_; }
    [[nodiscard]] const VkPhysicalDeviceLimits& limits() const { return limits_; }
    /// Those that are switched on; all are optional.
    [[nodiscard]] const VkPhysicalDeviceFeatures& features() const { return features_; }
    [[nodiscard]] bool supports(VkFormat format, VkFormatFeatureFlags features) const;

    [[nodiscard]] Allocator& allocator() const { return *allocator_; }
    [[nodiscard]] std::unique_lock<std::mutex> lock_queue() const {
        return std::unique_lock(queue_mutex_);
    }
    /// Also for what a host submitted. If the device is lost, the next submission reports it.
    void wait_idle() const noexcept;

private:
    void create_instance(bool validation, const VulkanRequirements& requirements);
    void choose_device(const std::string& wanted, const VulkanRequirements& requirements);
    void create_device(const VulkanRequirements& requirements);
    void describe_device();

    Api api_;
    VulkanHandles handles_;
    GpuInfo info_;
    VkPhysicalDeviceLimits limits_{};
    VkPhysicalDeviceFeatures features_{};
    std::function<void(std::string_view)> on_message_;
    // Each destroys its object, also if the constructor throws. Null for a host's device.
    std::shared_ptr<void> instance_owner_;
    std::shared_ptr<void> messenger_owner_;
    std::shared_ptr<void> device_owner_;
    std::unique_ptr<Allocator> allocator_;
    mutable std::mutex queue_mutex_;
};

/// Owns one object of a device.
template <class Handle>
class Owned {
public:
    using Destroy = void(VKAPI_PTR*)(VkDevice, Handle, const VkAllocationCallbacks*);

    Owned() = default;
    Owned(const Device& device, Handle handle, Destroy destroy)
        : device_(device.handle()), handle_(handle), destroy_(destroy) {}
    /// Calls a `vkCreate...` function. `action` is as for `check`.
    template <class Create, class Info>
    Owned(const Device& device, Create create, const Info& info, Destroy destroy,
          const char* action)
        : device_(device.handle()), destroy_(destroy) {
        check(create(device_, &info, nullptr, &handle_), action);
    }
    ~Owned() {
        if (handle_) destroy_(device_, handle_, nullptr);
    }
    Owned(Owned&& other) noexcept { *this = std::move(other); }
    Owned& operator=(Owned&& other) noexcept {
        std::swap(device_, other.device_);
        std::swap(handle_, other.handle_);
        std::swap(destroy_, other.destroy_);
        return *this;
    }

    [[nodiscard]] Handle get() const { return handle_; }
    explicit operator bool() const { return handle_ != VK_NULL_HANDLE; }

private:
    VkDevice device_ = VK_NULL_HANDLE;
    Handle handle_ = VK_NULL_HANDLE;
    Destroy destroy_ = nullptr;
};

}  // namespace karst::vulkan
