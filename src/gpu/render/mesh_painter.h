#pragma once

#include <array>
#include <span>

#include "gpu/render/mesh_scene.h"

namespace karst::render {

/// Records the draw calls of meshes. Each kind of pipeline is compiled when it is first needed.
class MeshPainter {
public:
    explicit MeshPainter(const DetailStore& details) : details_(details) {}

    /// Both return the number of triangles.
    std::size_t draw_surfaces(const RenderFrame& frame, std::span<const SceneMesh* const> meshes);
    std::size_t draw_shadows(const RenderFrame& frame, VkRenderPass pass, int cascade,
                             std::span<const SceneMesh* const> meshes);

private:
    enum Kind { Solid, Fading, Wires, Shadow, KindCount };

    std::size_t draw(const RenderFrame& frame, Kind kind, VkRenderPass pass, int cascade,
                     std::span<const SceneMesh* const> meshes);

    const DetailStore& details_;
    std::array<vulkan::Pipeline, KindCount> pipelines_;
};

}  // namespace karst::render
