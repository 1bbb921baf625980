#include <algorithm>
#include <mutex>

#include "detail/plan.h"
#include "gpu/field/field_pipeline.h"
#include "karst/glsl.h"
#include "karst/gpu_detail.h"

namespace karst::vulkan {
namespace {

constexpr std::uint32_t kTexelsPerGroup = 64;
/// Short dispatches leave room for frames, and stay far from any driver's watchdog.
constexpr std::uint32_t kTexelsPerDispatch = 1 << 18;

/// The push constants of shaders/detail_bake.comp.
struct BakeConstants {
    Vec3f origin;
    float cell_size;
    std::uint32_t region;
    std::uint32_t first_texel;
    std::uint32_t texel_count;
    std::uint32_t tile_size;
    float step;
    float tolerance;
    float least_cosine;
    std::uint32_t is_octahedral;
};

static_assert(sizeof(Tile) == 24 && sizeof(FacetCorner) == 32);

BakeConstants constants_for(const DetailPlan& plan, std::uint32_t region) {
    const Vec3& origin = plan.origin;
    return {
        {static_cast<float>(origin.x), static_cast<float>(origin.y), static_cast<float>(origin.z)},
        static_cast<float>(plan.cell_size),
        region,
        0,
        static_cast<std::uint32_t>(plan.texel_count()),
        static_cast<std::uint32_t>(plan.tile_size),
        plan.step,
        plan.tolerance,
        plan.least_cosine,
        plan.encoding == NormalEncoding::Octahedral ? 1U : 0U};
}

class GpuDetailBackend final : public DetailBackend {
public:
    explicit GpuDetailBackend(Gpu gpu)
        : gpu_(std::move(gpu)),
          layout_(gpu_.device(), std::vector(3, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER)),
          pipeline_(gpu_.device(), {"detail_bake.comp"}, layout_, Output::Sdf),
          set_(layout_),
          commands_(gpu_.device()) {}

    std::optional<float> compute(const DetailPlan& plan, std::span<std::uint32_t> texels) override {
        if (glsl_obstacle(plan.field)) return std::nullopt;
        EditBuffer edits(plan.field);
        BakeConstants constants = constants_for(plan, edits.add(FieldRegion{plan.sampled_box}));
        if (edits.is_crowded()) return std::nullopt;

        const std::scoped_lock lock(mutex_);
        pipeline_.prepare(plan.field);
        commands_.begin();
        constexpr VkBufferUsageFlags kUsage = VK_BUFFER_USAGE_STORAGE_BUFFER_BIT;
        if (const std::size_t bytes = 4 + texels.size_bytes(); results_.size() < bytes)
            results_ = Buffer(gpu_.device(), 2 * bytes, kUsage, Memory::Readback);
        results_.mapped<float>()[0] = 0;
        set_.bind(0, commands_.stage(bytes_of(plan.tiling.tiles), kUsage));
        set_.bind(1, commands_.stage(bytes_of(plan.tiling.facets), kUsage));
        set_.bind(2, results_);
        const Pipeline& pipeline = pipeline_.bind(commands_, edits);
        pipeline.bind(commands_, 1, set_);
        for (std::uint32_t& first = constants.first_texel; first < constants.texel_count;
             first += kTexelsPerDispatch) {
            const std::uint32_t count = std::min(kTexelsPerDispatch, constants.texel_count - first);
            if (first > 0) commands_.barrier();
            pipeline.push(commands_, bytes_of_value(constants));
            pipeline.dispatch(commands_, (count + kTexelsPerGroup - 1) / kTexelsPerGroup);
        }
        commands_.submit_and_wait();
        std::copy_n(&results_.mapped<std::uint32_t>()[1], texels.size(), texels.begin());
        return results_.mapped<float>()[0];
    }

private:
    Gpu gpu_;
    std::mutex mutex_;
    SetLayout layout_;
    FieldPipeline pipeline_;
    DescriptorSet set_;
    Buffer results_;  ///< The largest magnitude read, then the texels.
    Commands commands_;
};

}  // namespace
}  // namespace karst::vulkan

namespace karst {

std::shared_ptr<DetailBackend> make_gpu_detail_backend(Gpu gpu) {
    return std::make_shared<vulkan::GpuDetailBackend>(std::move(gpu));
}

}  // namespace karst
