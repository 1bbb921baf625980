#pragma once

#include <array>

#include "gpu/render/view.h"
#include "gpu/vulkan/pipeline.h"
#include "karst/render_settings.h"

namespace karst::render {

inline constexpr VkFormat kSurfaceFormat = VK_FORMAT_R32G32B32A32_UINT;
inline constexpr VkFormat kDepthFormat = VK_FORMAT_D32_SFLOAT;
inline constexpr int kMostCascades = 4;

/// Each of the procedural textures' scales is this much coarser than the last.
inline constexpr double kPatternRatio = 7;

/// The block of shaders/render/frame.glsl, which explains the members.
struct FrameUniforms {
    struct Cascade {
        std::array<Float4, 3> rows{{{0, 0, 0, 2}}};  ///< By default it holds no position.
        Float4 texel{};
    };
    struct Rule {
        Float4 ranges{};
        Float4 blends_and_material{};
    };

    Float4 right, up, forward, viewport;
    Float4 sun, sunlight, zenith, horizon, vertical, planet;
    Float4 fog, look, pattern;
    std::array<Cascade, kMostCascades> cascades{};
    std::array<Rule, kMostMaterialRules> rules{};
};

/// All but the cascades. `shaded` is the size before scaling to the picture's.
[[nodiscard]] FrameUniforms frame_uniforms(const View& view, VkExtent2D shaded,
                                           const RenderSettings& settings);

/// Where a position is within a repeat of `period`, from 0 to 1 along each axis.
[[nodiscard]] Vec3 phase_of(const Vec3& position, double period);

/// Throws `Error`, naming the first value that is out of range.
void check_settings(const RenderSettings& settings);

/// What the passes of one frame share.
struct RenderFrame {
    vulkan::Commands& commands;
    const View& view;
    const RenderSettings& settings;
    /// Set 0 of every pipeline: shaders/render/frame.glsl. Its layout is one storage buffer.
    const vulkan::SetLayout& layout;
    const vulkan::DescriptorSet& set;
    /// Has `kSurfaceFormat` and `kDepthFormat`. A pipeline made for one renderer's fits any
    /// other's.
    VkRenderPass surface_pass;
};

}  // namespace karst::render

namespace karst {

/// Draws what the camera sees with shaders/render/surface_out.glsl. The renderer then gives it
/// materials, light, ambient occlusion, fog and sky, just as it does its meshes.
class SurfaceSource {
public:
    virtual ~SurfaceSource() = default;

    /// Before any pass, for uploads and compute work. The renderer's last frame has finished.
    virtual void prepare(const render::RenderFrame& frame) = 0;
    /// Inside `frame.surface_pass`, after a barrier, with the viewport set. To march rays, draw
    /// three vertices with render/screen.vert and `DepthMode::Write`.
    virtual void draw(const render::RenderFrame& frame) = 0;
};

}  // namespace karst
