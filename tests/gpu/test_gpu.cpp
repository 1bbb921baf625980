#include "gpu/test_gpu.h"

#include <gtest/gtest.h>

#include <optional>

namespace karst {
namespace {

class SharedGpu : public ::testing::Environment {
public:
    const Gpu& get() {
        if (!gpu_) gpu_.emplace(validating_options());
        return *gpu_;
    }
    void TearDown() override { gpu_.reset(); }

private:
    std::optional<Gpu> gpu_;
};

auto* const shared_gpu =
    static_cast<SharedGpu*>(::testing::AddGlobalTestEnvironment(new SharedGpu));

}  // namespace

GpuOptions validating_options() {
    return {.validation = true,
            .on_message = [](std::string_view text) { ADD_FAILURE() << "Vulkan: " << text; }};
}

const Gpu& test_gpu() { return shared_gpu->get(); }

}  // namespace karst
