#include "gpu/bricks/scene.h"

namespace karst {
namespace {

/// `BrickLevel` of shaders/bricks/march.glsl.
struct ShaderLevel {
    Vec3f camera;
    float reach;
    Vec3i first_brick;
    float voxel_size;
};

/// Shaders see only small numbers, wherever the camera is.
std::vector<ShaderLevel> shader_levels(const BrickClipmap& clipmap, const Vec3& camera) {
    std::vector<ShaderLevel> result;
    for (const BrickLevel& level : clipmap.levels()) {
        ShaderLevel& out = result.emplace_back();
        out.reach = static_cast<float>(level.reach);
        out.voxel_size = static_cast<float>(level.voxel_size);
        for (int axis = 0; axis < 3; ++axis) {
            const std::int64_t first = level.first_brick[axis];
            out.camera[axis] = static_cast<float>(camera[axis] / level.voxel_size -
                                                  static_cast<double>(first * kBrickCells));
            out.first_brick[axis] = static_cast<int>(first & (clipmap.options().grid_size - 1));
        }
    }
    return result;
}

}  // namespace

BrickScene::BrickScene(const vulkan::Device& device, const Field& field,
                       const BrickOptions& options, bool fills_on_gpu, Executor* executor)
    : clipmap_(field, options),
      atlas_(device, options),
      filler_(device, atlas_, executor),
      fills_on_gpu_(fills_on_gpu),
      levels_(device, options.level_count * sizeof(ShaderLevel), VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT,
              vulkan::Memory::Device),
      linear_(vulkan::make_sampler(device)),
      nearest_(vulkan::make_sampler(device, {.filter = VK_FILTER_NEAREST})),
      layout_(device, {VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                       VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER,
                       VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER}),
      set_(layout_),
      commands_(device) {
    set_.bind(0, levels_);
    set_.bind(1, atlas_.pointers);
    set_.bind(2, atlas_.slopes);
    set_.bind(3, atlas_.distances, linear_.get());
    set_.bind(4, atlas_.materials, nearest_.get());
}

void BrickScene::collect_reports() {
    commands_.wait();
    for (std::size_t i = 0; i < running_.size(); ++i)
        clipmap_.report(running_[i], filler_.range_of(i));
    running_.clear();
}

void BrickScene::apply(const Vec3& camera) {
    filler_.prepare(clipmap_.field(), unapplied_->fills, fills_on_gpu_);
    commands_.begin();
    commands_.upload(levels_, vulkan::bytes_of(shader_levels(clipmap_, camera)));
    atlas_.write_pointers(commands_, unapplied_->pointers);
    filler_.record(commands_);
    commands_.submit();
    running_ = unapplied_->fills;
    unapplied_ = nullptr;
    camera_ = camera;
}

void BrickScene::update(const Vec3& camera) {
    if (camera == camera_ && is_idle()) return;
    if (unapplied_ != nullptr) apply(camera_.value_or(Vec3{}));
    collect_reports();
    unapplied_ = &clipmap_.update(camera);
    apply(camera);
}

}  // namespace karst
