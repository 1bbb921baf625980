#include "gpu/render/renderer_impl.h"
#include "karst/error.h"
#include "karst/vulkan_interop.h"

namespace karst {
namespace {

/// Whether a shader writes linear light to this format, rather than values for the display.
bool takes_linear_light(VkFormat format) {
    return format == VK_FORMAT_R8G8B8A8_SRGB || format == VK_FORMAT_B8G8R8A8_SRGB ||
           format == VK_FORMAT_A8B8G8R8_SRGB_PACK32 || format == VK_FORMAT_R16G16B16A16_SFLOAT ||
           format == VK_FORMAT_B10G11R11_UFLOAT_PACK32;
}

}  // namespace

struct Presenter::Impl {
    Impl(const Gpu& on, VkRenderPass pass, VkFormat format)
        : gpu(on),
          layout(gpu.device(), {VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER}),
          pipeline(gpu.device(), {.pass = pass,
                                  .vertex = {"render/screen.vert"},
                                  .fragment = {"render/present.frag",
                                               takes_linear_light(format) ? "#define LINEAR" : ""},
                                  .sets = {layout}}) {}
    ~Impl() { gpu.device().wait_idle(); }

    Gpu gpu;
    vulkan::SetLayout layout;
    vulkan::Pipeline pipeline;
};

Presenter::Presenter(const Gpu& gpu, VkRenderPass pass, VkFormat format) {
    if (!pass) throw Error("a Presenter needs a render pass");
    impl_ = std::make_unique<Impl>(gpu, pass, format);
}

Presenter::~Presenter() = default;
Presenter::Presenter(Presenter&& other) noexcept = default;
Presenter& Presenter::operator=(Presenter&& other) noexcept = default;

void Presenter::draw(VkCommandBuffer commands, const Renderer& renderer,
                     const VkRect2D& area) const {
    const vulkan::Device& device = impl_->gpu.device();
    if (&device != &renderer.impl_->gpu.device()) throw Error("the renderer is of another Gpu");
    renderer.impl_->last_frame();
    if (area.extent.width == 0 || area.extent.height == 0) return;
    const vulkan::Api& api = device.api();
    constexpr auto kGraphics = VK_PIPELINE_BIND_POINT_GRAPHICS;
    VkDescriptorSet set = renderer.impl_->screen.picture_set().handle();
    vulkan::set_viewport(api, commands, area);
    api.vkCmdBindPipeline(commands, kGraphics, impl_->pipeline.handle());
    api.vkCmdBindDescriptorSets(commands, kGraphics, impl_->pipeline.layout(), 0, 1, &set, 0,
                                nullptr);
    api.vkCmdDraw(commands, 3, 1, 0, 0);
}

}  // namespace karst
