#pragma once

#include <map>
#include <span>
#include <string>

#include "gpu/render/frame.h"
#include "gpu/render/materials.h"
#include "gpu/vulkan/render_pass.h"
#include "karst/renderer.h"

namespace karst::render {

inline constexpr VkFormat kPictureFormat = VK_FORMAT_R8G8B8A8_UNORM;

/// The images of a frame, and the passes that turn its surfaces into the picture.
class Screen {
public:
    explicit Screen(const vulkan::Device& device);

    /// Throws `Error`, and then changes nothing. The GPU must be idle.
    void resize(const PictureSize& size, double scale);
    void set_shadow_atlas(const vulkan::Texture& atlas);

    [[nodiscard]] VkRenderPass surface_pass() const { return surface_pass_.handle(); }
    [[nodiscard]] vulkan::Framebuffer& surfaces() { return surfaces_; }
    [[nodiscard]] vulkan::Framebuffer& picture() { return picture_; }
    /// One combined image sampler, of the picture.
    [[nodiscard]] const vulkan::DescriptorSet& picture_set() const { return picture_set_; }

    /// Lights the surfaces, scales the result to the picture and draws the lines over it.
    void compose(const RenderFrame& frame, const MaterialTable& materials,
                 std::span<const OverlayLine> lines);

private:
    /// Binds the pipeline for these shaders, which is compiled on first use, and sets 0 and 1.
    const vulkan::Pipeline& use(const RenderFrame& frame, vulkan::GraphicsSpec spec);
    void shade(const RenderFrame& frame, const MaterialTable& materials);
    void draw_lines(const RenderFrame& frame, std::span<const OverlayLine> lines);

    const vulkan::Device& device_;
    vulkan::RenderPass surface_pass_;
    vulkan::RenderPass occlusion_pass_;
    vulkan::RenderPass color_pass_;
    vulkan::Owned<VkSampler> nearest_;
    vulkan::Owned<VkSampler> linear_;
    vulkan::Owned<VkSampler> comparing_;
    vulkan::SetLayout layout_;
    vulkan::DescriptorSet set_;  ///< shaders/render/screen.glsl.
    vulkan::DescriptorSet picture_set_;
    vulkan::Framebuffer surfaces_;
    vulkan::Framebuffer occlusion_;
    vulkan::Framebuffer shaded_;
    vulkan::Framebuffer picture_;
    std::map<std::string, vulkan::Pipeline> pipelines_;
};

}  // namespace karst::render
