#pragma once

#include <array>
#include <span>

#include "gpu/render/mesh_painter.h"
#include "gpu/vulkan/render_pass.h"

namespace karst::render {

/// The sun's cascaded shadow maps, in an atlas of two by two. A cascade stays where it is in the
/// world while the camera moves a little, and is redrawn only when it moves or its terrain changes.
class Shadows {
public:
    Shadows(const vulkan::Device& device, const RenderQuality& quality);

    [[nodiscard]] vulkan::Texture& atlas() { return atlas_.depth(); }

    /// Fits the cascades to the meshes in view, and describes them in `uniforms`.
    void plan(const View& view, const Environment& environment, MeshScene& scene,
              std::span<const SceneMesh* const> in_view, FrameUniforms& uniforms);
    /// Redraws those that `plan` found stale. Returns the number of triangles.
    std::size_t draw(const RenderFrame& frame, MeshPainter& painter);

private:
    /// A square across the sunlight, in the sun's axes, measured from the world's origin.
    struct Square {
        double x = 0;
        double y = 0;
        double half_side = 0;

        friend bool operator==(const Square&, const Square&) = default;
    };
    struct Cascade {
        Square square;
        Range depth;  ///< Of its casters, along the light.
        bool is_stale = true;
        std::vector<const SceneMesh*> casters;  ///< From `plan` to `draw`.
    };

    [[nodiscard]] Square fit(const View& view, Range slice,
                             std::span<const SceneMesh* const> in_view) const;
    [[nodiscard]] bool overlaps(const Square& square, const Box& box) const;
    void gather_casters(Cascade& cascade, const MeshScene& scene) const;

    int count_;
    int size_;
    Axes sun_;
    std::array<Cascade, kMostCascades> cascades_;
    int in_use_ = 0;
    bool is_cleared_ = false;
    vulkan::RenderPass pass_;
    vulkan::Framebuffer atlas_;
};

}  // namespace karst::render
