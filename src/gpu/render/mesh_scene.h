#pragma once

#include <array>
#include <map>
#include <memory>
#include <vector>

#include "gpu/detail/detail_store.h"
#include "gpu/render/frame.h"
#include "karst/renderer.h"

namespace karst::render {

/// A mesh of the terrain, and how it is drawn just now.
struct SceneMesh {
    std::shared_ptr<const Mesh> pending;   ///< Until it is uploaded.
    std::shared_ptr<vulkan::Buffer> data;  ///< Vertices, then any seam vertices, then indices.
    VkDeviceSize seams_at = 0;
    VkDeviceSize indices_at = 0;
    std::uint32_t index_count = 0;

    Box bounds;
    Vec3 origin;  ///< In voxels.
    double voxel_size = 1;
    int lod = 0;
    bool has_seams = false;
    bool is_blocky = false;

    bool is_shown = false;
    SideMask transition_mask = 0;
    std::optional<FadingMesh> fade;
    DetailBinding detail;
};

/// Follows a `Terrain`'s changes, and keeps its meshes on the GPU.
class MeshScene {
public:
    explicit MeshScene(const vulkan::Device& device) : details_(device), uploads_(device) {}

    /// Throws `Error` on a malformed mesh or map, and then changes nothing.
    void apply(const TerrainChanges& changes);
    void clear();

    /// Uploads new meshes and frees old ones. No frame may be running.
    void synchronize();

    [[nodiscard]] const std::map<MeshId, SceneMesh>& meshes() const { return meshes_; }
    [[nodiscard]] const DetailStore& details() const { return details_; }
    /// Those that are shown or fading and may be in the picture, nearest first.
    [[nodiscard]] std::vector<const SceneMesh*> in_view(const View& view) const;
    /// Boxes around the meshes that were switched on or off since the last call.
    [[nodiscard]] std::vector<Box> take_changed_boxes();

private:
    void advance_echoes(const TerrainChanges& changes);
    void add_echoes(const TerrainChanges& changes);
    void upload(SceneMesh& mesh);
    void remove(MeshId id);
    void note_change(const Box& box);

    std::map<MeshId, SceneMesh> meshes_;
    DetailStore details_;
    std::vector<MeshId> fading_;
    /// When a block changes its LOD, its neighbours get their new seams at once, which fit only the
    /// mesh that fades in. An echo is a neighbour as it was, fading out with the mesh that it fits.
    /// Echoes are among `meshes_`, with ids that count down from the largest.
    std::vector<MeshId> echoes_;
    std::uint64_t next_echo_ = ~std::uint64_t{0};
    std::vector<Box> changed_;
    std::vector<std::shared_ptr<const void>> retired_;  ///< The last frame may still read these.
    vulkan::Commands uploads_;
};

/// The layout of `SceneMesh::data`'s vertices. Positions are in voxels.
struct PackedVertex {
    Vec3f position;
    std::array<std::int16_t, 4> normal_and_light{};
    std::array<std::uint16_t, 4> materials{};
    std::array<std::uint8_t, 4> weights{255};
};

}  // namespace karst::render
