#include "gpu/vulkan/api.h"

#include <fmt/core.h>

#ifdef _WIN32
#include <windows.h>
#else
#include <dlfcn.h>
#endif

#include "karst/error.h"

namespace karst::vulkan {
namespace {

std::string describe(VkResult result) {
    switch (result) {
        case VK_ERROR_OUT_OF_HOST_MEMORY: return "out of memory";
        case VK_ERROR_OUT_OF_DEVICE_MEMORY: return "out of video memory";
        case VK_ERROR_DEVICE_LOST: return "the device was lost";
        case VK_ERROR_EXTENSION_NOT_PRESENT: return "the driver lacks a required extension";
        case VK_ERROR_INITIALIZATION_FAILED: return "the driver failed to start";
        default: return fmt::format("Vulkan error {}", static_cast<int>(result));
    }
}

}  // namespace

void Api::load(PFN_vkGetInstanceProcAddr get, VkInstance instance) {
#define KARST_LOAD(name) name = reinterpret_cast<PFN_##name>(get(instance, #name));
    KARST_VULKAN_INSTANCE_FUNCTIONS(KARST_LOAD)
#undef KARST_LOAD
}

void Api::load(VkDevice device) {
#define KARST_LOAD(name) name = reinterpret_cast<PFN_##name>(vkGetDeviceProcAddr(device, #name));
    KARST_VULKAN_DEVICE_FUNCTIONS(KARST_LOAD)
#undef KARST_LOAD
}

PFN_vkGetInstanceProcAddr open_loader() {
#ifdef _WIN32
    if (const HMODULE library = LoadLibraryA("vulkan-1.dll")) {
        const auto entry = GetProcAddress(library, "vkGetInstanceProcAddr");
        if (entry) return reinterpret_cast<PFN_vkGetInstanceProcAddr>(entry);
    }
#else
    for (const char* name : {"libvulkan.so.1", "libvulkan.so", "libvulkan.1.dylib"}) {
        void* library = dlopen(name, RTLD_NOW | RTLD_LOCAL);
        void* entry = library ? dlsym(library, "vkGetInstanceProcAddr") : nullptr;
        if (entry) return reinterpret_cast<PFN_vkGetInstanceProcAddr>(entry);
    }
#endif
    throw Error(fmt::format("Vulkan is not installed. {}", kInstallAdvice));
}

void check(VkResult result, const char* action) {
    if (result < 0) throw Error(fmt::format("The GPU could not {}: {}", action, describe(result)));
}

}  // namespace karst::vulkan
