#pragma once

#include "gpu/bricks/filler.h"

namespace karst {

/// A clipmap that is kept on the GPU, ready for shaders/bricks/march.glsl.
class BrickScene {
public:
    /// `executor` may be null. Throws `Error` on bad options, or ones too large for the device.
    BrickScene(const vulkan::Device& device, const Field& field, const BrickOptions& options,
               bool fills_on_gpu, Executor* executor);

    void set_field(const Field& field) { clipmap_.set_field(field); }

    /// Submits one update's work, which later submissions see. If it throws, the next call takes
    /// that work up again.
    void update(const Vec3& camera);

    [[nodiscard]] bool is_idle() const {
        return clipmap_.is_idle() && !unapplied_ && running_.empty();
    }
    [[nodiscard]] const BrickClipmap& clipmap() const { return clipmap_; }
    [[nodiscard]] std::uint64_t filled_by_shader() const { return filler_.filled_by_shader(); }

    // For a shader that marches from the camera of the last update.
    [[nodiscard]] const std::string& defines() const { return atlas_.defines; }
    [[nodiscard]] const vulkan::SetLayout& layout() const { return layout_; }
    [[nodiscard]] const vulkan::DescriptorSet& set() const { return set_; }

private:
    void collect_reports();
    void apply(const Vec3& camera);

    BrickClipmap clipmap_;
    BrickAtlas atlas_;
    AtlasFiller filler_;
    bool fills_on_gpu_;
    vulkan::Buffer levels_;
    vulkan::Owned<VkSampler> linear_;
    vulkan::Owned<VkSampler> nearest_;
    vulkan::SetLayout layout_;
    vulkan::DescriptorSet set_;
    const BrickChanges* unapplied_ = nullptr;
    std::vector<BrickRequest> running_;  ///< Submitted, but not yet reported.
    std::optional<Vec3> camera_;         ///< As `levels_` has it.
    vulkan::Commands commands_;
};

}  // namespace karst
