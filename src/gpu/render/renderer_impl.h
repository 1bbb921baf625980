#pragma once

#include <memory>
#include <optional>

#include "gpu/render/materials.h"
#include "gpu/render/mesh_painter.h"
#include "gpu/render/screen.h"
#include "gpu/render/shadows.h"
#include "karst/renderer.h"

namespace karst {

/// A deferred renderer: meshes or a `SurfaceSource` leave a normal and materials in each pixel, and
/// one pass then shades them. So shading costs the same whatever the overdraw, and both look alike.
class Renderer::Impl {
public:
    Impl(const Gpu& on, const PictureSize& first_size, const RenderSettings& first_settings);
    ~Impl() { gpu.device().wait_idle(); }

    void render(const Camera& camera, SurfaceSource* source);
    /// The view of the last frame. Throws `Error` if there is none.
    const render::View& last_frame() const;
    [[nodiscard]] vulkan::Buffer download(vulkan::Texture& texture);

    Gpu gpu;
    PictureSize size;
    RenderSettings settings;
    std::vector<OverlayLine> overlay;
    RenderStatistics statistics;
    std::optional<render::View> last_view;

    vulkan::SetLayout frame_layout;
    vulkan::DescriptorSet frame_set;
    vulkan::Buffer frame_buffer;
    render::MaterialTable materials;
    render::MeshScene scene;
    render::MeshPainter painter;
    std::unique_ptr<render::Shadows> shadows;
    render::Screen screen;
    vulkan::Commands commands;
};

}  // namespace karst
