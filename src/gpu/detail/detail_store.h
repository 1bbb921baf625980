#pragma once

#include <map>
#include <memory>
#include <vector>

#include "gpu/vulkan/bindings.h"
#include "gpu/vulkan/commands.h"
#include "karst/terrain.h"

namespace karst::render {

/// A detail map on the GPU.
struct DetailTextures {
    std::shared_ptr<const DetailMap> pending;  ///< Until it is uploaded.
    int block_size = 0;
    int tile_size = 0;
    bool is_octahedral = false;
    std::size_t bytes = 0;
    vulkan::Texture lookup;
    vulkan::Texture atlas;
    vulkan::DescriptorSet set;  ///< Set 1 of shaders/voxel_uniforms.glsl.
};

/// Follows a `Terrain`'s detail maps, and keeps them on the GPU.
class DetailStore {
public:
    explicit DetailStore(const vulkan::Device& device);

    /// Throws `Error` on a malformed map; `apply` then cannot fail.
    void check(const TerrainChanges& changes) const;
    void apply(const TerrainChanges& changes);
    void clear();

    /// Uploads new maps and frees old ones. No frame may be running.
    void synchronize();

    [[nodiscard]] const vulkan::SetLayout& layout() const { return layout_; }
    /// For an unknown id, a blank one whose `tile_size` is 0.
    [[nodiscard]] const DetailTextures& find(DetailMapId id) const;
    [[nodiscard]] std::size_t bytes() const;

private:
    void upload(DetailTextures& textures);
    void retire(DetailMapId id);

    vulkan::SetLayout layout_;
    vulkan::Owned<VkSampler> sampler_;
    DetailTextures blank_;
    std::map<DetailMapId, DetailTextures> maps_;
    std::vector<DetailTextures> retired_;  ///< The last frame may still read these.
    vulkan::Commands uploads_;
};

}  // namespace karst::render
