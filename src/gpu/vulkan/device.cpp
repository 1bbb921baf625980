#include "gpu/vulkan/device.h"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <optional>
#include <vector>

#include "gpu/vulkan/allocator.h"
#include "karst/error.h"

namespace karst::vulkan {
namespace {

constexpr const char* kValidationLayer = "VK_LAYER_KHRONOS_validation";
constexpr const char* kPortabilitySubset = "VK_KHR_portability_subset";

/// Calls one of Vulkan's enumerating functions twice: for the count, then for the items.
template <class Item, class Function, class... Arguments>
std::vector<Item> enumerate(Function function, Arguments... arguments) {
    std::uint32_t count = 0;
    function(arguments..., &count, nullptr);
    std::vector<Item> items(count);
    if (count > 0) function(arguments..., &count, items.data());
    items.resize(count);
    return items;
}

bool has_extension(const std::vector<VkExtensionProperties>& available, std::string_view name) {
    return std::ranges::any_of(available, [&](auto& each) { return each.extensionName == name; });
}

std::vector<const char*> c_strings(const std::vector<std::string>& strings) {
    std::vector<const char*> result(strings.size());
    std::ranges::transform(strings, result.begin(), [](auto& each) { return each.c_str(); });
    return result;
}

bool contains_in_any_case(std::string_view text, std::string_view part) {
    const auto same = [](unsigned char a, unsigned char b) {
        return std::tolower(a) == std::tolower(b);
    };
    return part.empty() || !std::ranges::search(text, part, same).empty();
}

int rank_of(VkPhysicalDeviceType type) {
    switch (type) {
        case VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU: return 3;
        case VK_PHYSICAL_DEVICE_TYPE_INTEGRATED_GPU: return 2;
        case VK_PHYSICAL_DEVICE_TYPE_CPU: return 0;
        default: return 1;
    }
}

std::optional<std::uint32_t> find_queue_family(const Api& api, VkInstance instance,
                                               VkPhysicalDevice device,
                                               const VulkanRequirements& requirements) {
    const auto extensions =
        enumerate<VkExtensionProperties>(api.vkEnumerateDeviceExtensionProperties, device, nullptr);
    for (const std::string& name : requirements.device_extensions) {
        if (!has_extension(extensions, name)) return std::nullopt;
    }
    constexpr VkQueueFlags kNeeded = VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT;
    const auto families =
        enumerate<VkQueueFamilyProperties>(api.vkGetPhysicalDeviceQueueFamilyProperties, device);
    const auto& accepts = requirements.accepts_queue_family;
    for (std::uint32_t i = 0; i < families.size(); ++i) {
        if ((families[i].queueFlags & kNeeded) != kNeeded) continue;
        if (!accepts || accepts(instance, device, i)) return i;
    }
    return std::nullopt;
}

VKAPI_ATTR VkBool32 VKAPI_CALL forward_message(VkDebugUtilsMessageSeverityFlagBitsEXT,
                                               VkDebugUtilsMessageTypeFlagsEXT,
                                               const VkDebugUtilsMessengerCallbackDataEXT* data,
                                               void* receiver) {
    (*static_cast<std::function<void(std::string_view)>*>(receiver))(data->pMessage);
    return VK_FALSE;
}

std::shared_ptr<void> at_exit(std::function<void()> action) {
    return {nullptr, [action = std::move(action)](void*) { action(); }};
}

}  // namespace

#define KARST_FIND(name) \
    reinterpret_cast<PFN_##name>(handles_.get_instance_proc_addr(handles_.instance, #name))

Device::Device(const GpuOptions& options, const VulkanRequirements& requirements)
    : on_message_(options.on_message) {
    handles_.get_instance_proc_addr = open_loader();
    create_instance(options.validation, requirements);
    choose_device(options.device, requirements);
    create_device(requirements);
    describe_device();
}

Device::Device(const VulkanHandles& handles, const VkPhysicalDeviceFeatures& enabled)
    : handles_(handles), features_(enabled) {
    if (!handles.get_instance_proc_addr || !handles.instance || !handles.physical_device ||
        !handles.device || !handles.queue) {
        throw Error("adopt_gpu needs every one of the Vulkan handles");
    }
    api_.load(handles.get_instance_proc_addr, handles.instance);
    api_.load(handles.device);
    describe_device();
}

Device::~Device() = default;

void Device::create_instance(bool validation, const VulkanRequirements& requirements) {
    const VkApplicationInfo application{.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO,
                                        .pEngineName = "Karst",
                                        .apiVersion = VK_API_VERSION_1_1};
    VkInstanceCreateInfo info{.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                              .pApplicationInfo = &application};
    std::vector<const char*> extensions = c_strings(requirements.instance_extensions);
    const auto available = enumerate<VkExtensionProperties>(
        KARST_FIND(vkEnumerateInstanceExtensionProperties), nullptr);
    if (has_extension(available, VK_KHR_PORTABILITY_ENUMERATION_EXTENSION_NAME)) {
        extensions.push_back(VK_KHR_PORTABILITY_ENUMERATION_EXTENSION_NAME);
        info.flags = VK_INSTANCE_CREATE_ENUMERATE_PORTABILITY_BIT_KHR;
    }
    const auto hazards = VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT;
    const VkValidationFeaturesEXT checks{.sType = VK_STRUCTURE_TYPE_VALIDATION_FEATURES_EXT,
                                         .enabledValidationFeatureCount = 1,
                                         .pEnabledValidationFeatures = &hazards};
    if (validation) {
        extensions.push_back(VK_EXT_DEBUG_UTILS_EXTENSION_NAME);
        extensions.push_back(VK_EXT_VALIDATION_FEATURES_EXTENSION_NAME);
        info.pNext = &checks;
        info.enabledLayerCount = 1;
        info.ppEnabledLayerNames = &kValidationLayer;
    }
    info.enabledExtensionCount = static_cast<std::uint32_t>(extensions.size());
    info.ppEnabledExtensionNames = extensions.data();

    const VkResult result = KARST_FIND(vkCreateInstance)(&info, nullptr, &handles_.instance);
    if (result == VK_ERROR_INCOMPATIBLE_DRIVER) {
        throw Error(fmt::format("Vulkan has no driver. {}", kInstallAdvice));
    }
    if (result == VK_ERROR_LAYER_NOT_PRESENT) {
        throw Error(
            "Vulkan's validation layers are missing. On Debian and Ubuntu: apt install "
            "vulkan-validationlayers");
    }
    check(result, "start Vulkan");
    api_.load(handles_.get_instance_proc_addr, handles_.instance);
    instance_owner_ = at_exit([this] { api_.vkDestroyInstance(handles_.instance, nullptr); });
    if (!validation || !on_message_) return;

    const VkDebugUtilsMessengerCreateInfoEXT listener{
        .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
        .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT |
                           VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
        .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT |
                       VK_DEBUG_UTILS_MESSAGE_TYPE_PERFORMANCE_BIT_EXT,
        .pfnUserCallback = forward_message,
        .pUserData = &on_message_};
    VkDebugUtilsMessengerEXT messenger = VK_NULL_HANDLE;
    const auto create = KARST_FIND(vkCreateDebugUtilsMessengerEXT);
    check(create(handles_.instance, &listener, nullptr, &messenger), "report its messages");
    messenger_owner_ = at_exit([this, messenger] {
        KARST_FIND(vkDestroyDebugUtilsMessengerEXT)(handles_.instance, messenger, nullptr);
    });
}

#undef KARST_FIND

void Device::choose_device(const std::string& wanted, const VulkanRequirements& requirements) {
    int best_rank = -1;
    std::string names;
    for (VkPhysicalDevice device :
         enumerate<VkPhysicalDevice>(api_.vkEnumeratePhysicalDevices, handles_.instance)) {
        VkPhysicalDeviceProperties properties;
        api_.vkGetPhysicalDeviceProperties(device, &properties);
        const auto family = find_queue_family(api_, handles_.instance, device, requirements);
        if (!family || properties.apiVersion < VK_API_VERSION_1_1) continue;
        names += fmt::format("\n  {}", properties.deviceName);
        const int rank = rank_of(properties.deviceType);
        if (rank <= best_rank || !contains_in_any_case(properties.deviceName, wanted)) continue;
        best_rank = rank;
        handles_.physical_device = device;
        handles_.queue_family = *family;
    }
    if (names.empty()) {
        throw Error(fmt::format("There is no suitable Vulkan 1.1 device. {}", kInstallAdvice));
    }
    if (best_rank < 0) {
        throw Error(fmt::format("No GPU has \"{}\" in its name. There are:{}", wanted, names));
    }
}

void Device::create_device(const VulkanRequirements& requirements) {
    VkPhysicalDeviceFeatures offered;
    api_.vkGetPhysicalDeviceFeatures(handles_.physical_device, &offered);
    features_.fillModeNonSolid = offered.fillModeNonSolid;
    features_.depthClamp = offered.depthClamp;
    features_.samplerAnisotropy = offered.samplerAnisotropy;
    features_.shaderStorageImageExtendedFormats = offered.shaderStorageImageExtendedFormats;

    std::vector<const char*> extensions = c_strings(requirements.device_extensions);
    const auto available = enumerate<VkExtensionProperties>(
        api_.vkEnumerateDeviceExtensionProperties, handles_.physical_device, nullptr);
    if (has_extension(available, kPortabilitySubset)) extensions.push_back(kPortabilitySubset);

    const float priority = 1;
    const VkDeviceQueueCreateInfo queue{.sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
                                        .queueFamilyIndex = handles_.queue_family,
                                        .queueCount = 1,
                                        .pQueuePriorities = &priority};
    const VkDeviceCreateInfo info{
        .sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
        .queueCreateInfoCount = 1,
        .pQueueCreateInfos = &queue,
        .enabledExtensionCount = static_cast<std::uint32_t>(extensions.size()),
        .ppEnabledExtensionNames = extensions.data(),
        .pEnabledFeatures = &features_};
    check(api_.vkCreateDevice(handles_.physical_device, &info, nullptr, &handles_.device), "start");
    api_.load(handles_.device);
    device_owner_ = at_exit([this] { api_.vkDestroyDevice(handles_.device, nullptr); });
    api_.vkGetDeviceQueue(handles_.device, handles_.queue_family, 0, &handles_.queue);
}

void Device::describe_device() {
    VkPhysicalDeviceProperties properties;
    api_.vkGetPhysicalDeviceProperties(handles_.physical_device, &properties);
    limits_ = properties.limits;
    info_ = {.name = properties.deviceName,
             .is_software = properties.deviceType == VK_PHYSICAL_DEVICE_TYPE_CPU,
             .max_image_size = static_cast<int>(
                 std::min({limits_.maxImageDimension2D, limits_.maxFramebufferWidth,
                           limits_.maxFramebufferHeight}))};
    allocator_ = std::make_unique<Allocator>(*this);
}

void Device::wait_idle() const noexcept {
    const auto lock = lock_queue();
    api_.vkQueueWaitIdle(handles_.queue);
}

bool Device::supports(VkFormat format, VkFormatFeatureFlags features) const {
    VkFormatProperties properties;
    api_.vkGetPhysicalDeviceFormatProperties(handles_.physical_device, format, &properties);
    return (properties.optimalTilingFeatures & features) == features;
}

}  // namespace karst::vulkan
