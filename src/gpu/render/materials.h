#pragma once

#include <array>
#include <filesystem>
#include <vector>

#include "gpu/render/view.h"
#include "gpu/vulkan/bindings.h"
#include "gpu/vulkan/commands.h"
#include "karst/material.h"

namespace karst::render {

/// The set of shaders/render/materials.glsl: the materials, their files and the procedural
/// textures.
class MaterialTable {
public:
    explicit MaterialTable(const vulkan::Device& device);

    /// Throws `Error`, naming the material and its file, and then changes nothing.
    /// No frame may be running, here or in `update`.
    void set(const MaterialRegistry& materials);
    /// Anchors the textures to the world, for positions that are relative to this camera.
    void update(const Vec3& camera);

    [[nodiscard]] bool has_files() const { return !layers_.empty(); }
    [[nodiscard]] const vulkan::SetLayout& layout() const { return layout_; }
    [[nodiscard]] const vulkan::DescriptorSet& set() const { return set_; }

private:
    /// A material's colour, normal and occlusion files; any may be empty.
    using Files = std::array<std::filesystem::path, 3>;

    void load_layers(const std::vector<Files>& layers, const std::vector<std::size_t>& users);
    [[nodiscard]] vulkan::Texture make_array(VkFormat format, int side,
                                             const std::vector<std::uint8_t>& bytes) const;

    const vulkan::Device& device_;
    vulkan::SetLayout layout_;
    vulkan::DescriptorSet set_;
    vulkan::Owned<VkSampler> sampler_;
    vulkan::Texture patterns_;
    vulkan::Texture colors_;
    vulkan::Texture reliefs_;  ///< Normals, with occlusion in alpha.
    vulkan::Buffer table_;
    std::vector<Files> layers_;
    std::vector<std::pair<std::size_t, double>> textured_;  ///< Materials, and their texture sizes.
};

}  // namespace karst::render
