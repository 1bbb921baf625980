#include "gpu/render/mesh_painter.h"

#include <cstddef>

namespace karst::render {
namespace {

/// The push constants of shaders/render/block.glsl, which explains them.
struct BlockUniforms {
    std::array<Float4, 4> local_transform{{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}};
    Float4 detail_offset_scale{0, 0, 0, 1};
    std::array<float, 2> lod_fade{1, 1};
    std::int32_t transition_mask = 0;
    std::int32_t detail_tile_size = 0;
    float cell_size = 0;
    std::int32_t block_size = 0;
    float detail_fade = 0;
    std::uint32_t flags = 0;
    Float4 camera{};
};
static_assert(sizeof(BlockUniforms) == vulkan::kPushConstantBytes);

/// Blocks are placed relative to a corner of this lattice near the camera. Their offsets are then
/// whole numbers that a float holds exactly, so neighbours round a shared vertex alike.
constexpr double kAnchorVoxels = 64;

BlockUniforms block_uniforms(const RenderFrame& frame, const SceneMesh& mesh,
                             const DetailTextures& detail, int cascade) {
    const Vec3 camera = frame.view.position * (1 / mesh.voxel_size);
    Vec3 anchor;
    for (int axis = 0; axis < 3; ++axis) {
        anchor[axis] = std::round(camera[axis] / kAnchorVoxels) * kAnchorVoxels;
    }
    BlockUniforms block;
    block.local_transform[3] = float4(mesh.origin - anchor, 1);
    block.camera = float4(camera - anchor, mesh.voxel_size);
    block.transition_mask = mesh.transition_mask;
    if (mesh.fade) block.lod_fade = {mesh.fade->progress, mesh.fade->fades_in ? 1.0F : 0.0F};
    block.flags = mesh.lod | cascade << 8 | int{mesh.has_seams} << 16 | int{mesh.is_blocky} << 17 |
                  int{frame.settings.flat_shading} << 18 | int{detail.is_octahedral} << 19;
    if (detail.tile_size > 0) {
        const Vec3f& offset = mesh.detail.offset;
        block.detail_offset_scale = {offset.x, offset.y, offset.z, mesh.detail.scale};
        block.detail_tile_size = detail.tile_size;
        block.cell_size = float(1 << mesh.lod);
        block.block_size = detail.block_size;
        block.detail_fade = mesh.detail.fade;
    }
    return block;
}

vulkan::GraphicsSpec mesh_spec(const RenderFrame& frame, VkRenderPass pass, const char* defines) {
    return {.pass = pass,
            .vertex = {"render/mesh.vert", defines},
            .fragment = {"render/mesh.frag", defines},
            .sets = {frame.layout},
            .buffers = {{0, sizeof(PackedVertex)}, {1, sizeof(SeamVertex)}},
            .attributes = {{0, 0, VK_FORMAT_R32G32B32_SFLOAT, offsetof(PackedVertex, position)},
                           {1, 1, VK_FORMAT_R32G32B32A32_UINT, 0},
                           {2, 0, VK_FORMAT_R16G16B16A16_SNORM,
                            offsetof(PackedVertex, normal_and_light)},
                           {3, 0, VK_FORMAT_R16G16B16A16_UINT, offsetof(PackedVertex, materials)},
                           {4, 0, VK_FORMAT_R8G8B8A8_UNORM, offsetof(PackedVertex, weights)}},
            .cull = VK_CULL_MODE_BACK_BIT,
            .depth = vulkan::DepthMode::Write};
}

}  // namespace

std::size_t MeshPainter::draw_surfaces(const RenderFrame& frame,
                                       std::span<const SceneMesh* const> meshes) {
    // A shader that may discard loses the early depth test, so only fading meshes get one.
    std::vector<const SceneMesh*> solid;
    std::vector<const SceneMesh*> fading;
    for (const SceneMesh* mesh : meshes) (mesh->fade ? fading : solid).push_back(mesh);
    std::size_t triangles = draw(frame, Solid, frame.surface_pass, 0, solid);
    triangles += draw(frame, Fading, frame.surface_pass, 0, fading);
    if (frame.settings.wireframe && frame.commands.device().features().fillModeNonSolid) {
        draw(frame, Wires, frame.surface_pass, 0, meshes);
    }
    return triangles;
}

std::size_t MeshPainter::draw_shadows(const RenderFrame& frame, VkRenderPass pass, int cascade,
                                      std::span<const SceneMesh* const> meshes) {
    return draw(frame, Shadow, pass, cascade, meshes);
}

std::size_t MeshPainter::draw(const RenderFrame& frame, Kind kind, VkRenderPass pass, int cascade,
                              std::span<const SceneMesh* const> meshes) {
    if (meshes.empty()) return 0;
    vulkan::Commands& commands = frame.commands;
    vulkan::Pipeline& pipeline = pipelines_[kind];
    if (!pipeline) {
        constexpr std::array kDefines{"", "#define FADES", "#define FADES\n#define WIRES",
                                      "#define SHADOW"};
        vulkan::GraphicsSpec spec = mesh_spec(frame, pass, kDefines[kind]);
        spec.sets.push_back(details_.layout());
        if (kind == Wires) {
            spec.polygons = VK_POLYGON_MODE_LINE;
            spec.depth = vulkan::DepthMode::Test;
        } else if (kind == Shadow) {
            spec.fragment = {};
            spec.attributes.resize(2);
            spec.cull = VK_CULL_MODE_NONE;
            spec.depth = vulkan::DepthMode::WriteLess;
            spec.depth_slope_bias = 2;
        }
        pipeline = vulkan::Pipeline(commands.device(), spec);
    }
    pipeline.bind(commands);
    pipeline.bind(commands, 0, frame.set);

    const vulkan::Api& api = commands.api();
    std::size_t triangles = 0;
    for (const SceneMesh* mesh : meshes) {
        const DetailTextures& detail = details_.find(mesh->detail.map);
        if (kind != Shadow) pipeline.bind(commands, 1, detail.set);
        pipeline.push(commands,
                      vulkan::bytes_of_value(block_uniforms(frame, *mesh, detail, cascade)));
        // Without seams the shader ignores the second stream, but something must be bound.
        const std::array buffers{mesh->data->handle(), mesh->data->handle()};
        const std::array<VkDeviceSize, 2> offsets{0, mesh->has_seams ? mesh->seams_at : 0};
        api.vkCmdBindVertexBuffers(commands.handle(), 0, 2, buffers.data(), offsets.data());
        api.vkCmdBindIndexBuffer(commands.handle(), buffers[0], mesh->indices_at,
                                 VK_INDEX_TYPE_UINT32);
        api.vkCmdDrawIndexed(commands.handle(), mesh->index_count, 1, 0, 0, 0);
        triangles += mesh->index_count / 3;
    }
    return triangles;
}

}  // namespace karst::render
